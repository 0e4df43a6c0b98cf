"""Lot scheduling on a shared machine, after Sheldon (1986)."""

from lotsched.assembly import AssemblyPlan, plan_assembly
from lotsched.cycles import lower_bound
from lotsched.errors import ConvergenceError, InputError
from lotsched.products import Products
from lotsched.reader import read_products
from lotsched.schedules import Run, Schedule
from lotsched.scheduling import schedule

__all__ = [
    "AssemblyPlan",
    "ConvergenceError",
    "InputError",
    "Products",
    "Run",
    "Schedule",
    "lower_bound",
    "plan_assembly",
    "read_products",
    "schedule",
]
