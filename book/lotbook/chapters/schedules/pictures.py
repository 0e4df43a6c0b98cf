"""Our figures of short cycles, of blocks and windows, and of what the devices save."""

from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np
from matplotlib.figure import Figure

from lotbook.chapters.schedules.survey import Survey
from lotsched import lower_bound, studies
from lotsched.models.cycles import common_cycle, independent
from lotsched.plots.style import BLUE, GREEN, GREY, ORANGE, RED, ink, subplots
from lotsched.products import Array, Products
from lotsched.scheduling.timing import Timing


def cost_against_runs(problems: Mapping[str, Sequence[Timing]]) -> Figure:
    fig, axes = subplots(1, len(problems), height=2.8)
    for ax, (name, cycles) in zip(axes, problems.items()):
        runs, costs = [len(x.spare) for x in cycles], [x.cost for x in cycles]
        ax.plot(runs, costs, "o-", drawstyle="steps-post", ms=4, label="best cycle found")
        ax.axhline(lower_bound(name, blocking=True), color=GREY, ls="--", label="lower bound")
        ax.set(title=name.capitalize(), xlabel="runs in a cycle")
        ax.xaxis.get_major_locator().set_params(integer=True)
    axes[0].set_ylabel("cost per unit of time")
    axes[-1].legend()
    return fig


def blocks_and_windows(pair: Products) -> Figure:
    """Two products in their ideal cycles, and in alternation."""
    alternating = common_cycle(pair)
    panels = {
        f"Ideal cycles: cost {lower_bound(pair):.2f}": independent(pair).cycle_time,
        f"Alternation: cost {alternating.cost:.2f}": alternating.cycle_time,
    }
    fig, axes = subplots(2, height=3.1, sharex=True)
    for ax, (title, cycle) in zip(axes, panels.items()):
        block = pair.setup_time + pair.load * cycle
        starts = np.arange(5)[:, None] * cycle + [0, block[0]]
        for i, colour in enumerate((BLUE, ORANGE)):
            ax.broken_barh([(x, block[i]) for x in starts[:, i]], (i - 0.35, 0.7), color=colour)
        for one, two in product(*starts.T):
            begin, end = max(one, two), min(one + block[0], two + block[1])
            if begin < end - 1e-9:
                ax.axvspan(begin, end, facecolor="none", edgecolor=RED, hatch="////", lw=0.8)
        arrow = dict(arrowstyle="<->", shrinkA=0, color=ink())
        ax.annotate("", (block[0], 0), (cycle[0], 0), arrowprops=arrow)
        ax.text((block[0] + cycle[0]) / 2, -0.1, "window", ha="center", size=9)
        ax.text(block[0] + 0.2, 1, "block", va="center", size=9)
        ax.set_title(title, loc="left", size=10)
        ax.set(xlim=(0, 23), ylim=(1.5, -0.6))
        ax.set_yticks([0, 1], ["product 1", "product 2"])
    axes[1].set_xlabel("time")
    return fig


def savings_by_load(survey: Survey) -> Figure:
    panels: dict[str, Array] = {
        "Slowing down, on no repeats": survey.saving_on_no_repeats,
        "Slowing down, on plain": survey.saving("slowdown"),
        "Early starts, on plain": survey.saving("early start"),
    }
    load = np.array([products.load.sum() for products in survey.plants.values()])
    fig, axes = subplots(1, 3, sharey=True, height=2.9)
    for ax, (title, savings) in zip(axes, panels.items()):
        percent = 100 * savings.round(6).clip(0)
        for family, colour, marker in zip(studies.FAMILIES, (BLUE, ORANGE, GREEN), "os^"):
            own = survey.families == family
            ax.plot(load[own], percent[own], marker, color=colour, mfc="none", ms=4, label=family)
        ax.set_title(title, size=10)
        ax.set_xlabel("load")
    axes[0].set_ylabel("saving (%)")
    axes[2].legend()
    return fig
