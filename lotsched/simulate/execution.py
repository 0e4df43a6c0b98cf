"""A machine that follows a schedule while its raw parts arrive at random times."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lotsched.arguments import nonnegative, numbers, switch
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


@dataclass(frozen=True)
class Lots:
    """The history of every lot (row) in every replication (column), without safety stock."""

    ordered: Array  # when its date and size were fixed; minus infinity on a calendar
    booked: Array  # when its setup was to end
    arrival: Array
    start: Array
    length: Array
    opening_stock: Array


def execute(
    products: Products,
    schedule: Schedule,
    offset: ArrayLike,
    *,
    calendar: bool,
    lead_time: float | None = None,
    safety_stock: ArrayLike = 0.0,
    cycles: int = 30,
    warm_up: int = 10,
    replications: int = 40,
    seed: int = 0,
) -> Execution:
    """Add up the costs of `play`. The `safety_stock` of products may have a row per replication."""
    if min(cycles, replications) < 1 or warm_up < 0:
        raise InputError("cycles and replications must be at least 1, and warm_up at least 0")
    lot_count = (warm_up + cycles) * len(schedule.runs)
    noise = np.random.default_rng(seed).standard_normal((lot_count, replications))
    lots = play(products, schedule, offset, noise, calendar=calendar, lead_time=lead_time)
    return account(products, schedule, lots, warm_up, safety_stock)


def account(
    products: Products, schedule: Schedule, lots: Lots, warm_up: int, safety_stock: ArrayLike = 0.0
) -> Execution:
    """The costs of whole cycles from `play`. Safety stock changes no date, so it is added here."""
    lot_count, replications = lots.start.shape
    played, left_over = divmod(lot_count, len(schedule.runs))
    if left_over or not 0 <= warm_up < played:
        raise InputError("the lots must make whole cycles, and more of them than the warm-up")
    cycles = played - warm_up
    safety = _spread("safety_stock", safety_stock, replications, len(products)).T
    rows = np.tile([products.names.index(x) for x in schedule.sequence], played)
    assert products.raw_holding_cost is not None

    first, end = warm_up * len(schedule.runs), lots.start + lots.length
    began = end[first - 1] if warm_up else schedule.runs[-1].end - schedule.cycle_time
    elapsed = end[-1] - began
    finished, raw, lows = np.zeros(replications), np.zeros(replications), []
    for i, (demand, rate) in enumerate(zip(products.demand_rate, products.production_rate)):
        [own] = np.nonzero(rows == i)
        start, length, kept = lots.start[own], lots.length[own], own >= first
        low = lots.opening_stock[own] + safety[i]
        high = low + (rate - demand) * length
        before = np.vstack([low[0] + demand * start[0], high[:-1]])
        area = _area(low, before, demand) + _area(low, high, rate - demand)
        finished += products.holding_cost[i] * area[kept].sum(axis=0)
        waiting = length * (start - lots.arrival[own])
        raw += products.raw_holding_cost[i] * rate * waiting[kept].sum(axis=0)
        lows.append(low[kept].T)
    setups = products.setup_cost[rows[first:]].sum()
    return Execution(setups / elapsed, finished / elapsed, raw / elapsed, elapsed / cycles, lows)


def play(
    products: Products,
    schedule: Schedule,
    offset: ArrayLike,
    noise: Array,
    *,
    calendar: bool,
    lead_time: float | None = None,
) -> Lots:
    """Run a schedule without slowdown, whose setups may be padded beyond the true ones.

    A lot's parts are due `offset` after the booked end of its setup, and miss that date by
    `noise` standard deviations. Its run waits for them. `noise` has a column for each
    replication, and `offset` may have a row for each. There are three ways to book:

    - With `calendar`, lots keep their scheduled dates and sizes.
    - With a `lead_time`, each order gives at least that notice. Its date and size come from the
      delays seen by then, and aim at the scheduled peak stock. In both of these worlds no setup
      starts before its booking, and a machine that is behind skips its pauses.
    - With neither, we get the plan's own idealisation, which nobody can run: dates and sizes
      foresee every wait, and the machine keeps all its pauses.
    """
    calendar, sd = switch("calendar", calendar), products.delivery_sd
    if sd is None or products.raw_holding_cost is None or schedule.slowdown:
        raise InputError("this needs both delivery columns, and a schedule without slowdown")
    if lead_time is not None and calendar:
        raise InputError("a calendar fixes every order from the start, so it takes no lead_time")
    offset, runs = _spread("offset", offset, noise.shape[1], len(products)).T, schedule.runs
    notice = nonnegative("lead_time", 0 if lead_time is None else lead_time) - offset.min(axis=0)
    rows = [products.names.index(run.product) for run in runs]
    demand, load, setup = products.demand_rate, products.load, products.setup_time
    planned = replay(schedule.products, schedule.cycle_time, runs)
    ends = [runs[-1].end - schedule.cycle_time, *(run.end for run in runs)]
    idle = np.subtract([run.setup_start for run in runs], ends[:-1])
    padding = np.array([run.start - run.setup_start for run in runs]) - setup[rows]

    ordered, booked, arrival, start, length, cover, work = np.zeros((7, *noise.shape))
    runs_out = [planned.curves[name][1][0] / r for name, r in zip(products.names, demand)]
    free = promised = np.full(noise.shape[1], ends[0])
    awaited = 0  # the parts of all lots before this one have been seen to arrive
    for n, error in enumerate(noise):
        k = n % len(runs)
        i = rows[k]
        on_time = runs_out[i] - planned.opening_stock[k] / demand[i] - padding[k]
        if calendar:
            ordered[n], booked[n] = -np.inf, on_time
        elif lead_time is None:
            ordered[n], booked[n] = -np.inf, free + idle[k] + setup[i]
        else:
            ordered[n] = promised + np.minimum(setup[i] - notice, 0)
            # A run starts no sooner than any earlier lot's parts came, plus the work in between.
            work[n] = work[n - 1] + length[n - 1] + setup[i]
            seen = np.minimum(arrival[awaited:n], ordered[n])
            held_up = work[n] + (seen - work[awaited:n]).max(axis=0, initial=-np.inf)
            soonest = np.maximum(promised + setup[i], held_up)
            booked[n] = np.clip(on_time, soonest, soonest + padding[k - 1] + idle[k])
            while awaited < n and (arrival[awaited] <= ordered[n]).all():
                awaited += 1
        arrival[n] = np.maximum(booked[n] + offset[i] + sd[i] * error, ordered[n])
        start[n] = np.maximum(np.maximum(free + setup[i], booked[n]), arrival[n])
        late = booked[n] - on_time
        if lead_time is None and not calendar:
            ordered[n], late = start[n], start[n] - on_time - padding[k]
        scheduled = runs[k].lot_size / products.production_rate[i]
        length[n] = np.maximum(scheduled + late * load[i] / (1 - load[i]), 0)
        cover[n] = runs_out[i] - start[n]
        runs_out[i] = runs_out[i] + length[n] / load[i]
        free, promised = start[n] + length[n], booked[n] + length[n]
    stock = cover * np.resize(demand[rows], len(noise))[:, None]
    return Lots(ordered, booked, arrival, start, length, stock)


def _spread(name: str, values: ArrayLike, *shape: int) -> Array:
    array = numbers(name, values)
    try:
        return np.broadcast_to(array, shape)
    except ValueError:
        raise InputError(f"{name} needs one number, or one for each product") from None


def _area(low: Array, high: Array, slope: float) -> Array:
    """The area under the positive part of a straight piece of stock curve."""
    return (np.maximum(high, 0) ** 2 - np.maximum(low, 0) ** 2) / (2 * slope)
