"""Plants on which rounding is tried, and the runs of a schedule with a basic period."""

import numpy as np

from lotbook.claims.domain import ClaimError
from lotsched import Products, Run, lower_bound
from lotsched.models import cycles
from lotsched.scheduling.timing import Order
from lotsched.simulate.replay import replay
from lotsched.studies.random_plants import random_plant


def tight_plants() -> list[Products]:
    """With setup costs, and so full that capacity binds."""
    return [random_plant(seed, count=2 + seed % 7, load=0.97) for seed in range(40)]


def rounding_ratios() -> list[float]:
    """For each tight plant, the cost of the best powers of two over the lower bound."""
    plants = tight_plants()
    if min(map(cycles.capacity_price, plants)) == 0:
        raise ClaimError("capacity is slack in a plant that should be tight")
    return [cycles.power_of_two(products).cost / lower_bound(products) for products in plants]


def mixed_plants() -> list[Products]:
    """Six products, at loads from 0.5 to 0.86."""
    return [random_plant(seed, count=6, load=0.5 + seed / 50) for seed in range(0, 20, 2)]


def runs(products: Products, multiples: Order, period: float, first: Order) -> list[Run]:
    """One cycle. Each period begins with its most frequent products."""
    found = []
    for number in range(multiples.max()):
        clock = number * period
        for i in np.argsort(multiples, kind="stable"):
            if number % multiples[i] == first[i]:
                start, cycle = clock + products.setup_time[i], multiples[i] * period
                end, lot = start + products.load[i] * cycle, products.demand_rate[i] * cycle
                found.append(Run(products.names[i], clock, start, start, end, lot))
                clock = end
    return found


def replays_at_its_cost(products: Products, multiples: Order, period: float, first: Order) -> bool:
    """Whether the runs fit, start from zero stock, and cost what (2-1) says."""
    played = runs(products, multiples, period, first)
    cost = replay(products, multiples.max() * period, played, zero_switch=True).cost
    planned = cycles.evaluate(products, (multiples * period).astype(float))
    return bool(np.isclose(cost, planned.cost))
