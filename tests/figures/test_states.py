import pytest

from lotsched.errors import InputError
from lotsched.figures.states import figure_4_4, figure_4_5
from lotsched.plots.style import render


def test_figure_4_4_has_a_box_and_an_arrow_for_each_feeder():
    [ax] = figure_4_4(["Lathe", "Mill", "Press"]).axes
    texts = [text.get_text() for text in ax.texts]
    assert texts[:3] == ["Feeder Lathe", "Feeder Mill", "Feeder Press"]
    assert "Lathe, Mill, Press, Lathe" in texts[3]
    assert texts[4:] == ["", "", ""]  # the arrows


def test_a_feeders_name_is_not_read_as_mathematics():
    assert render(figure_4_4([r"$\no$", "B"]), "svg")


@pytest.mark.parametrize(
    "b_wait, lead_time, wanted, new_lot_starts",
    [(7, 2, 11, 11), (1, 2, 10, 10), (1, 12, 10, 13)],
    ids=["B is late", "B waits", "the new lot is late"],
)
def test_figure_4_5_draws_the_given_times(b_wait, lead_time, wanted, new_lot_starts):
    times = dict(start=1, a_wait=1, a_run_time=5, b_run_time=4)
    [ax] = figure_4_5(b_wait=b_wait, lead_time=lead_time, **times).axes
    assert ax.get_xticks().tolist() == [0, wanted]
    bottleneck = [(bar.get_x(), bar.get_width()) for bar in ax.patches[-3:]]
    assert bottleneck == [(1, 5), (wanted - 4, 4), (new_lot_starts, 5)]


@pytest.mark.parametrize("feeders", [[], ["A"], ["A", "A"]])
def test_figure_4_4_refuses_feeders_that_cannot_take_turns(feeders):
    with pytest.raises(InputError, match="two or more feeders"):
        figure_4_4(feeders)


@pytest.mark.parametrize("time", [-1, float("nan"), "soon"])
def test_figure_4_5_names_an_unfit_time(time):
    with pytest.raises(InputError, match="b_wait"):
        figure_4_5(b_wait=time)
