"""Section 4.2: the machines that supply a bottleneck, and two lots that follow each other."""

from collections.abc import Sequence
from itertools import pairwise

from matplotlib.figure import Figure

from lotsched.arguments import nonnegative, number, numbers, positive
from lotsched.errors import InputError
from lotsched.plots.diagrams import gantt, mark, network
from lotsched.plots.style import BLUE, GREEN, GREY, ORANGE, subplots

MOST_FEEDERS = 12
FEEDER_LETTERS, SUPPLIER_LETTERS = "ikmp", "jlnq"


def figure_4_1(feeders: int | None = None) -> Figure:
    """A bottleneck with this many feeders, up to 12. Without a number, they are 1, 2, ..., n.

    Args:
        feeders: the number of feeders.

    Returns:
        The Matplotlib figure.

    Raises:
        InputError: unless that is a whole number from 1 to 12.
    """
    if feeders is None:
        names = ["1", "2", "$n$"]
    elif number("feeders", feeders) in range(1, MOST_FEEDERS + 1):
        names = [str(row + 1) for row in range(int(feeders))]
    else:
        raise InputError(f"feeders must be a whole number from 1 to {MOST_FEEDERS}, not {feeders}")

    middle = -(len(names) - 1) / 2
    sources = {f"Feeder {name}": (0, -row, BLUE) for row, name in enumerate(names)}
    line = {
        "Raw parts\nwait": (1, middle, GREY),
        "Bottleneck": (2, middle, ORANGE),
        "Finished\nstock": (3, middle, GREY),
    }
    arrows = [(source, "Raw parts\nwait") for source in sources]
    fig, ax = subplots(height=0.9 + 0.5 * len(names))
    network(ax, {**sources, **line}, [*arrows, *pairwise(line)])
    if feeders is None:
        ax.text(0, -1.5, r"$\vdots$", ha="center", va="center")
    return fig


def figure_4_2(run_times: Sequence[float] = (4, 3), delay: float = 1.5) -> Figure:
    """Lots i and j with these run times, when the parts of i are early, and late by `delay`.

    Args:
        run_times: the times that lots i and j take on the bottleneck.
        delay: how late the parts of lot i are in the second row.

    Returns:
        The Matplotlib figure.

    Raises:
        InputError: unless there are two run times, and they and the delay are positive.
    """
    runs, delay = positive("run_times", run_times), nonnegative("delay", delay)
    if runs.shape != (2,):
        raise InputError("run_times must hold two times, of lot i and of lot j")
    if delay == 0:
        raise InputError("delay must be positive, or no parts are late")
    run_i, run_j = runs.tolist()

    def lots(start: float) -> list[tuple[float, float, str, str]]:
        change = start + run_i
        return [(start, change, "$P_i$", BLUE), (change, change + run_j, "$P_j$", ORANGE)]

    fig, ax = subplots(height=2.5)
    gantt(ax, {"parts of $i$ early": lots(0), "parts of $i$ late": lots(delay)})
    mark(ax, 0, delay, "$x = D_i$", y=1.05)
    ax.axvline(0, color=GREY, linewidth=0.8)
    ax.set_xticks([0, run_i, run_i + delay], ["0", "$P_i$", "$P_i + x$"])
    end = delay + run_i + run_j
    ax.set_xlim(-0.04 * end, 1.06 * end)
    return fig


def figure_4_3(suppliers: Sequence[int] = (2, 2)) -> Figure:
    """Three echelons. `suppliers` counts those of each feeder: up to four, for up to four.

    Args:
        suppliers: for each feeder, the number of machines that supply it.

    Returns:
        The Matplotlib figure.

    Raises:
        InputError: unless there are one to four counts, each from 1 to 4.
    """
    counts = numbers("suppliers", suppliers)
    if counts.ndim != 1 or not 1 <= counts.size <= len(FEEDER_LETTERS):
        raise InputError(f"suppliers must hold a count for 1 to {len(FEEDER_LETTERS)} feeders")
    if not set(counts) <= set(range(1, len(SUPPLIER_LETTERS) + 1)):
        raise InputError(f"each feeder must have 1 to {len(SUPPLIER_LETTERS)} suppliers")

    nodes, arrows, rows = {}, [], 0
    for letter, count in zip(FEEDER_LETTERS, map(int, counts)):
        feeder = f"Feeder ${letter}$"
        nodes[feeder] = (1, -rows - (count - 1) / 2, BLUE)
        arrows.append((feeder, "Bottleneck"))
        for second_letter in SUPPLIER_LETTERS[:count]:
            supplier = f"Machine ${letter}{second_letter}$"
            nodes[supplier] = (0, -rows, GREEN)
            arrows.append((supplier, feeder))
            rows += 1
    nodes["Bottleneck"] = (2, -(rows - 1) / 2, ORANGE)

    fig, ax = subplots(height=0.6 + 0.5 * rows)
    network(ax, nodes, arrows)
    path = [nodes[name] for name in ("Machine $ij$", "Feeder $i$", "Bottleneck")]
    for label, (tail, head) in zip(("$d_{ij}$", "$d_i$"), pairwise(path)):
        ax.text((tail[0] + head[0]) / 2, (tail[1] + head[1]) / 2 + 0.15, label)
    return fig
