"""A machine that follows a schedule while its raw parts arrive at random times."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lotsched.errors import InputError
from lotsched.products import Array, Products
from lotsched.schedules import Schedule
from lotsched.simulate.replay import replay


@dataclass(frozen=True)
class Execution:
    """What happened after the warm-up. Each array has one entry or row per replication.

    Attributes:
        setups: setup cost per unit of time.
        finished: holding cost of finished stock per unit of time. Backlog costs nothing.
        raw: holding cost, per unit of time, of raw parts that wait for their run to start.
        cycle_time: the mean time that a cycle took.
        opening_stock: for each product, its stock at the start of every run; negative is backlog.
    """

    setups: Array
    finished: Array
    raw: Array
    cycle_time: Array
    opening_stock: list[Array]

    @property
    def cost(self) -> Array:
        return self.setups + self.finished + self.raw


def execute(
    products: Products,
    schedule: Schedule,
    offset: ArrayLike,
    *,
    calendar: bool,
    safety_stock: ArrayLike = 0.0,
    cycles: int = 30,
    warm_up: int = 10,
    replications: int = 40,
    seed: int = 0,
) -> Execution:
    """Simulate a schedule without slowdown, whose setups may be padded beyond the true ones.

    A lot's parts arrive at a normal time, on average `offset` after the end of its setup, and its
    run waits for them. With `calendar` that is the planned end: lots keep their size, and no
    setup starts before its time. Without, it is the actual end, so that delays add up: idle times
    keep their length, and a run lasts until its stock reaches the planned peak. `safety_stock`
    lifts each product's stock curve, and may have a row per replication.
    """
    if products.delivery_sd is None or products.raw_holding_cost is None or schedule.slowdown:
        raise InputError("this needs both delivery columns, and a schedule without slowdown")
    rng, runs, period = np.random.default_rng(seed), schedule.runs, schedule.cycle_time
    offset = np.broadcast_to(offset, len(products))
    safety = np.broadcast_to(safety_stock, (replications, len(products))).T
    demand, rate = products.demand_rate, products.production_rate
    rows = [products.names.index(run.product) for run in runs]
    planned = replay(schedule.products, period, runs)
    idle = np.array([r.setup_start for r in runs]) - [
        runs[-1].end - period,
        *(r.end for r in runs[:-1]),
    ]

    # Each product's stock is known at the time `since`, and falls from there until its next run.
    stock = np.array([planned.curves[name][1][:1] for name in products.names]) + safety
    since, free = np.zeros_like(stock), np.full(replications, runs[-1].end - period)
    for cycle in range(warm_up + cycles):
        if cycle in (0, warm_up):
            began, finished, raw = free, np.zeros(replications), np.zeros(replications)
            opening: list[list[Array]] = [[] for _ in products.names]
        for k, (run, i) in enumerate(zip(runs, rows)):
            on_time = cycle * period + run.setup_start
            ready = (
                np.maximum(free, on_time) if calendar else free + idle[k]
            ) + products.setup_time[i]
            needed = on_time + products.setup_time[i] if calendar else ready
            arrival = needed + rng.normal(offset[i], products.delivery_sd[i], replications)
            start = np.maximum(ready, arrival)
            low = stock[i] - demand[i] * (start - since[i])
            length = run.lot_size / rate[i]
            if not calendar:
                shortfall = planned.opening_stock[k] + safety[i] - low
                length = np.maximum(length + shortfall / (rate[i] - demand[i]), 0)
            high = low + (rate[i] - demand[i]) * length
            area = _area(low, stock[i], demand[i]) + _area(low, high, rate[i] - demand[i])
            finished += products.holding_cost[i] * area
            raw += products.raw_holding_cost[i] * rate[i] * length * (start - arrival)
            opening[i].append(low)
            free = start + length
            stock[i], since[i] = high, free

    elapsed = free - began
    setups = cycles * products.setup_cost[rows].sum()
    lows = [np.column_stack(levels) for levels in opening]
    return Execution(setups / elapsed, finished / elapsed, raw / elapsed, elapsed / cycles, lows)


def _area(low: Array, high: Array, slope: float) -> Array:
    """The area under the positive part of a straight piece of stock curve."""
    return (np.maximum(high, 0) ** 2 - np.maximum(low, 0) ** 2) / (2 * slope)
