"""A chapter as a notebook that needs only SymPy: its prose, and the open cells that can run."""

import ast
import inspect
import re
import textwrap
from functools import cache

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from lotbook.claims import algebra, page, typeset, written
from lotbook.inpage.needs import HELPERS, lacking
from lotsched.errors import BookError

CHAPTERS = tuple("2345")
FOLDS = {"hide-input", "hide-cell", "remove-cell"}
HELPER_MODULES = (algebra, typeset, written, page)  # each imports only those before it
HELPER_IMPORT = re.compile(r"^from lotbook\.claims import (?:\([^)]*\)|.*)\n?", re.MULTILINE)
# Formulas and code are matched first, so that nothing within them is taken for a link.
LINK_IN_THE_BOOK = re.compile(
    r"(\$\$.*?\$\$|\$[^$]*\$|`[^`]*`)|\[((?:\$[^$]*\$|[^][$])+)\]\((?!https?:)[^)\s]+\)", re.DOTALL
)
PREFACE = """*This notebook holds the text and the derivations of one chapter of* Lot scheduling,
rederived. *It needs only Jupyter and SymPy 1.14 or later (`%pip install --upgrade sympy`). The
figures, the comparisons with the thesis and the solutions to the exercises are in the book.
Run the folded cell below first: it defines `show` and the other functions that display results.*"""
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def is_open(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and not FOLDS & set(cell.metadata.get("tags", []))


def derivation(chapter: NotebookNode) -> str:
    """The notebook's text. The ids `open-N` tell the page where to put a reader's edits."""
    folded = {"jupyter": {"source_hidden": True}, "cellView": "form"}  # JupyterLab's and Colab's
    cells = [
        new_markdown_cell(PREFACE, id="preface"),
        new_code_cell(helpers(), id="helpers", metadata=folded),
    ]
    needs = enumerate(lacking(cell.source for cell in chapter.cells if is_open(cell)))
    for position, cell in enumerate(chapter.cells):
        if is_open(cell):
            cells.append(_step(cell.source, *next(needs)))
        elif cell.cell_type == "markdown" and "remove-cell" not in cell.metadata.get("tags", []):
            prose = LINK_IN_THE_BOOK.sub(lambda match: match[1] or match[2], cell.source)
            cells.append(new_markdown_cell(prose, id=f"prose-{position}"))
    metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    return nbformat.writes(new_notebook(cells=cells, metadata=metadata)) + "\n"


def _step(source: str, number: int, library: str) -> NotebookNode:
    if library:
        note = f"*The book has a cell here that needs {library}, so it is left out.*"
        return new_markdown_cell(note, id=f"open-{number}")
    return new_code_cell(HELPER_IMPORT.sub("", source).strip(), id=f"open-{number}")


@cache
def helpers() -> str:
    """A cell with the book's own code for `show` and its kin.

    The code stands inside a function, so that a chapter may use any of its names for a symbol.
    """
    statements: dict[str, tuple[ast.stmt, str]] = {}
    for module in HELPER_MODULES:
        source = inspect.getsource(module)
        for node in ast.parse(source).body:
            for name, text in _definitions(node, source.splitlines()).items():
                if statements.setdefault(name, (node, text))[1] != text:
                    raise BookError(f"two modules of lotbook.claims define {name}")
    used, waiting = set(), list(HELPERS)
    while waiting:
        name = waiting.pop()
        if name in statements and name not in used:
            used.add(name)
            waiting += [x.id for x in ast.walk(statements[name][0]) if isinstance(x, ast.Name)]
    code = dict.fromkeys(text for name, (_, text) in statements.items() if name in used)
    names = ", ".join(HELPERS)
    body = textwrap.indent("\n\n".join([*code, f"return {names}"]), "    ")
    title = "# @title Functions that display results"
    return f"{title}\ndef _helpers():\n{body}\n\n\n{names} = _helpers()"


def _definitions(node: ast.stmt, lines: list[str]) -> dict[str, str]:
    """Each name that a statement defines, with the code that does so."""
    if isinstance(node, ast.Import):
        return {x.asname or x.name.partition(".")[0]: ast.unparse(node) for x in node.names}
    if isinstance(node, ast.ImportFrom):
        names = [] if str(node.module).startswith("lotbook") else node.names
        return {x.asname or x.name: f"from {node.module} import {ast.unparse(x)}" for x in names}
    first = min(x.lineno for x in (node, *getattr(node, "decorator_list", [])))
    text = "\n".join(lines[first - 1 : node.end_lineno])
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return {node.name: text}
    variables = (x for x in ast.walk(node) if isinstance(x, ast.Name))
    return {x.id: text for x in variables if isinstance(x.ctx, ast.Store)}
