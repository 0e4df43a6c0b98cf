"""Make lots period after period, and count the machine's hours and the bills."""

from dataclasses import dataclass

import numpy as np

from lotsched.probability.intervals import half_width
from lotsched.products import Array, Products
from lotsched.simulate.aggregate import play_lots


@dataclass(frozen=True)
class HorizonResult:
    """Each period's cost and closing backlog, with half-widths of 99.9% confidence intervals."""

    period_cost: Array
    cost_margin: Array
    backlog: Array
    backlog_margin: Array


def simulate_horizon(
    products: Products,
    *,
    demand: Array,
    lot_size: Array,
    delivery_offset: Array,
    idle: Array,
    lots: int = 20_000,
    seed: int = 0,
) -> HorizonResult:
    """Follow `lots` lots of each product in each period, with normally distributed deliveries.

    As in section 4.5, periods are long and runs are not fitted into a schedule.
    """
    rng = np.random.default_rng(seed)
    spread = np.zeros(len(products)) if products.delivery_sd is None else products.delivery_sd
    busy, cost = np.zeros((2, len(demand), lots))
    for period, i in np.argwhere(lot_size > 0):
        arrival = delivery_offset[period, i] + spread[i] * rng.normal(size=lots)
        spent, share = play_lots(products, i, lot_size[period, i], demand[period, i], arrival)
        cost[period] += spent
        busy[period] += share
    owed = np.cumsum(busy + idle[:, None] - 1, axis=0)
    cost_margin, backlog_margin = np.zeros((2, len(demand)))
    if lots > 1:  # one lot is enough for punctual deliveries
        cost_margin, backlog_margin = half_width(cost.T, 0.999), half_width(owed.T, 0.999)
    return HorizonResult(cost.mean(1), cost_margin, owed.mean(1), backlog_margin)
