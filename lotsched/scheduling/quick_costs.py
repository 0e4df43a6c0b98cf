"""Fast ways to cost a sequence, for a search that must try tens of thousands."""

import math
from contextlib import suppress
from functools import lru_cache
from itertools import accumulate

import numpy as np
import scipy

from lotsched.arguments import switch
from lotsched.models.cycles import common_cycle
from lotsched.products import Array, Products
from lotsched.scheduling.timing import Order


def equal_lots(products: Products, counts: Order) -> tuple[Array, Array]:
    """Cycle time and cost for each row of run counts, if each product's lots could be equal.

    No sequence with these counts costs less, unless it is slowed down.
    """
    holding, setups = (1 / counts) @ products.scaled_holding_cost, counts @ products.setup_cost
    shortest = counts @ products.setup_time / products.slack
    cycle_time = np.maximum(np.sqrt(setups / holding), shortest)
    return cycle_time, holding * cycle_time + setups / cycle_time


class RoughCost:
    """An estimate of a sequence's cost that takes each product's runs to be equally long."""

    def __init__(self, products: Products) -> None:
        self.products, self.H = products, products.scaled_holding_cost.tolist()
        self.lengths = lru_cache(maxsize=1024)(self._lengths)

    def _lengths(self, runs: tuple[int, ...]) -> tuple[list[float], float, float]:
        """Each product's time per run, idle time shared out; the cycle time; its setup cost."""
        products, counts = self.products, np.bincount(runs)
        cycle_time = float(equal_lots(products, counts)[0])
        busy = products.setup_time + products.load * cycle_time / counts
        lengths = busy + (cycle_time - busy @ counts) / len(runs)
        return lengths.tolist(), cycle_time, float(products.setup_cost @ counts)

    def __call__(self, sequence: list[int]) -> float:
        lengths, cycle_time, cost = self.lengths(tuple(sorted(sequence)))
        starts = list(accumulate([lengths[i] for i in sequence], initial=0.0))
        previous, H = dict(zip(sequence, starts)), self.H
        for i, start in zip(sequence, starts):
            start += cycle_time
            cost += H[i] * (start - previous[i]) ** 2
            previous[i] = start
        return cost / cycle_time


class QuickCost:
    """The least cost of a sequence under the zero switch rule, by least squares.

    These are the rounds of `timing.improvements` in a form that is many times faster. One round
    from a guess gives a cost below the guess exactly when the least cost is below it.

    With `early_start` the result is only a lower bound: a product's stock is at least that of
    the triangles over its lots, and at least that of the triangles over its absences.
    """

    def __init__(self, products: Products, slowdown: bool, early_start: bool = False) -> None:
        common = common_cycle(products)
        unit = common.cycle_time[0]
        self.slowdown = switch("slowdown", slowdown)
        self.early_start = switch("early_start", early_start)
        self.load, self.slack = products.load, products.slack
        # Times are in common cycles and costs in shares of its cost, whatever the table's units.
        self.unit_cost = common.cost
        self.setup_time = products.setup_time / unit
        self.setup_cost = products.setup_cost / (unit * common.cost)
        H = products.scaled_holding_cost * unit / common.cost
        self.weight = np.sqrt(np.maximum(H, 1e-12))
        # The cycle time is linear in the lengths L of the stock triangles, so completing the
        # square turns sum(H L^2) - guess T into sum((weight L - guess target)^2).
        if self.slowdown:
            self.target = (1 - self.load) / (2 * self.weight * (len(products) - 1))
        else:
            self.target = self.weight / (2 * np.sum(self.weight**2))

    def __call__(self, sequence: list[int], guess: float, limit: float = math.inf) -> float:
        """The least cost. If the first round is not below `limit`, that round's cost instead."""
        problem = self._problems(np.array([sequence]))
        cost = self._round(problem, guess)[0]
        # Each round squares the error.
        while cost < limit and abs(cost / guess - 1) > 1e-4:
            guess = limit = cost
            cost = min(cost, self._round(problem, guess)[0])
        return float(cost)

    def screen(self, orders: Order, guess: float) -> Array:
        """The cost after one round, for many sequences of one length."""
        return self._round(self._problems(orders), guess)

    def _problems(self, orders: Order) -> tuple[Array, ...]:
        """Weighted lengths L as `tight + effect @ x`, for spare times and early starts x."""
        n = orders.shape[1]
        own, distance = _positions(n)
        load, weight, target = self.load[orders], self.weight[orders], self.target[orders]
        following = (np.arange(n) + 1) % n
        next_setup = self.setup_time[orders[:, following]]
        same = orders[:, :, None] == orders[:, None, :]
        ahead = np.where(same, distance, n).min(axis=2, keepdims=True)
        # A lot covers the runs and gaps up to the product's next run: q = W (rho q + gaps).
        within = np.where(distance < ahead, 1.0, own)
        equations = own - within * load[:, None, :]
        effect = np.linalg.solve(equations, within)
        tight = (effect @ next_setup[:, :, None])[:, :, 0]
        if self.slowdown:
            effect -= own / (1 - load[:, :, None])
        if self.early_start:
            # Starting earlier than the product's next run makes for a longer absence.
            earlier = own - np.where(distance == ahead, 1.0, 0.0)
            lots = -np.linalg.solve(equations, earlier)
            absences = lots + earlier / (1 - load[:, :, None])
            effect = np.block([[effect, lots], [effect, absences]])
            # Lots and absences each bear half of the holding cost.
            tight = np.tile(tight, 2)
            weight = np.tile(weight / 2**0.5, 2)
            target = np.tile(target / 2**0.5, 2)
        setups = next_setup.sum(axis=1), self.setup_cost[orders].sum(axis=1)
        return weight * tight, weight[:, :, None] * effect, weight, target, *setups

    def _round(self, problems: tuple[Array, ...], guess: float) -> Array:
        tight, effect, weight, target, setup_time, setup_cost = problems
        wanted = guess / self.unit_cost * target - tight
        x = np.zeros_like(tight)
        steepest_gain = (wanted[:, None, :] @ effect).max(axis=(1, 2))
        for k in np.flatnonzero(steepest_gain > 0):
            # Spare time can often move at no cost, and on a singular matrix nnls may stop short.
            nudge = np.diag(weight[k] * (1e-8 / self.slack))
            problem = effect[k] + nudge, wanted[k]
            if self.early_start:  # which can grow without limit, so it needs rows of its own
                problem = np.vstack([effect[k], 100 * nudge]), np.append(wanted[k], 0 * x[k])
            with suppress(RuntimeError):  # having no spare time is feasible too
                x[k] = scipy.optimize.nnls(*problem, maxiter=30 * len(nudge))[0]
        lengths = tight + (effect @ x[:, :, None])[:, :, 0]
        runs = x.shape[1] // 2 if self.early_start else x.shape[1]
        spare = x[:, :runs].sum(axis=1)
        per_cycle = (lengths * lengths).sum(axis=1) + setup_cost
        return self.unit_cost * self.slack * per_cycle / (setup_time + spare)


@lru_cache(maxsize=32)
def _positions(n: int) -> tuple[Array, Order]:
    """The identity matrix, and how many runs lie from each forward to each other, 1 to n."""
    runs = np.arange(n)
    return np.eye(n), (runs - runs[:, None] - 1) % n + 1
