import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lotbook.chapters.periods.solvers import by_optimiser
from lotsched import ConvergenceError, InputError, Products, plan, plan_periods
from lotsched.models import cycles, periods
from lotsched.simulate.horizon import simulate_horizon

SPECIAL = Products(
    demand_rate=1, production_rate=[4, 3, 3], setup_time=[3, 2, 1], holding_cost=[4, 2, 3]
)
FULL = SPECIAL.replace(
    setup_cost=[40, 0, 90], raw_holding_cost=[2, 1, 1.5], delivery_sd=[3, 2, 0.5]
)
DEMAND = np.array([[0.8, 0.7, 0.7], [1.2, 1.2, 1.1], [1, 0.9, 0.9], [0.7, 0.7, 0.6]])


@pytest.mark.parametrize(
    ("k", "backlog", "cost"),
    [(20, [-0.1440, 0.1400, 0.20015, 0], 336.514), (500, [-0.2092, 0, 0.0218, 0], 414.388)],
)
def test_reference_values(k, backlog, cost):
    result = plan_periods(SPECIAL, demand=DEMAND, backlog_cost=k)
    assert result.backlog == pytest.approx(backlog, abs=5e-5)
    assert result.cost == pytest.approx(cost, abs=5e-4)
    assert result.load == pytest.approx(DEMAND @ [1 / 4, 1 / 3, 1 / 3])
    assert not result.idle.any() and not result.delivery_offset.any()


def test_one_period_is_the_aggregate_plan():
    result, alone = plan_periods(FULL, demand=[[1, 1, 1]], backlog_cost=1), plan(FULL)
    assert (result.cost, *result.theta) == pytest.approx((alone.cost, alone.theta))
    assert result.cycle_time[0] == pytest.approx(alone.cycle_time)
    assert result.delivery_offset[0] == pytest.approx(alone.delivery_offset)


@pytest.mark.parametrize(
    ("products", "scale", "k", "ahead", "opening"),
    [
        (FULL, [1, 1, 1, 1], 20, 0, 0),
        (FULL, [1.6, 1, 0, 1], 300, 40, 0.1),
        (FULL, [0.5, 1, 1.4, 0.4], 0, 90, -0.2),
        (SPECIAL.replace(setup_cost=3000, raw_holding_cost=0, delivery_sd=0), [1] * 4, 9, 9, 0),
        (SPECIAL.replace(setup_cost=3000, raw_holding_cost=0, delivery_sd=0), [1] * 4, 9, 2, 0),
    ],
)
def test_agrees_with_a_direct_solution(products, scale, k, ahead, opening):
    demand = DEMAND * np.array(scale)[:, None]
    demand[3, 0] = 0
    result = plan_periods(
        products, demand=demand, backlog_cost=k, ahead_cost=ahead, opening_backlog=opening
    )
    direct = by_optimiser(products, demand, k, ahead, opening)
    assert result.cost == pytest.approx(direct.cost, rel=1e-6)
    assert (result.cycle_time[3, 0], result.lot_size[3, 0]) == (np.inf, 0)


def simulate(products, demand, result, **options):
    decisions = {x: getattr(result, x) for x in ("lot_size", "delivery_offset", "idle")}
    return simulate_horizon(products, demand=demand, **decisions, **options)


def test_agrees_with_simulation():
    result = plan_periods(FULL, demand=DEMAND, backlog_cost=20, ahead_cost=5)
    run = simulate(FULL, DEMAND, result)
    assert np.all(abs(run.period_cost - result.period_cost) < run.cost_margin)
    assert np.all(abs(run.backlog - result.backlog) < run.backlog_margin)
    assert run.cost_margin.max() < 0.2 and run.backlog_margin.max() < 2e-3


costs = st.sampled_from([0, 0.1, 10, 1e3, 1e6])


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.integers(1, 9), costs, costs, st.sampled_from([0, 50, 1e5]))
def test_plans_fit_and_their_prices_prove_them_optimal(seed, count, k, ahead, setup_cost):
    rng = np.random.default_rng(seed)
    products = SPECIAL.replace(setup_cost=setup_cost)
    demand = rng.uniform(0, 1.6, (count, 3)) * (rng.random((count, 1)) < 0.8)
    demand *= min(1, 0.98 * count / (1e-9 + np.sum(demand / products.production_rate)))
    result = plan_periods(products, demand=demand, backlog_cost=k, ahead_cost=ahead)
    run, b = simulate(products, demand, result, lots=1), result.backlog
    assert run.backlog == pytest.approx(b, abs=1e-7)
    assert result.cost == pytest.approx(
        run.period_cost.sum() + k * b @ (b > 0) - ahead * b @ (b < 0)
    )
    assert b[-1] == 0 and result.idle.min() >= 0
    assert result.theta @ result.idle == 0
    fall, noise = -np.diff(result.theta), 1e-9 * (1 + result.theta.max())
    assert np.all(fall >= np.where(b[:-1] > 0, k, -ahead) - noise)
    assert np.all(fall <= np.where(b[:-1] < 0, -ahead, k) + noise)


@pytest.mark.parametrize(("k", "ahead"), [(0, 0), (5, 0), (0, 5)])
def test_no_work_moves_while_time_is_left_over(k, ahead):
    products = SPECIAL.replace(setup_cost=1e5)
    result = plan_periods(products, demand=DEMAND / 2, backlog_cost=k, ahead_cost=ahead)
    alone = [cycles.independent(products.replace(demand_rate=row)) for row in DEMAND / 2]
    assert not result.backlog.any() and not result.theta.any()
    assert result.idle == pytest.approx([1 - x.utilisation for x in alone])
    assert result.period_cost == pytest.approx([x.cost for x in alone])


@pytest.mark.parametrize(
    ("k", "ahead", "backlog"),
    [(1, 0, [0, -0.25, -0.25, 0, 0]), (3, 1, [0, -0.25, -0.25, 0, 0]), (3, 2, [0, 0, 0, 0.25, 0])],
)
@pytest.mark.parametrize("money", [1, 1e-3])
def test_without_setups_an_overload_goes_where_it_is_cheapest(k, ahead, backlog, money):
    demand = np.outer([0.5, 0.5, 1, 1.25, 0.5], [2, 1.5, 0])
    penalties = dict(backlog_cost=k * money, ahead_cost=ahead * money)
    result = plan_periods(SPECIAL.replace(setup_time=0), demand=demand, **penalties)
    assert result.backlog == pytest.approx(backlog)


@pytest.mark.parametrize("holding_cost", range(1, 9))
def test_free_backlog_does_not_make_earlier_idle_time_free(holding_cost):
    products = SPECIAL.replace(setup_time=0, setup_cost=1, holding_cost=holding_cost)
    demand = np.outer([0, 1.5, 0.75], [2, 1.5, 0])
    result = plan_periods(products, demand=demand, backlog_cost=0, ahead_cost=7)
    assert result.backlog == pytest.approx([-0.25, 0.25, 0])


def test_nearly_full_horizon_has_the_pooled_closed_form():
    demand = DEMAND * 3.99999 / np.sum(DEMAND / SPECIAL.production_rate)
    H = SPECIAL.holding_cost * demand * (1 - demand / SPECIAL.production_rate) / 2
    pooled = np.sqrt(H * SPECIAL.setup_time).sum() ** 2 / 1e-5
    assert plan_periods(SPECIAL, demand=demand, backlog_cost=0).cost == pytest.approx(pooled)


@pytest.mark.parametrize("money", [1e-9, 1e9])
def test_the_unit_of_money_changes_no_decision(money):
    def solved(unit):
        costs = ("setup_cost", "holding_cost", "raw_holding_cost")
        products = FULL.replace(**{x: unit * getattr(FULL, x) for x in costs})
        return plan_periods(products, demand=DEMAND, backlog_cost=20 * unit)

    usual, restated = solved(1), solved(money)
    assert restated.cycle_time == pytest.approx(usual.cycle_time)
    assert restated.theta / money == pytest.approx(usual.theta)


def test_delays_alone_give_cycles():
    products = FULL.replace(setup_time=0, setup_cost=0)
    result = plan_periods(products, demand=DEMAND, backlog_cost=20)
    assert result.cost == pytest.approx(by_optimiser(products, DEMAND, 20).cost, rel=1e-6)


def test_free_raw_parts_delay_nothing():
    result = plan_periods(FULL.replace(raw_holding_cost=0), demand=DEMAND, backlog_cost=20)
    punctual = plan_periods(FULL.replace(delivery_sd=None), demand=DEMAND, backlog_cost=20)
    assert np.all(result.delivery_offset == -np.inf)
    assert result.cost == pytest.approx(punctual.cost)


def test_summary():
    lines = str(plan_periods(SPECIAL, demand=DEMAND, backlog_cost=500)).splitlines()
    assert [line.split()[4] for line in lines[2:6]] == ["ahead", "even", "behind", "even"]
    assert lines[2].split()[:4] == ["1", "0.6667", "0.0000", "-0.2092"]
    assert "414.388" in lines[-1]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"demand": [[2, 1.5, 0.75]] * 2}, r"needs 2.5 periods .* has 2: .* 0.5 periods .*20.00%"),
        ({"demand": [[2, 1.5, 0]]}, "remove more than 0 periods"),
        ({"opening_backlog": 1}, "remove more than 0.191667 periods"),
        ({"demand": [1, 1, 1]}, "a row for each period, with 3 numbers"),
        ({"demand": [[1, 1, 1], [1]]}, "a row for each period"),
        ({"demand": np.zeros((0, 3))}, "1 to 400 periods, not 0"),
        ({"demand": np.zeros((401, 3))}, "not 401"),
        ({"demand": [[0, 0, 0], [0, 0, -1]]}, "product '3' in period 2 is -1"),
        ({"demand": [[np.nan, 0, 0]]}, "period 1 is nan"),
        ({"demand": [[0, 3, 0], [0, 0, 0]]}, "below its production rate of 3"),
        ({"backlog_cost": -1}, "backlog_cost must not be negative"),
        ({"backlog_cost": "high"}, "not 'high'"),
        ({"ahead_cost": np.inf}, "ahead_cost"),
        ({"opening_backlog": np.nan}, "opening_backlog"),
        ({"table": SPECIAL.replace(holding_cost=[1, 0, 1])}, "'2' has no holding_cost"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(InputError, match=message):
        plan_periods(**{"table": SPECIAL, "demand": DEMAND, "backlog_cost": 1} | changes)


@pytest.mark.parametrize(("factor", "message"), [(0.9, "leave a backlog"), (1.1, "lower bound")])
def test_wrong_prices_are_noticed(monkeypatch, factor, message):
    right = periods._Horizon.next_even_price
    monkeypatch.setattr(periods._Horizon, "next_even_price", lambda self: factor * right(self))
    with pytest.raises(ConvergenceError, match=message):
        plan_periods(SPECIAL, demand=DEMAND, backlog_cost=20)


def test_labelled_demand_is_matched_by_name():
    def cost(demand):
        return plan_periods(SPECIAL, demand=demand, backlog_cost=20).cost

    frame = pd.DataFrame(DEMAND, columns=[1, 2, 3])[[3, 1, 2]]
    for demand in (frame, frame.to_dict("list"), frame.to_dict("records"), pd.DataFrame(DEMAND)):
        assert cost(demand) == pytest.approx(336.514, abs=5e-4)
    named = frame.set_axis(list("cab"), axis=1).itertuples(index=False)
    plan = plan_periods(SPECIAL.replace(names=list("abc")), demand=list(named), backlog_cost=20)
    assert plan.cost == pytest.approx(336.514, abs=5e-4)
    with pytest.warns(UserWarning, match="matched by position"):
        assert cost(pd.DataFrame(DEMAND, columns=list("abc"))) == pytest.approx(336.514, abs=5e-4)
    with pytest.raises(InputError, match="no place for 'x' and there is no value for '3'"):
        cost(frame.rename(columns={3: "x"}))
    with pytest.raises(InputError, match="a date or a duration"):
        cost(frame.astype(int).astype("m8[ns]"))
