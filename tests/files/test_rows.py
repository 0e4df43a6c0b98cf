import random

import pytest

from lotsched import InputError

HEADER = "product,demand_rate,production_rate,setup_time,setup_cost,holding_cost,notes\n"
OATS, RYE = "Oats,200,2500,0.08,75,0.01", "Rye,250,1000,0.04,30,0.1"
BARLEY = "Barley,100,500,0.02,25,0.04"
TABLE = f"{HEADER}{OATS}\n{RYE}\n{BARLEY}\n"
NAMES = ("Oats", "Rye", "Barley")


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("notes", [('"rush', "", ""), ('"', '"', ""), ('"a', 'pipe 3"', "b")])
def test_a_quote_that_swallows_rows_is_caught(read, separator, notes):
    text = HEADER + "".join(f"{row},{note}\n" for row, note in zip((OATS, RYE, BARLEY), notes))
    with pytest.raises(InputError, match="row 2: an open quote"):
        read(text.replace(",", separator))


@pytest.mark.parametrize(
    "note", ['"two lines,\n1, 2 or 3"', '3" pipe', "12", '"a,1,2,3,4,5"', '"sizes\n1,2,3,4,5"']
)
def test_honest_notes_pass(read, note):
    assert read(f"{HEADER}{OATS},{note}\n{RYE},\n{BARLEY},\n").names == NAMES
    assert read.notices.endswith("columns ignored: 'notes'") and "|" not in read.notices


@pytest.mark.parametrize(
    "row",
    ["Oats,1,200,2500,0.08,75,0.01", "Oats,200,2500,0,08,75,0.01", "Oats,200,2500,1,75,2,5,"],
)
def test_a_shifted_row_is_named(read, row):
    read(TABLE.replace(OATS, row))
    assert "check row 2: a comma in a number" in read.notices


def test_a_number_as_the_only_note_is_no_shift(read):
    assert read(TABLE.replace(RYE, "Rye,250,900,0.04,30,0.1,2024")).production_rate[1] == 900


def test_a_row_that_may_be_shifted_is_read_as_it_stands(read):
    products = read(f"{HEADER}A,200,2500,1,75,1\nB,250,1000,1,30,5,2\nC,100,500,1,25,2\n")
    assert products.holding_cost.tolist() == [1, 5, 2] and "check row 3" in read.notices


@pytest.mark.parametrize("last", ["min_lot", "delivery_sd"])
@pytest.mark.parametrize("row", ["Oats,1,200,25000,0.08,75,0.01", "Oats,200,2,500,0.08,75,0.01"])
def test_a_shift_into_a_last_column_of_numbers_is_pointed_out(read, last, row):
    table = f"{HEADER.replace('notes', last)}{row}\n{RYE},2\n{BARLEY},1\n"
    try:
        read(table)
        said = read.notices
    except InputError as error:  # the shifted row may overload the machine
        said = str(error)
    assert "check row 2:" in said


def test_sound_rows_of_whole_numbers_are_not_taken_for_shifted(read):
    rng = random.Random(0)
    for _ in range(30):
        rows = [
            f"P{i},{rng.randint(100, 400)},{rng.randint(4000, 9000)},{rng.randint(1, 8)},"
            f"{rng.randint(20, 300)},{rng.randint(1, 9)},{rng.randint(50, 500)}"
            for i in range(5)
        ]
        read(HEADER.replace("notes", "min_lot") + "\n".join(rows))
        assert "check row" not in read.notices


@pytest.mark.parametrize(
    "row",
    [
        "Average,183,1333,0.047,43,0.05",
        "Grand Total:,550,,,,",
        "Summe,550,4000,0.14,130,0.15",
        "合計,550",
        "Plant total,550,4000,0.14,130,0.15",
        "Plant average,183,1333,,,",
        "Total of last year,999,,,,",
        "Max,250,2500,0.08,75,0.1",
        "Min.,100,500,0.02,25,0.01",
        "Maximum,250,2500,,,",
        "Weighted average,550,1455,0.051,45.5,0.056",
        "Total,550,4000,0.14,130,9",
        "Total,550,0,0,0,0",
        "Total line 1,550,,,,",
        "Plant total,560,-,-,-,-",
        "Total,600,4000,0.1,130,0.15",  # two are rounded to one digit
        "Total,900,4000,0.14,130,0.15",  # one demand has changed since
        "Total,520,3700,0.13,140,0.16",  # all has changed a little
        "Total,450,3500,0.12,105,0.11",  # the last product is new
        "Total,300,3000,0.1,100,0.05",  # the second is
        "Source: ERP export, 2024",
        "* estimated",
        "\nConfidential",
        "All costs are estimates, says finance",
        ",,,,,,see the other file",
    ],
)
def test_totals_and_notes_are_skipped_aloud(read, row):
    assert read(TABLE + row).names == NAMES
    assert "skipped as a total or a note: row" in read.notices


@pytest.mark.parametrize(
    "row",
    [
        "Keskiarvo,183,1333,0.047,43,0.05",
        "Total Care,1,90,1,1,1",
        "Total Care,100,500,0.02,25,0.04",  # the twin of Barley
        "Total Care,560,4000,0.14,130,0.15",  # near the sums
        "Plant average,183,1333,.047,43,.05",
        "Max,1,90,1,1,1",
        "Max,550,4000,0.14,130,0.15",  # the sums, and not the maxima
        "Min,250,2500,0.08,75,0.1",  # the maxima
    ],
)
def test_a_doubtful_total_is_kept_and_pointed_out(read, row):
    assert len(read(TABLE + row)) == 4
    assert "may be a total or average: row 5" in read.notices


@pytest.mark.parametrize(
    "row", ["Corn", "Corn,5", "\nBest white flour,a,b,c,d,e", "Total Care,1,90,,1,1"]
)
def test_other_odd_rows_are_refused(read, row):
    with pytest.raises(InputError, match="row [56]"):
        read(TABLE + row)


@pytest.mark.parametrize("name", ["Summa", "Mean", "Total", "平均"])
@pytest.mark.parametrize("place", range(3))
def test_a_name_alone_makes_no_total(read, name, place):
    products = read(TABLE.replace(NAMES[place], name))
    assert products.names[place] == name and products.demand_rate.tolist() == [200, 250, 100]
    assert "may be a total" in read.notices


@pytest.mark.parametrize(
    "rows",
    [
        "A,100,900,1,5,1\nMean,200,900,1,9,4\nB,300,900,1,5,1",
        "A,100,900,1,5,1\nMean,100,900,1,5,1\nB,100,900,1,5,1",
        "A,100,900,0.5,0,0.1\nSumma,100,900,1.5,0,2.4\nB,200,900,1,5,1",
    ],
)
def test_nor_does_a_number_that_agrees_by_chance(read, rows):
    assert len(read(HEADER + rows)) == 3


def test_a_product_like_the_others_is_never_taken_for_a_stale_total(read):
    rng = random.Random(0)
    for _ in range(200):
        names = [*"ABCD"[: rng.randint(2, 4)], "Summa"]
        rows = [
            f"{name},{rng.randint(1, 30) * 10},{rng.randint(2, 9) * 1000},{rng.randint(1, 4)},"
            f"{rng.randint(1, 9) * 10},{rng.randint(1, 90) / 100}"
            for name in names
        ]
        assert read(HEADER + "\n".join(rows)).names == tuple(names)


@pytest.mark.parametrize("european", [False, True])
def test_subtotals_and_a_total_on_top_are_skipped_beside_a_product_named_summa(read, european):
    rows = [
        "Total,550,4000,0.14,130,0.15",
        OATS,
        RYE,
        "Subtotal,450,3500,0.12,105,0.11",
        "Average,225,1750,0.06,52.5,0.055",
        BARLEY,
        "Subtotal,100,500,0.02,25,0.04",
        "Summa,10,900,0.5,20,0.3",
        "Grand total,560,4900,0.64,150,0.45",
    ]
    table = HEADER + "\n".join(rows)
    if european:
        table = table.replace(",", ";").replace(".", ",")
    assert read(table).names == (*NAMES, "Summa")


def test_a_total_without_a_name_is_skipped_whatever_its_numbers(read):
    lines = [f"line,{HEADER.strip()}", f"1,{OATS}", f"1,{RYE}", "Total,,7,70,7,7,7"]
    assert read("\n".join(lines)).names == NAMES[:2]


@pytest.mark.parametrize(
    "rows",
    [
        "Lime,90,900,1,5,2\nTotal Lime,90,900,1,5,2\nPlum,70,800,2,6,1\nTotal Plum,70,800,2,6,1",
        "Gel Red,50,900,1,5,2\nGel Blue,150,900,1,5,2\nGel Total,100,900,1,5,2",
        "Small,40,400,1,20,2\nLarge,60,600,1,30,3\nMax,96,960,2,50,5",
        "Small,40,400,1,20,2\nMax,40,400,1,20,2",
    ],
)
def test_no_product_is_dropped_for_its_name(read, rows):
    products, lines = read(HEADER + rows), [line.split(",") for line in rows.split("\n")]
    assert list(products.names) == [line[0] for line in lines]
    assert products.demand_rate.tolist() == [float(line[1]) for line in lines]
    assert "may be a total" in read.notices and "skipped" not in read.notices


def test_exact_sums_under_long_names_are_skipped_wherever_they_stand(read):
    care = "Total Care,10,900,0.5,20,0.3"
    rows = ["Plant total,560,4900,0.64,150,0.45", OATS, RYE, BARLEY, care]
    assert read(HEADER + "\n".join(rows)).names == (*NAMES, "Total Care")
    rows = [care, OATS, RYE, "Total line 1,450,3500,0.12,105,0.11", BARLEY, rows[0]]
    assert read(HEADER + "\n".join(rows)).names == ("Total Care", *NAMES)


def test_a_full_row_with_a_longer_name_is_a_product_however_like_the_others(read):
    rng = random.Random(1)
    for _ in range(100):
        names = ["A", "Total A", "B", "Average Joe", "Sum of Parts"]
        rng.shuffle(names)
        # No setup time is the sum of others, but twins and means abound.
        rows = [f"{name},{rng.randint(1, 3)},90,1,{rng.randint(1, 3)},1" for name in names]
        assert read(HEADER + "\n".join(rows)).names == tuple(names)
