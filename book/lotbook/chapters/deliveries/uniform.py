"""Three echelons with uniform errors: test domains, and numerical answers at a test point."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import scipy
import sympy as sp
from scipy import stats

from lotbook.chapters.deliveries.benches import WIDE, y
from lotbook.claims import Domain
from lotbook.claims.domain import Point
from lotsched import InputError
from lotsched.models.deliveries import Echelons


@dataclass(frozen=True)
class UniformNetwork:
    """Errors are within `a` at the feeder, and within `b` upstream."""

    lam: sp.Symbol
    c_i: sp.Symbol
    c_ij: sp.Symbol
    a: sp.Symbol
    b: sp.Symbol

    @property
    def ranges(self) -> dict[sp.Symbol, Any]:
        costs = {self.lam: (0.1, 1000), self.c_i: (0.1, 100), self.c_ij: WIDE}
        return costs | {self.a: (0.1, 10), self.b: (0.03, 30)}

    def any_costs(self) -> Domain:
        return Domain(self.ranges, wide=True)

    def cheaper_upstream(self) -> Domain:
        return Domain(self.ranges, where=self.c_ij < self.c_i, wide=True)

    def with_aims(self, d_i: sp.Symbol, F_i: Any, defined: dict[sp.Symbol, sp.Expr]) -> Domain:
        """The first point has the feeder's own best time, and the second a punctual supplier."""
        symbols = [*self.ranges, d_i]
        examples = (90, 10, 4, 5, 5, -4), (100, 10, 4, 3, 0.2, -2)
        return Domain(
            self.ranges | {d_i: -0.05},
            where=self.c_ij < self.c_i,
            functions={F_i: sp.Lambda(y, (y + self.a) / (2 * self.a))},
            examples=[dict(zip(symbols, values)) for values in examples],
            defined=defined,
            wide=True,
        )

    def feeder_early(self, at: Point) -> float:
        """F_i(-d_i) at the package's optimum."""
        try:
            aim, _ = self._optimum(at)
        except InputError:  # the earlier the feeder starts, the better
            return 1
        return _below(-aim, at[self.a])

    def supplier_early(self, at: Point) -> float:
        """F_ij(-d_ij) at the package's optimum."""
        _, request = self._optimum(at)
        return _below(-request, at[self.b])

    def on_time(self, at: Point) -> float:
        """The chance that the lot reaches the bottleneck on time, at the package's optimum."""
        return _on_time(*self._optimum(at), at[self.a], at[self.b])

    def supplier_early_by_search(self, at: Point, conditions: sp.Tuple) -> float:
        """F_ij(-d_ij), where F_i(-d_i) and the chance of being on time meet the two conditions."""
        feeder_early, wanted = map(float, conditions.xreplace(at))
        a, b = at[self.a], at[self.b]
        aim = a * (1 - 2 * feeder_early)
        request = scipy.optimize.brentq(lambda x: _on_time(aim, x, a, b) - wanted, -b, b + 2 * a)
        return _below(-request, b)

    def _optimum(self, at: Point) -> tuple[float, float]:
        return _optimum(*(at[symbol] for symbol in self.ranges))


@cache
def _optimum(late: float, early: float, upstream: float, a: float, b: float) -> tuple[float, float]:
    return Echelons(
        lateness_cost=late,
        earliness_cost=early,
        upstream_earliness_cost=upstream,
        distribution=stats.uniform(-a, 2 * a),
        upstream_distribution=stats.uniform(-b, 2 * b),
    ).optimum()


def _below(error: float, reach: float) -> float:
    return min(max((error + reach) / (2 * reach), 0), 1)


def _on_time(aim: float, request: float, a: float, b: float) -> float:
    # The chance is linear in the supplier's error between these, so the trapezoid rule is exact.
    kinks = [-b, b, -request, a - aim - request, -a - aim - request]
    errors = np.unique(np.clip(kinks, -b, b))
    chances = [_below(-aim - max(request + error, 0), a) for error in errors]
    return float(np.trapezoid(chances, errors) / (2 * b))
