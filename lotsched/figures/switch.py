"""Section 3.2: uneven lots, early starts and Delporte's example.

The demand rate is 1 in Figures 3-4 to 3-7.
"""

from collections.abc import Sequence

import numpy as np
import scipy
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lotsched.arguments import in_order, number, positive
from lotsched.errors import InputError
from lotsched.labels import by_name, is_labelled
from lotsched.plots.diagrams import gantt, mark, stock_curve
from lotsched.plots.style import BLUE, COLOURS, GREEN, GREY, RED, subplots
from lotsched.products import Array

_Phases = list[tuple[float, float]]  # of (duration, net rate)


def figure_3_4(
    first: float = 3, evened: float = 4.5, cover: float = 12, load: float = 0.25
) -> Figure:
    """Two lots that together last for `cover`. The first lasts for `first`, then for `evened`.

    Args:
        first: the time for which the first lot lasts.
        evened: that time after the change.
        cover: the time for which both lots together last.
        load: the demand rate over the production rate.

    Returns:
        The Matplotlib figure.

    Raises:
        InputError: if a lot's time is outside (0, cover), or the load is outside (0, 1).
    """
    before, after = _two_lots(first, cover, load), _two_lots(evened, cover, load)
    return _draw_change(before, after, BLUE, "$T_i$")


def figure_3_5(first: float = 3, cover: float = 12, load: float = 0.25) -> Figure:
    """Two lots that together last for `cover`, of which the first lasts for `first`.

    Args:
        first: the time for which the first lot lasts.
        cover: the time for which both lots together last.
        load: the demand rate over the production rate.

    Returns:
        The Matplotlib figure.

    Raises:
        InputError: if `first` is outside (0, cover), or the load is outside (0, 1).
    """
    fig, ax = _draw_stock(_two_lots(first, cover, load), BLUE, "$T_i$")
    _mark_below(ax, [0, first, cover], ["$t_{i1}$", "$T_i - t_{i1}$"])
    return fig


def figure_3_6(
    run: float = 0.9, longer: float = 1.6, gap: float = 2.7, cover: float = 12, load: float = 0.25
) -> Figure:
    """Two runs with a `gap` between them, as the first grows from the length `run` to `longer`.

    Args:
        run: the length of the first run.
        longer: its length after the change.
        gap: the time from the end of the first run to the start of the second.
        cover: the time for which both lots together last.
        load: the demand rate over the production rate.

    Returns:
        The Matplotlib figure.

    Raises:
        InputError: if the first run leaves nothing for the second, the stock runs out in the gap,
            or the load is outside (0, 1).
    """
    before, after = _two_runs(run, gap, cover, load), _two_runs(longer, gap, cover, load)
    return _draw_change(before, after, GREEN, "$T_j$")


def figure_3_7(run: float = 1.6, gap: float = 2.7, cover: float = 12, load: float = 0.25) -> Figure:
    """A first `run`, a `gap` and a second run, whose lots together last for `cover`.

    Args:
        run: the length of the first run.
        gap: the time from the end of the first run to the start of the second.
        cover: the time for which both lots together last.
        load: the demand rate over the production rate.

    Returns:
        The Matplotlib figure.

    Raises:
        InputError: if the first run leaves nothing for the second, the stock runs out in the gap,
            or the load is outside (0, 1).
    """
    phases = _two_runs(run, gap, cover, load)
    fig, ax = _draw_stock(phases, GREEN, "$T_j$")
    ends = np.cumsum([0, *(duration for duration, _ in phases)])
    _mark_below(ax, ends.tolist(), ["$t_{j1}$", "$t_{j2}$", "$t_{j3}$", "$t_{j4}$"])
    in_hand = sum(duration * rate for duration, rate in phases[:2])
    ax.vlines(ends[2], 0, in_hand, color=GREY, linestyle=":")
    ax.annotate("$z$", (ends[2], in_hand / 2), (4, 0), textcoords="offset points", va="center")
    return fig


def figure_3_8(
    loads: Sequence[float] = (0.4, 0.2, 0.4), sequence: Sequence[int] = (1, 3, 1, 3, 1, 2)
) -> Figure:
    """A cycle under the zero switch rule, for products that leave no time for setups.

    Args:
        loads: the demand rates, which add up to the production rate of 1.
        sequence: the products in the order of their runs, numbered from 1. If it begins
            i, j, i, j, the times in inequality (9) are marked.

    Returns:
        The Matplotlib figure.

    Raises:
        InputError: if the loads do not add up to 1, the sequence does not name just these products,
            or it leaves a run with no length.
    """
    if is_labelled(loads):
        loads = by_name("loads", loads, range(1, len(loads) + 1))
    shares, sequence = positive("loads", loads), in_order("sequence", sequence)
    if shares.ndim != 1 or shares.size < 2 or not np.isclose(shares.sum(), 1, rtol=1e-9):
        raise InputError("loads must be two or more numbers that add up to 1")
    if set(sequence) != set(range(1, shares.size + 1)):
        raise InputError(
            f"sequence must name each of the products 1 to {shares.size}, and no other"
        )
    order = np.array(sequence, dtype=int) - 1
    lengths = _run_lengths(shares, order)
    starts = np.cumsum(lengths) - lengths
    colours = [COLOURS[product % len(COLOURS)] for product in range(shares.size)]

    heights = [0.5] + [1] * shares.size
    fig, (machine, *stocks) = subplots(
        len(heights), height=1.1 + 0.9 * shares.size, sharex=True, height_ratios=heights
    )
    bars = [
        (start, start + length, str(product + 1), colours[product])
        for start, length, product in zip(starts, lengths, order)
    ]
    gantt(machine, {"machine": bars})
    machine.set_xlabel("")
    for product, ax in enumerate(stocks):
        rates = np.where(order == product, 1 - shares[product], -shares[product])
        stock_curve(ax, list(zip(lengths, rates)), colour=colours[product])
        ax.set(xlabel="", ylabel=f"stock of {product + 1}", yticks=[0])
    stocks[-1].set_xlabel("time, as a share of the cycle")
    if np.array_equal(order[:2], order[2:4]):
        _mark_exchange(stocks[order[0]], stocks[order[1]], lengths, shares[order[0]])
    return fig


def _run_lengths(loads: Array, order: Array) -> Array:
    """As shares of the cycle. Each run is its load times the time until its product's next run."""
    count = len(order)
    equations = np.eye(count)
    for run, product in enumerate(order):
        until_next = 1 + np.roll(order, -run - 1).tolist().index(product)
        covered = np.arange(run, run + until_next) % count
        equations[run, covered] -= loads[product]
    solutions = scipy.linalg.null_space(equations, rcond=1e-8)
    lengths = solutions[:, 0] / solutions[:, 0].sum()
    if solutions.shape[1] > 1 or lengths.min() < 1e-9:
        raise InputError("under the zero switch rule this sequence leaves a run with no length")
    return lengths


def _mark_exchange(dear: Axes, cheap: Axes, lengths: Array, load: float) -> None:
    ends, peak = np.cumsum(lengths), dear.get_ylim()[1]
    mark(dear, 0, ends[1], "$t_{i1}$", y=0.55 * peak)
    mark(dear, 0, (lengths[0] + lengths[2]) / load, "$T_i$", y=1.15 * peak)
    dear.set_ylim(top=1.65 * peak)
    mark(cheap, ends[1], ends[2], "$t_{j2}$", y=0.55 * cheap.get_ylim()[1])


def _rise(load: float) -> float:
    if not 0 < number("load", load) < 1:
        raise InputError(f"load must lie between 0 and 1, not {load:g}")
    return 1 / load - 1


def _two_lots(first: float, cover: float, load: float) -> _Phases:
    rise = _rise(load)
    if not 0 < number("the first lot's time", first) < number("cover", cover):
        raise InputError(f"the first lot must last between 0 and {cover:g}, not {first:g}")
    phases: _Phases = []
    for lasts in (first, cover - first):
        phases += [(load * lasts, rise), ((1 - load) * lasts, -1)]
    return phases


def _two_runs(run: float, gap: float, cover: float, load: float) -> _Phases:
    rise = _rise(load)
    both_runs = load * number("cover", cover)
    if not 0 < number("the first run", run) < both_runs:
        raise InputError(f"the first run must take between 0 and {both_runs:g}, not {run:g}")
    if not 0 <= number("gap", gap) <= rise * run * (1 + 1e-9):
        raise InputError(f"gap must lie between 0 and {rise * run:g}, when the stock is gone")
    return [(run, rise), (gap, -1), (both_runs - run, rise), (cover - both_runs - gap, -1)]


def _draw_stock(phases: _Phases, colour: str, end: str) -> tuple[Figure, Axes]:
    fig, ax = subplots(height=2)
    stock_curve(ax, phases, colour=colour, label="before")
    ax.set_xticks([0, sum(duration for duration, _ in phases)], ["0", end])
    ax.set(yticks=[0], xlabel="")
    return fig, ax


def _draw_change(before: _Phases, after: _Phases, colour: str, end: str) -> Figure:
    fig, ax = _draw_stock(before, colour, end)
    durations, rates = np.transpose([(0, 0), *after])
    ax.plot(np.cumsum(durations), np.cumsum(durations * rates), "--", color=RED, label="after")
    ax.legend(loc="upper right")
    return fig


def _mark_below(ax: Axes, ends: Sequence[float], labels: Sequence[str]) -> None:
    below = -0.27 * ax.get_ylim()[1]
    for start, end, label in zip(ends, ends[1:], labels):
        mark(ax, start, end, label, y=below)
