"""Power-of-two schedules of three products, with their pauses and with early starts instead."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement, permutations

import numpy as np

from lotbook.chapters.switch.survey import Survey
from lotsched import Products, Run
from lotsched.products import Array
from lotsched.simulate.replay import replay


@dataclass(frozen=True)
class _Plan:
    periods: list[list[int]]  # the products made in each basic period
    counts: Array  # each product's runs in a cycle
    cycle: float


def costs(survey: Survey) -> Array:
    """Two rows: each plant's best schedule under the rule, and the same runs without pauses."""
    return np.transpose([_costs(case.products) for case in survey.cases])


def _costs(products: Products) -> tuple[float, float]:
    H = products.scaled_holding_cost

    def holding(plan: _Plan) -> float:
        return float(H @ (plan.cycle / plan.counts))

    best = min(_plans(products), key=holding)
    shortest = float(best.counts @ products.setup_time / products.slack)
    if best.cycle < (1 + 1e-9) * shortest:  # there is no pause to remove
        return holding(best), holding(best)
    by_rule = _replayed_cost(products, best, best.cycle, pauses=True)
    return by_rule, min(by_rule, _replayed_cost(products, best, shortest, pauses=False))


def _plans(products: Products) -> Iterator[_Plan]:
    """For each choice of frequencies that fits, the least cycle under the rule."""
    load, setup = products.load.tolist(), products.setup_time.tolist()
    for frequent, middling, rare in permutations(range(3)):
        for middle, most in combinations_with_replacement([1, 2, 4, 8, 16], 2):
            counts = {frequent: most, middling: middle, rare: 1}
            periods = [[frequent] for _ in range(most)]
            for made in periods[:: most // middle]:
                made.append(middling)
            periods[-1].append(rare)
            fullest = periods[0], periods[-1]
            room = [1 / most - sum(load[x] / counts[x] for x in made) for made in fullest]
            if min(room) > 0:
                setups = [sum(setup[x] for x in made) for made in fullest]
                cycle = max(time / share for time, share in zip(setups, room))
                yield _Plan(periods, np.array([counts[x] for x in range(3)]), cycle)


def _replayed_cost(products: Products, plan: _Plan, cycle: float, *, pauses: bool) -> float:
    runs, clock = [], 0.0
    for period, made in enumerate(plan.periods):
        if pauses:
            clock = period * cycle / len(plan.periods)
        for x in made:
            start, lasts = clock + products.setup_time[x], cycle / plan.counts[x]
            end, size = start + products.load[x] * lasts, products.demand_rate[x] * lasts
            runs.append(Run(products.names[x], clock, start, start, end, size))
            clock = end
    return replay(products, cycle, runs, zero_switch=pauses).cost
