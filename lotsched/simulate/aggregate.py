"""Play out the lots of an aggregate plan, each product on its own, as section 4.4 assumes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from lotsched.errors import InputError
from lotsched.files.reader import Table, read_products
from lotsched.labels import aligned
from lotsched.probability.lateness import check_distribution
from lotsched.products import Array, Products, refuse


@dataclass(frozen=True)
class Measured:
    """Cost per unit of time and the share of the machine's time in use, with standard errors."""

    cost: float
    cost_error: float
    utilisation: float
    utilisation_error: float


def simulate_plan(
    table: Table,
    cycle_time: ArrayLike,
    delivery_offset: ArrayLike,
    *,
    distribution: Any = None,
    lots: int = 100_000,
    seed: int = 0,
) -> Measured:
    """Draw the arrival of every lot's raw parts, and add up stock and machine time."""
    products = read_products(table)
    if products.raw_holding_cost is None or products.delivery_sd is None:
        raise InputError("the simulation needs raw_holding_cost and delivery_sd")
    given = dict(cycle_time=cycle_time, delivery_offset=delivery_offset)
    matched, _ = aligned(given, products.names, products.aliases)
    cycles, offsets = (np.asarray(values, float) for values in matched.values())
    if not cycles.shape == offsets.shape == (len(products),) or not (cycles > 0).all() or lots < 2:
        raise InputError("give each product a positive cycle and an offset, and at least two lots")
    free = (offsets == -np.inf) & (products.raw_holding_cost == 0)
    refuse(products, ~(np.isfinite(offsets) | free), "needs a finite offset")
    shape = scipy.stats.norm() if distribution is None else check_distribution(distribution)
    rng = np.random.default_rng(seed)

    cost, busy = np.zeros((2, lots))
    for i, (cycle, offset) in enumerate(zip(cycles, offsets)):
        noise = (shape.rvs(size=lots, random_state=rng) - shape.mean()) / shape.std()
        arrival = offset + products.delivery_sd[i] * noise
        rate = products.demand_rate[i]
        spent, share = play_lots(products, i, rate * cycle, rate, arrival)
        cost += spent
        busy += share
    errors = scipy.stats.sem([cost, busy], axis=1)
    return Measured(float(cost.mean()), float(errors[0]), float(busy.mean()), float(errors[1]))


def play_lots(
    products: Products, i: int, lot: float, demand_rate: float, arrival: Array
) -> tuple[Array, Array]:
    """For each arrival of product i's parts, the lot's cost per unit of time and machine share."""
    run, lasts = lot / products.production_rate[i], lot / demand_rate
    stock = np.trapezoid([0, lot - demand_rate * run, 0], [0, run, lasts])
    bill = products.setup_cost[i] + products.holding_cost[i] * stock
    # A free raw part may be requested infinitely early.
    if products.raw_holding_cost is not None and products.raw_holding_cost[i] > 0:
        bill = bill + products.raw_holding_cost[i] * lot * np.maximum(-arrival, 0)
    return bill / lasts, (products.setup_time[i] + np.maximum(arrival, 0) + run) / lasts
