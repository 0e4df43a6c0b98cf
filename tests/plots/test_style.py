import io

import matplotlib.style
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from matplotlib.text import Text

from lotsched import schedule
from lotsched.plots.diagrams import stock_curve
from lotsched.plots.schedule import plot_schedule
from lotsched.plots.style import render, subplots


def test_a_figure_with_a_solved_layout_always_gives_the_same_bytes():
    def draw():
        fig, axes = subplots(4, height=4.45, sharex=True, height_ratios=[0.5, 1.3, 1, 1])
        for ax in axes:
            stock_curve(ax, [(1, 3), (3, -1)])
        return fig

    # Figures that are alive together lie at different addresses, which sways the layout solver.
    figures = [draw() for _ in range(8)]
    assert len({render(fig, "svg") for fig in figures}) == 1


@pytest.mark.parametrize("style", ["default", "dark_background", "ggplot", "Solarize_Light2"])
def test_labels_stand_out_from_the_ground_in_a_users_style(style):
    timed = schedule("baker", sequence=["1", "2", "3", "4"], slowdown=True)
    with matplotlib.style.context(style):
        fig = plot_schedule(timed)
        picture = imread(io.BytesIO(render(fig, "png")))
    ground = picture[0, 0, :3].mean()
    labels = [text for text in fig.findobj(Text) if text.get_text() and text.get_visible()]
    assert len(labels) > 10
    for label in labels:
        assert abs(np.mean(to_rgb(label.get_color())) - ground) > 0.3, label
