"""What an open cell reads and binds, and whether it can run on SymPy alone."""

import ast
import dis
import sys
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from types import CodeType

# What a cell may take from lotbook.claims. These need nothing but SymPy.
HELPERS = ("assume", "equation", "plain", "say", "show", "split_sums", "table")
AT_HAND = {"sympy", "mpmath", *sys.stdlib_module_names}
SPELLINGS = {"numpy": "NumPy", "scipy": "SciPy", "matplotlib": "Matplotlib", "lotbook": "lotsched"}


@dataclass(frozen=True)
class Usage:
    """The names that a cell takes from above, those it binds, and the other libraries it needs."""

    reads: frozenset[str]
    binds: frozenset[str]
    libraries: tuple[str, ...]

    def lacking(self, lost: Mapping[str, str]) -> str:
        """The library for want of which the cell cannot run. `lost` gives one for each name."""
        inherited = (lost[name] for name in sorted(self.reads) if name in lost)
        return next(iter(self.libraries), "") or next(inherited, "")


def usage(source: str) -> Usage:
    tree = ast.parse(source, "<cell>")
    code = compile(tree, "<cell>", "exec")
    reads, binds = set(), set()
    # Bytecode tells a global name from a local one, and gives them in the order of execution.
    for step in dis.get_instructions(code):
        if step.opname in ("STORE_NAME", "STORE_GLOBAL"):
            binds.add(step.argval)
        elif step.opname in ("LOAD_NAME", "LOAD_GLOBAL") and step.argval not in binds:
            reads.add(step.argval)
    reads |= set(_read_by_functions(code)) - binds
    return Usage(frozenset(reads), frozenset(binds), tuple(map(library_of, _imports(tree))))


def library_of(module: str) -> str:
    package = module.partition(".")[0]
    return SPELLINGS.get(package, package)


def lacking(sources: Iterable[str]) -> Iterator[str]:
    """For each cell, the library that it needs, itself or through a cell above, or else ""."""
    lost: dict[str, str] = {}
    for cell in map(usage, sources):
        library = cell.lacking(lost)
        lost = {name: x for name, x in lost.items() if name not in cell.binds}
        if library:
            lost |= dict.fromkeys(cell.binds, library)
        yield library


def _read_by_functions(code: CodeType) -> Iterator[str]:
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from (x.argval for x in dis.get_instructions(inner) if x.opname == "LOAD_GLOBAL")
            yield from _read_by_functions(inner)


def _imports(tree: ast.AST) -> Iterator[str]:
    """The modules that are not at hand."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            modules = [x.name for x in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            helpers = node.module == "lotbook.claims" and all(x.name in HELPERS for x in node.names)
            modules = [] if helpers else [node.module]
        else:
            continue
        yield from (x for x in modules if x.partition(".")[0] not in AT_HAND)
