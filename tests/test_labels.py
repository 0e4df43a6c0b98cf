"""Wherever a value belongs to a product, labels are matched or refused."""

from collections import deque

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from lotsched import (
    InputError,
    Products,
    delivery_time,
    plan_assembly,
    plan_periods,
    read_products,
    release_time,
)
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
@pytest.mark.parametrize("names", [["A", "B"], [0, 1], [2, 1]])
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
    products = make(frame.id, demand_rate=frame.r.sort_values(), holding_cost=frame.h)
    assert products.demand_rate.tolist() == [3, 1, 2]
    assert products.holding_cost.tolist() == [4, 5, 6]


@both
def test_a_list_beside_columns_in_several_orders_is_pointed_out(make):
    frame = pd.DataFrame({"r": [3, 1, 2], "h": [4, 5, 6]})
    r = frame.r.sort_values()
    with pytest.warns(UserWarning, match="different orders, .* follow that of holding_cost"):
        products = make(list("ABC"), demand_rate=r, setup_cost=r, holding_cost=frame.h)
    assert products.holding_cost.tolist() == [4, 5, 6]  # the default index is not outvoted
    assert products.demand_rate.tolist() == [3, 1, 2]
    with pytest.warns(UserWarning, match="different orders, .* follow that of demand_rate"):
        make(demand_rate=r, setup_time=[1, 2, 3], holding_cost=frame.h)


@both
def test_products_that_are_numbered_from_zero(make):
    frame = pd.DataFrame({"id": [0, 1], "h": [2, 9]})
    assert make([1, 0], holding_cost=frame.set_index("id").h).holding_cost.tolist() == [9, 2]
    with pytest.warns(UserWarning, match="the index 0, 1, ... goes by position"):
        assert make([1, 0], holding_cost=frame.h).holding_cost.tolist() == [2, 9]


@both
def test_a_column_that_holds_only_some_of_the_names_is_refused(make):
    with pytest.raises(InputError, match="no place for '103' and there is no value for '104'"):
        make([101, 104], holding_cost=pd.Series({101: 2, 103: 9}, name="h"))


@both
@pytest.mark.parametrize(
    ("names", "index"),
    [
        (["A", "C"], ["A", "B"]),
        (["A", "B"], ["b", "a"]),
        (["007", "008"], [8, 7]),
        (["A", "B"], [["line", "line"], ["B", "A"]]),
    ],
)
def test_a_frame_whose_index_suggests_another_order_is_pointed_out(make, names, index):
    frame = pd.DataFrame({"setup_time": [1, 2], "holding_cost": [9, 2]}, index=index)
    with pytest.warns(UserWarning, match="the columns go by position"):
        assert make(names, **frame).holding_cost.tolist() == [9, 2]


def test_a_multiindex_with_each_name_in_its_place_leaves_no_doubt():
    frame = pd.DataFrame({"setup_time": 1, "holding_cost": [9, 2]}, index=[[1, 1], ["B", "A"]])
    assert construct(["B", "A"], **frame).holding_cost.tolist() == [9, 2]


def test_a_whole_number_is_one_name_as_an_integer_and_as_a_float():
    for names in ([101.0, 102.0], pd.Series([101.0, 102.0])):
        products = construct(names, holding_cost={102: 9, 101: 2})
        assert products.holding_cost.tolist() == [2, 9]
        assert products.replace(setup_cost={102.0: 4, 101.0: 3}).setup_cost.tolist() == [3, 4]
        assert plan_assembly(products, sequence=[102, 101]).sequence == ("102.0", "101.0")
    assert plan_assembly(construct([1, 2]), sequence=[2.0, 1.0]).sequence == ("2", "1")


def test_names_need_an_order():
    for names in (5, pd.DataFrame({"id": ["A", "B"]})):
        with pytest.raises(InputError, match="names must be a list"):
            construct(names)
    with pytest.warns(UserWarning, match="names is a set"):
        construct({"A", "B"}, holding_cost=[2, 9])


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
    filtered = pd.DataFrame({"s": [1, 2, 3], "h": [4, 5, 6]}, index=[0, 1, 3])
    with pytest.warns(UserWarning, match="go by position"):
        changed = construct(setup_time=filtered.s).replace(holding_cost=filtered.h)
    assert changed.holding_cost.tolist() == [4, 5, 6]


def test_delivery_times_pair_costs_and_parameters_by_label():
    late, early = pd.Series({"A": 9, "B": 1}), pd.Series({"B": 3, "A": 1})
    mean, sd = pd.Series({"B": 5, "A": 0}), pd.Series({"B": 1, "A": 2})
    costs = dict(lateness_cost=late, earliness_cost=early)
    expected = [-2 * stats.norm.ppf(0.9), -5 - stats.norm.ppf(0.25)]
    for normal in (stats.norm(mean, sd), stats.norm(loc=mean, scale=sd)):
        assert delivery_time(**costs, distribution=normal).offset == pytest.approx(expected)
    with pytest.warns(UserWarning, match="follow that of lateness_cost"):
        best = delivery_time(**costs, distribution=stats.norm([0, 5], sd))
    assert best.offset == pytest.approx(expected)
    assert delivery_time(**costs, observed_delays=[1, 2, 3]).offset.tolist() == [-3, -1]
    with pytest.raises(InputError, match="earliness_cost .* no place for 'C'"):
        delivery_time(**costs | {"earliness_cost": {"C": 1, "A": 1}}, observed_delays=[1])


def test_delivery_times_pair_a_sorted_column_with_the_others():
    frame = pd.DataFrame({"late": [9, 1], "early": [1, 3]})
    early = frame.early.sort_values(ascending=False)
    best = delivery_time(lateness_cost=frame.late, earliness_cost=early, observed_delays=[1, 2, 3])
    assert best.offset.tolist() == [-3, -1]


def test_the_heading_of_a_lone_column_names_no_lot():
    frame = pd.DataFrame({"late": [9, 1], "early": [1, 3]})
    costs = dict(lateness_cost=frame[["late"]], earliness_cost=frame[["early"]])
    assert delivery_time(**costs, observed_delays=[1, 2, 3]).offset.tolist() == [[-3], [-1]]


@pytest.mark.parametrize("waits", [{1: 5, 2: 6}, pd.DataFrame([[5, 6]])])
def test_labels_are_not_taken_for_waits(waits):
    with pytest.raises(InputError, match="b_wait must be a list"):
        release_time(ratio=0.5, lead_time=3, b_wait=waits, b_left=1)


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
    expected = lots([[1, 2], [3, 4]])
    assert lots(demand) == lots(pd.Series({"B": [2, 4], "A": [1, 3]})) == expected
    periods = [pd.Series({"B": 2, "A": 1}), pd.Series({"B": 4, "A": 3})]
    assert lots(deque(periods)) == lots(iter(periods)) == expected
    on_its_side = pd.DataFrame(periods).T
    for transposed in (on_its_side, on_its_side.to_dict(), on_its_side.add_prefix("week ")):
        with pytest.raises(InputError, match="transpose it"):
            lots(transposed)
    with pytest.raises(InputError, match="no place for 'X', 'Y'"):
        lots(pd.DataFrame([[1, 2]], columns=["X", "Y"]))


def test_periods_may_have_the_numbers_that_the_products_have():
    demand = pd.DataFrame([[1, 2], [3, 4]], index=[1, 2])
    result = plan_periods(construct([1, 2]), demand=demand, backlog_cost=1)
    assert result.lot_size / result.cycle_time == pytest.approx(demand.to_numpy())
