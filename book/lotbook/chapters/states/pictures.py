"""Our own figures for the states, and the one with sliders."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import sympy as sp
from matplotlib.figure import Figure

from lotbook.chapters.states.case import Case, Line, value
from lotbook.claims import sliders as controls
from lotsched.plots.diagrams import gantt
from lotsched.plots.style import BLUE, GREEN, GREY, ORANGE, RED, ink, subplots

Key = tuple[str, str]  # a state's name, and the kind of its times
Bar = tuple[float, float, str, str]
LENGTHS = {"x": 1, "z": 1.2, "y": 2.6, "y'": 2.6, "ell": 1.5, "P_A": 2, "P_B": 3, "t_b": 1}
PIECE_COLOURS = {"high": GREEN, "usual": BLUE, "middle": RED, "low": ORANGE}
NOTHING = sp.Symbol("none")  # in the figure with sliders, a value that is not drawn
# The constants of the figure with sliders: known times, and the means of the waits x and z.
KNOWN_TIMES = {"P_A": 2, "P_B": 3, "ell": 1.5, "t_b": 0}
MEAN_WAITS = {"a1": 1.5, "b1": 1.25}
GIVEN = (
    "The runs on the bottleneck take $P_A = {P_A}$ and $P_B = {P_B}$ hours. A running lot of A has "
    r"$\ell = {ell}$ hours left, and B has spent $t_b = {t_b}$ in its state. On average, A's last "
    "lot waits {a1} hours for its run, and B's lot {b1} hours for its feeder. A uniform time lies "
    "between 0 and twice its mean."
).format(**KNOWN_TIMES, **MEAN_WAITS)


def sketch(state: Any) -> Figure:
    """What must still happen before the bottleneck wants the new lot."""
    old_lot = [(wait, "", GREY) for wait in state.a_waits]
    if state.a_left:
        old_lot.append((state.a_left, "A: ", BLUE))
    a_bars, a_ends = _in_turn(0, old_lot)
    b_bars, b_arrives = _in_turn(0, [(wait, "", GREY) for wait in state.b_waits])
    b_run, wanted = _in_turn(max(a_ends, b_arrives), [(state.b_left, "B: ", ORANGE)])
    rows = {"Feeder B": b_bars} if b_bars else {}
    rows["Bottleneck"] = a_bars + b_run

    fig, ax = subplots(height=0.3 * len(rows))
    gantt(ax, rows)
    ax.axvline(wanted, color=GREY, linestyle=":")
    ax.text(wanted + 0.05, len(rows) - 1, "$W$", va="center")
    ax.set(xlim=(0, 7.2), xticks=[], xlabel="", frame_on=False, position=(0.13, 0, 0.87, 1))
    fig.set_layout_engine("none")
    return fig


def _in_turn(clock: float, parts: list[tuple[sp.Expr, str, str]]) -> tuple[list[Bar], float]:
    bars = []
    for time, lot, colour in parts:
        end = clock + value(time, LENGTHS)
        bars.append((clock, end, f"{lot}${sp.latex(time)}$", colour))
        clock = end
    return bars, clock


def windows() -> Figure:
    spans = {"high": (-2.5, 1), "usual": (-0.7, 3.7), "middle": (0.7, 2.3), "low": (2, 5.5)}
    fig, ax = subplots(height=1.8)
    ax.axvspan(0, 3, color=GREY, alpha=0.15, linewidth=0)
    rows = {
        name: [(opens, closes, "$d$ to $d + 2u_a$", PIECE_COLOURS[name])]
        for name, (opens, closes) in spans.items()
    }
    gantt(ax, rows)
    ax.set_xticks([0, 3], ["$W_0$", r"$W_0 + Z_{\max}$"])
    ax.set(xlim=(-3, 6), xlabel="")
    return fig


def pieces(case: Case, example: Line) -> Figure:
    """The chance of being on time, drawn from the explicit starts."""
    fig, ax = subplots(height=2.3)
    line = {**example, "R": np.linspace(0, 1, 400)}
    starts = {name: _spelled_out(case, start) for name, (start, _) in case.pieces.items()}
    for name in starts:
        applies = case.holds(name, line)
        if np.any(applies):
            ratios = line["R"][applies]
            times = value(starts[name], line | {"R": ratios})
            ax.plot(times, ratios, color=PIECE_COLOURS[name], linewidth=2.5, label=f"{name} piece")
    beyond = np.array([-0.15, 1.15])
    times = value(starts["usual"], line | {"R": beyond})
    ax.plot(times, beyond, "--", color=GREY, linewidth=1, label="usual piece, outside its range")
    ax.set(xlabel="start $d$", ylabel="chance $p(d)$", yticks=[0, 0.5, 1])
    ax.legend(frameon=False)
    return fig


def errors(ratios: Any, gaps: Mapping[Key, Any]) -> Figure:
    """Each printed start less the best one, against the ratio."""
    styles = {
        "1,4": (BLUE, "-"),
        "2,3": (ORANGE, "--"),
        "3,2": (GREEN, "-."),
        "3,3": (GREY, ":"),
        "2,4": (RED, (0, (6, 1))),
        "3,4": (ink(), (0, (3, 1, 1, 1))),
    }
    fig, axes = subplots(1, 2, height=2.6, sharey=True)
    for ax, kind in zip(axes, ("exponential", "uniform")):
        for name, (colour, style) in styles.items():
            if (name, kind) in gaps:
                ax.plot(ratios, gaps[name, kind], color=colour, linestyle=style, label=f"({name})")
        ax.set(title=f"{kind.capitalize()} times", xlabel="critical ratio $R$")
    axes[0].set_ylabel("printed less exact $d^*$")
    fig.legend(*axes[0].get_legend_handles_labels(), loc="outside right", frameon=False)
    return fig


def time_spent(case: Case, line: Line) -> Figure:
    """The best start as B's time on its feeder passes, under both views of what is left."""
    fig, ax = subplots(height=1.9)
    spent = np.linspace(0, 0.99 * line["u_b"], 40)
    starts = case.best({**line, "t_b": spent})
    ax.plot(2 * spent, starts, label="conditioned: up to $2u_b - t_b$ left")
    ax.plot(spent, starts, "--", label="the thesis: up to $2u_b - 2t_b$ left")
    ax.set(xlabel="time $t_b$ that B has spent on its feeder", ylabel="best start $d^*$")
    ax.legend()
    return fig


def sliders(cases: Mapping[Key, Case], rules: Mapping[Key, sp.Expr]) -> None:
    """The true chance beside the one that the printed rule counts on, for any of the 18 cases."""
    names = list(dict.fromkeys(case.name for case in cases.values()))
    keys = [(name, kind) for name in names for kind in ("exponential", "uniform")]
    d, R = cases[keys[0]].d, cases[keys[0]].R
    choice, family = sp.symbols("state family", integer=True)
    L_mean, y_mean, d_best, d_printed = sp.symbols("L_mean y_mean d_best d_printed")
    earliest, first, last, at_0, step = sp.symbols("earliest first last at_0 step")

    def chosen(formula: Callable[[Key], sp.Expr]) -> sp.Expr:
        branches = [
            (formula(key), sp.Eq(2 * choice + family, position, evaluate=False))
            for position, key in enumerate(keys)
        ]
        return sp.Piecewise(*branches, (NOTHING, True), evaluate=False)

    def only_if(condition: Any, expr: sp.Expr) -> sp.Expr:
        return sp.Piecewise((expr, condition), (NOTHING, True))

    line = dict(KNOWN_TIMES)
    for index, mean in (MEAN_WAITS | {"a": L_mean, "b": y_mean}).items():
        line |= {f"u_{index}": mean, f"lambda_{index}": 1 / mean}
    define = {x: line[name] for case in cases.values() for name, x in case.symbols.items()}
    chance = chosen(lambda key: _spelled_out(cases[key], cases[key].chance, inert=True))
    define |= {
        NOTHING: sp.log(-1, evaluate=False),
        earliest: chosen(lambda key: cases[key].state.a_left + cases[key].state.b_left),
        d_best: controls.Root(chance - R, d, -30, 40),
        first: sp.Min(earliest - 3 * L_mean, d_best - 1, evaluate=False),
        last: sp.Max(earliest + 2 + 3 * y_mean, d_best + 1, evaluate=False),
        d_printed: chosen(lambda key: rules.get(key, NOTHING)),
        at_0: chosen(lambda key: rules.get(key, NOTHING).xreplace({R: 0})),
        step: (d_printed - at_0) / R,
    }

    def in_view(curve: sp.Expr) -> Any:
        return (curve > -0.2) & (curve < 1.2)

    # Solving a printed start for R gives the chance that it counts on.
    if_exponential, if_uniform = 1 - sp.exp((d - at_0) / L_mean), (d - at_0) / step
    as_printed = sp.Piecewise(
        (if_exponential, (family < 1) & in_view(if_exponential)),
        (if_uniform, (family > 0) & in_view(if_uniform)),
        (NOTHING, True),
    )
    printed_dot = only_if((first < d_printed) & (d_printed < last), d_printed)
    series: list[controls.Curve | controls.Line] = [
        controls.Curve("true chance", chance, d, first, last),
        controls.Curve("as the printed rule counts it", as_printed, d, first, last, printed=True),
        controls.Line("critical ratio", [(first, R), (last, R)]),
        controls.Line("best start", [(d_best, R)]),
        controls.Line("printed start", [(printed_dot, R)], printed=True),
    ]
    is_a_number = d_printed**2 >= 0  # false for NaN, which stands for a formula that is lost
    controls.live(
        "states",
        controls={
            choice: controls.Choice("state", [f"({name})" for name in names], start=2),
            family: controls.Choice("random times", ["exponential", "uniform"], start=1),
            R: controls.Slider("critical ratio R", 0.01, 0.99, start=0.9, step=0.01),
            L_mean: controls.Slider("mean time on feeder A", 0.5, 3, start=1, step=0.1),
            y_mean: controls.Slider("mean time on feeder B", 0.5, 3, start=1.5, step=0.1),
        },
        define=define,
        numbers={
            "best start d*": d_best,
            "printed start": d_printed,
            "chance of being on time with it": only_if(
                is_a_number, chance.xreplace({d: d_printed})
            ),
        },
        panels=[controls.Panel("wait d before feeder A starts", "chance of being on time", series)],
        alt="The chance of being on time falls from 1 to 0 as the start is delayed, and meets the "
        "critical ratio at the best start. The printed rule's curve runs on below 0 or above 1.",
        given=GIVEN,
    )


def _spelled_out(case: Case, expr: sp.Expr, inert: bool = False) -> sp.Expr:
    """Without abbreviations. An `inert` maximum is only printed, which spares SymPy's search."""
    meanings: dict[sp.Symbol, sp.Expr] = {}
    for symbol, meaning in case.defined.items():
        if inert:
            meaning = meaning.replace(sp.Max, sp.Function("Max"))
            meaning = meaning.replace(sp.Min, sp.Function("Min"))
        meanings[symbol] = meaning.xreplace(meanings)
    return expr.xreplace(meanings)
