"""The search for a sequence: many first guesses, then annealing with ever fewer of them."""

import math
import random
from collections.abc import Callable
from functools import lru_cache

import numpy as np
import scipy

from lotsched.cycles import common_cycle, lower_bound
from lotsched.products import Products
from lotsched.sequences import Changes, canonical, interleave, roundings
from lotsched.timing import Order, next_run

Candidate = tuple[float, list[int]]  # a cost, and the sequence that has it

GUESSING = 0.12  # the share of the steps spent on first guesses
SURVIVORS = (24, 12, 6, 3, 2)  # sequences annealed in each stage
HEAT, COOLING = 0.02, 0.1  # a stage's first temperature, per run's cost, and the share it ends on
CLOSE_ENOUGH = 1e-4  # a gap to the lower bound that ends the search


def steps_to_time(runs: int) -> float:
    """The steps charged for timing a sequence, roughly in proportion to the work."""
    return 1 + runs**2 / 1000 + runs**3 / 200_000


class QuickCost:
    """The cost of a sequence under the zero switch rule, by one least-squares problem.

    It is one round of `timing.improvements` in dense form, and many times faster on short
    sequences. The cost is always that of feasible times, and is the least if `guess` is.
    """

    def __init__(self, products: Products, slowdown: bool) -> None:
        common = common_cycle(products)
        unit = common.cycle_time[0]
        self.slowdown, self.load, self.slack = slowdown, products.load, products.slack
        # Times are in common cycles and costs in shares of its cost, whatever the table's units.
        self.unit_cost = common.cost
        self.setup_time = products.setup_time / unit
        self.setup_cost = products.setup_cost / (unit * common.cost)
        H = products.scaled_holding_cost * unit / common.cost
        self.weight = np.sqrt(np.maximum(H, 1e-14))
        # The cycle time is linear in the lengths L of the stock triangles, so completing the
        # square turns sum(H L^2) - guess T into sum((weight L - guess target)^2).
        if slowdown:
            self.target = (1 - self.load) / (2 * self.weight * (len(products) - 1))
        else:
            self.target = self.weight / (2 * np.sum(self.weight**2))

    def __call__(self, sequence: list[int], guess: float) -> float:
        order = np.array(sequence)
        runs, distance = _positions(len(order))
        load, weight = self.load[order], self.weight[order]
        next_setup = self.setup_time[order[distance[-1]]]
        # A lot covers the runs and gaps up to the product's next run: q = W (rho q + gaps).
        within = (distance < (next_run(order) - runs)[:, None]).astype(float)
        equations = within * -load
        equations[runs, runs] += 1
        effect = scipy.linalg.lapack.dgesv(equations, within)[2]
        tight = weight * (effect @ next_setup)
        if self.slowdown:
            effect[runs, runs] -= 1 / (1 - load)
        effect *= weight[:, None]
        wanted = guess / self.unit_cost * self.target[order] - tight
        try:
            spare = scipy.optimize.nnls(effect, wanted, maxiter=30 * len(order))[0]
        except RuntimeError:
            return math.inf
        lengths = tight + effect @ spare
        cycle_time = (next_setup.sum() + spare.sum()) / self.slack
        return float(
            self.unit_cost * (lengths @ lengths + self.setup_cost[order].sum()) / cycle_time
        )


@lru_cache(maxsize=32)
def _positions(n: int) -> tuple[Order, Order]:
    """0 to n - 1, and how many runs lie from each forward to each other."""
    runs = np.arange(n)
    return runs, (runs - runs[:, None]) % n


def search(
    products: Products,
    *,
    slowdown: bool,
    seed: int,
    max_runs: int,
    steps: int,
    proceed: Callable[[float], bool] = lambda steps: True,
) -> list[list[int]]:
    """Distinct good sequences, the best first. It is never worse than the common cycle.

    `proceed` is told the steps of each trial beforehand, and may end the search.
    """
    uniform = random.Random(seed).random
    quick_cost, change = QuickCost(products, slowdown), Changes(products, uniform)
    common = common_cycle(products).cost
    good_enough = lower_bound(products, slowdown=slowdown) * (1 + CLOSE_ENOUGH)

    def ranked(candidates: list[Candidate]) -> list[Candidate]:
        distinct = {tuple(canonical(sequence)): cost for cost, sequence in candidates}
        ranks = sorted(
            distinct,
            key=lambda runs: (round(math.log(distinct[runs] / common), 7), len(runs), runs),
        )
        return [(distinct[runs], list(runs)) for runs in ranks]

    def anneal(cost: float, sequence: list[int], allowance: float) -> Candidate:
        best, spent = (cost, sequence), 0.0
        while spent < allowance and best[0] > good_enough:
            trial = change(sequence)
            allowed = len(trial) <= max_runs and len(set(trial)) == len(products)
            charge = steps_to_time(len(trial)) if allowed else 0.1
            if not proceed(charge):
                break
            temperature = HEAT / len(sequence) * COOLING ** (spent / allowance)
            spent += charge
            limit = cost * (1 - temperature * math.log(1 - uniform()))
            if allowed and (trial_cost := quick_cost(trial, cost)) < limit:
                cost, sequence = trial_cost, trial
                if cost < best[0] * (1 - 1e-7):
                    best = cost, sequence
        return best

    pool = [(common, list(range(len(products))))]
    least, spent = common, 0.0
    for counts in roundings(products, max_runs):
        charge = steps_to_time(int(counts.sum())) + len(products)
        if spent >= GUESSING * steps or least <= good_enough or not proceed(charge):
            break
        sequence = interleave(products, counts, uniform)
        pool.append((quick_cost(sequence, least), sequence))
        least, spent = min(least, pool[-1][0]), spent + charge

    for survivors in SURVIVORS:
        pool = ranked(pool)
        if pool[0][0] <= good_enough:
            break
        allowance = (steps - spent) / len(SURVIVORS) / len(pool[:survivors])
        pool[:survivors] = [anneal(*candidate, allowance) for candidate in pool[:survivors]]
    return [sequence for _, sequence in ranked(pool)]
