"""Our own figures of early starts, and the one with sliders."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lotbook.chapters.switch.bench import Bench
from lotbook.chapters.switch.moves import AtDelays, Offer
from lotbook.claims import Choice, Curve, Line, Panel, Slider, live
from lotsched import Products, Run, Schedule
from lotsched.models.switch import shifted
from lotsched.plots.diagrams import gantt, mark
from lotsched.plots.schedule import plot_schedule
from lotsched.plots.style import BLUE, GREEN, GREY, RED, subplots
from lotsched.simulate.replay import replay

Phases = Sequence[tuple[Any, Any]]
TIMES = {
    "cycle T": "T",
    "two lots of i last": "T_i",
    "first lot of i lasts": "t_i1",
    "two lots of j last": "T_j",
    "first run of j": "t_j1",
    "gap of j": "t_j2",
}


def described(products: Products) -> str:
    columns = (products.production_rate, products.setup_time, products.holding_cost)
    p, s, h = (", ".join(f"{x:g}" for x in column) for column in columns)
    return f"$p = ({p})$, $s = ({s})$ and $h = ({h})$"


def exchange(timed: Schedule, delay: float) -> Figure:
    """The schedule's first four runs before and after the exchange, and the stock of j."""
    old, new = timed.runs, shifted(timed, 0, delay)
    fig, (machine, stock) = subplots(2, height=4.4, sharex=True, height_ratios=[1, 1.25])
    _draw_runs(machine, old, new)

    j = old[1].product
    curves = [replay(timed.products, timed.cycle_time, runs).curves[j] for runs in (old, new)]
    times = np.union1d(curves[0][0], curves[1][0])
    was, becomes = (np.interp(times, *curve) for curve in curves)
    stock.plot(times, was, color=GREEN, label="before")
    stock.plot(times, becomes, "--", color=RED, label="after")
    stock.fill_between(times, was, becomes, color=RED, alpha=0.15, linewidth=0)
    edges = [old[1].start, old[1].end, old[3].start, old[3].end]
    for start, end, label in zip(edges, edges[1:], ["$t_{j1}$", "$t_{j2}$", "$t_{j3}$"]):
        mark(stock, start, end, label, y=-7)
    lifted = edges[0], np.interp(edges[0], *curves[1])
    arrow = dict(arrowstyle="->", color=GREY)
    stock.annotate("$r_j x_1$", lifted, (edges[0] - 2, 15), arrowprops=arrow, ha="center")
    stock.set(xlabel="time", ylabel="stock of $j$", yticks=[0], xlim=(0, old[3].end + 7))
    stock.legend(loc="upper center", ncols=2, frameon=False)
    return fig


def _draw_runs(ax: Axes, old: Sequence[Run], new: Sequence[Run]) -> None:
    def bars(runs: Sequence[Run]) -> Iterator[tuple[float, float, str, str]]:
        for run, label, colour in zip(runs, "ijij", [BLUE, GREEN] * 2):
            yield run.setup_start, run.start, "", GREY
            yield run.start, run.end, f"${label}$", colour

    gantt(ax, {"before": bars(old), "after": bars(new)})
    arrow = dict(arrowstyle="->", shrinkA=0, shrinkB=0, color=GREY)
    for label, start, end, y in [
        ("$x_1$", old[0].end, new[0].end, 0.5),
        (r"$\delta$", old[2].start, new[2].start, 0.5),
        ("$x_2$", old[2].end, new[2].end, 1.65),
    ]:
        ax.annotate("", (end, y), (start, y), arrowprops=arrow)
        ax.text(start - 0.15, y, label, ha="right", va="center")
    ax.vlines([old[2].end, new[2].end], [0.3, 1.3], 1.65, color=GREY, linestyle=":", linewidth=0.9)
    ax.set(ylim=(1.9, -0.5), xlabel="")


def exchange_costs(offers: Sequence[Offer], change: AtDelays) -> Figure:
    """For two exchanges, the change in cost as replayed, as derived, and by the slope of (9)."""
    fig, axes = subplots(1, 2, height=2.8)
    for ax, offer in zip(axes, offers):
        delays = np.linspace(0, 0.6 * offer.longest_delay, 9)
        saving, cost = offer.exchange.printed_rates
        ax.axhline(0, color=GREY, linewidth=0.8)
        ax.plot(delays, list(map(offer.replayed_change, delays)), "o", color=BLUE, label="replayed")
        ax.plot(delays, change(offer.exchange, delays), color=BLUE, label="derived")
        ax.plot(delays, (cost - saving) * delays, "--", color=RED, label="slope by (9)")
        ax.set(xlabel=r"delay $\delta$", ylabel="change in cost")
        ax.set_title("(9) is right" if offer.exchange.pays else "(9) raises a false alarm", size=10)
    axes[0].legend(loc="lower left", frameon=False)
    return fig


def both_schedules(by_rule: Schedule, early: Schedule) -> Figure:
    fig, axes = subplots(4, height=5, sharex=True, height_ratios=[1, 2, 1, 2])
    for timed, pair, title in [
        (by_rule, axes[:2], "Zero switch"),
        (early, axes[2:], "Early starts"),
    ]:
        plot_schedule(timed, pair)
        pair[0].set_title(f"{title}: cost {timed.cost:.1f}", loc="left", size=10)
    axes[1].set_xlabel("")
    axes[2].get_legend().remove()
    axes[3].set_xlim(0, max(by_rule.cycle_time, early.cycle_time))
    return fig


def sliders(
    bench: Bench,
    delta: sp.Symbol,
    *,
    times: Callable[..., Mapping[sp.Symbol, sp.Expr]],
    lot: Callable[[sp.Expr], Phases],
    after: Phases,
    in_hand: sp.Expr,
    change: sp.Expr,
    printed_slope: sp.Expr,
    numbers: Mapping[str, Any],
) -> None:
    """One exchange. `times` times a sequence; j begins its phases `after` with stock `in_hand`."""
    order, p_i, s_k, share, longest, delay = sp.symbols(
        "order p_i s_k share longest delay", positive=True
    )
    load = {"i": bench.rho_i, "j": sp.Rational(1, 4), "k": sp.Rational(1, 5)}
    setup = {"i": 1, "j": 1, "k": s_k}
    define = {bench.r_i: 1, bench.rho_i: 1 / p_i, **bench.unscaled}
    define |= {bench.h_j: 2, bench.p_j: 4, bench.rho_j: load["j"], bench.r_j: 1}
    longer, shorter = times("ijijik", load, setup), times("ijijk", load, setup)
    for time in longer:
        define[time] = sp.Piecewise((longer[time], order < 0.5), (shorter[time], True))
    second_run = bench.rho_j * bench.T_j - bench.t_j1
    define[longest] = sp.Min(bench.T_i / 2 - bench.t_i1, second_run / (1 - bench.rho_i))
    define[delay] = share / 100 * longest

    def corners(phases: Phases, stock: Any = 0) -> list[tuple[Any, Any]]:
        points = [(0, stock)]
        for duration, rate in phases:
            time, stock = points[-1]
            points.append((time + duration, stock + duration * rate))
        return [tuple(sp.Tuple(*point).subs(delta, delay)) for point in points]

    bases = [bench.t_i1 + delta, bench.T_i - bench.t_i1 - delta, bench.T - bench.T_i]
    lots_i = [phase for base in bases for phase in lot(base)]
    j_starts = bench.rho_i * bench.t_i1 + setup["j"]
    rest = bench.T - j_starts - sum(duration for duration, _ in after)
    phases_j = [(j_starts, -bench.r_j), *after, (rest, -bench.r_j)]
    stocks = [
        Line("expensive product i", corners(lots_i)),
        Line("cheap product j", corners(phases_j, in_hand + bench.r_j * j_starts)),
    ]
    costs: list[Curve | Line] = [
        Curve("true change", change, delta, 0, longest),
        Line("slope by (9)", [(0, 0), (longest / 2, printed_slope * longest / 2)], printed=True),
        Line("this delay", [(delay, change.subs(delta, delay))]),
    ]
    live(
        "exchange",
        controls={
            bench.h_i: Slider("holding cost of i (that of j is 2)", 1, 30, start=5, step=0.5),
            p_i: Slider("production rate of i", 2.5, 8, start=3, step=0.5),
            s_k: Slider("setup time of the third product, k", 3, 10, start=7, step=0.5),
            share: Slider("delay, in % of its limit", 0, 95, start=50, step=5),
            order: Choice("sequence", ["i j i j i k", "i j i j k"]),
        },
        define=define,
        numbers={
            **numbers,
            "change in cost at this delay": change.subs(delta, delay),
            "this delay δ": delay,
            **{label: getattr(bench, name) for label, name in TIMES.items()},
        },
        panels=[
            Panel("time", "stock", stocks),
            Panel("delay of i's second run", "change in cost", costs),
        ],
        alt="The stock of two products over one cycle, and the change in cost as a run is delayed, "
        "beside the slope that inequality (9) predicts.",
        given=f"Every demand rate is {define[bench.r_i]}. Product $j$ has $p_j = "
        f"{define[bench.p_j]}$ and $h_j = {define[bench.h_j]}$, and product $k$ has the load "
        f"{load['k']}. The setups of $i$ and $j$ take the times {setup['i']} and {setup['j']}. The "
        "delay's limit is reached when the lots of $i$ are equal, or the second run of $j$ is "
        "gone. The saving and the costs are per unit of time.",
    )
