"""Our own figures of the classical problem, and the one with sliders."""

from collections.abc import Mapping
from typing import Any

import sympy as sp
from matplotlib.figure import Figure

from lotbook.chapters.classical.bench import Bench
from lotbook.chapters.classical.experiments import runs
from lotbook.claims import Curve, Line, Panel, Slider, live
from lotsched import Products
from lotsched.plots.diagrams import gantt
from lotsched.plots.style import COLOURS, subplots
from lotsched.products import Array
from lotsched.scheduling.timing import Order


def basic_periods(products: Products, multiples: Order, period: float, first: Order) -> Figure:
    rows: list[list[tuple[float, float, str, str]]] = [[] for _ in range(multiples.max())]
    for run in runs(products, multiples, period, first):
        number = int(run.start // period)
        start, end = run.setup_start - number * period, run.end - number * period
        place = products.names.index(run.product)  # a name need not fit in a bar, or have a font
        label = str(place + 1) if end - start > period / 50 else ""
        rows[number].append((start, end, label, COLOURS[place % len(COLOURS)]))
    fig, ax = subplots(height=0.7 + 0.27 * len(rows))
    gantt(ax, {f"period {number}": bars for number, bars in enumerate(rows, 1)})
    ax.set(xlim=(0, period), xlabel="time within the period")
    return fig


def cost_by_load(loads: Array, costs: Mapping[str, Array]) -> Figure:
    fig, ax = subplots(height=2.8)
    for (name, curve), line in zip(costs.items(), ("-", "--", "-.")):
        ax.plot(100 * loads, curve, line, label=name)
    ax.set(xlabel="load (%)", ylabel="cost per unit of time")
    ax.legend()
    return fig


def sliders(bench: Bench, *, peak: sp.Expr, cost: sp.Expr, best_cycle: sp.Expr) -> None:
    """One product, from its derived peak stock, cost and best cycle."""
    T, rho = bench.T, bench.rho
    best, any_cycle = sp.symbols("T_best t", positive=True)
    best_cost = cost.subs(T, best)

    def three_teeth(cycle: sp.Symbol) -> list[tuple[Any, Any]]:
        corners: list[tuple[Any, Any]] = [(0, 0)]
        for k in range(3):
            corners += [((k + rho) * cycle, peak.subs(T, cycle)), ((k + 1) * cycle, 0)]
        return corners

    stocks = [Line("best cycle", three_teeth(best)), Line("your cycle", three_teeth(T))]
    costs: list[Curve | Line] = [
        Line("best cycle", [(best, best_cost)]),
        Line("your cycle", [(T, cost)]),
        Curve("cost", cost.subs(T, any_cycle), any_cycle, sp.Min(T, best / 3), sp.Max(T, 3 * best)),
    ]
    live(
        "cycle",
        controls={
            bench.A: Slider("setup cost A", 20, 200, start=100, step=5),
            bench.h: Slider("daily holding cost h", 0.05, 0.5, start=0.1, step=0.01),
            bench.r: Slider("daily demand r", 10, 50, start=25, step=1),
            rho: Slider("load ρ", 0.05, 0.8, start=0.2, step=0.05),
            T: Slider("your cycle T", 2, 30, start=6, step=0.5),
        },
        define={bench.H: bench.h * bench.r * (1 - rho) / 2, best: best_cycle},
        numbers={
            "best cycle T*": best,
            "its cost a day": best_cost,
            "cost of your cycle": cost,
            "extra cost, %": 100 * (cost / best_cost - 1),
        },
        panels=[Panel("days", "stock", stocks), Panel("cycle, days", "cost a day", costs)],
        alt="Three sawteeth of stock for the best cycle and for yours, beside a curve of cost "
        "against the cycle that is flat near its minimum.",
    )
