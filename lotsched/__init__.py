"""Lot scheduling on a shared machine, after Sheldon (1986)."""

from lotsched.aggregate import Plan, plan
from lotsched.assembly import AssemblyPlan, plan_assembly
from lotsched.cycles import lower_bound
from lotsched.deliveries import Delivery, delivery_time
from lotsched.errors import ConvergenceError, InputError
from lotsched.periods import PeriodPlan, plan_periods
from lotsched.products import Products
from lotsched.reader import read_products
from lotsched.schedules import Run, Schedule
from lotsched.scheduling import schedule
from lotsched.states import release_time, release_time_in_state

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
    "lower_bound",
    "plan",
    "plan_assembly",
    "plan_periods",
    "read_products",
    "release_time",
    "release_time_in_state",
    "schedule",
]
