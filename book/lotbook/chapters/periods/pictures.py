"""Our own figures of several periods."""

import numpy as np
from matplotlib.figure import Figure

from lotbook.chapters.periods.experiments import numerators
from lotsched import Products
from lotsched.models.periods import PeriodPlan
from lotsched.plots.style import BLUE, GREEN, GREY, ORANGE, ink, paper, subplots

PENALTY = 500
REGIONS = {
    "get ahead": (0.63, 1),
    "backlog": (1.03, 0.65),
    "infeasible": (1.08, 1.1),
    "neither": (0.73, 0.58),
}


def horizon(plan: PeriodPlan) -> Figure:
    """Each period's work, backlog and price."""
    fig, (work, owed, price) = subplots(1, 3, height=2.8)
    fig.set_layout_engine(None)  # fixed margins halve the time to draw
    fig.subplots_adjust(0.1, 0.17, 0.99, 0.97, wspace=0.5)
    periods = np.arange(1, len(plan.load) + 1)
    setups = 1 + np.diff(plan.backlog, prepend=0) - plan.load - plan.idle
    work.bar(periods, plan.load, color=BLUE, label="runs")
    work.bar(periods, setups, bottom=plan.load, color=ORANGE, hatch="//", label="setups")
    work.axhline(1, color=ink(), linestyle="--", linewidth=1)
    work.set(ylabel="machine time (periods)", ylim=(0, 1.35 * max(plan.load + setups)))
    work.legend(ncols=2, loc="upper center", frameon=False, columnspacing=0.8, handlelength=1)
    owed.axhline(0, color=GREY, linewidth=0.8)
    owed.plot(np.append(0, periods), np.append(0, plan.backlog), "o-")
    owed.set(ylabel="backlog $b^j$ at the end")
    price.bar(periods, plan.theta, color=GREEN)
    price.set(ylabel=r"price of machine time $\theta^j$")
    for ax in fig.axes:
        ax.set_xlabel("period $j$")
        ax.set_xticks(periods)
    return fig


def decision_map(products: Products) -> Figure:
    """What to do between two periods, without and with a cost of getting ahead."""
    loads = np.linspace(0.5, 1.2, 71)
    coping = np.minimum(loads, 0.999)
    demand = np.outer(coping / products.load.sum(), products.demand_rate)
    prices = numerators(products, demand)[0] / (1 - coping) ** 2
    earlier, later = np.meshgrid(prices, prices)
    # Compressed, so that the boundaries stay smooth where a price is huge.
    fall = np.arcsinh((earlier - later) / 100)

    fig, axes = subplots(1, 2, height=3.7, sharey=True)
    fig.set_layout_engine(None)
    fig.subplots_adjust(0.09, 0.13, 0.98, 0.92, wspace=0.12)
    for ax, ahead_cost in zip(axes, (0, 250)):
        edges = np.arcsinh([-ahead_cost / 100, PENALTY / 100])
        shades = [(BLUE, 0.3), paper(), (ORANGE, 0.35)]
        ax.contourf(loads, loads, fall, [-99, *edges, 99], colors=shades)
        ax.contour(loads, loads, fall, edges, colors=[BLUE, ORANGE], linestyles=["-", "--"])
        overloaded = ([0.8, 1.2, 1.2], [1.2, 0.8, 1.2])
        ax.fill(*overloaded, facecolor=paper(), zorder=3)
        ax.fill(*overloaded, facecolor=(GREY, 0.25), zorder=3)
        for label, place in REGIONS.items():
            ax.text(*place, label, ha="center", va="center")
        ax.set(xlabel="first period's total load", title=f"$k = {PENALTY}$, $a = {ahead_cost}$")
    axes[0].set_ylabel("second period's total load")
    return fig
