"""Lot scheduling on a shared machine, after Sheldon (1986)."""

import sys
from functools import partial

from lotsched import moved
from lotsched.errors import ConvergenceError, InputError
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

sys.meta_path.insert(0, moved.Importer())
__getattr__ = partial(moved.forward, __name__)
