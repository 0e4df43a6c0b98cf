"""Chapter 2: the stock of one product."""

from matplotlib.figure import Figure

from lotsched.arguments import number
from lotsched.errors import InputError
from lotsched.plots.diagrams import mark, stock_curve
from lotsched.plots.style import subplots


def figure_2_1(demand_rate: float = 1, production_rate: float = 4, cycle_time: float = 8) -> Figure:
    """Two cycles of a product that is made once in each, when its stock is gone.

    Args:
        demand_rate: r, units demanded per unit of time.
        production_rate: p, units made per unit of time.
        cycle_time: T, the time from one run to the next.

    Returns:
        The Matplotlib figure.

    Raises:
        InputError: unless 0 < r < p and T > 0.
    """
    r, p = number("demand_rate", demand_rate), number("production_rate", production_rate)
    T = number("cycle_time", cycle_time)
    if not 0 < r < p:
        raise InputError(f"demand_rate must lie between 0 and production_rate, not {r:g}")
    if T <= 0:
        raise InputError(f"cycle_time must be positive, not {T:g}")
    run = r / p * T
    peak = (p - r) * run

    fig, ax = subplots(height=2.8)
    stock_curve(ax, [(run, p - r), (T - run, -r)] * 2)
    below = -0.18 * peak
    mark(ax, 0, run, r"$\rho T$", y=below)
    mark(ax, run, T, r"$(1-\rho)T$", y=below)
    mark(ax, T, 2 * T, "$T$", y=below)
    rising, falling = (0.6 * run, 0.6 * peak), (run + 0.4 * (T - run), 0.6 * peak)
    ax.annotate("slope\n$p-r$", rising, (-7, 0), textcoords="offset points", ha="right")
    ax.annotate("slope $-r$", falling, (7, 0), textcoords="offset points")
    ax.set_yticks([0, peak], ["0", r"$r(1-\rho)T$"])
    ax.set_xticks([0, T, 2 * T], ["0", "$T$", "$2T$"])
    return fig
