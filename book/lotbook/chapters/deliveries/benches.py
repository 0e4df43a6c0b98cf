"""Test domains in the notebook's own symbols, and the package's answer at a test point."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp
from scipy import stats

from lotbook.claims import Domain
from lotbook.claims.domain import Point
from lotsched import delivery_time
from lotsched.models.deliveries import Delivery
from lotsched.probability.lateness import DeliveryTime
from lotsched.probability.random_times import Precision, random_time

WIDE = (0.01, 100)
y, sigma = sp.Symbol("y", real=True), sp.Symbol("sigma", positive=True)
Functions = Sequence[Any]  # a density, its distribution function and its partial mean


def normal_errors(functions: Functions, spread: Any) -> dict[Any, sp.Lambda]:
    bell = sp.exp(-(y**2) / (2 * spread**2)) / (spread * sp.sqrt(2 * sp.pi))
    below = sp.erfc(-y / (spread * sp.sqrt(2))) / 2
    shapes = bell, below, -(spread**2) * bell
    return {name: sp.Lambda(y, shape) for name, shape in zip(functions, shapes)}


def logistic_errors(functions: Functions, scale: Any) -> dict[Any, sp.Lambda]:
    below = 1 / (1 + sp.exp(-y / scale))
    return {name: sp.Lambda(y, shape) for name, shape in zip(functions, (below.diff(y), below))}


@dataclass(frozen=True)
class OneLot:
    lam: sp.Symbol
    c: sp.Symbol
    d: sp.Symbol
    errors: Functions

    def normal(self) -> Domain:
        ranges = {self.lam: WIDE, self.c: WIDE, sigma: (0.1, 100), self.d: (-3, 3)}
        return Domain(ranges, functions=normal_errors(self.errors, sigma), wide=True)

    def uniform(self, reach: sp.Symbol) -> Domain:
        return Domain({self.lam: WIDE, self.c: WIDE, reach: WIDE}, wide=True)

    def cost(self, at: Point) -> float:
        delivery, offset = DeliveryTime(stats.norm(0, at[sigma])), at[self.d]
        return float(
            at[self.lam] * delivery.delay(offset) + at[self.c] * delivery.earliness(offset)
        )

    def chance_at_best(self, at: Point) -> float:
        errors = stats.norm(0, at[sigma])
        return errors.cdf(-self._best(at, errors).offset)

    def best_if_uniform(self, at: Point, reach: sp.Symbol) -> Delivery:
        return self._best(at, stats.uniform(-at[reach], 2 * at[reach]))

    def _best(self, at: Point, errors: Any) -> Delivery:
        late, early = at[self.lam], at[self.c]
        return delivery_time(lateness_cost=late, earliness_cost=early, distribution=errors)


@dataclass(frozen=True)
class TwoLots:
    P_i: sp.Symbol
    d_j: sp.Symbol
    errors_j: Functions

    def any_start(self, lam: sp.Symbol, c_j: sp.Symbol, density: Any) -> Domain:
        """The first lot starts at an exponential time."""
        ranges = {lam: WIDE, c_j: WIDE, self.P_i: (0.1, 10), self.d_j: (-3, 9)}
        functions = logistic_errors(self.errors_j, 1) | {density: sp.Lambda(y, sp.exp(-y))}
        return Domain(ranges, functions=functions)

    def first_delivery(self, d_i: sp.Symbol, errors_i: Functions) -> Domain:
        """The first lot starts when its parts are there, but not before time 0."""
        ranges = {self.P_i: (0.03, 3), sigma: (0.3, 30), d_i: (-2, 1), self.d_j: (-2, 3)}
        functions = logistic_errors(errors_i, sigma) | logistic_errors(self.errors_j, sigma)
        return Domain(ranges, functions=functions, wide=True)

    def on_time(self, at: Point, d_i: sp.Symbol) -> float:
        errors = stats.logistic(0, at[sigma])
        precision = Precision.suiting([errors], rare=1e-2, relative=1e-7)
        error = random_time(errors, precision)
        start = error.shifted(at[d_i]).later(random_time(0.0, precision))
        # The errors are symmetric, so adding one is like subtracting it.
        return float(1 - start.cdf_of_sum(error, at[self.d_j] - at[self.P_i]))


@dataclass(frozen=True)
class Upstream:
    """A feeder and its supplier, both with standard normal errors."""

    feeder: OneLot
    supplier: OneLot

    def domain(self) -> Domain:
        i, ij = self.feeder, self.supplier
        return Domain(
            {i.lam: WIDE, i.c: WIDE, ij.c: WIDE, i.d: (-3, 3), ij.d: (-3, 3)},
            functions=normal_errors(i.errors, 1) | normal_errors(ij.errors, 1),
            examples=[{i.lam: 100, i.c: 10, ij.c: 4, i.d: 0, ij.d: -1}],
            wide=True,
        )

    def cost(self, at: Point) -> float:
        """The supplier's cost, with a numerical slope of the feeder's as the price of a delay."""
        i, ij, step = self.feeder, self.supplier, 1e-5
        standard = at | {sigma: 1}
        later, earlier = (i.cost(standard | {i.d: at[i.d] + x}) for x in (step, -step))
        return ij.cost(standard | {ij.lam: (later - earlier) / (2 * step)})
