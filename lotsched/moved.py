"""Module paths of earlier releases. Each imports as the module that now does its job."""

import importlib
import sys
from importlib.machinery import ModuleSpec

# The command cannot catch a Ctrl-C until this file has run, so it imports nothing slow.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType
    from typing import Any

# Old paths within lotsched, and where each is now.
MOVED = {
    "aggregate": "lotsched.models.aggregate",
    "appendix": "lotsched.models.appendix",
    "assembly": "lotsched.models.assembly",
    "book": "lotbook.builder",
    "book.claims": "lotbook.claims",
    "book.domain": "lotbook.claims.domain",
    "book.evidence": "lotbook.claims.evidence",
    "book.ledger": "lotbook.claims.ledger",
    "book.page": "lotbook.claims.page",
    "book.perturb": "lotbook.claims.perturb",
    "book.typeset": "lotbook.claims.typeset",
    "claims": "lotbook.claims",
    "cycles": "lotsched.models.cycles",
    "delays": "lotsched.probability.lateness",
    "deliveries": "lotsched.models.deliveries",
    "estimates": "lotsched.scheduling.quick_costs",
    "export": "lotsched.cli.export",
    "idle": "lotsched.models.idle",
    "numerals": "lotsched.files.numerals",
    "periods": "lotsched.models.periods",
    "pricing": "lotsched.models.price_response",
    "random_plants": "lotsched.studies.random_plants",
    "random_times": "lotsched.probability.random_times",
    "reader": "lotsched.files.reader",
    "search": "lotsched.scheduling.search",
    "sequences": "lotsched.scheduling.sequences",
    "sheets": "lotsched.files.sheets",
    "states": "lotsched.models.states",
    "switch": "lotsched.models.switch",
    "timing": "lotsched.scheduling.timing",
}
# These moved with all their modules.
MOVED_FOLDERS = ("book", "claims")
# Names that have left a module which still exists, each with its new module.
LEFT = {
    "lotbook.builder.check.forms_of": "lotbook.builder.formulas",
    "lotbook.builder.execute.check_claims": "lotbook.builder.check",
    "lotbook.builder.execute.sources": "lotbook.builder.notebooks",
    "lotbook.builder.formula": "lotsched.report",
    "lotbook.builder.require_toolchain": "lotsched.report",
    "lotbook.claims.ledger.BookError": "lotsched.errors",
    "lotsched.cli.Parser": "lotsched.cli.commands",
    "lotsched.cli.book": "lotsched.cli.thesis",
    "lotsched.cli.check": "lotsched.cli.thesis",
    "lotsched.cli.parser": "lotsched.cli.commands",
    "lotsched.cli.plan": "lotsched.cli.plant",
    "lotsched.cli.schedule": "lotsched.cli.plant",
    "lotsched.files.sheets.Cell": "lotsched.files.cells",
    "lotsched.scheduling.MAX_PRODUCTS": "lotsched.scheduling.solve",
    "lotsched.scheduling.MAX_RUNS": "lotsched.scheduling.solve",
}


def forward(module: str, name: str) -> "Any":
    """The `__getattr__` of a module from which something has moved."""
    path = f"{module}.{name}"
    if path in LEFT:
        return getattr(importlib.import_module(LEFT[path]), name)
    old_path = path.removeprefix("lotsched.")
    if old_path in MOVED:
        return importlib.import_module(path)
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def _new_path(name: str) -> str | None:
    package, _, old_path = name.partition(".")
    if package != "lotsched":
        return None
    if old_path in MOVED:
        return MOVED[old_path]
    folder, _, module = old_path.partition(".")
    if folder not in MOVED_FOLDERS:
        return None
    from importlib.util import find_spec

    new_path = f"{MOVED[folder]}.{module}"
    return new_path if find_spec(new_path) else None


class Importer:
    """A finder and loader for sys.meta_path, so that nothing loads until it is asked for.

    It must come first there. Python's own finder would load a moved folder's modules a second
    time, under their old names.
    """

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        new_path = _new_path(name)
        if new_path is None:
            return None
        return ModuleSpec(name, self, loader_state=new_path)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: "ModuleType") -> None:
        assert module.__spec__
        sys.modules[module.__name__] = importlib.import_module(module.__spec__.loader_state)
