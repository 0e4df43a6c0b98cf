import pytest

from lotsched import InputError
from lotsched.figures.deliveries import figure_4_1, figure_4_2, figure_4_3


def places(figure):
    return {text.get_text(): text.get_position() for text in figure.axes[0].texts}


def test_every_feeder_has_a_box_and_the_bottleneck_stands_in_their_middle():
    boxes = places(figure_4_1(5))
    rows = [boxes[f"Feeder {k}"][1] for k in range(1, 6)]
    assert len(set(rows)) == 5 and "Feeder 6" not in boxes
    assert boxes["Bottleneck"][1] == sum(rows) / 5
    assert "Feeder $n$" in places(figure_4_1())


def test_late_parts_shift_both_runs():
    bars = figure_4_2(run_times=[2, 7], delay=0.5).axes[0].patches
    assert [(x.get_x(), x.get_width()) for x in bars] == [(0, 2), (2, 7), (0.5, 2), (2.5, 7)]


def test_each_feeder_stands_beside_its_own_suppliers():
    boxes = places(figure_4_3([3, 1, 2]))
    assert sum(label.startswith("Machine") for label in boxes) == 6
    assert boxes["Feeder $i$"][1] == boxes["Machine $il$"][1]
    assert boxes["Feeder $k$"][1] == boxes["Machine $kj$"][1]


@pytest.mark.parametrize(
    ("draw", "data"),
    [
        *((figure_4_1, {"feeders": x}) for x in (0, 2.5, 13, "three")),
        *((figure_4_2, {"run_times": x}) for x in ([1], [1, -1], [1, float("nan")], 3)),
        *((figure_4_2, {"delay": x}) for x in (0, -1, None)),
        *((figure_4_3, {"suppliers": x}) for x in ([], [0], [5], [1.5], [1] * 5, 2)),
    ],
)
def test_unfit_data_is_refused_by_name(draw, data):
    with pytest.raises(InputError, match=next(iter(data))):
        draw(**data)
