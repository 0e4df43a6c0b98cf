"""One look for every figure, without touching Matplotlib's global settings."""

import io
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

# Okabe and Ito's palette, safe for colour-blind readers.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#CC79A7",
    "#56B4E9",
    "#666666",
)
COLOURS = (BLUE, ORANGE, GREEN, PURPLE, RED, SKY)
WIDTH = 7.2


def ink() -> str:
    """The colour of text in the present style: black, unless the user chose another."""
    return mpl.rcParams["text.color"]


def paper() -> str:
    """The colour of the ground in the present style."""
    return mpl.rcParams["axes.facecolor"]


def subplots(rows: int = 1, columns: int = 1, *, height: float = 3.2, **options: Any) -> Any:
    """Like pyplot.subplots. Ground and labels both follow the user's style, so that they match."""
    fig = Figure(figsize=(WIDTH, height), layout="constrained")
    axes = fig.subplots(rows, columns, **options)
    for ax in fig.axes:
        ax.set_prop_cycle(color=COLOURS)
        ax.spines[["top", "right"]].set_visible(False)
    return fig, axes


def render(fig: Figure, format: str) -> bytes:
    """The figure as a file's contents. An SVG has no date or random ids, so builds repeat."""
    if engine := fig.get_layout_engine():
        # The layout solver's last digits vary between runs, and the SVG's ids depend on them.
        engine.execute(fig)
        fig.set_layout_engine(None)  # unlike "none", this spares savefig a trial drawing
        for ax in fig.axes:
            ax.set_position(Bbox(ax.get_position(original=True).get_points().round(5)))
    file = io.BytesIO()
    metadata = {"Date": None, "Creator": None} if format == "svg" else None
    with mpl.rc_context({"svg.hashsalt": "lotsched"}):
        fig.savefig(file, format=format, metadata=metadata, dpi=150)
    return file.getvalue()
