"""Our own figures of delivery times."""

import numpy as np
from matplotlib.figure import Figure
from scipy import stats

from lotbook.chapters.deliveries.normal import Conditions, Network
from lotsched import delivery_time
from lotsched.plots.style import BLUE, GREY, RED, ink, subplots
from lotsched.probability.lateness import DeliveryTime


def newsboy() -> Figure:
    """The arrival of parts that are requested for the best time, and the cost of other times."""
    late, early, errors = 100, 10, stats.norm(0, 2)
    best = delivery_time(lateness_cost=late, earliness_cost=early, distribution=errors)

    fig, (left, right) = subplots(1, 2, height=2.8)
    for times, colour in ((np.linspace(-9, 0), BLUE), (np.linspace(0, 4), RED)):
        density = errors.pdf(times - best.offset)
        left.fill_between(times, density, facecolor=(colour, 0.2), edgecolor=colour)
    left.text(best.offset, 0.06, "early:\nchance $R$", ha="center")
    left.text(0.9, 0.06, "late:\n$1-R$")
    left.set_xticks([best.offset, 0], ["$d^*$", "0"])
    left.set(xlabel="time of arrival $D$", ylabel="density", ylim=0)

    delivery, requests = DeliveryTime(errors), np.linspace(-8, 0.5)
    holding, idling = early * delivery.earliness(requests), late * delivery.delay(requests)
    right.plot(requests, holding, "--", color=BLUE, label="parts wait")
    right.plot(requests, idling, ":", color=RED, label="machine waits")
    right.plot(requests, holding + idling, color=ink(), label="$C(d)$")
    right.plot(best.offset, best.cost, "o", color=ink())
    right.set(xlabel="requested time $d$", ylabel="expected cost", ylim=0)
    right.legend(loc="upper center", frameon=False)
    return fig


def echelon_costs(network: Network, conditions: Conditions) -> Figure:
    """The cost against the feeder's aim, with the printed rule's request and with the best one."""
    fig, ax = subplots(height=3)
    aims, requests = network.by_printed_rule()
    aims, requests = aims[aims < 0], requests[aims < 0]
    ax.plot(aims, network.cost(aims, requests), color=RED, label="$d_{ij}$ by the printed rule")

    aim, request = network.optimum(conditions)
    all_aims = np.linspace(-5, 0)
    label = "$d_{ij}$ of the exact optimum"
    ax.plot(all_aims, network.cost(all_aims, request), "--", color=BLUE, label=label)
    ax.plot(aim, network.cost(aim, request), "o", color=BLUE)
    ax.axvline(network.alone, color=GREY, linestyle=":", label="the feeder's own best time")
    ax.set(xlabel="the feeder's aim $d_i$", ylabel="expected cost", ylim=0)
    ax.legend(loc="upper left")
    return fig
