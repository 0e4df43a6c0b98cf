"""Our own figure of the model, and the one with sliders."""

from typing import Any

import sympy as sp
from matplotlib.figure import Figure

from lotbook.chapters.aggregate.bench import Bench
from lotbook.claims import Curve, Line, Panel, Root, Slider, live
from lotsched.plots.diagrams import gantt, mark
from lotsched.plots.style import BLUE, GREY, ORANGE, RED, ink, subplots

PRODUCTS, DEMAND, HOLDING = 3, 100, sp.Rational(1, 10)  # of the plant with sliders


def two_lots() -> Figure:
    """An early delivery, and a late one."""
    setup, run, cycle, early, late = 1.5, 3, 9, 2.5, 1.8
    start = cycle + late
    machine = [
        (-setup, 0, "setup $s$", GREY),
        (0, run, r"run $\rho T$", BLUE),
        (cycle - setup, cycle, "setup $s$", GREY),
        (cycle, start, "waits", RED),
        (start, start + run, r"run $\rho T$", BLUE),
    ]
    fig, ax = subplots(height=2.6)
    gantt(ax, {"raw parts": [(-early, 0, "$rT$ parts wait", ORANGE)], "machine": machine})
    ax.plot([-early, start], [-0.42, -0.42], "v", color=ink())
    ax.text(-early + 0.3, -0.45, r"early: on average by $\varepsilon(d)$", va="center")
    ax.text(start - 0.3, -0.45, r"late: on average by $\tau(d)$", va="center", ha="right")
    ax.vlines(start, -0.4, 0.7, color=GREY, linestyle=":")
    mark(ax, 0, cycle, "$T$", y=1.7)
    ax.set(ylim=(1.9, -0.7), xlim=(-early - 0.4, start + run + 0.2), xticks=[])
    return fig


def sliders(
    bench: Bench,
    n: sp.Symbol,
    sigma: sp.Symbol,
    normal: dict[sp.Expr, sp.Expr],
    *,
    cycle: sp.Expr,
    price: sp.Expr,
    chance: sp.Expr,
    cost: sp.Expr,
) -> None:
    """Like products, from the cycle that fits, its price, the best chance and one product's cost.

    `normal` gives F(-d) and both waits for normal deliveries.
    """
    d, s, (_, F, _) = bench.d, bench.s, bench.functions
    load, raw_value, early, best = sp.symbols("load raw_value early best", positive=True)
    rho = load / PRODUCTS
    plant = {n: PRODUCTS, bench.A: 0, bench.r: DEMAND, bench.rho: rho}
    plant |= {bench.H: HOLDING * DEMAND * (1 - rho) / 2, bench.h_bar: raw_value * HOLDING}

    def ordered(days_early: Any, expr: sp.Expr) -> sp.Expr:
        return expr.xreplace(normal).xreplace(plant).subs(d, -days_early)

    def if_punctual(expr: sp.Expr) -> sp.Expr:
        return expr.xreplace(dict.fromkeys(normal, sp.S.Zero)).xreplace(plant)

    total = n * cost.subs(bench.T, cycle)
    finished = total.subs(bench.h_bar, 0)
    latest = 3.5 * sigma
    costs: list[Curve | Line] = [
        Curve("total", ordered(early, total), early, 0, latest),
        Curve("finished stock", ordered(early, finished), early, 0, latest),
        Curve("raw parts", ordered(early, total - finished), early, 0, latest),
        Line("best plan", [(best, ordered(best, total))]),
    ]
    # The best offset does not depend on the setup time, so one serves the whole curve.
    assert s not in chance.free_symbols
    cycles: list[Curve | Line] = [
        Curve("random deliveries", ordered(best, cycle), s, 0, 1),
        Curve("punctual deliveries", if_punctual(cycle), s, 0, 1),
        Line("this plant", [(s, ordered(best, cycle))]),
    ]
    live(
        "plan",
        controls={
            sigma: Slider("spread of deliveries σ, days", 0.5, 8, start=3, step=0.5),
            raw_value: Slider("holding cost, raw over finished", 0.1, 1, start=0.6, step=0.1),
            s: Slider("setup time s, days", 0.05, 1, start=0.25, step=0.05),
            load: Slider("load of the machine", 0.5, 0.95, start=0.7, step=0.05),
        },
        define={best: Root(ordered(early, F(-d) - chance), early, -8 * sigma, 8 * sigma)},
        numbers={
            "order early by, days": best,
            "on time, %": 100 * chance.xreplace(plant),
            "cycle T": ordered(best, cycle),
            "price of machine time θ": ordered(best, price),
            "cost a day": ordered(best, total),
            "with punctual deliveries": if_punctual(total),
        },
        panels=[
            Panel("days by which parts are ordered early", "cost a day", costs),
            Panel("setup time s, days", "cycle T, days", cycles),
        ],
        alt="Left: ordering earlier lowers the cost of finished stock and raises that of raw "
        "parts, so the total has a lowest point. Right: the cycle falls with the setup time, but "
        "reaches zero only if deliveries are punctual.",
        given=f"Each of the {PRODUCTS} products has the demand $r = {DEMAND}$ a day, and its "
        rf"share $\rho$ is the load divided by {PRODUCTS}. A finished unit costs "
        rf"$h = {float(HOLDING):g}$ a day to hold, so $H = hr(1 - \rho)/2$, and $\bar h$ is $h$ "
        r"times the ratio on the slider. Setups cost $A = 0$. The cycle is the one that fills the "
        rf"machine, $T = {PRODUCTS}(s + \tau)/(1 - \text{{load}})$.",
    )
