"""Wherever a value belongs to a product, labels are matched or refused."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from lotsched import InputError, Products, delivery_time, plan_periods, read_products
from lotsched.models.deliveries import chain
from lotsched.simulate.aggregate import simulate_plan

pytestmark = pytest.mark.filterwarnings("error")
ORDERS = st.permutations(range(4))
PLAIN = dict(demand_rate=1, production_rate=9, setup_time=1, setup_cost=1, holding_cost=1)


def construct(names=None, **columns):
    return Products(names=names, **PLAIN | columns)


def read(names=None, **columns):
    return read_products(({} if names is None else {"product": names}) | PLAIN | columns)


both = pytest.mark.parametrize("make", [construct, read])


@both
@pytest.mark.parametrize("kind", [pd.Series, dict])
@pytest.mark.parametrize("listed", [list, np.array, pd.Series, pd.Index, iter])
@pytest.mark.parametrize(
    ("names", "costs"),
    [
        (["A", "B"], {"B": 9, "A": 2}),
        ([101, 102], {102: 9, 101: 2}),
        ([101, 102], {"102": 9, "101": 2}),
        (["101", "102"], {102.0: 9, 101.0: 2}),
        (["Rye  flour", "Müsli"], {"Mu\u0308sli": 9, "Rye flour ": 2}),
    ],
)
def test_labels_are_matched_to_the_names(make, kind, listed, names, costs):
    assert make(listed(names), holding_cost=kind(costs)).holding_cost.tolist() == [2, 9]


@both
@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ("BA", "no place for 'B' and there is no value for 'C'"),
        ("XY", "no place for 'X', 'Y' and there is no value for 'A', 'C'"),
        ([7, 8], "no place for '7', '8'"),
        ("A", "no value for 'C'"),
        ("CAB", "no place for 'B'"),
        ("AA", "no place for 'A' and there is no value for 'C'"),
    ],
)
def test_a_refusal_names_the_labels_that_do_not_fit(make, labels, message):
    costs = pd.Series(1.0, index=list(labels))
    for columns in (["holding_cost"], ["setup_cost", "holding_cost"]):
        with pytest.raises(InputError, match=f"_cost do not fit: there is {message}"):
            make(["A", "C"], **dict.fromkeys(columns, costs))


@both
@pytest.mark.parametrize("names", [["A", "B"], [1, 0], [2, 1]])
@pytest.mark.parametrize("kind", [list, np.array, pd.Series])
def test_arrays_and_the_default_index_go_by_position(make, names, kind):
    assert make(names, holding_cost=kind([2, 9])).holding_cost.tolist() == [2, 9]


@both
@pytest.mark.parametrize("index", [[7, 3, 5], [2, 0, 1], [3, 1, 2], [0, 1, 0], list("zxy")])
def test_the_columns_of_one_frame_go_by_position_under_any_index(make, index):
    frame = pd.DataFrame({"id": list("ABC"), "s": [1, 2, 3], "h": [4, 5, 6]}, index=index)
    columns = dict(setup_time=frame.s, holding_cost=frame.h, setup_cost=frame.s * frame.h)
    for names in (frame.id, list(frame.id), pd.Series([1, 2, 3], index=index)):
        products = make(names, **columns)
        assert products.holding_cost.tolist() == [4, 5, 6]
        assert products.setup_cost.tolist() == [4, 10, 18]
    assert construct(**columns).holding_cost.tolist() == [4, 5, 6]


@both
def test_a_frame_that_puts_a_name_in_another_products_place_is_refused(make):
    frame = pd.DataFrame({"setup_time": [1, 2], "holding_cost": [9, 2]}, index=["B", "A"])
    with pytest.raises(InputError, match="no place for 'B'"):
        make(["A", "C"], **frame)


@both
def test_a_column_that_was_sorted_on_its_own_finds_its_rows_again(make):
    frame = pd.DataFrame({"id": list("ABC"), "r": [3, 1, 2], "h": [4, 5, 6]})
    for names in (frame.id, list(frame.id)):
        products = make(names, demand_rate=frame.r.sort_values(), holding_cost=frame.h)
        assert products.demand_rate.tolist() == [3, 1, 2]
        assert products.holding_cost.tolist() == [4, 5, 6]


def test_what_can_be_read_in_two_ways_is_pointed_out():
    frame = pd.DataFrame({"id": list("BA"), "h": [9, 2]}, index=[2, 1])
    with pytest.warns(UserWarning, match="holding_cost is matched to the products by its index"):
        assert construct([1, 2], holding_cost=frame.h).holding_cost.tolist() == [2, 9]
    with pytest.warns(UserWarning, match="the columns go by position"):
        products = construct([1, 3], holding_cost=frame.h, setup_cost=frame.h)
    assert products.holding_cost.tolist() == [9, 2]
    with pytest.raises(InputError, match="no place for '2'"):
        construct([1, 3], holding_cost=frame.h)
    with pytest.raises(InputError, match="'a b' is repeated"):
        construct(["a b", "a  b"], holding_cost={"a  b": 9, "a b": 2})
    frame.index = [1, 0]
    with pytest.warns(UserWarning, match="setup_time goes by position"):
        assert construct(frame.id, setup_time=pd.Series([3, 4])).setup_time.tolist() == [3, 4]


@given(
    st.permutations(range(4)), st.permutations(range(4)), st.sampled_from(["ABCD", [5, 6, 7, 8]])
)
def test_no_order_of_labels_parts_a_product_from_its_values(first, second, names):
    times = pd.Series([1, 2, 3, 4], index=list(names))
    columns = dict(setup_time=times.iloc[first], holding_cost=(10 * times).iloc[second])
    for make in (construct, read):
        assert make(list(names), **columns).holding_cost.tolist() == [10, 20, 30, 40]
        unnamed = make(**columns)
        assert unnamed.holding_cost.tolist() == (10 * unnamed.setup_time).tolist()


def test_products_without_names_are_labelled_by_their_numbers():
    assert construct(holding_cost={2: 9, 1: 2}).holding_cost.tolist() == [2, 9]
    changed = read_products("baker").replace(setup_cost=pd.Series({4: 1, 3: 2, 2: 3, 1: 4}))
    assert changed.setup_cost.tolist() == [4, 3, 2, 1]


def test_delivery_times_pair_costs_and_parameters_by_label():
    late, early = pd.Series({"A": 9, "B": 1}), pd.Series({"B": 3, "A": 1})
    mean, sd = pd.Series({"B": 5, "A": 0}), pd.Series({"B": 1, "A": 2})
    costs = dict(lateness_cost=late, earliness_cost=early)
    expected = [-2 * stats.norm.ppf(0.9), -5 - stats.norm.ppf(0.25)]
    for normal in (stats.norm(mean, sd), stats.norm(loc=mean, scale=sd), stats.norm([0, 5], sd)):
        assert delivery_time(**costs, distribution=normal).offset == pytest.approx(expected)
    assert delivery_time(**costs, observed_delays=[1, 2, 3]).offset.tolist() == [-3, -1]
    with pytest.raises(InputError, match="earliness_cost .* no place for 'C'"):
        delivery_time(**costs | {"earliness_cost": {"C": 1, "A": 1}}, observed_delays=[1])


def test_delivery_times_pair_a_sorted_column_with_the_others():
    frame = pd.DataFrame({"late": [9, 1], "early": [1, 3]})
    early = frame.early.sort_values(ascending=False)
    best = delivery_time(lateness_cost=frame.late, earliness_cost=early, observed_delays=[1, 2, 3])
    assert best.offset.tolist() == [-3, -1]


def test_a_chain_pairs_its_lots_by_label():
    def offsets(*lots):
        given = dict(zip(("earliness_costs", "run_times", "distributions"), lots))
        return chain(lateness_cost=5, **given).offset.tolist()

    a, b = stats.norm(0, 1), stats.norm(0, 2)
    labelled = offsets({"A": 1, "B": 2}, {"B": 4, "A": 3}, {"B": b, "A": a})
    assert labelled == offsets([1, 2], [3, 4], [a, b])


def test_a_simulation_takes_cycles_by_name():
    cycles = pd.Series({"Rye": 2, "Barley": 3, "Oats": 1})
    expected = simulate_plan("mill", [1, 2, 3], [-1, -2, -3], lots=10)
    assert simulate_plan("mill", cycles, -cycles, lots=10) == expected


def test_demand_is_matched_by_product_and_by_period():
    def lots(demand):
        return plan_periods(construct(["A", "B"]), demand=demand, backlog_cost=1).lot_size.tolist()

    demand = {"B": pd.Series({"May": 4, "April": 2}), "A": pd.Series({"April": 1, "May": 3})}
    assert lots(demand) == lots([[1, 2], [3, 4]])
    with pytest.raises(InputError, match="no place for 'X', 'Y'"):
        lots(pd.DataFrame([[1, 2]], columns=["X", "Y"]))
