"""Our figures of short cycles, of the ideas behind the bound, and of what the devices save."""

from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lotbook.chapters.schedules.survey import Survey
from lotsched import lower_bound, studies
from lotsched.models.cycles import common_cycle, independent
from lotsched.plots.style import BLUE, GREEN, GREY, ORANGE, RED, ink, paper, subplots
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


def rents_as_areas(pair: Products) -> Figure:
    """Under the rent x^2, what a window earns and what a block pays are squares."""
    (rho_1, rho_2), (s_1, s_2) = pair.load, pair.setup_time
    first, second = independent(pair).cycle_time
    window = (1 - rho_1) * common_cycle(pair).cycle_time[0] - s_1
    ideal_windows = [(1 - rho_1) * first - s_1] * round(second / first)
    panels = {
        "Two short blocks": ([window], [0.4 * window, 0.6 * window]),
        "Alternation": ([window], [window]),
        "Ideal cycles": (ideal_windows, [s_2 + rho_2 * second]),
    }
    fig, axes = subplots(1, 3, height=3.3, sharex=True, sharey=True)
    for ax, (title, (windows, blocks)) in zip(axes, panels.items()):
        filled = dict(color=ORANGE, ec=paper(), label="paid")
        outlined = dict(fill=False, ec=BLUE, lw=2, label="earned")
        for lengths, style in ((blocks, filled), (windows, outlined)):
            ax.bar(np.cumsum(lengths) - lengths, lengths, lengths, align="edge", **style)
        paid, earned = np.square(blocks).sum(), np.square(windows).sum()
        ax.set_title(f"{title}\npaid {paid:.0f}, earned {earned:.0f}", size=10)
        ax.set(xlabel="length, days", aspect="equal")
    axes[0].set_ylabel("rent per day")
    axes[0].legend(loc="upper left", ncols=2, frameon=False, columnspacing=0.8, handlelength=1)
    return fig


def stock_with_devices() -> Figure:
    """Each lot is its time w at the demand rate, the q of its rise, and the q of the next fall."""
    panels = {
        "Slowing down": [(0, 7, 7), (3, 6, 6)],
        "An early start": [(0, 9, 5), (0, 7, 11)],
        "Both": [(0, 8, 5), (3, 5, 8)],
    }
    fig, axes = subplots(3, height=4.8, sharex=True, sharey=True)
    for ax, (title, lots) in zip(axes, panels.items()):
        _draw_lots(ax, lots)
        ax.set_title(title, loc="left", size=10)
        ax.set(ylabel="stock", yticks=[0], ylim=(-2.6, 9.5))
    axes[-1].set_xlabel("time")
    return fig


def _draw_lots(
    ax: Axes, lots: Sequence[tuple[int, int, int]], rho: float = 0.3, setup: float = 1
) -> None:
    time, stock, row = 0.0, 0.0, (-2.2, 1.3)
    for w, up, down in lots:
        ax.broken_barh([(time - setup, setup)], row, color=GREY)
        ax.broken_barh([(time + w, rho * up)], row, color=BLUE)
        if w:
            ax.broken_barh([(time, w)], row, facecolor="none", edgecolor=BLUE, hatch="////")
        # Each phase has a duration, a change of stock, a label, and the side for that label.
        phases = [
            (w, 0, f"$w = {w}$", "center"),
            (rho * up, (1 - rho) * up, f"$q = {up}$ ", "right"),
            ((1 - rho) * down, -(1 - rho) * down, f" $q = {down}$", "left"),
        ]
        for duration, change, label, side in phases:
            if duration:
                ax.plot([time, time + duration], [stock, stock + change], color=BLUE)
                share = 0.7 if change > 0 else 0.3 if change else 0.5
                place = time + share * duration, stock + share * change
                ax.text(*place, label, ha=side, va="bottom", size=9)
            time, stock = time + duration, stock + change
    ax.axhline(0, color=GREY, lw=0.6)


def savings_by_load(survey: Survey) -> Figure:
    panels: dict[str, Array] = {
        "Slowing down,\nover no repeats": survey.saving_on_no_repeats,
        "Slowing down,\nover plain": survey.saving("slowdown"),
        "Early starts,\nover plain": survey.saving("early start"),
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
