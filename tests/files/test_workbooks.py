import datetime
import io
import re
import tracemalloc
import zipfile

import openpyxl
import pytest

from lotsched import InputError

TABLE = [
    ["Title"],
    [],
    ["product", "demand_rate", "production_rate", "setup_time", "setup_cost", "holding_cost"],
    ["Oats", 200, 2500, 0.08, 1250, 0.01],
    ["Rye", 250, 1000, 0.125, 30, 0.1],
]


@pytest.fixture
def book():
    book = openpyxl.Workbook()
    for row in TABLE:
        book.active.append(row)
    return book


def saved(book, old=b"", new=b""):
    """The workbook's bytes, after a change to its XML."""
    file, changed = io.BytesIO(), io.BytesIO()
    book.save(file)
    with zipfile.ZipFile(file) as source, zipfile.ZipFile(changed, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b" />", b"/>").replace(old, new))
    return changed.getvalue()


def test_visible_sheets_come_first(read, book):
    book.create_sheet("notes", 0).append(["hello"])
    assert read(saved(book)).names == ("Oats", "Rye") and not read.notices
    copy = book.copy_worksheet(book["Sheet"])
    copy["A4"] = "Corn"
    with pytest.raises(InputError, match="sheets 'Sheet' and 'Sheet Copy'"):
        read(saved(book))
    book["Sheet"].sheet_state = "veryHidden"
    assert read(saved(book)).names[0] == "Corn" and "hidden sheet 'Sheet'" in read.notices
    book.remove(copy)
    assert read(saved(book)).names[0] == "Oats" and "comes from the hidden" in read.notices


def test_a_hidden_row_counts_aloud(read, book):
    book.active.row_dimensions[5].hidden = True
    assert len(read(saved(book))) == 2
    assert "hidden, but read like the others: row 5" in read.notices


@pytest.mark.parametrize(
    ("value", "style", "name"),
    [
        (7, "00000", "00007"),
        (1.1, "0.00", "1.10"),
        (1.25, "General", "1.25"),
        (4006381333931, "0", "4006381333931"),
        (12034, "000\\-000", "012-034"),
        (7, '"P-"000', "P-007"),
        (12345, "#,##0", "12,345"),
    ],
)
def test_names_read_as_shown_and_numbers_as_stored(read, book, value, style, name):
    book.active["A4"] = value
    book.active["A4"].number_format = book.active["D5"].number_format = style
    products = read(saved(book))
    assert (products.names[0], products.setup_time[1]) == (name, 0.125)


def test_durations_are_working_time(read, book):
    book.active["D4"], book.active["D5"] = datetime.timedelta(hours=26), datetime.time(0, 30)
    with pytest.raises(InputError, match="holds durations.*--time-unit"):
        read(saved(book))
    with pytest.raises(InputError, match="--hours-per-day"):
        read(saved(book), time_unit="day")
    assert read(saved(book), time_unit="day", hours_per_day=8).setup_time.tolist() == [3.25, 0.0625]


@pytest.mark.parametrize(
    ("cell", "value", "style", "message"),
    [
        ("F4", 0.2, "0%", "row 4, column holding_cost: '20%'.*a rate is no cost per unit"),
        ("D4", "=1/8", "General", "row 4, column setup_time: '=1/8'.*open the workbook"),
        ("A5", "=A4", "General", "row 5, column product: '=A4' was never calculated"),
        ("D4", datetime.date(2024, 1, 8), "d-mmm", "row 4, column setup_time: '2024-01-08"),
        ("D4", datetime.time(1), "h:mm", "row 5, column setup_time: this must be a duration"),
        ("E4", datetime.time(1), "h:mm", "row 4, column setup_cost: this must be a number"),
    ],
)
def test_cells_that_are_no_plain_numbers_are_named(read, book, cell, value, style, message):
    book.active[cell] = value
    book.active[cell].number_format = style
    with pytest.raises(InputError, match=message):
        read(saved(book))


def test_a_formula_counts_with_its_saved_value_but_not_with_a_placeholder(read, book):
    book.active["D4"] = "=1/8"
    assert read(saved(book, b"</f><v/>", b"</f><v>0.125</v>")).setup_time[0] == 0.125
    with pytest.raises(InputError, match="never calculated"):
        read(saved(book, b"</f><v/>", b"</f><v>0</v>"))


def test_far_off_formatting_takes_no_room(read, book):
    for row in (*range(1, 1000), 1_000_000):
        book.active.cell(row, 16_384).number_format = "0.0"
    data = saved(book)
    tracemalloc.start()
    products = read(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    # Reading reserves the largest file's 50 MB. Padded rows would take 130 MB.
    assert len(products) == 2 and peak < 55e6


def test_a_damaged_sheet_is_refused(read, book):
    with pytest.raises(InputError, match="not a readable xlsx"):
        read(saved(book, b"</sheetData>", b""))


def test_a_time_unit_in_the_number_format_counts(read, book):
    for row in (4, 5):
        book.active[f"B{row}"].number_format = '0 "pcs/h"'
        book.active[f"D{row}"].number_format = '0.0 "min"'
    assert read(saved(book)).setup_time == pytest.approx([0.08 / 60, 0.125 / 60])


@pytest.mark.parametrize(
    ("style", "name"), [(r"00\.000", "01.007"), ('0"."000', "1.007"), ('0"%"', "1007%")]
)
def test_quoted_signs_in_a_format_are_plain_text(read, book, style, name):
    book.active["A4"], book.active["A4"].number_format = 1007, style
    assert read(saved(book)).names[0] == name


def rewritten(data, change):
    """The workbook with `change(name, text)` applied to each part."""
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(changed, "w") as target:
        for name in source.namelist():
            target.writestr(name, change(name, source.read(name).decode()))
    return changed.getvalue()


@pytest.mark.parametrize(
    ("flag", "refused"),
    [
        ('fullCalcOnLoad="1"', True),
        ('fullCalcOnLoad="true"', True),
        ("fullCalcOnLoad = 'True'", True),
        ('fullCalcOnLoad="&#49;"', True),
        ('calcCompleted="false"', True),
        ('fullCalcOnLoad="false"', False),
        ("", False),
    ],
)
def test_a_zero_is_a_placeholder_however_the_flag_is_spelt(read, book, flag, refused):
    book.active["D4"] = "=1-1"
    data = saved(book, b"</f><v/>", b"</f><v>0</v>")
    data = rewritten(data, lambda _, text: text.replace('fullCalcOnLoad="1"', flag))
    if refused:
        with pytest.raises(InputError, match="never calculated"):
            read(data)
    else:
        assert read(data).setup_time[0] == 0


def test_escaped_line_breaks_are_spaces(read, book):
    book.active["A4"] = "Oat_x000D_\nflakes"
    book.active["A5"] = "box_x1200_a"
    book.active["D3"] = "Setup_x000d__x000a_time (in_x000D_\ndays)"
    products = read(saved(book))
    assert (products.names, products.time_unit) == (("Oat flakes", "box_x1200_a"), "day")


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        ("xl/styles.xml", "<fill>.*?</fill>", "<fill/>"),
        ("xl/styles.xml", 'rgb="00000000"', 'rgb="black"'),
        ("xl/styles.xml", "<fonts.*</fonts>", ""),
        ("xl/styles.xml", "<cellXfs.*</cellXfs>", "<cellXfs/>"),
        ("xl/styles.xml", ".+", ""),
        ("docProps/core.xml", r"\d{4}-\d\d-\d\dT", "yesterday"),
    ],
)
def test_odd_styles_and_properties_do_no_harm(read, book, part, old, new):
    def change(name, text):
        if name == part:
            text, count = re.subn(old, new, text)
            assert count
        return text

    book.active["D5"].number_format = "0.0"
    assert read(rewritten(saved(book), change)).setup_time.tolist() == [0.08, 0.125]


def test_a_strict_workbook_is_read_with_its_formats(read, book):
    def strict(_, text):
        usual = r"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/"
        return re.sub(usual, r"http://purl.oclc.org/ooxml/\1/", text)

    book.active["A4"], book.active["A4"].number_format = 7, "000"
    assert read(rewritten(saved(book), strict)).names == ("007", "Rye")


def test_a_quoted_percent_sign_leaves_a_cost_as_it_is_but_is_pointed_out(read, book):
    book.active["F4"].number_format = '0.00"%"'
    assert read(saved(book)).holding_cost[0] == 0.01
    assert "a rate is no cost" in read.notices


def test_names_that_a_format_rounds_to_one_are_read_as_stored(read, book):
    for cell, value in (("A4", 1.1), ("A5", 1.2)):
        book.active[cell], book.active[cell].number_format = value, "0"
    assert read(saved(book)).names == ("1.1", "1.2")
