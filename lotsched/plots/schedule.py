"""A schedule as a Gantt chart over its stock curves."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from lotsched.errors import InputError
from lotsched.plots.labels import fonts_for, product_labels
from lotsched.plots.style import COLOURS, ink, paper, subplots
from lotsched.schedules import Schedule
from lotsched.simulate.replay import replay


def plot_schedule(schedule: Schedule, axes: Sequence[Axes] | None = None) -> Figure:
    """Draw one cycle: a row per product for its runs, and below, a row per product for its stock.

    Args:
        schedule: a result of `lotsched.schedule`.
        axes: two axes, for the runs and the stocks; a new figure is made if they are left out.

    Returns:
        The Matplotlib figure that holds both axes.

    Raises:
        InputError: if this is no schedule, or one that was altered so that it cannot be run.

    Example:
        >>> import lotsched
        >>> figure = plot_schedule(lotsched.schedule("baker", sequence=["1", "2", "3", "4"]))
        >>> len(figure.axes)
        2
    """
    if not isinstance(schedule, Schedule):
        raise InputError("plot_schedule draws a result of lotsched.schedule; call that first")
    names = schedule.products.names
    if axes is None:
        heights = [0.3 + 0.15 * len(names), 0.6 + max(0.15, min(0.45, 3 / len(names))) * len(names)]
        _, axes = subplots(2, height=1 + sum(heights), sharex=True, height_ratios=heights)
    top, bottom = axes
    curves = replay(schedule.products, schedule.cycle_time, schedule.runs).curves

    for row, name in enumerate(names):
        colour = COLOURS[row % len(COLOURS)]
        runs = [run for run in schedule.runs if run.product == name]
        slowed = [(r.start, r.full_rate_from - r.start) for r in runs if r.full_rate_from > r.start]
        bar = (row - 0.4, 0.8)
        top.broken_barh(
            [(r.setup_start, r.start - r.setup_start) for r in runs], bar, color=ink(), lw=0
        )
        top.broken_barh(slowed, bar, facecolor=paper(), edgecolor=colour, hatch="////", lw=0.5)
        top.broken_barh(
            [(r.full_rate_from, r.end - r.full_rate_from) for r in runs], bar, color=colour, lw=0.7
        )

        time, stock = curves[name]
        floor = row + 0.45
        height = floor - 0.85 * stock / (stock.max() or 1)
        bottom.fill_between(time, floor, height, color=colour, alpha=0.25, lw=0)
        bottom.plot(time, height, color=colour, lw=1)
        peak = np.format_float_positional(stock.max(), precision=3, fractional=False, trim="-")
        peak = peak if len(peak) <= 7 else f"{stock.max():.3g}"
        bottom.text(
            1.01,
            row,
            f"peak {peak}",
            transform=bottom.get_yaxis_transform(),
            va="center",
            size=7,
            color=ink(),
        )

    unit = schedule.products.time_unit
    fonts, lacking = fonts_for("".join(names) + (unit or ""))
    labels = product_labels(names, lacking)
    as_text: dict[str, Any] = dict(parse_math=False, usetex=False, family=fonts)
    for ax, title in ((top, "runs"), (bottom, "stock")):
        ax.set_yticks(range(len(names)), labels, size=8, **as_text)
        ax.tick_params(axis="y", length=0)
        ax.set(xlim=(0, schedule.cycle_time), ylim=(len(names) - 0.45, -0.55), ylabel=title)
    bottom.set_xlabel(f"time ({unit})" if unit and not lacking & set(unit) else "time", **as_text)
    key = [Patch(color=ink(), label="setup"), Patch(color=COLOURS[0], label="full rate")]
    if any(run.full_rate_from > run.start for run in schedule.runs):
        key.append(
            Patch(facecolor=paper(), edgecolor=COLOURS[0], hatch="////", label="demand rate")
        )
    top.legend(
        handles=key,
        ncols=3,
        loc="lower right",
        bbox_to_anchor=(1, 1),
        frameon=False,
        fontsize=8,
        borderpad=0,
    )
    return top.figure.figure
