"""For Appendix 2: the machine time that the test problems use, as their setup costs vary."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from lotsched import Products
from lotsched.models import cycles
from lotsched.plots.style import GREY, subplots
from lotsched.products import Array

FACTORS = np.linspace(0.02, 1.2, 120)


def capacity_used(products: Products) -> Array:
    """The independent solution's share of the machine's time, at each of FACTORS."""
    plants = (products.replace(setup_cost=factor * products.setup_cost) for factor in FACTORS)
    return np.array([cycles.independent(plant).utilisation for plant in plants])


def draw_capacity(used: Mapping[str, Array]) -> Figure:
    fig, ax = subplots(height=2.8)
    for (name, shares), line in zip(used.items(), ("-", "--")):
        ax.plot(FACTORS, 100 * shares, line, label=name)
    ax.axvline(1, color=GREY, linestyle=":", label="as published")
    ax.set(xlabel="setup costs, relative to the published ones", ylabel="capacity used (%)")
    ax.legend(loc="lower left")
    return fig
