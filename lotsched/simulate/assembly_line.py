"""Run a machine that makes parts in turn, and assemble whenever every part is in stock."""

from dataclasses import dataclass

import numpy as np

from lotsched.probability.intervals import half_width
from lotsched.products import Array, Products


def part_stocks(gaps: Array, runs: Array, opening: Array) -> tuple[Array, Array]:
    """The times and stocks, in lots, between which every part's stock is linear.

    Args:
        gaps: one row per cycle, with the time before each part's run.
        runs: the length of each part's run, which makes one lot.
        opening: each part's stock at time zero.
    """
    times, stocks = [0.0], [opening - opening.min()]
    for row in gaps:
        for gap, run, made in zip(row, runs, np.eye(len(runs), dtype=bool)):
            # Pieces are assembled as they are made, until some other part runs out.
            stock, start = stocks[-1], times[-1] + gap
            for share in (0, min(stock[~made].min(), 1), 1):
                supply = np.where(made, stock + share, stock)
                times.append(start + share * run)
                stocks.append(supply - supply.min())
    return np.array(times), np.array(stocks)


@dataclass(frozen=True)
class LineResult:
    """Cost per unit of time, half the width of its 99.9% confidence interval, and mean cycle."""

    cost: float
    margin: float
    cycle_time: float


def simulate_assembly(
    parts: Products,
    *,
    lot_size: Array,
    opening_stock: Array,
    idle_time: Array,
    delivery_offset: Array,
    cycles: int = 100_000,
    seed: int = 0,
) -> LineResult:
    """Make the parts in the table's order, with normally distributed deliveries.

    Before each run the machine idles and is set up. It then waits for the raw parts, which are
    requested for `delivery_offset` after that moment.
    """
    count = len(parts)
    spread = 0.0 if parts.delivery_sd is None else parts.delivery_sd
    raw_cost = 0.0 if parts.raw_holding_cost is None else parts.raw_holding_cost
    arrival = delivery_offset + spread * np.random.default_rng(seed).normal(size=(cycles, count))
    gaps = idle_time + parts.setup_time + np.maximum(arrival, 0)

    # Stocks stand still between runs, so one cycle without gaps gives the levels of all cycles.
    runs = lot_size / parts.production_rate
    times, stocks = part_stocks(np.zeros((1, count)), runs, opening_stock / lot_size)
    cost_rate = stocks @ (parts.holding_cost * lot_size)
    cost = np.trapezoid(cost_rate, times) + gaps @ cost_rate[1::3] + parts.setup_cost.sum()
    # A free raw part may be requested infinitely early.
    early = np.where(raw_cost * lot_size > 0, np.maximum(-arrival, 0), 0)
    cost += early @ (raw_cost * lot_size)
    length = gaps.sum(axis=1) + runs.sum()

    rate = cost.sum() / length.sum()
    margin = half_width(cost - rate * length, 0.999) / length.mean() if cycles > 1 else 0.0
    return LineResult(float(rate), float(margin), float(length.mean()))
