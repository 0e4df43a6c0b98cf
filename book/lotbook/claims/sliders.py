"""A figure with sliders, declared from derived expressions. book/static/live.js draws it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cache
from typing import Any

import sympy as sp
from sympy.printing.jscode import JavascriptCodePrinter

from lotbook.claims.domain import ClaimError
from lotbook.claims.page import publish
from lotbook.claims.stale import checking
from lotbook.claims.typeset import plain_text


@dataclass(frozen=True)
class Slider:
    label: str
    low: float
    high: float
    start: float
    step: float


@dataclass(frozen=True)
class Choice:
    """Its symbol is the position of the chosen option, from 0."""

    label: str
    options: Sequence[str]
    start: int = 0


@dataclass(frozen=True)
class Root:
    """Where an expression that is monotone in `x` crosses zero, between `low` and `high`."""

    expr: sp.Expr
    x: sp.Symbol
    low: Any
    high: Any


@dataclass(frozen=True)
class Curve:
    """The graph of `y` as `x` goes from `low` to `high`. A `printed` one is drawn dashed."""

    label: str
    y: sp.Expr
    x: sp.Symbol
    low: Any
    high: Any
    printed: bool = False


@dataclass(frozen=True)
class Line:
    """Straight pieces through the points (x, y), or a dot if there is only one."""

    label: str
    points: Sequence[tuple[Any, Any]]
    printed: bool = False


@dataclass(frozen=True)
class Panel:
    x_label: str
    y_label: str
    series: Sequence[Curve | Line]


@checking("The figure with sliders")
def live(
    name: str,
    *,
    controls: Mapping[sp.Symbol, Slider | Choice],
    define: Mapping[sp.Symbol, Any],
    numbers: Mapping[str, Any],
    panels: Sequence[Panel],
    alt: str,
    given: str = "",
) -> None:
    """Hand a live figure to the book's opening tour. It shows nothing in the notebook.

    `given` is printed under the figure. It names the constants that no control sets.
    """
    known = set(controls)

    def code(expr: Any, *arguments: sp.Symbol) -> str:
        if isinstance(expr, Root):
            return f"root({function(expr.expr, expr.x)}, {code(expr.low)}, {code(expr.high)})"
        expr = sp.sympify(expr)
        if unknown := expr.free_symbols - known - set(arguments):
            raise ClaimError(f"live figure {name}: {unknown} is neither a control nor defined")
        return " ".join(_Script({"strict": True}).doprint(expr).split())

    def function(expr: sp.Expr, x: sp.Symbol) -> str:
        return f"{_variable(x)} => {code(expr, x)}"

    def points(series: Curve | Line) -> str:
        if isinstance(series, Curve):
            return (
                f"sample({function(series.y, series.x)}, {code(series.low)}, {code(series.high)})"
            )
        return f"[{', '.join(f'[{code(x)}, {code(y)}]' for x, y in series.points)}]"

    def number(expr: Any) -> str:
        if isinstance(expr, sp.Gt | sp.Lt):  # a tie is no yes, whichever way it is rounded
            return f"({code(expr.gts)}) - ({code(expr.lts)}) > 1e-12"
        return code(expr)

    steps = []
    for symbol, meaning in define.items():
        steps.append(f"const {_variable(symbol)} = {code(meaning)};")
        known.add(symbol)
    drawn = ", ".join(f"[{', '.join(map(points, panel.series))}]" for panel in panels)
    steps.append(f"return [[{', '.join(map(number, numbers.values()))}], [{drawn}]];")
    layout = {
        "alt": alt,
        "controls": [{"name": plain_text(x), **asdict(kind)} for x, kind in controls.items()],
        "numbers": list(numbers),
        "panels": [
            [panel.x_label, panel.y_label, [[x.label, x.printed] for x in panel.series]]
            for panel in panels
        ],
    }
    compute = (
        f"({{root, sample, erf}}, {', '.join(map(_variable, controls))}) => {{ {' '.join(steps)} }}"
    )
    script = f"liveFigure({json.dumps(name)}, {json.dumps(layout)}, {compute});"
    publish("", {"kind": "live", "id": name, "script": script, "given": given})


class _Script(JavascriptCodePrinter):
    """SymPy's `jscode`, with names that are safe in JavaScript."""

    def _print_Symbol(self, expr: sp.Symbol) -> str:
        return _variable(expr)

    _print_Dummy = _print_Symbol

    def _print_erf(self, expr: sp.erf) -> str:
        return f"erf({self._print(expr.args[0])})"


@cache
def _variable(symbol: sp.Symbol) -> str:
    return f"_{plain_text(symbol)}"
