import numpy as np
import pytest
from matplotlib.font_manager import fontManager
from scipy import optimize, stats

from lotsched import InputError, Products, plan, read_products
from lotsched.figures import planning
from lotsched.plots.style import render

ONE = Products(
    demand_rate=3,
    production_rate=10,
    setup_time=2,
    holding_cost=4,
    raw_holding_cost=1,
    delivery_sd=5,
)


def by_search(s=2, sd=5, raw=1):
    """ONE's lot and cost. Alone on the machine, its cycle follows from its offset."""

    def delay(d):
        return sd * stats.norm.pdf(d / sd) + d * stats.norm.cdf(d / sd)

    def cost(d):
        return 4 * 3 * 0.7 / 2 * (s + delay(d)) / 0.7 + raw * 3 * (delay(d) - d)

    best = optimize.minimize_scalar(cost, bracket=(-sd, sd), tol=1e-12)
    return 3 * (s + delay(best.x)) / 0.7, best.fun


def punctual_lot(s=2):
    return 3 * s / 0.7


def drawn(fig):
    return fig.axes[0].lines[0].get_ydata()


def test_figure_5_1_draws_the_given_plant():
    expected = [by_search(raw=raw)[0] / punctual_lot() for raw in (1, 3)]
    assert drawn(planning.figure_5_1(ONE, [0.25, 0.75])) == pytest.approx(expected)


def test_figures_5_2_and_5_3_draw_the_given_plant():
    lots, costs = np.transpose([by_search(sd=sd) for sd in (1, 8)])
    assert drawn(planning.figure_5_2(ONE, [1, 8])) == pytest.approx(lots / punctual_lot())
    assert drawn(planning.figure_5_3(ONE, [1, 8])) == pytest.approx(costs / 12)
    assert planning.data_5_3(ONE, [1, 8])["cost (as given)"] == pytest.approx(costs)


def test_figures_5_4_and_5_5_draw_the_given_plant():
    setups = np.array([0.2, 6])
    lots = np.array([by_search(s=s)[0] for s in setups])
    assert drawn(planning.figure_5_4(ONE, [0.1, 3])) == pytest.approx(lots)
    assert drawn(planning.figure_5_5(ONE, [0.1, 3])) == pytest.approx(lots / punctual_lot(setups))


@pytest.mark.parametrize("number", [1, 2, 4, 5])
def test_the_data_is_what_is_drawn(number):
    x, y = getattr(planning, f"data_5_{number}")(ONE).values()
    line = getattr(planning, f"figure_5_{number}")(ONE).axes[0].lines[0]
    assert np.array_equal(line.get_xydata(), np.c_[x, y])


def test_a_path_a_bundled_name_and_products_are_all_tables(tmp_path):
    path = tmp_path / "plant.csv"
    heading = "demand_rate,production_rate,setup_time,setup_cost,holding_cost,raw_holding_cost"
    path.write_text(f"product,{heading}\n1,3,10,2,0,4,1\n", "utf-8")
    assert np.array_equal(drawn(planning.figure_5_2(path)), drawn(planning.figure_5_2(ONE)))

    best = plan(read_products("mill").replace(delivery_sd=1))
    oats = best.lot_size[0] / best.without_deliveries.lot_size[0]
    assert drawn(planning.figure_5_2("mill", [0, 1])) == pytest.approx([1, oats])


def test_the_axis_follows_the_plants_own_times():
    assert planning.data_5_2(ONE)["sigma"][-1] == 40
    assert planning.data_5_2(ONE.replace(delivery_sd=70))["sigma"][-1] == 140


def test_an_assumed_raw_holding_cost_is_announced():
    with pytest.warns(UserWarning, match="lacks raw_holding_cost") as notices:
        fig = planning.figure_5_2(ONE.replace(raw_holding_cost=None), [0, 5])
    assert notices[0].filename == __file__
    assert "assumed" in fig.axes[0].get_title()
    assert drawn(fig)[1] == pytest.approx(by_search(raw=2)[0] / punctual_lot())


def test_the_thesis_tables_come_with_other_assumptions():
    columns = planning.data_5_1(shares=[0, 0.5])
    assert len(columns) == 1 + 3 * 5
    assert columns["beta of part 1 (as assumed)"][1] == pytest.approx(96.534 / 67.28, rel=1e-4)
    assert len({values[1] for values in columns.values()}) == len(columns)


def test_changing_returned_data_changes_no_later_answer():
    planning.data_5_4(ONE, [1, 2])["lot size of part 1 (as given)"][:] = 0
    assert drawn(planning.figure_5_4(ONE, [1, 2]))[0] == pytest.approx(by_search()[0])


def test_a_name_is_no_formula():
    fig = planning.figure_5_4(ONE.replace(names=["$x_$"]), [1, 2])
    assert b"$x_$, punctual" in render(fig, "svg")


@pytest.mark.filterwarnings("error")
def test_a_name_outside_the_usual_font_is_drawn_in_another():
    name = "ⓐ"  # Matplotlib ships it in STIX, but not in DejaVu Sans
    fig = planning.figure_5_4(ONE.replace(names=[name]), [1, 2])
    assert f"{name}, punctual".encode() in render(fig, "svg")


@pytest.mark.filterwarnings("error")
def test_a_name_in_no_font_is_numbered_with_one_hint(monkeypatch):
    usual = [font for font in fontManager.ttflist if font.name == "DejaVu Sans"]
    monkeypatch.setattr(fontManager, "ttflist", usual)
    with pytest.warns(UserWarning, match="install a font") as hints:
        fig = planning.figure_5_4(ONE.replace(names=["小麦"]), [1, 2])
    assert len(hints) == 1
    assert b"no. 1, punctual" in render(fig, "svg")


def test_tables_show_the_given_plant():
    assert [x[0] for x in planning.table_5_1(ONE).values()] == ["1", 0.3, 2, 5, 4]
    assert [x[0] for x in planning.table_5_2(ONE).values()] == ["1", 0.3, 2, 4, 1]
    assert list(planning.table_5_3()[r"$\sigma_i$"]) == [60, 40, 20]


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (planning.figure_5_1, ["baker"], "lacks delivery_sd"),
        (planning.table_5_2, ["baker"], "lacks raw_holding_cost"),
        (planning.figure_5_2, [ONE, [2, 1]], "rising"),
        (planning.figure_5_2, [ONE, [-1, 1]], "negative"),
        (planning.figure_5_2, [ONE, 3], "two or more"),
        (planning.figure_5_2, [ONE.replace(setup_time=0)], "no setup time or cost"),
        (planning.figure_5_2, [ONE.replace(setup_time=0, delivery_sd=0)], "give spreads"),
        (planning.figure_5_5, [ONE, [0, 1]], "positive"),
    ],
)
def test_unfit_data_is_refused(function, arguments, message):
    with pytest.raises(InputError, match=message):
        function(*arguments)
