"""Schedules found by search, against which the criteria and the bound are measured."""

from collections.abc import Callable
from itertools import islice

import numpy as np

from lotbook.claims import Loss
from lotsched import Products, lower_bound, read_products, schedule
from lotsched.models import cycles
from lotsched.models.idle import criteria
from lotsched.products import Array
from lotsched.scheduling.enumeration import all_cycles
from lotsched.scheduling.quick_costs import QuickCost
from lotsched.scheduling.timing import best_timing
from lotsched.studies.random_plants import random_plant
from lotsched.studies.scaled import scaled_plant

PLANTS = 24


def family_saving(products: Products, sequence: Callable[[int], list[int]], most: int) -> float:
    """What slowing down saves, when each side has its best sequence(repeats) below `most`."""

    def least_cost(slowdown: bool) -> float:
        def cost(repeats: int) -> float:
            return best_timing(products, np.array(sequence(repeats)), slowdown=slowdown).cost

        low, high = 1, most
        while low < high:  # find where one more repeat stops paying
            middle = (low + high) // 2
            if cost(middle + 1) < cost(middle):
                low = middle + 1
            else:
                high = middle
        return cost(low)

    return 1 - least_cost(True) / least_cost(False)


def best_short_costs(products: Products) -> tuple[float, float]:
    """The least cost of three products in up to eight runs: at full speed, and slowed."""
    candidates = [all_cycles(3, runs, repeats=False) for runs in range(3, 9)]

    def least_cost(slowdown: bool, guess: float) -> float:
        quick = QuickCost(products, slowdown)
        while True:  # a round that finds nothing below its guess proves the guess least
            found = min(quick.screen(sequences, guess).min() for sequences in candidates)
            if found >= guess * (1 - 1e-6):
                return guess
            guess = found

    fast = least_cost(False, cycles.common_cycle(products).cost)
    return fast, least_cost(True, fast)


def loss_of_dismissing(verdicts: tuple[bool, bool]) -> Loss:
    """The cost of never slowing down on plants to which the two criteria give these verdicts."""
    drawn = (
        random_plant(seed, count=3, load=(0.4, 0.6, 0.8)[seed % 3], setup_costs=False, spread=100)
        for seed in range(1000)
    )
    dismissed = list(islice((x for x in drawn if criteria(x) == verdicts), PLANTS))
    fast, slow = np.transpose([best_short_costs(products) for products in dismissed])
    cases = (
        f"the first {len(dismissed)} random plants of three products, at loads of 0.4 to 0.8, "
        "that fail this criterion and meet the other, each with its best cycle of up to eight runs "
        f"in which no product follows itself. Slowing down pays in {np.sum(slow < fast)} of them"
    )
    return Loss(cases, printed=fast, best=slow)


def near_the_bound() -> tuple[Array, Array]:
    """The costs of slowed schedules over the slowed bound, and over the classical one.

    The plants are where a bound that is too high would show: two products with like setup times,
    of which the second takes little machine time.
    """
    rng = np.random.default_rng(0)
    ratios = []
    for number in range(PLANTS):
        products = scaled_plant(
            rho=[rng.uniform(0.1, 0.8), 10 ** rng.uniform(-4, -1.5)],
            s=rng.uniform(0.9, 1.1, 2),
            H=[10 ** rng.uniform(0, 2), 1],
            A=rng.uniform(0, 1) if number % 2 else 0,
        )
        cost = best_timing(products, np.array([0, 1]), slowdown=True).cost
        ratios.append([cost / lower_bound(products, slowdown=True), cost / lower_bound(products)])
    slowed, classical = np.transpose(ratios)
    return slowed, classical


def beaten_only_if_lopsided(products: Products) -> bool:
    """Whether the slowed bound is LLB, unless some product meets the condition on the roots."""
    roots, load = np.sqrt(products.scaled_holding_cost * products.setup_time), products.load
    others_roots, others_load = roots.sum() - roots, load.sum() - load
    lopsided = others_roots / roots < 1 - 2 * others_load / (1 - load)
    return bool(lopsided.any()) or lower_bound(products, slowdown=True) == lower_bound(products)


def bakers_gaps() -> tuple[Array, Array]:
    """Idle time, and one sequence's gap to the bound, as Baker's setup costs double three times."""
    baker, order = read_products("baker"), np.array([1, 3, 1, 2, 0, 1, 3, 1, 2])
    idle, gaps = [], []
    for factor in (0.5, 1, 2, 4):
        products = baker.replace(setup_cost=factor * baker.setup_cost)
        idle.append(1 - cycles.independent(products).utilisation)
        gaps.append(best_timing(products, order).cost / lower_bound(products) - 1)
    return np.array(idle), np.array(gaps)


def gaps_from_a_full_machine() -> tuple[float, float]:
    """A gap that is reached while capacity binds, and one that cannot be beaten at 100 times the
    setup costs."""
    low = Products(
        demand_rate=1, production_rate=4, setup_time=1, holding_cost=1, setup_cost=[0.01, 1]
    )
    high = low.replace(setup_cost=100 * low.setup_cost)
    reached = schedule(low, sequence=["1", "2"]).cost
    unbeatable = schedule(high, sequence=["1", "2"]).lower_bound
    return reached / lower_bound(low) - 1, unbeatable / lower_bound(high) - 1
