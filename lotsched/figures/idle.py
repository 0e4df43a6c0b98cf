"""Section 3.1: cycles in which the first product is made at its demand rate for a while."""

from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.figure import Figure

from lotsched.errors import InputError
from lotsched.files.reader import Table, read_products
from lotsched.models.idle import Grouping
from lotsched.plots.diagrams import gantt, mark, stock_curve
from lotsched.plots.style import COLOURS, GREY, SKY, subplots
from lotsched.products import Products
from lotsched.studies.scaled import scaled_plant

TWO_PRODUCTS = scaled_plant(rho=[0.3, 0.12], s=1, H=[1, 0.06])
THREE_PRODUCTS = scaled_plant(rho=[0.3, 0.1, 0.07], s=[1, 1.6, 1], H=[1, 0.02, 0.02])


def figure_3_1(products: Table = TWO_PRODUCTS) -> Figure:
    """The best cycle of two products without setup costs, of which the first may be slowed.

    Args:
        products: a table of two products, as a path, a bundled name, a DataFrame or `Products`.

    Returns:
        The Matplotlib figure.

    Raises:
        InputError: if the table is invalid, has another number of products, or has setup costs.
    """
    return _draw_cycle(products, [[1]])


def figure_3_2(products: Table = THREE_PRODUCTS) -> Figure:
    """The best cycle 1 2 1 3 of three products without setup costs. The first may be slowed.

    Args:
        products: a table of three products, as a path, a bundled name, a DataFrame or `Products`.

    Returns:
        The Matplotlib figure.

    Raises:
        InputError: if the table is invalid, has another number of products, or has setup costs.
    """
    return _draw_cycle(products, [[1], [2]])


def figure_3_3(products: Table = THREE_PRODUCTS) -> Figure:
    """The best cycle 1 2 3 of three products without setup costs. The first may be slowed.

    Args:
        products: a table of three products, as a path, a bundled name, a DataFrame or `Products`.

    Returns:
        The Matplotlib figure.

    Raises:
        InputError: if the table is invalid, has another number of products, or has setup costs.
    """
    return _draw_cycle(products, [[1, 2]])


class _Phase(NamedTuple):
    label: str
    length: float
    product: int
    rate: float  # as a multiple of the product's demand rate
    colour: str


def _draw_cycle(table: Table, groups: Sequence[Sequence[int]]) -> Figure:
    products = read_products(table, deliveries=False)
    count = 1 + sum(map(len, groups))
    if len(products) != count:
        raise InputError(f"this figure shows {count} products, not {len(products)}")
    cycle = Grouping(products, groups)
    T = cycle.best_cycle
    phases = _phases(products, cycle, groups)

    heights = [0.7, 1.6] + [1] * (count - 1)
    fig, (machine, *stocks) = subplots(
        count + 1, height=1.1 + 0.65 * count, sharex=True, height_ratios=heights
    )
    bars, clock = [], 0.0
    for phase in phases:
        if phase.length > 1e-9 * T:
            bars.append((clock, clock + phase.length, phase.label, phase.colour))
        clock += phase.length
    gantt(machine, {"machine": bars})

    for product, ax in enumerate(stocks):
        changes = [(x.length, x.rate - 1 if x.product == product else -1) for x in phases]
        stock_curve(ax, changes, colour=COLOURS[product])
        ax.set(ylabel=f"stock {product + 1}", yticks=[0])

    clock, peak = cycle.idle_time(T), stocks[0].get_ylim()[1]
    for group, length in zip(groups, cycle.stock_cycles(T)):
        label = "$L$" if len(groups) == 1 else f"$L_{{1{group[0] + 1}}}$"
        mark(stocks[0], clock, clock + length, label, y=1.05 * peak)
        clock += length
    stocks[0].set_ylim(top=1.55 * peak)
    for ax in (machine, *stocks[:-1]):
        ax.set_xlabel("")
    stocks[-1].set_xticks([0, T], ["0", "$T$"])
    return fig


def _phases(products: Products, cycle: Grouping, groups: Sequence[Sequence[int]]) -> list[_Phase]:
    T, load, setup = cycle.best_cycle, products.load, products.setup_time
    phases = [_Phase("$t_0$", cycle.idle_time(T), 0, 1, SKY)]
    for group, length in zip(groups, cycle.stock_cycles(T)):
        label = "$t_1$" if len(groups) == 1 else f"$t_{{1{group[0] + 1}}}$"
        phases.append(_Phase(label, load[0] * length, 0, 1 / load[0], COLOURS[0]))
        for j in group:
            phases.append(_Phase(f"$s_{j + 1}$", setup[j], j, 0, GREY))
            phases.append(_Phase(f"$t_{j + 1}$", load[j] * T, j, 1 / load[j], COLOURS[j]))
        phases.append(_Phase("$s_1$", setup[0], 0, 0, GREY))
    return phases
