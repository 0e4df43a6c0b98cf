"""Lot scheduling on a shared machine, after Sheldon (1986)."""

import importlib
import sys

from lotsched import moved
from lotsched.errors import ConvergenceError, InputError

# The command cannot catch a Ctrl-C until this file has run, and `typing` is slow to import.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from lotsched.files.reader import read_products
    from lotsched.models.aggregate import Plan, plan
    from lotsched.models.assembly import AssemblyPlan, plan_assembly
    from lotsched.models.deliveries import Delivery, delivery_time
    from lotsched.models.periods import PeriodPlan, plan_periods
    from lotsched.models.states import release_time, release_time_in_state
    from lotsched.products import Products
    from lotsched.report import formula
    from lotsched.schedules import Run, Schedule
    from lotsched.scheduling.bound import lower_bound
    from lotsched.scheduling.solve import schedule

__all__ = [
    "AssemblyPlan",
    "ConvergenceError",
    "Delivery",
    "InputError",
    "Plan",
    "PeriodPlan",
    "Products",
    "Run",
    "Schedule",
    "delivery_time",
    "formula",
    "lower_bound",
    "plan",
    "plan_assembly",
    "plan_periods",
    "read_products",
    "release_time",
    "release_time_in_state",
    "schedule",
]

# These load on first use, because the book's pages import the errors where there is no NumPy.
_LAZY = {
    "lotsched.files.reader": ["read_products"],
    "lotsched.models.aggregate": ["Plan", "plan"],
    "lotsched.models.assembly": ["AssemblyPlan", "plan_assembly"],
    "lotsched.models.deliveries": ["Delivery", "delivery_time"],
    "lotsched.models.periods": ["PeriodPlan", "plan_periods"],
    "lotsched.models.states": ["release_time", "release_time_in_state"],
    "lotsched.products": ["Products"],
    "lotsched.report": ["formula"],
    "lotsched.schedules": ["Run", "Schedule"],
    "lotsched.scheduling.bound": ["lower_bound"],
    "lotsched.scheduling.solve": ["schedule"],
}


def __getattr__(name: str) -> "Any":
    if not name.startswith("_"):
        # All at once, so that the subpackages which they import are attributes too.
        for path, names in _LAZY.items():
            module = importlib.import_module(path)
            for public in names:
                globals().setdefault(public, getattr(module, public))
    return globals()[name] if name in globals() else moved.forward(__name__, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


sys.meta_path.insert(0, moved.Importer())
