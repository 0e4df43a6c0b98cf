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
        ([True, 1, 1], "'True' is not"),
        ([1, 10**400, 1], "row 2, column setup_time"),
        ([1, 2], "differ in length"),
        (pd.Series([1, 2, 3], index=[7, 8, 9]), "no place for '7', '8', '9'"),
    ],
)
def test_faulty_columns_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        read_products(dict(FRAME) | {"setup_time": values})


@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # newer NumPy discourages making these
def test_a_duration_without_a_unit_is_refused():
    with pytest.raises(InputError, match="'1 generic time units' is not"):
        read_products(dict(FRAME) | {"setup_time": np.array([1, 2, 3], dtype="m8")})


@pytest.mark.parametrize("table", [INDEXED.T, INDEXED.to_dict("index")])
def test_products_in_columns_are_refused_as_such(table):
    with pytest.raises(InputError, match="transpose the table"):
        read_products(table)


def test_the_margin_of_a_pivot_table_is_skipped_by_its_name(read):
    products = read(FRAME.pivot_table(index="Item", aggfunc="sum", margins=True))
    assert products.demand_rate.tolist() == [100, 200, 250] and "row 4 ('All')" in read.notices


@pytest.mark.parametrize(
    ("column", "text", "value"),
    [
        ("demand_rate", "90 units a day", 90),
        ("demand_rate", "90 each day", 90),
        ("demand_rate", "450 yards every week", 90),
        ("demand_rate", "90 square yards per day", 90),
        ("demand_rate", "90 metric tons a day", 90),
        ("production_rate", "500 an hour", 4000),
        ("setup_time", "2 hours a batch", 0.25),
        ("setup_cost", "$60 a setup", 60),
        ("holding_cost", "$5 per unit a week", 1),
    ],
)
def test_a_cell_may_state_its_unit_as_people_say_it(read, column, text, value):
    options = dict(time_unit="day", hours_per_day=8, days_per_week=5)
    daily = dict(demand_rate="9/day", production_rate="900/day", holding_cost="1/day")
    products = read(FRAME.assign(**daily | {column: text}), **options)
    assert getattr(products, column) == pytest.approx([value] * 3)


@pytest.mark.parametrize(
    ("column", "text"),
    [
        ("setup_cost", "$60 an hour"),
        ("setup_cost", "$60 a unit"),
        ("setup_time", "2 hours a day"),
        ("demand_rate", "9 thousand a day"),
        ("production_rate", "8 hours a day"),
    ],
)
def test_a_unit_that_does_not_fit_its_column_is_named_as_the_cause(column, text):
    with pytest.raises(InputError, match=f"column {column}: .* in a unit that this column can"):
        read_products(FRAME.assign(**{column: text}))


def test_a_set_is_no_column():
    with pytest.raises(InputError, match="column setup_cost"):
        read_products(FRAME.to_dict("list") | {"setup_cost": {75, 30, 25}})


def test_numpys_months_are_months_and_not_a_count_of_hours(read):
    products = read(dict(FRAME) | {"setup_time": np.array([1, 2, 3], dtype="m8[M]")})
    assert (products.time_unit, products.setup_time.tolist()) == ("month", [1, 2, 3])
