"""Test domains in the notebook's own symbols, and the package's answer at a test point."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from lotbook.chapters.periods.experiments import numerators, plan_of
from lotbook.claims import Domain
from lotbook.claims.domain import Point
from lotsched import Products, plan_periods
from lotsched.models.periods import PeriodPlan
from lotsched.models.price_response import respond, shape_of
from lotsched.products import Array
from lotsched.studies.scaled import scaled_plant

WIDE, LOADS, BACKLOGS = (0.01, 100), (0.01, 0.25), (-0.2, 0.2)
u, v = sp.symbols("u v", positive=True)
Package = Callable[[Point], Any]


@dataclass(frozen=True)
class Bench:
    """The symbols of a product's index, their number, the price, B and the penalty."""

    i: sp.Symbol
    N: sp.Symbol
    theta: sp.Symbol
    B: sp.Symbol
    k: sp.Symbol

    def priced(self) -> Domain:
        """The first of three products, at any price."""
        ranges = {self.theta: WIDE} | _ranges(["H", "K", "s", "tau", "T", "r", r"\bar{h}"], 3)
        return Domain(ranges, indices={self.N: 3, self.i: 1}, wide=True)

    def cycle_at_price(self, at: Point) -> float:
        lost = _column(at, "s") + _column(at, "tau")
        H, A = _column(at, "H"), _column(at, "K")
        best = respond(at[self.theta], H=H, A=A, s=lost, raw=0, sigma=0, shape=shape_of())
        return best.cycle_time[0]

    def optima(self, F: sp.Symbol, f: sp.Symbol, D: sp.Symbol, where: Any = sp.true) -> Domain:
        """One product at its optimum. A condition must put a lower limit on the density f."""
        ranges = _ranges(["K", "s", "tau", "T"], 1)
        ranges |= {self.theta: WIDE, F: (0.01, 0.99), f: WIDE, D: WIDE}
        chart = {F: v / (1 + v)}
        if where != sp.true:
            least_density = f * where.lts / where.gts
            chart[f] = (1 + u) * least_density.subs(chart)
        return Domain(ranges, where=where, chart=chart, indices={self.i: 1}, wide=True)

    def period(self) -> Domain:
        """Three products without setup costs and deliveries."""
        ranges = _ranges(["H", "s"], 3) | _ranges(["rho"], 3, LOADS) | {self.B: BACKLOGS}
        return Domain(ranges, indices={self.N: 3, self.i: 1}, wide=True)

    def planned(self, quantity: str) -> Package:
        """A field of the plan for such a period. Of several products, the first's."""

        def compute(at: Point) -> float:
            plan = _one_period(_products(at, "H", "rho", 3), at[self.B])
            return np.ravel(getattr(plan, quantity))[0]

        return compute

    def surplus(self, at: Point) -> float:
        right, printed = numerators(_products(at, "H", "rho", 3))
        return float(printed - right)

    def horizon(self, periods: Sequence[str], backlogs: Any, where: Any = sp.true) -> Domain:
        """Two products in each of these periods."""
        ranges = _ranges(["s"], 2) | {self.k: WIDE} | backlogs
        for period in periods:
            H, rho = _dated(period)
            ranges |= _ranges([H], 2) | _ranges([rho], 2, LOADS)
        return Domain(ranges, where=where, indices={self.N: 2}, wide=True)

    def horizon_cost(self, reductions: Mapping[str, sp.Expr], charged: sp.Expr) -> Package:
        """The cost of periods that reduce the backlog by so much, and the penalty on `charged`."""

        def compute(at: Point) -> float:
            cost = at[self.k] * float(charged.xreplace(at))
            for period, reduction in reductions.items():
                products = _products(at, *_dated(period), 2)
                cost += _one_period(products, float(reduction.xreplace(at))).cost
            return cost

        return compute


@dataclass(frozen=True)
class TwoPeriods:
    """The symbols of two periods' numerators and times for setups, and of the penalty."""

    Gammas: Sequence[sp.Symbol]
    Xs: Sequence[sp.Symbol]
    k: sp.Symbol

    def feasible(self, b: sp.Symbol) -> Domain:
        """Backlogs that leave both periods some time for setups."""
        X_1, X_2 = self.Xs
        ranges = dict.fromkeys(self.Gammas, WIDE) | dict.fromkeys(self.Xs, (0.01, 1)) | {b: (-1, 1)}
        room = sp.And(X_1 + b > 0, X_2 - b > 0)
        return Domain(ranges, where=room, chart={X_1: u - b, X_2: v + b}, wide=True)

    def coping(self) -> Domain:
        """Each period could cope alone."""
        ranges = dict.fromkeys([*self.Gammas, self.k], WIDE) | dict.fromkeys(self.Xs, (0.01, 0.99))
        return Domain(ranges, wide=True)

    def plan(self, at: Point) -> PeriodPlan:
        constants, free = (np.array([at[x] for x in row]) for row in (self.Gammas, self.Xs))
        return plan_of(constants, free, at[self.k])


def _of_products(name: str, count: int) -> list[sp.Symbol]:
    return [sp.Symbol(f"{name}_{number}", positive=True) for number in range(1, count + 1)]


def _ranges(names: Sequence[str], count: int, span: Any = WIDE) -> dict[sp.Symbol, Any]:
    return {symbol: span for name in names for symbol in _of_products(name, count)}


def _column(at: Point, name: str, count: int = 3) -> Array:
    return np.array([at[symbol] for symbol in _of_products(name, count)])


def _dated(period: str) -> tuple[str, str]:
    return f"H^{{{period}}}", rf"\rho^{{{period}}}"


def _products(at: Point, H: str, rho: str, count: int) -> Products:
    loads, setups, costs = (_column(at, name, count) for name in (rho, "s", H))
    return scaled_plant(rho=loads, s=setups, H=costs)


def _one_period(products: Products, reduction: float) -> PeriodPlan:
    demand = [products.demand_rate]
    return plan_periods(products, demand=demand, backlog_cost=0, opening_backlog=reduction)
