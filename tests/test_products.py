import datetime

import numpy as np
import pandas as pd
import pytest

import lotsched
from lotsched import InputError, Products
from lotsched.arguments import number, numbers

GOOD = dict(demand_rate=[3, 2], production_rate=[10, 8], setup_time=1, holding_cost=[5, 7])


def test_derived_columns_match_hand_arithmetic():
    products = Products(**GOOD)
    assert products.names == ("1", "2")
    assert products.load == pytest.approx([0.3, 0.25])
    assert products.slack == pytest.approx(0.45)
    assert products.scaled_holding_cost == pytest.approx([5.25, 5.25])
    assert products.setup_cost.tolist() == [0, 0]


def test_a_table_keeps_its_own_read_only_copy():
    demand = np.array([3.0, 2.0])
    products = Products(**GOOD | {"demand_rate": demand})
    demand[0] = 99
    changed = products.replace(setup_time=[4, 5])
    assert products.demand_rate.tolist() == changed.demand_rate.tolist() == [3, 2]
    assert (products.setup_time.tolist(), changed.setup_time.tolist()) == ([1, 1], [4, 5])
    with pytest.raises(ValueError, match="read-only"):
        products.demand_rate[0] = 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"holding_cost": [1, -2]}, "product '2', column holding_cost: -2 is negative"),
        ({"setup_time": np.nan}, "not a finite number"),
        ({"delivery_sd": [1, np.inf]}, "column delivery_sd"),
        ({"demand_rate": [0, 1]}, "zero demand"),
        ({"production_rate": [0, 9]}, "rate of zero"),
        ({"setup_cost": 1e200}, "other units"),
        ({"setup_cost": 1e-200}, "other units"),
        ({"raw_holding_cost": [1, 2, 3]}, "one for each of the 2"),
        ({"setup_time": "soon"}, "setup_time needs one number"),
        ({"names": ["a", "a"]}, "'a' is repeated"),
        ({"time_unit": 8}, "time_unit must be a word"),
        ({"names": []}, "no products"),
        ({"demand_rate": [2.5, 6]}, r"100.0%.* '2' \(75.0%\), '1' \(25.0%\)"),
    ],
)
def test_bad_tables_name_the_cause(change, message):
    with pytest.raises(InputError, match=message):
        Products(**GOOD | change)


def test_loads_that_sum_to_one_only_up_to_rounding_are_refused():
    with pytest.raises(InputError, match="no time for setups"):
        Products(demand_rate=[0.7, 0.2, 0.1], production_rate=1, setup_time=1, holding_cost=1)


def test_the_time_unit_survives_a_change():
    assert Products(**GOOD).time_unit is None
    assert Products(**GOOD, time_unit="day").replace(setup_time=2).time_unit == "day"


@pytest.mark.parametrize(
    "value",
    [
        np.timedelta64(30, "m"),
        np.timedelta64("NaT", "ns"),
        np.array([30, 40], dtype="m8[ns]"),
        np.array([1.5, np.timedelta64(30, "ns")], dtype=object),
        [1.5, np.datetime64("2024-01-01")],
        datetime.timedelta(minutes=30),
        pd.NaT,
        pd.Series(pd.to_timedelta([30, None], unit="min")),
        pd.Series(pd.date_range("2024-01-01", periods=2, tz="UTC")),
        pd.Series(pd.to_timedelta([30, 40], unit="min"), dtype="category"),
        pd.DataFrame({"a": pd.to_timedelta([30, 40], unit="min")}),
    ],
)
def test_dates_and_durations_never_pass_as_numbers(value):
    for check in (number, numbers, lambda name, x: Products(**GOOD | {name: x})):
        with pytest.raises(InputError, match="setup_time holds a date or a duration"):
            check("setup_time", value)


def test_a_column_labelled_with_the_names_is_matched_by_name():
    products = Products(**GOOD, names=["a", "b"]).replace(setup_time=pd.Series({"b": 2, "a": 1}))
    assert products.setup_time.tolist() == [1, 2]


def test_an_alias_stands_for_its_name_unless_it_is_a_name_itself():
    columns = dict(demand_rate=1, production_rate=4, setup_time=1, holding_cost=1)
    products = Products(names=["007", "8"], aliases={"7": "007", "8": "007"}, **columns)
    copy = products.replace(setup_cost=1)
    assert [copy.name_of(name) for name in (7, "007", "8", "X")] == ["007", "007", "8", "X"]


def test_every_function_that_takes_names_takes_their_other_spelling():
    two = Products(
        names=["1,007", "B"],
        aliases={"1007": "1,007"},
        demand_rate=1,
        production_rate=5,
        setup_time=1,
        holding_cost=[2, 1],
    )
    assert lotsched.schedule(two, sequence=[1007, "B"]).runs[0].product == "1,007"
    costs = [lotsched.plan_assembly(two, sequence=["B", x]).cost for x in ("1007", "1,007")]
    assert costs[0] == costs[1]
    demands = [{"B": [1, 1], x: [2, 0.5]} for x in ("1007", "1,007")]
    costs = [lotsched.plan_periods(two, demand=x, backlog_cost=9).cost for x in demands]
    assert costs[0] == costs[1]
