"""The figures of section 3.2 draw the data that they are given."""

import numpy as np
import pytest

from lotsched.errors import InputError
from lotsched.figures.switch import figure_3_4, figure_3_5, figure_3_6, figure_3_7, figure_3_8


def area(line):
    time, stock = line.get_data()
    return np.trapezoid(stock, time)


def test_two_lots_hold_the_stock_of_their_triangles():
    before, after = figure_3_4(first=2, evened=5, cover=10, load=0.4).axes[0].lines
    assert area(before) == pytest.approx(0.6 * (2**2 + 8**2) / 2)
    assert area(after) == pytest.approx(0.6 * (5**2 + 5**2) / 2)
    [lots] = figure_3_5(first=1, cover=4, load=0.5).axes[0].lines
    assert area(lots) == pytest.approx(0.5 * (1**2 + 3**2) / 2)


def test_an_early_start_holds_the_stock_that_the_thesis_prints():
    def printed(run, gap=3, T=20, p=5):
        return T * (p * run * gap / T - gap + (1 - 1 / p) * T / 2)

    before, after = figure_3_6(run=1, longer=2.5, gap=3, cover=20, load=0.2).axes[0].lines
    [alone] = figure_3_7(run=2, gap=3, cover=20, load=0.2).axes[0].lines
    assert [area(before), area(after), area(alone)] == pytest.approx(
        [printed(1), printed(2.5), printed(2)]
    )


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("sequence", [(1, 2, 3), (1, 3, 1, 3, 2), (2, 1, 2, 3, 1, 2, 3)])
def test_every_run_starts_from_zero_stock_and_demand_is_met(sequence, seed):
    loads = np.random.default_rng(seed).dirichlet([3, 3, 3])
    _, *stocks = figure_3_8(loads, sequence).axes
    for product, ax in enumerate(stocks, 1):
        time, stock = ax.lines[0].get_data()
        own = np.equal(sequence, product)
        assert stock[:-1][own] == pytest.approx(0, abs=1e-9)
        assert np.diff(time)[own].sum() == pytest.approx(loads[product - 1])


@pytest.mark.parametrize(
    ("draw", "data", "cause"),
    [
        (figure_3_4, dict(evened=13), "first lot"),
        (figure_3_5, dict(load=1), "load"),
        (figure_3_5, dict(cover=float("nan")), "cover"),
        (figure_3_6, dict(longer=3), "first run"),
        (figure_3_7, dict(gap=5), "gap"),
        (figure_3_8, dict(loads=(0.4, 0.2, 0.3)), "add up to 1"),
        (figure_3_8, dict(sequence=(1, 2, 1)), "each of the products"),
        (figure_3_8, dict(sequence=(1, 1, 2, 3)), "no length"),
    ],
)
def test_unfit_data_is_refused(draw, data, cause):
    with pytest.raises(InputError, match=cause):
        draw(**data)
