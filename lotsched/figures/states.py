"""Section 4.3: feeders that supply one bottleneck in turn."""

from collections.abc import Iterable, Mapping
from itertools import cycle
from typing import Any

from matplotlib.figure import Figure

from lotsched.arguments import nonnegative
from lotsched.errors import InputError
from lotsched.files.reader import Table, read_products
from lotsched.plots.diagrams import gantt, mark, network
from lotsched.plots.style import BLUE, COLOURS, GREY, ORANGE, subplots


def figure_4_4(feeders: Iterable[str] | Table = ("A", "B")) -> Figure:
    """The line: feeders, by name, whose lots the bottleneck runs in this order.

    Args:
        feeders: their names, or a product table with a product for each feeder.

    Returns:
        The Matplotlib figure.

    Raises:
        InputError: if there are fewer than two names, a name is repeated, or the table is invalid.
    """
    feeders = _feeder_names(feeders)
    if len(feeders) < 2 or len(set(feeders)) < len(feeders):
        raise InputError(f"this figure needs two or more feeders of different names: {feeders!r}")
    names = [str(name).replace("$", r"\$") for name in feeders]
    nodes: dict[str, tuple[float, float, str]] = {
        f"Feeder {name}": (0, -row, colour)
        for row, (name, colour) in enumerate(zip(names, cycle(COLOURS)))
    }
    bottleneck = "Bottleneck\n" + ", ".join([*names, *names, "..."])
    arrows = [(feeder, bottleneck) for feeder in nodes]
    nodes[bottleneck] = (1, -(len(names) - 1) / 2, GREY)

    fig, ax = subplots(height=0.55 * len(names))
    network(ax, nodes, arrows)
    ax.set_position((0, 0, 1, 1))
    fig.set_layout_engine("none")
    return fig


def _feeder_names(feeders: Any) -> list[str]:
    if isinstance(feeders, str):
        is_table = not (feeders.isalpha() and feeders.isupper())  # "AB" stands for A and B
    else:
        is_table = hasattr(feeders, "columns") or not isinstance(feeders, Iterable)
        is_table = is_table or isinstance(feeders, Mapping)
    return list(read_products(feeders, deliveries=False).names if is_table else feeders)


def figure_4_5(
    *,
    start: float = 2.4,
    lead_time: float = 2.9,
    a_wait: float = 0.4,
    b_wait: float = 3.0,
    a_run_time: float = 2.0,
    b_run_time: float = 3.0,
) -> Figure:
    """One turn of the line, from the moment when feeder A sends off its old lot.

    Args:
        start: d, the wait before feeder A starts the new lot.
        lead_time: L, the time that a lot of A takes on its feeder.
        a_wait: the wait before the old lot of A starts on the bottleneck.
        b_wait: the wait before the lot of B reaches the bottleneck.
        a_run_time: P_A, the time that a lot of A takes on the bottleneck.
        b_run_time: P_B, the same for B.

    Returns:
        The Matplotlib figure.

    Raises:
        InputError: if a time is negative or not a number.
    """
    start, lead_time = nonnegative("start", start), nonnegative("lead_time", lead_time)
    a_wait, b_wait = nonnegative("a_wait", a_wait), nonnegative("b_wait", b_wait)
    a_run_time = nonnegative("a_run_time", a_run_time)
    b_run_time = nonnegative("b_run_time", b_run_time)

    a_ends = a_wait + a_run_time
    b_starts = max(a_ends, b_wait)
    wanted = b_starts + b_run_time
    arrives = start + lead_time
    new_starts = max(wanted, arrives)
    rows: dict[str, list[tuple[float, float, str, str]]] = {
        "Feeder A": [(-lead_time, 0, "old A", BLUE), (start, arrives, "new A: time $L$", BLUE)],
        "Feeder B": [(0, b_wait, "B", ORANGE)],
        "Bottleneck": [
            (a_wait, a_ends, "old A: $P_A$", BLUE),
            (b_starts, wanted, "B: $P_B$", ORANGE),
            (new_starts, new_starts + a_run_time, "new A", BLUE),
        ],
    }

    fig, ax = subplots(height=1.8)
    gantt(ax, rows)
    mark(ax, 0, start, "$d$", y=0.1)
    for moment in (0, wanted):
        ax.axvline(moment, color=GREY, linestyle=":")
    ax.set_xticks([0, wanted], ["now", "$W$"])
    ax.set_xlabel("")
    return fig
