import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lotsched import InputError, lower_bound, read_products

CALENDAR = dict(hours_per_shift=7.5, hours_per_day=15, days_per_week=6, days_per_year=300)
HOURS = dict(second=1 / 3600, minute=1 / 60, hour=1, shift=7.5, day=15, week=90, month=375)
HOURS |= dict(quarter=1125, year=4500)


def table(demand="", production="", setup="", holding=""):
    names = ("demand_rate", "production_rate", "setup_time", "holding_cost")
    headings = (f"{name} {unit}" for name, unit in zip(names, (demand, production, setup, holding)))
    return f"product,{','.join(headings)},setup_cost\nA,10,400,2,48,5\n"


@pytest.mark.filterwarnings("ignore:converted")
@given(st.lists(st.sampled_from(list(HOURS)), min_size=6, max_size=6))
def test_one_plant_in_any_units_is_the_same_plant(units):
    a, b, c, d, e, target = units
    columns = {
        f"Demand per {a}": 2 * HOURS[a],
        f"Time per piece ({b}s)": 0.1 / HOURS[b],
        f"Setup {c}s": 3 / HOURS[c],
        f"Holding cost ($/unit/{d})": 0.5 * HOURS[d],
        f"delivery_sd [{e}]": 4 / HOURS[e],
        "Cost per setup": 70,
    }
    products, hours = read_products(columns, time_unit=target, **CALENDAR), HOURS[target]
    rates = [*products.demand_rate, *products.production_rate, *products.holding_cost]
    assert rates == pytest.approx([2 * hours, 10 * hours, 0.5 * hours])
    assert [*products.setup_time, *products.delivery_sd] == pytest.approx([3 / hours, 4 / hours])
    assert (products.time_unit, *products.setup_cost) == (target, 70)


def test_bombergers_yearly_holding_costs_need_only_the_days_in_a_year(read):
    daily = read_products("bomberger")
    piece_costs = [0.0065, 0.1775, 0.1275, 0.1, 2.785, 0.2675, 1.5, 5.9, 0.9, 0.04]
    columns = {
        "Demand (units/day)": daily.demand_rate,
        "Production (units/day)": daily.production_rate,
        "Setup time (days)": daily.setup_time,
        "Setup cost ($)": daily.setup_cost,
        "Holding cost ($/unit/year)": [0.1 * cost for cost in piece_costs],
    }
    assert lower_bound(read(columns, days_per_year=240)) == pytest.approx(31.6208, abs=1e-4)
    assert read.notices == "converted to days: 'Holding cost ($/unit/year)' (in years)"


@pytest.mark.parametrize(
    ("units", "asked"),
    [
        (("(/day)", "(/day)", "(min)", "(/day)"), r"with --hours-per-day \("),
        (("(/day)", "(/day)", "(h)", "(p.a.)"), "with --hours-per-day and --days-per-year"),
        (("(/week)", "(/week)", "(weeks)", "(p.a.)"), "--days-per-year and --days-per-week"),
        (("(/hour)", "(/shift)", "(h)", "(/h)"), "--hours-per-shift"),
        (("", "", "(min)", "(p.a.)"), "--time-unit"),
        (("(per day per week)", "", "", ""), "names day and week"),
    ],
)
def test_working_time_is_never_guessed(read, units, asked):
    with pytest.raises(InputError, match=asked):
        read(table(*units))


@pytest.mark.parametrize(
    ("units", "options", "expected", "notice"),
    [
        (("", "", "", ""), {}, (None, 2, 48), ""),
        (("", "", "", ""), {"time_unit": "Days"}, ("day", 2, 48), ""),
        (("", "", "", ""), {"days_per_year": 240}, (None, 2, 48), "nothing is converted"),
        (("(d)", "(p)", "(s)", "(h)"), {}, (None, 2, 48), ""),
        (("", "", "(s)", ""), {}, (None, 2, 48), "not understood"),
        (("(/min)", "(/min)", "(s)", "(/min)"), {}, ("minute", 2 / 60, 48), "(in seconds)"),
        (("(/day)", "(/day)", "(s)", "(h)"), {}, ("day", 2, 48), "the day is assumed"),
        (("(/month)", "(/month)", "(months)", "(p.a.)"), {}, ("month", 2, 4), "(in years)"),
        (("", "", "(min)", ""), {"time_unit": "h"}, ("hour", 2 / 60, 48), "the hour is assumed"),
        (("(/h)", "(/h)", "", ""), {"time_unit": "min"}, ("minute", 120, 0.8), "hour is assumed"),
        (("(kg/h)", "(kg/h)", "(h)", "($/kg/h)"), {}, ("hour", 2, 48), ""),
        (("(t/h)", "(kg/h)", "(h)", "($/kg/h)"), {}, ("hour", 2, 48), "'t' in"),
    ],
)
def test_unstated_units(read, units, options, expected, notice):
    products = read(table(*units), **options)
    assert (products.time_unit, *products.setup_time, *products.holding_cost) == pytest.approx(
        expected
    )
    assert notice in read.notices if notice else not read.notices


def test_a_row_of_units_belongs_to_the_headings(read):
    products = read(table().replace("\n", "\n,pcs/h,pcs/h,[min],$/pc/h,$\n", 1))
    assert (products.time_unit, *products.setup_time) == ("hour", 2 / 60)


def test_products_are_labelled_but_never_relabelled():
    assert read_products(read_products("baker"), time_unit="days").time_unit == "day"
    with pytest.raises(InputError, match="are in days"):
        read_products(read_products("mill"), time_unit="hour")


def test_a_percentage_sign_outside_brackets_is_no_cost(read):
    with pytest.raises(InputError, match="is a percentage"):
        read(table(holding="%"))
    beside = table().replace("\nA", ",Holding cost %\nA").replace(",5\n", ",5,20\n")
    assert read(beside).holding_cost[0] == 48 and "ignored: 'Holding cost %'" in read.notices


@pytest.mark.parametrize(
    ("title", "said"), [("Holding costs per year", 1), ("Setups in minutes", 1), ("Week 12", 0)]
)
def test_time_units_above_the_header_are_pointed_out(read, title, said):
    read(f"{title}\n{table()}")
    assert read.notices.count("above the header") == said


def test_a_row_of_units_may_name_only_money_or_show_that_sales_are_no_demand(read):
    assert read(table().replace("\nA", "\n,kg,kg,,€/kg,€\nA")).names == ("A",)
    sales = table().replace("demand_rate", "Sales").replace("\nA", "\n,$/day,,,,\nA")
    with pytest.raises(InputError, match="lacks the column demand_rate"):
        read(sales)


def test_a_column_of_zeros_needs_no_unit_and_no_working_time(read):
    columns = {"Monthly demand": 360, "Output per day": 36, "Holding cost per month": 2}
    for heading in ("setup_time", "Setup (min)"):
        products = read(columns | {heading: 0}, days_per_year=240)
        assert (products.time_unit, *products.production_rate) == ("month", 720)
    with pytest.raises(InputError, match="name the unit of 'setup_time'"):
        read(columns | {"setup_time": 1}, days_per_year=240)


@pytest.mark.parametrize(("deliveries", "unit"), [(False, None), (None, None), (True, "week")])
def test_a_column_labels_the_result_only_if_it_is_needed(read, deliveries, unit):
    columns = {"Demand": 1, "Output": 9, "Setup time": 1, "Holding cost": 1}
    columns |= {"raw_holding_cost": 1, "Lead time SD (weeks)": 2}
    products = read(columns, deliveries=deliveries)
    assert (products.time_unit, *products.delivery_sd) == (unit, 2)
    assert "time unit is stated" in read.notices


HOURLY = {"Demand/h": [10, 20], "Output/h": [400, 100], "Setup (h)": [0.5, 2]}
HOURLY |= {"Setup cost": [5, 5], "Holding cost/h": [1, 3]}


def instead(heading, new, cells):
    return {key: HOURLY[key] for key in HOURLY if key != heading} | {new: cells}


@pytest.mark.parametrize(
    ("heading", "new", "cells"),
    [
        ("Setup (h)", "Setup time", ["30 min", "120 min"]),
        ("Setup (h)", "Setup time", ["30min", "2 h"]),
        ("Setup (h)", "Setup time", ["1800 s", "7200 sek"]),
        ("Setup (h)", "Setup time", ["1/2 Std.", "2,0 Std."]),
        ("Setup (h)", "Setup (min)", ["30 min", 120]),
        ("Setup (h)", "Setup (h)", ["30 min", 2]),
        ("Demand/h", "Demand", ["80 pcs/day", "160 pcs per day"]),
        ("Demand/h", "Demand/h", ["10 units", 20]),
        ("Output/h", "Output", ["9 s/unit", "0.6 min/unit"]),
        ("Output/h", "Output/min", ["400/h", "100/h"]),
        ("Output/h", "Cycle time", ["9 s", "36 s"]),
        ("Holding cost/h", "Holding cost", ["$8/day", "24 $/unit/day"]),
    ],
)
def test_units_in_cells_give_the_same_plant(read, heading, new, cells):
    products = read(instead(heading, new, cells), time_unit="hour", hours_per_day=8)
    columns = ("demand_rate", "production_rate", "setup_time", "setup_cost", "holding_cost")
    for column, expected in zip(columns, HOURLY.values()):
        assert getattr(products, column) == pytest.approx(expected)


def test_a_first_product_with_a_unit_in_every_cell_is_no_row_of_units(read):
    text = table().replace("10,400,2,48,5", "10/h,400/h,30min,48/h,5/setup")
    assert read(text.replace("5/setup", "5€")).setup_time[0] == 0.5
    assert read(text.replace(",setup_cost", "").replace(",5/setup", "")).setup_time[0] == 0.5


@pytest.mark.parametrize(
    ("heading", "new", "cells", "message"),
    [
        ("Setup (h)", "Setup time", ["30 min", 2], "row 2.*has no time unit"),
        ("Setup (h)", "Setup (h)", [1, "1 day"], "row 2.*in the unit of 'Setup"),
        ("Setup (h)", "Setup (h)", [1, "5 per hour"], "'5 per hour' is not"),
        ("Setup (h)", "Setup (h)", [1, "1h30"], "'1h30' is not"),
        ("Output/h", "Output/h", [400, "9 s/unit"], "row 2.*in the unit of 'Output"),
        ("Output/h", "Output", ["5 min", "5 min"], "'5 min' is not"),
        ("Demand/h", "Demand/h", ["10 kg", "2 t"], "'2 t' is not in 'kg'"),
        ("Demand/h", "Demand/h", ["2k", "2 thousand"], "'2k' is not.*'2 thousand' is not"),
        ("Demand/h", "Demand/h", ["20+", "20 or so"], "'20\\+' is not.*'20 or so' is not"),
    ],
)
def test_doubtful_units_in_cells_are_refused(read, heading, new, cells, message):
    with pytest.raises(InputError, match=message):
        read(instead(heading, new, cells))


@pytest.mark.parametrize(
    ("heading", "new", "mapped", "notice"),
    [
        ("Demand/h", "Demand (batches/h)", "", "no unit.*'Demand .batches/h.'.*'Output/h'"),
        ("Demand/h", "Lots per hour", "demand_rate", "a batch is no unit"),
        ("Demand/h", "Bedarf (Chargen/h)", "demand_rate", "a batch is no unit"),
        ("Demand/h", "Cases per hour", "demand_rate", "not understood.*'cases'"),
        ("Output/h", "Cycle time (min/batch)", "", "a batch is no unit"),
        ("Output/h", "Minutes per run", "time_per_unit", "a batch is no unit"),
        ("Holding cost/h", "Holding cost per lot per hour", "", "a batch is no unit"),
        ("Holding cost/h", "Holding cost rate per hour", "holding_cost", "a rate is no cost"),
        ("Holding cost/h", "Lagerkostensatz", "holding_cost", "a rate is no cost"),
        ("Holding cost/h", "holding_cost ($/$/h)", "", "a rate is no cost"),
        ("Holding cost/h", "Holding cost (fraction of value)", "", "a rate is no cost"),
    ],
)
def test_a_number_that_may_count_something_else_gets_its_cause(read, heading, new, mapped, notice):
    read(instead(heading, new, [0.5, 1]), column={mapped: new} if mapped else None)
    assert re.search(notice, read.notices)


def test_batches_in_cells_and_one_fraction_beside_a_price_are_pointed_out(read):
    read(HOURLY | {"Demand/h": ["1 batch", "2 batches"]})
    assert "a batch is no unit" in read.notices
    read(HOURLY | {"Holding cost/h": [0.2, 0.2], "Unit price": [5, 90]})
    assert "a rate is no cost" in read.notices


def test_batches_throughout_and_costs_with_a_currency_raise_no_doubt(read):
    holding = "Holding cost rate ($/batch/h)"
    columns = {"Demand (batches/h)": 1, "Run rate (batches/h)": 9, holding: 1}
    read(
        columns | {"Setup (h/batch)": 1, "Setup cost per batch": 1},
        column={"holding_cost": holding},
    )
    assert not read.notices


@pytest.mark.parametrize(
    ("cell", "hours"),
    [("1 h 30 min", 1.5), ("2h15min", 2.25), ("1 min 12 s", 0.02), ("1-1/2", 1.5)],
)
def test_a_duration_may_have_two_parts(read, cell, hours):
    columns = {"Demand/h": 1, "Run rate/h": 9, "Setup (h)": cell, "Holding cost/h": 1}
    assert read(columns).setup_time[0] == pytest.approx(hours)


@pytest.mark.parametrize("cell", ["30 kg", "30 pcs", "12/2024", "2024/3", "1 d 2 h", "30 min 1 h"])
def test_a_quantity_or_a_month_is_no_duration(read, cell):
    with pytest.raises(InputError, match="column setup_time"):
        read({"Demand/h": 1, "Run rate/h": 9, "Setup (h)": cell, "Holding cost/h": 1})


@pytest.mark.parametrize(
    ("heading", "said", "unsaid"),
    [
        ("Carrying charge", "a rate is no cost", "batch"),
        ("Cost of capital", "a rate is no cost", "batch"),
        ("Lagerkosten pro Charge", "a batch is no unit", "a rate is no cost"),
    ],
)
def test_a_charge_is_a_rate_or_a_batch_by_its_place(read, heading, said, unsaid):
    columns = {"Demand/h": 1, "Run rate/h": 9, "Setup (h)": 1, heading: 0.2}
    read(columns, column={"holding_cost": heading})
    assert said in read.notices and unsaid not in read.notices


@pytest.mark.parametrize("thing", ["yard", "metre", "gallon", "widget"])
@pytest.mark.parametrize("per", ["per setup", "per batch", "/run", "per set-up", "per changeover"])
def test_cells_may_say_what_they_count(read, thing, per):
    products = read(
        "product,demand,production rate,setup time,setup cost,holding cost\n"
        f"A,70 {thing}s per day,300 {thing}s/day,0.5 days {per},$12 {per},$0.4/{thing}/day\n"
        f"B,20 {thing}s per day,100 {thing}s/day,1 day,$30 per lot,$0.1 per {thing} per day\n"
    )
    assert (products.time_unit, read.notices) == ("day", "")
    assert products.demand_rate.tolist() == [70, 20] and products.setup_time.tolist() == [0.5, 1]
    assert products.setup_cost.tolist() == [12, 30] and products.holding_cost.tolist() == [0.4, 0.1]


@pytest.mark.parametrize("cell", ["$12 per hour", "$12 per unit", "$12 per yard", "12 setups"])
def test_a_setup_cost_per_something_else_is_refused(read, cell):
    with pytest.raises(InputError, match="row 2, column setup_cost"):
        read(f"product,demand,output,setup time,setup cost,holding cost\nA,1,9,1,{cell},1")


@pytest.mark.parametrize("form", ["{}(j)", "{}_j", "{}[i]", "{}"])
def test_textbook_symbols_as_headings_need_only_their_columns(read, form):
    symbols = dict(demand_rate="d", production_rate="p", setup_time="s", holding_cost="h")
    columns = {"product": "no"} | {name: form.format(x) for name, x in symbols.items()}
    table = ",".join(columns.values()) + "\nA,3,10,0.5,2"
    with pytest.raises(InputError, match="--column") as refusal:
        read(table)
    assert "-per-" not in str(refusal.value)
    products = read(table, column=columns)
    assert products.time_unit is None
    assert [getattr(products, name)[0] for name in symbols] == [3, 10, 0.5, 2]
