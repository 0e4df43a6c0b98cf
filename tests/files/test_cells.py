import numpy as np
import pandas as pd
import pytest

from lotsched import InputError, lower_bound, read_products

FRAME = pd.DataFrame(
    {
        "Item": ["Oats", "Rye", "Barley"],
        "demand_rate": [200, 250, 100],
        "production_rate": [2500, 1000, 500],
        "setup_time": [0.08, 0.04, 0.02],
        "setup_cost": [75, 30, 25],
        "holding_cost": [0.01, 0.1, 0.04],
    }
)
INDEXED = FRAME.set_index("Item")
FORMS = {
    "frame": FRAME,
    "named index": INDEXED,
    "unnamed index": INDEXED.rename_axis(None),
    "nullable types": FRAME.convert_dtypes(),
    "text": FRAME.astype(str),
    "lists": FRAME.to_dict("list"),
    "dicts": INDEXED.to_dict(),
    "series in other orders": dict(INDEXED) | {"setup_cost": INDEXED.setup_cost.sort_values()},
}


@pytest.mark.parametrize("form", FORMS)
def test_columns_serve_as_a_table(read, form):
    assert read(FORMS[form]).names == ("Oats", "Rye", "Barley") and not read.notices
    assert lower_bound(FORMS[form]) == lower_bound("mill")


@pytest.mark.parametrize("kind", [pd.Series, np.array, lambda x: x.to_pytimedelta()])
def test_durations_are_converted(read, kind):
    columns = dict(FRAME) | {"setup_time": kind(pd.to_timedelta([30, 60, 0], unit="min"))}
    assert read(columns, time_unit="hour").setup_time.tolist() == [0.5, 1, 0]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([1, None, 1], "row 2, column setup_time: the value is missing"),
        ([1, pd.NA, 1], "row 2, column setup_time: the value is missing"),
        (np.array([1, "NaT", 1], dtype="m8[h]"), "row 2, column setup_time: the value is missing"),
        (pd.date_range("2024-01-01", periods=3), "row 1, column setup_time: '2024"),
        (np.array([1, 2, 3], dtype="m8"), "'1 generic time units' is not"),
        ([True, 1, 1], "'True' is not"),
        ([1, 10**400, 1], "row 2, column setup_time"),
        ([1, 2], "differ in length"),
        (pd.Series([1, 2, 3], index=[7, 8, 9]), "no place for '7', '8', '9'"),
    ],
)
def test_faulty_columns_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        read_products(dict(FRAME) | {"setup_time": values})


def test_a_set_is_no_column():
    with pytest.raises(InputError, match="column setup_cost"):
        read_products(FRAME.to_dict("list") | {"setup_cost": {75, 30, 25}})


def test_numpys_months_are_months_and_not_a_count_of_hours(read):
    products = read(dict(FRAME) | {"setup_time": np.array([1, 2, 3], dtype="m8[M]")})
    assert (products.time_unit, products.setup_time.tolist()) == ("month", [1, 2, 3])
