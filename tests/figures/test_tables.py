"""Every figure of a plant takes its table in the ways that the solvers do."""

import pandas as pd
import pytest

from lotsched import InputError, figures, read_products
from lotsched.figures.tables import columns_to_csv

FRAME = pd.DataFrame(
    {
        "product": ["Oats", "_Rye", "Barley"],
        "demand (per week)": 1,
        "output (per week)": [4, 5, 6],
        "setup time (weeks)": 1.5,
        "setup cost": 0,
        "holding cost (per week)": [80, 2, 1],
        "raw_holding_cost (per week)": 0.5,
        "delivery_sd (weeks)": 0.1,
    }
)
NUMBERS = [
    "3_1",
    "3_2",
    "3_3",
    "4_4",
    "4_6",
    "4_7",
    "4_8",
    "4_9",
    "5_1",
    "5_2",
    "5_3",
    "5_4",
    "5_5",
]


def drawn(fig):
    lines = [line.get_xydata().tolist() for ax in fig.axes for line in ax.lines]
    return lines, [text.get_text() for ax in fig.axes for text in ax.texts]


@pytest.mark.parametrize("number", NUMBERS)
def test_a_path_and_a_frame_draw_what_products_do(number, tmp_path):
    frame = FRAME[:2] if number in ("3_1", "4_7") else FRAME
    frame.to_csv(tmp_path / "plant.csv", index=False)
    draw = getattr(figures, f"figure_{number}")
    expected = drawn(draw(read_products(frame)))
    assert any(expected)
    assert drawn(draw(frame)) == drawn(draw(str(tmp_path / "plant.csv"))) == expected


def test_a_bundled_name_is_a_table_and_not_its_letters():
    _, boxes = drawn(figures.figure_4_6("mill"))
    assert [box for box in boxes if box.startswith("raw")] == ["raw A", "raw B", "raw C"]
    _, boxes = drawn(figures.figure_4_4("mill"))
    assert boxes[:3] == ["Feeder Oats", "Feeder Rye", "Feeder Barley"]
    assert drawn(figures.figure_4_4("AB")) == drawn(figures.figure_4_4(iter("AB")))
    with pytest.raises(InputError, match="shows 2 parts, not 3"):
        figures.figure_4_7("mill")


def test_figures_use_the_tables_names_and_time_unit():
    [ax] = figures.figure_5_2(FRAME, [0, 1]).axes
    assert [text.get_text() for text in ax.get_legend().get_texts()] == list(FRAME["product"])
    assert ax.get_xlabel() == "standard deviation σ (weeks)"
    assert figures.figure_5_3(FRAME, [0, 1]).axes[0].get_xlabel() == ax.get_xlabel()
    assert figures.figure_4_8(FRAME).axes[-1].get_xlabel() == "time (weeks)"


def test_a_table_with_other_spellings_of_its_names_is_drawn():
    mill = read_products("mill")
    spelt = mill.replace(aliases={"1": "Oats"})
    assert drawn(figures.figure_5_2(spelt, [0, 1])) == drawn(figures.figure_5_2(mill, [0, 1]))


def test_labelled_loads_belong_to_their_products():
    labelled = figures.figure_3_8({2: 0.2, 1: 0.4, 3: 0.4}, iter([1, 3, 1, 3, 1, 2]))
    assert drawn(labelled) == drawn(figures.figure_3_8([0.4, 0.2, 0.4]))


def test_a_tables_csv_has_plain_headings():
    heading, first, *_ = columns_to_csv(figures.table_5_2(FRAME)).splitlines()
    assert heading == "Part,load,setup_time,holding_cost,raw_holding_cost"
    assert first == "Oats,0.25,1.5,80,0.5"
