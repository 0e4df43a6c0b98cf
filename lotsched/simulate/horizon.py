"""Make lots period after period, and count the machine's hours and the bills."""

from dataclasses import dataclass

import numpy as np

from lotsched.products import Array, Products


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
    raw_cost = 0 * spread if products.raw_holding_cost is None else products.raw_holding_cost
    busy, cost = np.zeros((2, len(demand), lots))
    for period, i in np.argwhere(lot_size > 0):
        lot, rate = lot_size[period, i], demand[period, i]
        run, lasts = lot / products.production_rate[i], lot / rate
        arrival = delivery_offset[period, i] + spread[i] * rng.normal(size=lots)
        stock = np.trapezoid([0, lot - rate * run, 0], [0, run, lasts])
        bill = products.setup_cost[i] + products.holding_cost[i] * stock
        if raw_cost[i] > 0:  # a free raw part may be requested infinitely early
            bill = bill + raw_cost[i] * lot * np.maximum(-arrival, 0)
        cost[period] += bill / lasts
        busy[period] += (products.setup_time[i] + np.maximum(arrival, 0) + run) / lasts
    owed = np.cumsum(busy + idle[:, None] - 1, axis=0)
    width = 3.29 / np.sqrt(lots)
    return HorizonResult(cost.mean(1), width * cost.std(1), owed.mean(1), width * owed.std(1))
