import warnings

import pytest
from matplotlib.font_manager import fontManager

from lotsched import InputError, Products, schedule
from lotsched.plots.schedule import plot_schedule
from lotsched.plots.style import render, subplots
from lotsched.studies.random_plants import random_plant


def test_names_stay_text_on_given_axes():
    names = ["$x_$", "_a", "<b>"]
    products = Products(
        demand_rate=1, production_rate=9, setup_time=1, holding_cost=[90, 1, 1], names=names
    )
    figure, axes = subplots(2)
    assert plot_schedule(schedule(products, sequence=names, slowdown=True), axes) is figure
    assert b"<b>" not in render(figure, "svg")
    for ax in axes:
        assert [label.get_text() for label in ax.get_yticklabels()] == names
    assert "demand rate" in [text.get_text() for text in axes[0].get_legend().get_texts()]


def test_the_labels_of_a_hundred_products_do_not_overlap():
    products = random_plant(0, count=100)
    figure = plot_schedule(schedule(products, sequence=products.names))
    figure.get_layout_engine().execute(figure)
    for ax in figure.axes:
        boxes = [label.get_window_extent() for label in ax.get_yticklabels()]
        assert not any(a.overlaps(b) for a, b in zip(boxes, boxes[1:]))


def drawn(name):
    """The axes of the stock curves, and all warnings up to the finished picture."""
    products = Products(
        demand_rate=1, production_rate=9, setup_time=1, holding_cost=1, names=["a", name]
    ).replace(time_unit="$x_$")
    with warnings.catch_warnings(record=True, action="always") as caught:
        figure = plot_schedule(schedule(products, sequence=products.names))
        render(figure, "png")
    return figure.axes[1], [str(warning.message) for warning in caught]


def test_a_name_outside_the_usual_font_is_drawn_in_another():
    ax, hints = drawn("ⓐ")  # Matplotlib ships it in STIX, but not in DejaVu Sans
    label = ax.get_yticklabels()[1]
    assert (label.get_text(), len(label.get_family()), hints) == ("ⓐ", 2, [])
    assert ax.get_xlabel() == "time ($x_$)"


def test_a_name_in_no_font_gives_one_hint(monkeypatch):
    usual = [font for font in fontManager.ttflist if font.name == "DejaVu Sans"]
    monkeypatch.setattr(fontManager, "ttflist", usual)
    ax, [hint] = drawn("小麦")
    assert ax.get_yticklabels()[1].get_text() == "no. 2" and "install a font" in hint


def test_a_table_is_no_schedule():
    with pytest.raises(InputError, match="a result of lotsched.schedule"):
        plot_schedule("baker")
