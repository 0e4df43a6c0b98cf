"""Chapter 5: how lots and cost respond to raw parts' value, their spread and the setup times.

Every function takes a table as `plan` does: a path, a bundled name, a DataFrame or Products.
Without one, a figure shows the thesis's table, under each way in which the book fills its gaps. If
yours lacks raw_holding_cost, half of holding_cost is assumed, with a warning and a note on the
figure.

Example:
    >>> fig = figure_5_2("mill")
    >>> [line.get_label() for line in fig.axes[0].lines]
    ['Oats', 'Rye', 'Barley']
    >>> fig.axes[0].get_xlabel()
    'standard deviation σ (days)'
"""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from lotsched.errors import InputError
from lotsched.figures.planning_sweeps import (
    FACTORS,
    FIVE_PRODUCTS,
    RAW_SHARES,
    THREE_PRODUCTS,
    Sweep,
    by_raw_value,
    by_setup_time,
    by_spread,
)
from lotsched.figures.tables import HEADINGS, Columns
from lotsched.files.reader import Table, read_products
from lotsched.plots.labels import fonts_for, label_times, product_labels
from lotsched.plots.style import COLOURS, GREY, subplots
from lotsched.products import Array

LINES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)), (0, (1, 3)))
MOST_IN_LEGEND = 12
BETA, SPREAD, FACTOR = "lot size ratio β", "standard deviation σ", "factor k on setup times"


def table_5_1(products: Table = THREE_PRODUCTS) -> Columns:
    """The data of Figure 5-1: loads, setup times, spreads and holding costs.

    Args:
        products: the table, as a path, a bundled name, a DataFrame or `Products`.

    Returns:
        Each heading with its column of values.

    Raises:
        InputError: if the table is invalid or lacks delivery_sd.
    """
    return _table(products, "load", "setup_time", "delivery_sd", "holding_cost")


def table_5_2(products: Table = FIVE_PRODUCTS) -> Columns:
    """The data of Figures 5-2 and 5-3: loads, setup times and both holding costs.

    Args:
        products: the table, as a path, a bundled name, a DataFrame or `Products`.

    Returns:
        Each heading with its column of values.

    Raises:
        InputError: if the table is invalid or lacks raw_holding_cost.
    """
    return _table(products, "load", "setup_time", "holding_cost", "raw_holding_cost")


def table_5_3(products: Table = THREE_PRODUCTS) -> Columns:
    """The data of Figures 5-4 and 5-5, for which the thesis repeats Table 5-1.

    Args:
        products: the table, as a path, a bundled name, a DataFrame or `Products`.

    Returns:
        Each heading with its column of values.

    Raises:
        InputError: if the table is invalid or lacks delivery_sd.
    """
    return table_5_1(products)


def data_5_1(products: Table | None = None, shares: ArrayLike = RAW_SHARES) -> Columns:
    """What `figure_5_1` plots, for every product.

    Args:
        products: a table with delivery_sd. Table 5-1 by default.
        shares: the costs of holding a raw part, as shares of that of a finished one.

    Returns:
        Each heading with its column of values, the horizontal axis first.

    Raises:
        InputError: if `plan` refuses the table, a product has no setup time or cost, or `shares`
            are not two or more rising numbers.
    """
    sweep = by_raw_value(products, shares)
    return {"raw over finished holding cost": sweep.x} | _by_part("beta", sweep, sweep.beta)


def figure_5_1(products: Table | None = None, shares: ArrayLike = RAW_SHARES) -> Figure:
    """Beta, a lot over its size with punctual deliveries, against the value of raw parts.

    Args:
        products: a table with delivery_sd. Table 5-1 by default.
        shares: the costs of holding a raw part, as shares of that of a finished one.

    Returns:
        The Matplotlib figure.

    Raises:
        InputError: if `plan` refuses the table, a product has no setup time or cost, or `shares`
            are not two or more rising numbers.
    """
    sweep = by_raw_value(products, shares)
    return _finish(_draw(sweep, sweep.beta), "raw over finished holding cost", BETA)


def data_5_2(products: Table | None = None, spreads: ArrayLike | None = None) -> Columns:
    """What `figure_5_2` plots, for every product.

    Args:
        products: a table. Table 5-2 by default.
        spreads: the standard deviations, as for `figure_5_2`.

    Returns:
        Each heading with its column of values, the horizontal axis first.

    Raises:
        InputError: if `plan` refuses the table, a product has no setup time or cost, or `spreads`
            are not two or more rising numbers.
    """
    sweep = by_spread(products, spreads)
    return {"sigma": sweep.x} | _by_part("beta", sweep, sweep.beta)


def figure_5_2(products: Table | None = None, spreads: ArrayLike | None = None) -> Figure:
    """Beta, a lot over its size with punctual deliveries, against the spread of deliveries.

    Args:
        products: a table. Table 5-2 by default.
        spreads: the standard deviations, each given to all products. For a table of your own they
            run to twenty mean setup times, or to twice its largest delivery_sd if that is more.

    Returns:
        The Matplotlib figure.

    Raises:
        InputError: if `plan` refuses the table, a product has no setup time or cost, or `spreads`
            are not two or more rising numbers.
    """
    sweep = by_spread(products, spreads)
    return _finish(_draw(sweep, sweep.beta), SPREAD, BETA, sweep.time_unit)


def data_5_3(products: Table | None = None, spreads: ArrayLike | None = None) -> Columns:
    """The costs of `figure_5_3`, before they are divided by the cost if punctual.

    Args:
        products: a table. Table 5-2 by default.
        spreads: the standard deviations, as for `figure_5_2`.

    Returns:
        Each heading with its column of values, the horizontal axis first.

    Raises:
        InputError: if `plan` refuses the table, a product has no setup time or cost, or `spreads`
            are not two or more rising numbers.
    """
    sweep = by_spread(products, spreads)
    return {"sigma": sweep.x} | {f"cost ({name})": cost for name, cost in sweep.cost.items()}


def figure_5_3(products: Table | None = None, spreads: ArrayLike | None = None) -> Figure:
    """Cost against the spread of deliveries.

    Args:
        products: a table. Table 5-2 by default.
        spreads: the standard deviations, as for `figure_5_2`.

    Returns:
        The Matplotlib figure.

    Raises:
        InputError: if `plan` refuses the table, a product has no setup time or cost, or `spreads`
            are not two or more rising numbers.
    """
    sweep = by_spread(products, spreads)
    fig, ax = subplots(height=2.8)
    for (name, cost), line in zip(sweep.cost.items(), LINES):
        ax.plot(sweep.x, cost / sweep.punctual_cost[name], linestyle=line, label=name)
    label_times(ax, SPREAD, sweep.time_unit)
    ax.set_ylabel("cost / cost if punctual")
    ax.legend(fontsize="small")
    return fig


def data_5_4(products: Table | None = None, factors: ArrayLike = FACTORS) -> Columns:
    """What `figure_5_4` plots, for every product.

    Args:
        products: a table with delivery_sd. Table 5-3 by default.
        factors: the numbers by which all setup times are multiplied.

    Returns:
        Each heading with its column of values, the horizontal axis first.

    Raises:
        InputError: if `plan` refuses the table, a product has no setup time or cost, or `factors`
            are not two or more rising numbers.
    """
    sweep = by_setup_time(products, factors)
    return {"factor on setup times": sweep.x} | _by_part("lot size", sweep, sweep.lot_size)


def figure_5_4(products: Table | None = None, factors: ArrayLike = FACTORS) -> Figure:
    """Lot sizes against the setup times, with the first product's lot if punctual beside them.

    Args:
        products: a table with delivery_sd. Table 5-3 by default.
        factors: the numbers by which all setup times are multiplied.

    Returns:
        The Matplotlib figure.

    Raises:
        InputError: if `plan` refuses the table, a product has no setup time or cost, or `factors`
            are not two or more rising numbers.
    """
    sweep = by_setup_time(products, factors)
    fig = _draw(sweep, sweep.lot_size, "log")
    ax = fig.axes[0]
    ax.set_ylim(ax.get_ylim())  # the punctual lot falls far below the others
    punctual, *_ = sweep.punctual_lot_size.values()
    ax.plot(sweep.x, punctual[:, 0], ":", color=GREY, label=f"{ax.lines[0].get_label()}, punctual")
    return _finish(fig, FACTOR, "lot size")


def data_5_5(products: Table | None = None, factors: ArrayLike = FACTORS) -> Columns:
    """What `figure_5_5` plots, for every product.

    Args:
        products: a table with delivery_sd. Table 5-3 by default.
        factors: the numbers by which all setup times are multiplied.

    Returns:
        Each heading with its column of values, the horizontal axis first.

    Raises:
        InputError: if `plan` refuses the table, a product has no setup time or cost, or `factors`
            are not two or more rising numbers.
    """
    sweep = by_setup_time(products, factors)
    return {"factor on setup times": sweep.x} | _by_part("beta", sweep, sweep.beta)


def figure_5_5(products: Table | None = None, factors: ArrayLike = FACTORS) -> Figure:
    """Beta against the setup times.

    Args:
        products: a table with delivery_sd. Table 5-3 by default.
        factors: the numbers by which all setup times are multiplied.

    Returns:
        The Matplotlib figure.

    Raises:
        InputError: if `plan` refuses the table, a product has no setup time or cost, or `factors`
            are not two or more rising numbers.
    """
    sweep = by_setup_time(products, factors)
    return _finish(_draw(sweep, sweep.beta, "log"), FACTOR, BETA)


def _table(table: Table, *columns: str) -> Columns:
    products = read_products(table)
    values: dict[str, Any] = {"Part": products.names}
    for column in columns:
        if getattr(products, column) is None:
            raise InputError(f"the table lacks {column}")
        values[HEADINGS[column]] = getattr(products, column)
    return values


def _by_part(quantity: str, sweep: Sweep, results: Mapping[str, Array]) -> dict[str, Array]:
    return {
        f"{quantity} of part {part} ({assumption})": column
        for assumption, values in results.items()
        for part, column in zip(sweep.names, values.T)
    }


def _draw(sweep: Sweep, results: Mapping[str, Array], scale: str = "linear") -> Figure:
    """Every part under the first assumption. If there are others, the first part under each."""
    first, *others = results
    _, lacking = fonts_for("".join(sweep.names))
    labels = product_labels(sweep.names, lacking)
    if others:  # the thesis's table, whose parts have only numbers
        labels = [f"part {label}" for label in labels]
        fig, (left, right) = subplots(1, 2, height=3.7, sharey=True)
        fig.set_layout_engine(None)  # fixed margins halve the time to draw
        fig.subplots_adjust(0.11, 0.33, 0.96, 0.92, wspace=0.14)
        for (name, values), line, colour in zip(results.items(), LINES, (*COLOURS, GREY)):
            right.plot(sweep.x, values[:, 0], linestyle=line, color=colour, label=name)
        right.set_title(f"{labels[0]}, other assumptions")
    else:
        fig, left = subplots(height=3.7)
    for label, column, line in zip(labels, results[first].T, cycle(LINES)):
        left.plot(sweep.x, column, linestyle=line, label=label)
    left.set_title(first)
    for ax in fig.axes:
        ax.set(xscale=scale, yscale=scale)
    return fig


def _finish(fig: Figure, x_label: str, y_label: str, time_unit: str | None = None) -> Figure:
    fig.axes[0].set_ylabel(y_label)
    for ax in fig.axes:
        label_times(ax, x_label, time_unit)
        _plain_ticks(ax)
        if len(ax.lines) <= MOST_IN_LEGEND:
            _legend_below(ax, columns=4 // len(fig.axes))
    return fig


def _plain_ticks(ax: Axes) -> None:
    ax.xaxis.set_major_formatter("{x:g}")
    ax.yaxis.set_major_formatter("{x:g}")
    ax.minorticks_off()
    low, high = ax.get_ylim()
    if ax.get_yscale() == "log" and high < 30 * low:  # too few powers of ten to read it by
        ax.set_yscale("linear")


def _legend_below(ax: Axes, columns: int) -> None:
    # Matplotlib would leave out a label that starts with an underscore, so they are set afterwards.
    legend = ax.legend(
        ax.lines,
        ["name"] * len(ax.lines),
        loc="upper center",
        bbox_to_anchor=(0.5, -0.2),
        ncols=columns,
        fontsize=8,
        frameon=False,
        columnspacing=1,
    )
    for text, line in zip(legend.get_texts(), ax.lines):
        text.set_text(line.get_label())
        fonts, _ = fonts_for(text.get_text())
        text.set(family=fonts, parse_math=False, usetex=False)  # a product's name is no formula
