"""Our own figure of an assembly, and the one with sliders."""

from collections.abc import Mapping

import sympy as sp
from matplotlib.figure import Figure

from lotbook.chapters.assembly.bench import Bench
from lotbook.claims import Curve, Line, Panel, Slider, live
from lotbook.claims.domain import ClaimError
from lotsched.plots.style import subplots
from lotsched.products import Array


def valleys(curves: Mapping[int, tuple[Array, Array]]) -> Figure:
    """For each of three setup costs, the extra cost against the stored share."""
    fig, ax = subplots(height=2.8)
    for (setup_cost, (shares, extra)), style in zip(curves.items(), ("-", "--", "-.")):
        ax.plot(shares, 100 * extra, style, label=f"$K_a = K_b = {setup_cost}$")
    ax.set(xlabel=r"stored share $\alpha_a$", ylabel="cost above the best (%)", ylim=(-1, 25))
    ax.legend(loc="upper center", ncols=3)
    return fig


def sliders(bench: Bench, holding: sp.Expr, cycle: sp.Expr, best_share: sp.Expr) -> None:
    """Two parts with equal loads, from the derived cost, cycle and split."""
    alpha_a, load = bench.alpha["a"], bench.rho["a"]
    S_a, S_b = bench.S["a"], bench.S["b"]
    if holding.diff(alpha_a, 3) != 0:  # the slope may then have several roots, or complex ones
        raise ClaimError("the cost is no longer a parabola in the share")
    share, length = sp.symbols("alpha_star T", real=True)
    units = {bench.r: 1, bench.rho["b"]: load, bench.T: length}
    cost = holding.subs(units)
    least = cost.subs(alpha_a, share)

    peak_a, peak_b = share * length, (1 - share) * length
    a_ends = S_a + load * length
    b_starts = a_ends + S_b
    b_used, a_used = S_a + load * peak_b, b_starts + load * peak_a
    stock_a = [(0, 0), (b_used, 0), (a_ends, peak_a), (b_starts, peak_a), (a_used, 0), (length, 0)]
    stock_b = [(0, peak_b), (S_a, peak_b), (b_used, 0), (a_used, 0), (length, peak_b)]
    live(
        "assembly",
        controls={
            bench.H["a"]: Slider("holding cost of part A", 0.5, 20, start=3, step=0.5),
            bench.H["b"]: Slider("holding cost of part B", 0.5, 20, start=2, step=0.5),
            S_a: Slider("gap before A's run", 0.1, 3, start=1, step=0.1),
            S_b: Slider("gap before B's run", 0.1, 3, start=1, step=0.1),
            load: Slider("load of each part", 0.05, 0.45, start=0.3, step=0.01),
        },
        define={length: cycle.subs(units), share: sp.Min(1, sp.Max(0, best_share.subs(units)))},
        numbers={
            "share of A's run to store": share,
            "cycle T": length,
            "holding cost": least,
            "A is never stored": share < 1e-9,
        },
        panels=[
            Panel("time", "stock", [Line("part A", stock_a), Line("part B", stock_b)]),
            Panel(
                "share of A's run that is stored",
                "holding cost",
                [Curve("cost", cost, alpha_a, 0, 1), Line("best", [(share, least)])],
            ),
        ],
        alt="The stocks of two parts take turns over one cycle. Beside them, the holding cost is a "
        "parabola in the share of A's run that is stored, with a dot at its lowest point.",
        given="The demand rate is $r = 1$, both parts have the same load, and setups cost nothing.",
    )
