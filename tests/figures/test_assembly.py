"""Figures 4-6 to 4-9 draw the parts that they are given."""

import numpy as np
import pytest

from lotsched import InputError, Products
from lotsched.figures.assembly import figure_4_6, figure_4_7, figure_4_8, figure_4_9
from lotsched.plots.style import render


def parts(rates, costs, setup_time=1, **columns):
    return Products(
        demand_rate=1, production_rate=rates, setup_time=setup_time, holding_cost=costs, **columns
    )


def stock_curves(fig):
    return [ax.lines[0].get_data() for ax in fig.axes[1:]]


def test_the_network_has_a_route_for_every_part():
    [ax] = figure_4_6(parts([9] * 4, 1)).axes
    labels = {text.get_text() for text in ax.texts}
    assert {"raw D", "stock of D", "assembly"} <= labels
    assert "raw E" not in labels


def test_two_stocks_peak_at_the_best_split():
    # T = 3 / (1 - 0.5) = 6, and alpha = (3 (1 + 3) - 1 * 2) / (6 * 4 * 0.5) = 5/6.
    (times, first), (_, second) = stock_curves(figure_4_7(parts([4, 4], [1, 3], [1, 2])))
    assert times[-1] == pytest.approx(12)
    assert [first.max(), second.max()] == pytest.approx([5 / 6, 1 / 6])


def test_three_identical_parts_each_store_two_thirds():
    for times, stock in stock_curves(figure_4_8(parts([6] * 3, 2))):
        assert times[-1] == pytest.approx(12)
        assert stock.max() == pytest.approx(2 / 3)


def test_whole_lots_wait_for_the_dominant_part():
    # T = 10, with runs of 1, 2 and 4 for A, B and C. A lot waits from mid-run to A's mid-run.
    curves = stock_curves(figure_4_9(parts([10, 5, 2.5], [500, 1, 1])))
    waits = [np.trapezoid(stock, times) / 2 for times, stock in curves]
    assert waits == pytest.approx([2 + 1 + 2 + 1 + 0.5, 1 + 1 + 0.5, 0])


def test_names_cannot_spoil_the_mathematics_in_labels():
    assert render(figure_4_7(parts([4, 4], [1, 3], names=["$x^{", "_"])), "svg")


@pytest.mark.parametrize(
    ("draw", "count"),
    [(figure_4_6, 1), (figure_4_6, 7), (figure_4_7, 3), (figure_4_8, 2), (figure_4_9, 4)],
)
def test_the_wrong_number_of_parts_is_refused(draw, count):
    with pytest.raises(InputError, match=f"parts, not {count}"):
        draw(parts([20] * count, 1))


def test_a_first_part_that_is_stored_is_refused():
    with pytest.raises(InputError, match="must be dominant.*66.7%"):
        figure_4_9(parts([6] * 3, 2))
