"""Section 4.6: parts that one machine makes in turn, and their stocks until they are assembled."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lotsched.errors import InputError
from lotsched.files.reader import Table, read_products
from lotsched.models.assembly import AssemblyPlan, plan_assembly
from lotsched.plots.diagrams import gantt, mark, network
from lotsched.plots.labels import label_times
from lotsched.plots.style import COLOURS, GREY, subplots
from lotsched.products import Array, Products
from lotsched.simulate.assembly_line import part_stocks

TWO_PARTS = Products(demand_rate=1, production_rate=[2.5, 3], setup_time=1, holding_cost=[3, 2])
THREE_PARTS = Products(
    demand_rate=1, production_rate=[4, 5, 3], setup_time=[1, 1, 1.5], holding_cost=[3, 2, 2.5]
)
FIRST_DOMINANT = Products(
    demand_rate=1, production_rate=[4, 5, 3], setup_time=1.5, holding_cost=[40, 2, 1]
)
LETTERS = "abcdef"
NOTHING = 1e-9  # of a lot


def figure_4_6(parts: Table = TWO_PARTS) -> Figure:
    """The route of two to six parts, lettered in the table's order, through the machine.

    Args:
        parts: the table, as a path, a bundled name, a DataFrame or `Products`.

    Returns:
        The Matplotlib figure.

    Raises:
        InputError: if the table is invalid, or has too few or too many parts.
    """
    count = len(read_products(parts, deliveries=False))
    if not 2 <= count <= len(LETTERS):
        raise InputError(f"this figure shows 2 to {len(LETTERS)} parts, not {count}")
    machine, middle = "shared\nmachine", (count - 1) / 2
    boxes = {machine: (1.0, middle, GREY), "assembly": (3.0, middle, GREY)}
    arrows = []
    for row, letter in enumerate(LETTERS[:count].upper()):
        raw, stock, height = f"raw {letter}", f"stock of {letter}", count - 1 - row
        boxes[raw] = (0, height, COLOURS[row])
        boxes[stock] = (2, height, COLOURS[row])
        arrows += [(raw, machine), (machine, stock), (stock, "assembly")]
    fig, ax = subplots(height=0.7 + 0.6 * count)
    network(ax, boxes, arrows)
    return fig


def figure_4_7(parts: Table = TWO_PARTS) -> Figure:
    """Two cycles of the best plan for two parts, A and B in the table's order.

    Args:
        parts: the table, as a path, a bundled name, a DataFrame or `Products`.

    Returns:
        The Matplotlib figure.

    Raises:
        InputError: if the table does not have two parts, or `plan_assembly` refuses it.
    """
    parts = read_products(parts)
    return _draw_stocks(parts, _best_plan(parts, "ab"), "ab")


def figure_4_8(parts: Table = THREE_PARTS) -> Figure:
    """Two cycles of the best plan for three parts, made in the table's order A, B, C.

    Args:
        parts: the table, as a path, a bundled name, a DataFrame or `Products`.

    Returns:
        The Matplotlib figure.

    Raises:
        InputError: if the table does not have three parts, or `plan_assembly` refuses it.
    """
    parts = read_products(parts)
    return _draw_stocks(parts, _best_plan(parts, "abc"), "abc")


def figure_4_9(parts: Table = FIRST_DOMINANT) -> Figure:
    """Two cycles of three parts, made in the order C, B, A. The table's first is never stored.

    Args:
        parts: the table, as a path, a bundled name, a DataFrame or `Products`.

    Returns:
        The Matplotlib figure.

    Raises:
        InputError: if the table does not have three parts, `plan_assembly` refuses it, or its best
            plan stores some of the first part.
    """
    parts = read_products(parts)
    plan = _best_plan(parts, "cba")
    if plan.stored_share[-1] > NOTHING:
        raise InputError(
            f"the first part, {parts.names[0]!r}, must be dominant, but the best plan stores "
            f"{100 * plan.stored_share[-1]:.3g}% of its run"
        )
    return _draw_stocks(parts, plan, "cba")


def _best_plan(parts: Products, order: str) -> AssemblyPlan:
    if len(parts) != len(order):
        raise InputError(f"this figure shows {len(order)} parts, not {len(parts)}")
    return plan_assembly(parts, sequence=[parts.names[LETTERS.index(x)] for x in order])


def _draw_stocks(parts: Products, plan: AssemblyPlan, order: str) -> Figure:
    """The plan's timetable, above the stocks that a simulation of it gives."""
    rows = [LETTERS.index(letter) for letter in order]
    runs = parts.load[rows] * plan.cycle_time
    gaps = np.array([plan.spacing, plan.spacing])
    times, stocks = part_stocks(gaps, runs, plan.opening_stock / plan.lot_size)

    height = 1.1 + 0.95 * len(order)
    fig, (machine, *axes) = subplots(len(order) + 1, height=height, sharex=True)
    fig.set_layout_engine(None)  # fixed margins halve the time to draw
    fig.subplots_adjust(0.13, 0.5 / height, 0.99, 0.99, hspace=0.15)
    _draw_timetable(machine, times, order)
    for ax, row, stock in zip(axes, rows, stocks.T):
        ax.plot(times, stock, color=COLOURS[row])
        ax.fill_between(times, stock, color=COLOURS[row], alpha=0.15, linewidth=0)
        _label_peak(ax, stock.max(), LETTERS[row])
        ax.set(ylabel=f"stock of {LETTERS[row].upper()}", ylim=(-0.05, 1.1 * stocks.max()))
    axes[-1].set_xlim(0, times[-1])
    label_times(axes[-1], "time", parts.time_unit)
    fig.align_ylabels(axes)
    return fig


def _draw_timetable(ax: Axes, times: Array, order: str) -> None:
    bars = []
    for run, letter in enumerate(order * 2):
        gap, start, stored, end = times[3 * run : 3 * run + 4]
        colour = COLOURS[LETTERS.index(letter)]
        if start > gap:
            bars.append((gap, start, f"$S_{letter}$", GREY))
        if min(stored - start, end - stored) > NOTHING * (end - start):
            bars.append((start, stored, "", colour))
            bars.append((stored, end, rf"$\alpha_{letter}$", colour))
        else:
            bars.append((start, end, letter.upper(), colour))
        if run < len(order):
            mark(ax, start, end, rf"$\rho_{letter} T$", y=-0.45)
    mark(ax, times[-1] / 2, times[-1], "$T$", y=-0.45)
    gantt(ax, {"machine": bars})
    ax.set(xlabel="", ylim=(0.45, -0.95))


def _label_peak(ax: Axes, peak: float, letter: str) -> None:
    if peak <= NOTHING:
        ax.set_yticks([0], ["0"])
    elif peak < 1 - NOTHING:
        ax.set_yticks([0, peak], ["0", rf"$\alpha_{letter} rT$"])
    else:
        ax.set_yticks([0, peak], ["0", "$rT$"])
