"""Where a statement is meant to hold: points that can refute it, and algebra that can prove it."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import sympy as sp

from lotbook.claims.algebra import REWRITINGS, name_sums
from lotbook.claims.substitution import first_missed
from lotbook.claims.typeset import plain_text

Point = dict[sp.Symbol, float]
POINTS = 300
EDGES = 6
NEAR = 0.05  # of the way from a range's edge to a test point


class ClaimError(Exception):
    """The evidence is inconclusive, or is not what the notebook expects."""


@dataclass(frozen=True)
class Domain:
    """The values of the symbols for which a statement is tested and proved.

    Args:
        ranges: for each symbol, the interval from which test points are drawn, or one value.
        where: a condition that every test point meets.
        chart: a change of variables that makes signs visible in a proof, such as
            rho = u / (1 + u) with u > 0. It is used only if it reaches every test point.
        functions: for test points, a concrete Lambda in place of each abstract function.
        examples: points to try before the random ones.
        defined: symbols that stand for expressions in the others, such as p = r / rho.
        wide: draw from positive ranges log-uniformly, so that every order of magnitude is met.
        indices: for test points, the length of sums and the value of any free index. H[2] is
            then the symbol named H_2.
    """

    ranges: Mapping[sp.Symbol, tuple[float, float] | float]
    where: Any = sp.true
    chart: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    functions: Mapping[Any, sp.Lambda] = field(default_factory=dict)
    examples: Sequence[Point] = ()
    defined: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    wide: bool = False
    indices: Mapping[sp.Symbol, int] = field(default_factory=dict)

    @cached_property
    def points(self) -> list[Point]:
        """Seeded points with three significant digits, so that a reader can redo them by hand."""
        rng = np.random.default_rng(1986)
        lows, highs = np.array([np.broadcast_to(span, 2) for span in self.ranges.values()]).T
        admits = self.test(self.where)
        points = [dict(example) for example in self.examples]
        if not all(map(admits, points)):
            raise ClaimError("an example lies outside its domain")
        fixed = (lows == highs).tolist()
        for _ in range(300):
            for drawn in self._between(lows, highs, rng.random((POINTS, len(lows)))).tolist():
                values = (x if same else float(f"{x:.3g}") for x, same in zip(drawn, fixed))
                point = dict(zip(self.ranges, values))
                if admits(point):
                    points.append(point)
                if len(points) >= POINTS:
                    return self._with_defined(points)
        raise ClaimError(f"too few points within the ranges satisfy {self.where}")

    @property
    def spread(self) -> float:
        """The largest factor by which the test points vary a symbol on a logarithmic scale."""
        spans = [np.broadcast_to(span, 2) for span in self.ranges.values()]
        return max((high / low for low, high in spans if self.wide and low > 0), default=1)

    def test(self, condition: Any) -> Callable[[Point], bool]:
        holds, symbols = _compiled(self.concrete(self.spell_out(condition)), "math")
        return lambda point: bool(holds(*[point[x] for x in symbols]))

    def around_edge(self, condition: Any) -> tuple[list[Point], list[Point]]:
        """Points that just meet the condition, and points that just fail it."""
        meets, admits = self.test(condition), self.test(self.where)
        meeting = [point for point in self.points if meets(point)]
        failing = [point for point in self.points if not meets(point)]
        near = []
        for pair in zip(meeting[:EDGES], failing):
            inner, outer = (np.array([point[x] for x in self.ranges]) for point in pair)

            def at(share: float, inner: Any = inner, outer: Any = outer) -> Point:
                return dict(zip(self.ranges, self._between(inner, outer, share).tolist()))

            edge = 0.0
            for step in 0.5 ** np.arange(1, 20):
                if meets(at(edge + step)):
                    edge += step
            near += [at(edge * (1 - NEAR)), at(edge + NEAR * (1 - edge))]
        near = self._with_defined([point for point in near if admits(point)])
        return [x for x in near if meets(x)], [x for x in near if not meets(x)]

    def values(
        self, expr: Any, count: int = POINTS, points: Sequence[Point] | None = None
    ) -> Iterator[float]:
        """The expression at the first points; NaN where it has no real value."""
        function, symbols = _compiled(self.concrete(expr), "mpmath")
        if unknown := set(symbols) - set(self.ranges) - set(self.defined):
            raise ClaimError(f"the domain gives no range for {unknown}")
        for point in (self.points if points is None else points)[:count]:
            try:
                value = complex(function(*[point[x] for x in symbols]))
            except (ZeroDivisionError, OverflowError):
                value = complex(math.nan)
            yield value.real if abs(value.imag) <= 1e-12 * abs(value.real) else math.nan

    def proves(self, expr: sp.Expr, holds: Callable[[sp.Expr], bool | None]) -> bool:
        """Whether some rewriting of the expression makes the property evident."""
        expr = self.spell_out(expr)
        forms = dict.fromkeys([expr.subs(self.chart, simultaneous=True), expr])
        named = {form: name_sums(form) if form.has(sp.Sum) else form for form in forms}
        for rewrite in REWRITINGS:
            for form in forms:
                if holds(rewrite(named[form])) and (form == expr or self._chart_covers):
                    return True
        return False

    @cached_property
    def _chart_covers(self) -> bool:
        """Whether the change of variables gives every test point, and the ends of the ranges."""
        admits = self.test(self.where)
        ends = [
            self.points[0] | {x: float(end)}
            for x in self.chart
            if x in self.ranges
            for end in np.broadcast_to(self.ranges[x], 2)
        ]
        points = self.points + self._with_defined(list(filter(admits, ends)))
        change = {x: self.concrete(new) for x, new in self.chart.items()}
        return first_missed(change, points) is None

    def spell_out(self, expr: Any) -> Any:
        """Without defined symbols. A definition may use earlier ones."""
        return sp.sympify(expr).subs(list(self.defined.items())[::-1])

    def _between(self, start: Any, end: Any, share: Any) -> Any:
        geometric = self.wide & (start > 0) & (end > 0)
        ratio = np.divide(end, start, out=np.ones(len(start)), where=geometric)
        return np.where(geometric, start * ratio**share, start + (end - start) * share)

    def _with_defined(self, points: list[Point]) -> list[Point]:
        for symbol in self.defined:
            for point, value in zip(points, self.values(self.defined[symbol], points=points)):
                point[symbol] = value
        return points

    def concrete(self, expr: Any) -> sp.Basic:
        """With sums written out and abstract functions replaced, ready for numbers."""
        expr = sp.sympify(expr)
        if self.indices:
            expr = expr.subs(self.indices).replace(sp.Sum, _write_out)
            named = {plain_text(x): x for x in (*self.ranges, *self.defined)}
            expr = expr.xreplace({x: named.get(plain_text(x), x) for x in expr.atoms(sp.Indexed)})
        for function, body in self.functions.items():
            expr = expr.replace(function, body)
        return expr.doit(integrals=False) if self.functions else expr


@lru_cache(500)
def _compiled(expr: sp.Basic, library: str) -> tuple[Callable[..., Any], list[sp.Symbol]]:
    symbols = sorted(expr.free_symbols, key=str)
    return sp.lambdify(symbols, expr, library, docstring_limit=0), symbols


def _write_out(summand: sp.Expr, *limits: sp.Tuple) -> sp.Expr:
    for index, first, last in limits:
        if not (first.is_Integer and last.is_Integer):
            raise ClaimError(f"the domain gives no value for the limits {first} and {last}")
        summand = sp.Add(*(summand.subs(index, k) for k in range(first, last + 1)))
    return summand
