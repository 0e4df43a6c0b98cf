"""Checks of the formulas for any number of parts, against simulated stocks and best plans."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import sympy as sp

from lotbook.chapters.assembly.bench import WIDE
from lotbook.chapters.assembly.experiments import ordinary
from lotbook.claims import Domain
from lotbook.claims.domain import Point
from lotsched import plan_assembly
from lotsched.simulate.assembly_line import part_stocks

LOADS, GAPS, ODDS, DIRECT = (
    sp.symbols(f"{name}_1:5", positive=True) for name in ("rho", "S", "u", "beta")
)


@dataclass(frozen=True)
class ManyParts:
    """The symbols of demand and cycle, of a part's index and of the number of parts."""

    r: sp.Symbol
    T: sp.Symbol
    i: sp.Symbol
    n: sp.Symbol

    def second_of_four(self) -> Domain:
        ranges = dict.fromkeys([self.r, *GAPS, *ODDS], WIDE) | dict.fromkeys(LOADS, (0.01, 0.24))
        defined = {self.T: sum(GAPS) / (1 - sum(LOADS))}
        defined |= {share: u / sum(ODDS) for share, u in zip(DIRECT, ODDS)}
        between = _between_starts([load * self.T for load in LOADS], GAPS)
        defined |= {sp.Symbol(f"g_2_{j}"): time for (i, j), time in between.items() if i == 2}
        return Domain(ranges, defined=defined, indices={self.n: 4, self.i: 2}, wide=True)

    def any_cycle(self) -> Domain:
        """The same plants, with the cycle given and gaps that fill it.

        The page then shows no definition of T, which would be that of four parts only.
        """
        given_gaps = self.second_of_four()
        weights = sp.symbols("w_1:5", positive=True)
        ranges = {x: span for x, span in given_gaps.ranges.items() if x not in GAPS}
        ranges |= dict.fromkeys([self.T, *weights], WIDE)
        free_time = self.T * (1 - sum(LOADS))
        defined = {gap: free_time * w / sum(weights) for gap, w in zip(GAPS, weights)}
        defined |= {x: value for x, value in given_gaps.defined.items() if x != self.T}
        return replace(given_gaps, ranges=ranges, defined=defined)

    def traced_stock(self, at: Point) -> float:
        """The second part's average stock on the simulator's curve."""
        loads, gaps, direct = (np.array([at[x] for x in row]) for row in (LOADS, GAPS, DIRECT))
        times, stocks = part_stocks(gaps[None], loads * at[self.T], np.cumsum(direct) - direct)
        return at[self.r] * float(np.trapezoid(stocks[:, 1], times))

    def traced_behind_the_last(self, at: Point) -> float:
        """The same if the last part is dominant."""
        return self.traced_stock(at | dict(zip(DIRECT, [0, 0, 0, 1])))

    def unevenness(self, marginal: sp.Expr, symbols: Sequence[Any]) -> list[float]:
        """In best plans, how far the dearest run that assembles is above the cheapest of all.

        The symbols are those of the run's index, and of beta, g, rho and H.
        """
        level_at = sp.lambdify([self.r, self.n, self.T, *symbols], marginal)
        found = []
        for seed in range(20):
            parts = ordinary(seed, 5).replace(setup_cost=0)
            plan = plan_assembly(parts)
            columns = (1 - plan.stored_share, parts.load, parts.holding_cost)
            direct, loads, costs = (dict(enumerate(column, 1)) for column in columns)
            between = _between_starts(parts.load * plan.cycle_time, plan.spacing)
            data = (direct, between, loads, costs)
            levels = {j: level_at(1, 5, plan.cycle_time, j, *data) for j in direct}
            highest = max(levels[j] for j in direct if direct[j] > 0)
            found.append(highest / min(levels.values()) - 1)
        return found


def _between_starts(runs: Any, gaps: Any) -> dict[tuple[int, int], Any]:
    """g, for runs that are numbered from 1."""
    count, between = len(runs), {}
    for first in range(count):
        time = 0
        for step in range(count):
            run = (first + step) % count
            between[first + 1, run + 1] = time
            time += runs[run] + gaps[(run + 1) % count]
    return between
