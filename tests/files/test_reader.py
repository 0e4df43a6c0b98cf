import re
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lotsched import InputError, read_products
from lotsched.files import reader, sheets
from lotsched.files.numerals import read_numbers

HEADER = "product,demand_rate,production_rate,setup_time,setup_cost,holding_cost"
CLEAN = f"{HEADER}\nOats,200,2500,0.08,1250,0.01\nRye,250,1000,0.125,30,0.1\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
ROWS = [["Oats", 200, 2500, 0.08, 1250, 0.01], ["Rye", 250, 1000, 0.125, 30, 0.1]]


def as_rows(products):
    columns = (getattr(products, column) for column in HEADER.split(",")[1:])
    return [list(row) for row in zip(products.names, *columns)]


SAVED_AS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "code page in the title": f"Übersicht\n{CLEAN}".encode("cp1252"),
    "decimal commas": f"sep=;\n{EUROPEAN}",
    "european thousands": EUROPEAN.replace("1250", "1.250").replace("2500", "2\u202f500"),
    "english thousands": CLEAN.replace("1250", '"$1,250"'),
    "headings": CLEAN.replace("demand_rate", " Demand Rate ").replace("setup_time", "SET-UP TIME"),
    "one unit": CLEAN.replace("_rate", " rate (per day)")
    .replace("_time", " time [days]")
    .replace("holding_cost", "holding_cost (daily)"),
    "title and gaps": "Plant 1, line 2\n\n" + CLEAN.replace("\n", "\r\n,,,\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "full-width digits": CLEAN.replace("0.125", "０．１２５"),
    "plural": CLEAN.replace("_cost", "_costs"),
    "symbols": CLEAN.replace("_rate", " rate (d)", 1).replace("time", "time (s)"),
    "unneeded twin": CLEAN.replace("holding_cost", "holding_cost,Demand,SKU"),
    "empty optional column": CLEAN.replace("holding_cost", "holding_cost,delivery_sd"),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_every_way_of_saving_gives_the_clean_table(read, form):
    products = read(SAVED_AS[form])
    assert read.notices == ""
    assert as_rows(products) == ROWS
    assert products.delivery_sd is None


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.125", "", "row 3, column setup_time: the value is missing"),
        ("0.125", "-1", "row 3, column setup_time: -1 is negative"),
        ("0.01", "nan", "row 2, column holding_cost: 'nan' is not a finite number"),
        ("0.01", "1e999", "row 2, column holding_cost: inf is not a finite number"),
        ("0.01", "5%", "'5%' is not a finite number"),
        ("200", "0", "row 2, column demand_rate: a product with zero demand"),
        ("200", "2000", r"105.0%.*'Oats' \(80.0%\)"),
        ("Rye", "Oats", "row 3, column product: 'Oats' is repeated from row 2"),
        ("Rye", "", "row 3, column product: the name is missing"),
        ("Rye", "R\x1bye", "control character"),
        ("0.08", "0,08", "row 2 has more cells than the header"),
        ("0.08", '"0,08"', "one decimal mark"),
        ("holding_cost", "price", "the header in row 1 lacks the column holding_cost"),
        ("setup_cost", "setup_cots", "does 'setup_cots' mean setup_cost"),
        ("setup_cost", "Setup time", "setup_time appears twice"),
        ("rate,setup_time", "rate (per day),setup_time (hours)", "one time unit"),
        ("holding_cost", "price", "headings are 'product', .*'price'.*--column.*least stock"),
        ("holding_cost", "holding_cost (% a year)", "a rate is no cost per unit"),
        ("demand_rate", "Usage,Sales", "twice, as 'Usage' and 'Sales'"),
        ("1250", "2k€", "'2k€' is not a finite number"),
        ("0.125", "30 min", "row 2, column setup_time: '0.08' has no time unit"),
        ("1250", "10²", "'10²' is not a finite number"),
        (CLEAN, HEADER, "no products"),
        (CLEAN, "", "no header row"),
    ],
)
def test_faults_are_named(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(CLEAN.replace(old, new))


def test_an_ambiguous_number_needs_the_decimal_mark(read):
    text = HEADER.replace(",", ";") + "\nOats;1;2.500;1;1;1\n"
    with pytest.raises(InputError, match="production_rate: '2.500' could mean 2.5 or 2500"):
        read(text)
    assert read(text, decimal=",").production_rate == [2500]
    assert read(text, decimal=".").production_rate == [2.5]
    assert read(text.replace(";", ",")).production_rate == [2.5]


def test_a_guessed_code_page_is_reported(read):
    assert read(CLEAN.replace("Rye", "Müsli").encode("cp1252")).names[1] == "Müsli"
    assert "Windows-1252" in read.notices
    polish = CLEAN.replace("Rye", "Żyto").encode("cp1250")
    assert read(polish, encoding="cp1250").names[1] == "Żyto"
    with pytest.raises(InputError, match="not valid utf-8"):
        read(polish, encoding="utf-8")


def test_unreadable_files(read, tmp_path):
    with pytest.raises(InputError, match="no such file; the bundled tables"):
        read_products(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="cannot be read"):
        read_products(tmp_path)
    with pytest.raises(InputError, match="not a readable xlsx"):
        read(b"PK\x03\x04 cut short")


def test_size_limits(read, monkeypatch):
    monkeypatch.setattr(reader, "MAX_PRODUCTS", 1)
    with pytest.raises(InputError, match="limit of 1 products"):
        read(CLEAN)
    monkeypatch.setattr(sheets, "MAX_BYTES", 10)
    with pytest.raises(InputError, match="larger than the limit"):
        read(CLEAN)


@given(st.lists(st.integers(0, 10**11), min_size=1), st.sampled_from([".,", ",.", ", ", ".'"]))
def test_numbers_survive_any_convention(cents, marks):
    cells = [f"{x / 100:,.2f}".translate(str.maketrans(".,", marks)) for x in cents]
    assert read_numbers(cells, str, None, False) == [x / 100 for x in cents]


def test_any_currency_will_do():
    signs = [c for c in map(chr, range(0x20000)) if unicodedata.category(c) == "Sc"]
    signs += ["R$", "US$", "S$", "EUR", "CHF", "kr", "zł", "Kč", "円"]
    cells = [form.format(sign) for sign in signs for form in ("{}12.5", "{} 12.5", "12.5 {}")]
    assert set(read_numbers([*cells, "Rs. 12.5"], str, None, False)) == {12.5}
    assert read_numbers(["₹1,20,000.50"], str, None, False) == [120000.5]


@pytest.mark.parametrize(
    ("old", "new", "notice"),
    [
        ("setup_cost", "min_lot", "columns ignored: 'min_lot'.*setup costs are taken as zero"),
        ("setup_cost", "Setup cost per hour", "ignored: 'Setup cost per hour'.*taken as zero"),
        ("setup_cost", "Annual setup cost", "ignored: 'Annual setup cost'.*taken as zero"),
        ("1250,0.01", "£1250,€0.01", "the currencies £, € are not converted"),
    ],
)
def test_what_could_change_the_answer_is_said(read, old, new, notice):
    assert read(CLEAN.replace(old, new)).names == ("Oats", "Rye")
    assert re.search(notice, read.notices)


def test_an_exact_name_wins_unless_the_user_says_otherwise(read):
    text = "SKU,Demand,Cycle time," + CLEAN.replace("\nO", "\na,7,1,O").replace("\nR", "\nb,9,1,R")
    assert as_rows(read(text)) == ROWS
    assert "columns ignored: 'SKU', 'Demand', 'Cycle time'" in read.notices
    products = read(text, column={"demand_rate": "demand", "product": "SKU"})
    assert (products.names, products.demand_rate.tolist()) == (("a", "b"), [7, 9])
    assert "'demand_rate'" in read.notices


@pytest.mark.parametrize(
    ("column", "message"),
    [
        ("setup_cost=Kosten", "lacks the column 'Kosten'; its headings are"),
        ("price=product", "'price' is no column"),
        ("setup_cost", "NAME=HEADING"),
        (["product=a", "product=b"], "each column once"),
    ],
)
def test_a_faulty_mapping_is_refused(read, column, message):
    with pytest.raises(InputError, match=message):
        read(CLEAN, column=column)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("delivery_sd", ("1", "")), ("delivery_sd", ("1", "soon")), ("delivery_sd,delivery_sd", "11")],
)
def test_faulty_delivery_columns_block_only_those_who_need_them(read, heading, cells):
    text = "".join(f"{a},{b}\n" for a, b in zip(CLEAN.splitlines(), (heading, *cells)))
    with pytest.raises(InputError, match="delivery_sd"):
        read(text)
    assert as_rows(read(text, deliveries=False)) == ROWS
    assert "the delivery columns cannot be read" in read.notices
    assert as_rows(read(text.replace("delivery_sd", "Lead time SD"))) == ROWS


def test_a_name_may_start_with_a_tilde(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "~products.csv").write_text(CLEAN, encoding="utf-8")
    assert as_rows(read_products("~products.csv")) == ROWS


@pytest.mark.parametrize(
    ("cell", "value"),
    [("3/4", 0.75), ("1 1/2", 1.5), ("1 / 240", 1 / 240), ("½", 0.5), ("2¼", 2.25), ("7/2", 3.5)],
)
@pytest.mark.parametrize("table", [CLEAN, EUROPEAN])
def test_a_fraction_is_a_number(read, table, cell, value):
    assert read(re.sub("0.125", cell, table)).setup_time[1] == value
    assert not read.notices


@pytest.mark.parametrize("cell", ["1/0", "03/04", "1/2/2024", "1 200/8", "/4", "½½"])
def test_what_only_resembles_a_fraction_is_refused(read, cell):
    with pytest.raises(InputError, match="row 3, column setup_time: .* is not a finite number"):
        read(CLEAN.replace("0.125", cell))


@pytest.mark.parametrize("corner", ["", "Product"])
@pytest.mark.parametrize("separator", ",;")
def test_products_in_columns_are_called_that(read, corner, separator):
    columns = zip([corner, *HEADER.split(",")[1:]], *ROWS)
    with pytest.raises(InputError, match="must be in rows") as refusal:
        read("Title\n" + "\n".join(separator.join(map(str, cells)) for cells in columns))
    assert "--column" not in str(refusal.value)


def refusal(read, table, **options):
    with pytest.raises(InputError) as caught:
        read(table, **options)
    return str(caught.value)


def test_one_message_names_every_option_that_is_missing(read):
    table = "Item;Demand;Output;Setup (min);Holding cost p.a.\nA;100;2.500;30;2\n"
    message = refusal(read, table)
    assert re.findall(r"--[a-z-]+", message) == [
        "--time-unit",
        "--hours-per-day",
        "--days-per-year",
        "--decimal",
    ]
    products = read(table, time_unit="day", hours_per_day=8, days_per_year=250, decimal=",")
    assert as_rows(products) == [["A", 100, 2500, 0.0625, 0, 0.008]]


def test_missing_columns_come_with_the_working_time_that_they_will_need(read):
    table = "Artikel;Bedarf pro Tag;Stück pro Tag;Rüstzeit (min);Lager pro Jahr\nA;1;9;30;2\n"
    message = refusal(read, table)
    assert "--column" in message and "--hours-per-day and --days-per-year" in message
    assert "--hours" not in refusal(read, table, hours_per_day=8)


def test_one_message_names_every_faulty_cell_and_heading(read):
    table = CLEAN.replace("holding_cost", "price").replace("setup_cost", "setup_cots")
    message = refusal(read, table.replace("0.08", "").replace("250,", "-1,") + "Rye,1,x,1,1,1")
    for fault in (
        "lacks the column holding_cost",
        "does 'setup_cots' mean",
        "row 2, column setup_time: the value is missing",
        "row 3, column demand_rate: -1 is negative",
        "row 4, column product: 'Rye' is repeated",
        "row 4, column production_rate: 'x' is not",
    ):
        assert fault in message


def test_a_flood_of_faults_is_cut_short(read):
    message = refusal(read, HEADER + "".join(f"\nP{i},1,900,,1,1" for i in range(50)))
    assert message.count("is missing") == 10 and "40 more" in message


def test_a_guessed_delivery_column_is_dropped_without_the_named_one(read):
    table = f"{HEADER},raw_holding_cost,Lead time SD\nOats,200,2500,0.08,75,0.01,0.005,n/a"
    products = read(table)
    assert (products.raw_holding_cost.tolist(), products.delivery_sd) == ([0.005], None)
