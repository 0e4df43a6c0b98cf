"""Our own figures of the iteration."""

from collections.abc import Mapping
from itertools import pairwise

from matplotlib.figure import Figure

from lotbook.chapters.planning.experiments import Path
from lotsched.plots.diagrams import network
from lotsched.plots.style import BLUE, GREY, ORANGE, subplots


def loop() -> Figure:
    """The steps of section 5.1.2."""
    fig, ax = subplots(height=2.2)
    start, price, cycles = "start with\nno delays", "price θ\nby (4)", "cycles T\nby (3)"
    offsets, delays = "offsets d\nby the newsvendor rule", "expected\ndelays τ"
    nodes: dict[str, tuple[float, float, str]] = {
        start: (0, 1, GREY),
        price: (1, 1, BLUE),
        cycles: (2.2, 1, BLUE),
        offsets: (2.2, 0, ORANGE),
        delays: (1, 0, ORANGE),
    }
    network(ax, nodes, pairwise([start, price, cycles, offsets, delays, price]))
    return fig


def convergence(paths: Mapping[str, Path]) -> Figure:
    """How far the first eight rounds are from the least cost."""
    fig, ax = subplots(height=2.6)
    for (name, path), style in zip(paths.items(), ("o-", "s--", "^-.")):
        ax.semilogy(range(1, 9), path.excess[:8], style, label=name)
    ax.set(xlabel="round", ylabel="cost / optimum − 1", ylim=(2e-11, 1))
    ax.yaxis.set_major_formatter("{x:g}")
    ax.minorticks_off()
    ax.legend()
    return fig
