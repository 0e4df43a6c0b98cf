"""Our figures of rolling orders, and of what the policies save."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from lotbook.chapters.hierarchy.experiments import OFFSETS, PLANNED, TUNED, Contest, Policy, margin
from lotsched.plots.style import BLUE, GREEN, GREY, ORANGE, RED, ink, paper, subplots
from lotsched.simulate.execution import play
from lotsched.studies.trials import Trials

BARS = {PLANNED: (ORANGE, "//"), OFFSETS: (GREEN, ".."), TUNED: (BLUE, "")}


def orders(trials: Trials, policy: Policy, count: int = 7) -> Figure:
    """A few lots, of which the third has the latest delivery."""
    noise = np.random.default_rng(0).standard_normal((60, 1))
    lots = play(trials.products, *policy, noise, calendar=False, lead_time=trials.lead_time)
    made = np.resize(policy[0].sequence, len(noise))
    first = (lots.arrival - lots.booked)[2:-count].argmax()
    shown, y = slice(first, first + count), np.arange(count)
    ordered, booked, arrival, start, length = (
        x[shown, 0] for x in (lots.ordered, lots.booked, lots.arrival, lots.start, lots.length)
    )
    fig, ax = subplots(height=3)
    ax.hlines(y, ordered, arrival, GREY, ":")
    ax.plot(ordered, y, "o", color=GREY, label="ordered")
    ax.plot(arrival, y, "v", color=ink(), label="arrives")
    ax.barh(y, start - arrival, 0.2, arrival, color=ORANGE, label="parts wait")
    ax.plot(booked, y, "|", color=RED, markersize=18, markeredgewidth=2, label="booked")
    ax.barh(y, length, 0.5, start, color=BLUE, label="run")
    ax.set_yticks(y, [f"product {name}" for name in made[shown]])
    ax.set(xlabel="day", ylim=(count - 0.5, -0.5))
    fig.legend(loc="outside upper center", ncols=5, frameon=False)
    return fig


def savings(worlds: Mapping[str, Mapping[str, Contest]]) -> Figure:
    """A panel for each way of ordering, with a group of bars for each plant."""
    fig, axes = subplots(1, len(worlds), height=3.2, sharey=True)
    for ax, (world, contests) in zip(axes, worlds.items()):
        places = np.arange(len(contests))
        for shift, (entrant, (colour, hatch)) in zip((-0.27, 0, 0.27), BARS.items()):
            percents = [100 * contest.saving(entrant) for contest in contests.values()]
            heights, errors = np.mean(percents, axis=1), list(map(margin, percents))
            style = dict(color=colour, hatch=hatch, ec=paper(), ecolor=ink())
            ax.bar(places + shift, heights, 0.25, yerr=errors, label=entrant, **style)
        ax.axhline(0, color=GREY, linewidth=0.8)
        ax.set_xticks(places, [name.replace(" at", "\nat") for name in contests])
        ax.set_title(world)
    axes[0].set_ylabel("saving over the simple policy (%)")
    handles, labels = axes[0].get_legend_handles_labels()
    fig.legend(handles, labels, loc="outside lower center", ncols=3, frameon=False)
    return fig
