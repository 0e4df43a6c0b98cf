"""Parts of the book's diagrams: stock curves, Gantt bars, marked intervals, machine networks."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from lotsched.plots.style import BLUE, GREY


def stock_curve(
    ax: Axes,
    phases: Sequence[tuple[float, float]],
    *,
    start: float = 0.0,
    colour: str = BLUE,
    label: str | None = None,
) -> None:
    """Draw the cyclic stock that phases of (duration, net rate) give, lowest at zero."""
    durations, rates = np.array(phases, dtype=float).T
    times = start + np.append(0, np.cumsum(durations))
    stock = np.append(0, np.cumsum(durations * rates))
    ax.plot(times, stock - stock.min(), color=colour, label=label)
    ax.fill_between(times, stock - stock.min(), color=colour, alpha=0.15, linewidth=0)
    ax.set(xlabel="time", ylabel="stock")


def mark(ax: Axes, start: float, end: float, label: str, *, y: float) -> None:
    """Mark an interval of time with a double arrow at height y, labelled above."""
    arrow = dict(arrowstyle="<->", color=GREY, shrinkA=0, shrinkB=0, linewidth=0.9)
    ax.annotate("", (start, y), (end, y), arrowprops=arrow)
    middle = ((start + end) / 2, y)
    ax.annotate(label, middle, xytext=(0, 3), textcoords="offset points", ha="center", va="bottom")
    ax.update_datalim([(start, y), (end, y)])
    ax.autoscale_view()


def gantt(ax: Axes, rows: Mapping[str, Iterable[tuple[float, float, str, str]]]) -> None:
    """Draw one row per machine, from bars of (start, end, label, colour)."""
    for y, bars in enumerate(rows.values()):
        for start, end, label, colour in bars:
            ax.barh(y, end - start, 0.6, start, facecolor=(colour, 0.35), edgecolor=colour)
            ax.text((start + end) / 2, y, label, ha="center", va="center")
    ax.set_yticks(range(len(rows)), list(rows))
    ax.set(ylim=(len(rows) - 0.5, -0.5), xlabel="time")
    ax.spines["left"].set_visible(False)
    ax.tick_params(left=False)


def network(
    ax: Axes, nodes: Mapping[str, tuple[float, float, str]], arrows: Iterable[tuple[str, str]]
) -> None:
    """Draw labelled boxes at (x, y, colour), and arrows between pairs of them."""
    boxes = {}
    for label, (x, y, colour) in nodes.items():
        box = dict(boxstyle="round,pad=0.5", facecolor=(colour, 0.25), edgecolor=colour)
        boxes[label] = ax.text(x, y, label, ha="center", va="center", bbox=box)
    for tail, head in arrows:
        ends = dict(patchA=boxes[tail].get_bbox_patch(), patchB=boxes[head].get_bbox_patch())
        arrow = dict(arrowstyle="-|>", color=GREY, **ends)
        ax.annotate("", nodes[head][:2], nodes[tail][:2], arrowprops=arrow)
    xs, ys, _ = zip(*nodes.values())
    ax.set(xlim=(min(xs) - 0.5, max(xs) + 0.5), ylim=(min(ys) - 0.5, max(ys) + 0.5))
    ax.set_axis_off()
