"""Our own figures of idle time, and the one with sliders."""

from typing import Any

import numpy as np
import sympy as sp
from matplotlib.figure import Figure

from lotbook.chapters.idle.bench import GROUPS, Bench
from lotbook.claims import Curve, Line, Panel, Slider, live
from lotsched import lower_bound
from lotsched.models.idle import Grouping
from lotsched.plots.style import GREY, RED, ink, subplots
from lotsched.studies.scaled import scaled_plant

FIRST_LOAD = 0.2


def saving_map(bench: Bench, together: list[sp.Expr], apart: list[sp.Expr]) -> Figure:
    """Where idle time pays. Each pattern gives its derived C(T), T* and shortest cycle."""
    share, cost_ratio = np.meshgrid(np.linspace(1e-3, 0.7, 71), np.linspace(0, 1.06, 81) ** 2)
    each_load = share * (1 - FIRST_LOAD) / 2
    panels = {
        "Two products, or configuration 2": (together, (1, 1, 1)),
        "Configuration 1, $s = (0.1, 10, 0.1)$": (apart, (0.1, 10, 0.1)),
    }
    fig, axes = subplots(1, 2, height=3.3, sharey=True)
    for ax, (title, (forms, setups)) in zip(axes, panels.items()):
        symbols = [*bench.rhos, *bench.ss, *bench.Hs]
        values = (FIRST_LOAD, each_load, each_load, *setups, 1, cost_ratio / 2, cost_ratio / 2)
        cost = sp.lambdify([bench.T, *symbols], forms[0])
        ideal, tight = sp.lambdify(symbols, forms[1:])(*values)
        saving = 1 - cost(np.maximum(ideal, tight), *values) / cost(tight, *values)
        levels = [1, 2, 5, 10, 20, 50, 100]
        shades = ax.contourf(share, cost_ratio, 100 * saving, levels, cmap="Blues", norm="log")
        ax.contour(share, cost_ratio, ideal / tight, [1], colors=ink(), linewidths=1.2)
        ax.plot([0, 0.5, 0.5], [1, 1, 0], "--", color=RED)
        ax.text(0.5, 1.02, "the two criteria", color=RED, ha="right", va="bottom")
        ax.set(xlabel=r"load of the others $/\ (1-\rho_1)$", xlim=(0, 0.7), ylim=(0, 1.12))
        ax.set_title(title, size=10)
    axes[0].set_ylabel("cost of the others, $H_o/H_1$")
    fig.colorbar(shades, ax=axes, label="saving (%)", format="%g").minorticks_off()
    return fig


def bounds() -> Figure:
    """The thesis's example against both bounds, as k grows."""
    ks = np.geomspace(1, 100, 40)
    reached, slowed = [], []
    for k in ks:
        products = scaled_plant(rho=[0.5, 0.05], s=1, H=[k, 1 / k])
        cycle, classical = Grouping(products, GROUPS["1 2"]), lower_bound(products)
        reached.append(cycle.cost(cycle.best_cycle) / classical)
        slowed.append(lower_bound(products, slowdown=True) / classical)
    fig, ax = subplots(height=2.6)
    ax.axhline(1, color=GREY, linestyle=":", label="LLB")
    ax.semilogx(ks, reached, label="best cycle with idle time")
    ax.semilogx(ks, slowed, "--", label="bound with slowing down")
    ax.set(xlabel="$k$", ylabel="cost / LLB", ylim=(0, 1.1))
    ax.set_xticks([1, 3, 10, 30, 100], ["1", "3", "10", "30", "100"])
    ax.minorticks_off()
    ax.legend(loc="lower left", ncols=3)
    return fig


def sliders(
    bench: Bench, times: list[sp.Expr], cycles: list[sp.Expr], cost: sp.Expr, eta: sp.Expr
) -> None:
    """Two products, from the derived t_0, t_1 and t_2, and the shortest and ideal cycles."""
    T, (rho_1, rho_2, _), (s_1, s_2, _), (H_1, H_2, _) = bench.T, bench.rhos, bench.ss, bench.Hs
    units = {H_1: 1, s_1: 1}
    t_0, t_1, t_2, tight, ideal, cost = (x.subs(units) for x in (*times, *cycles, cost))
    best = sp.Symbol("T_best", positive=True)
    best_cost, tight_cost = cost.subs(T, best), cost.subs(T, tight)

    def two_cycles(*corners: tuple[Any, Any]) -> list[tuple[Any, Any]]:
        both = [sp.Tuple(time + start, stock) for start in (0, T) for time, stock in corners]
        return [tuple(corner.subs(T, best)) for corner in both]

    peak_1, start_2 = t_0 + t_1, t_0 + t_1 + s_2
    first = two_cycles((0, 0), (t_0, 0), (peak_1, T - peak_1), (T, 0))
    second = two_cycles((0, start_2), (start_2, 0), (start_2 + t_2, T - t_2), (T, start_2))
    costs: list[Curve | Line] = [
        Curve("cost", cost, T, tight, 2.5 * best),
        Line("full speed", [(tight, tight_cost)]),
        Line("best cycle", [(best, best_cost)]),
    ]
    live(
        "idle",
        controls={
            H_2: Slider("cost ratio H₂/H₁", 0.01, 1.2, start=0.05, step=0.01),
            rho_1: Slider("load ρ₁", 0.1, 0.6, start=0.3, step=0.05),
            rho_2: Slider("load ρ₂", 0.02, 0.3, start=0.08, step=0.01),
            s_2: Slider("setup ratio s₂/s₁", 0.5, 4, start=1, step=0.5),
        },
        define={best: sp.Max(ideal, tight)},
        numbers={
            "limit on H₂/H₁": eta,
            "slowing down pays": H_2 < eta,
            "the thesis's two criteria hold": sp.And(H_2 < 1, rho_2 < (1 - rho_1) / 2),
            "idle time t₀": sp.Max(0, t_0.subs(T, ideal)),
            "saving, %": sp.Piecewise((100 * (1 - best_cost / tight_cost), H_2 < eta), (0, True)),
        },
        panels=[
            Panel(
                "days",
                "stock, in days of demand",
                [Line("product 1", first), Line("product 2", second)],
            ),
            Panel("cycle T, days", "cost a day", costs),
        ],
        alt="Stock of two products over two cycles, beside the cost against the cycle. When "
        "slowing down pays, product 1's stock rests at zero, and the cost falls before it rises.",
        given=f"The figure takes $H_1 = {units[H_1]}$ and $s_1 = {units[s_1]}$ day, so that the "
        "two ratios are also $H_2$ and $s_2$. The saving is against the shortest cycle, which has "
        "no idle time.",
    )
