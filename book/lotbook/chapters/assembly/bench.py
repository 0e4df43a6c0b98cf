"""Test domains for two and three parts, and the package's answer at a test point."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy
import sympy as sp

from lotbook.claims import Domain
from lotbook.claims.domain import ClaimError, Point
from lotsched import Products, plan_assembly
from lotsched.models.assembly import Line, sequence_before
from lotsched.products import Array

WIDE, SHARE = (0.01, 100), (0.05, 0.95)
ODDS = dict(zip("abc", sp.symbols("u_a:c", positive=True)))
v = sp.Symbol("v", positive=True)
BEST_SHARE = sp.Symbol(r"\alpha_a^*", real=True)
ByPart = Mapping[str, sp.Symbol]
Package = Callable[[Point], Any]


@dataclass(frozen=True)
class Bench:
    """The symbols of demand, cycle and setup costs, and those that each part has."""

    r: sp.Symbol
    T: sp.Symbol
    K: sp.Symbol
    alpha: ByPart
    rho: ByPart
    p: ByPart
    S: ByPart
    H: ByPart

    def plants(
        self, names: str, ranges: Any = (), defined: Any = (), chart: Any = (), **options: Any
    ) -> Domain:
        """Positive data with a load below one, and the rates and cycle that follow from them."""
        spans: dict[sp.Symbol, Any] = {self.r: WIDE}
        spans |= {self.rho[x]: (0.03, 0.98 / len(names)) for x in names}
        spans |= {family[x]: WIDE for family in (self.S, self.H) for x in names}
        follows = {self.p[x]: self.r / self.rho[x] for x in names}
        follows[self.T] = sum(self.S[x] for x in names) / (1 - sum(self.rho[x] for x in names))
        loads = {self.rho[x]: ODDS[x] / (1 + sum(ODDS[y] for y in names)) for x in names}
        return Domain(
            spans | dict(ranges),
            defined=follows | dict(defined),
            chart=loads | dict(chart),
            wide=True,
            **options,
        )

    def pairs(self) -> Domain:
        """Two parts with any split."""
        a, b = self.alpha["a"], self.alpha["b"]
        return self.plants("ab", {a: SHARE}, {b: 1 - a}, {a: v / (1 + v)})

    def with_setup_costs(self, defined: Mapping[sp.Symbol, sp.Expr]) -> Domain:
        """Two parts with any split. At the first point setups are so dear that idling pays."""
        a = self.alpha["a"]
        dear = self.point(rho=[0.25, 0.25], S=[1, 1], H=[1, 1]) | {a: 0.5, self.K: 50}
        ranges = {a: SHARE, self.K: WIDE}
        return self.plants("ab", ranges, defined, {a: v / (1 + v)}, examples=[dear])

    def deliveries(
        self, symbols: Sequence[sp.Symbol], defined: Any, setup_cost: Any = WIDE, **options: Any
    ) -> Domain:
        """Two parts, with A's raw holding cost, chance of being in time, and density."""
        h_bar, F, f = symbols
        ranges = {self.alpha["a"]: SHARE, h_bar: WIDE, F: SHARE, f: WIDE, self.K: setup_cost}
        return self.plants("ab", ranges, defined, **options)

    def triples(self) -> Domain:
        """Three parts with shares that add up to two."""
        a, b, c = self.alpha.values()
        return self.plants("abc", {a: (0.5, 1), c: (0.5, 1)}, {b: 2 - a - c})

    def any_cycle(self) -> Domain:
        """Three parts and a cycle that need not fit them."""
        rates = {self.p[x]: self.r / self.rho[x] for x in "abc"}
        triples = self.triples()
        return replace(triples, ranges={**triples.ranges, self.T: WIDE}, defined=rates, chart={})

    def unclipped(self, names: str, best: sp.Expr) -> Domain:
        """Plants for which the formula for A's best share gives a possible one."""
        least, ranges = 0, {}
        if "c" in names:
            least, ranges = 1 - self.alpha["c"], {self.alpha["c"]: SHARE}
        possible = sp.And(BEST_SHARE >= least, BEST_SHARE <= 1)
        return self.plants(names, ranges, {BEST_SHARE: best}, where=possible)

    def rearranged(self, derived: sp.Expr, form: sp.Expr, domain: Domain) -> sp.Expr:
        """A derived formula in the thesis's arrangement, once it is proved the same."""
        definitions = {x: y for x, y in domain.defined.items() if x != self.T}
        if sp.expand((form - derived).subs(definitions)) != 0:
            raise ClaimError("the derived formula does not have this arrangement")
        return form

    def vanishes(self, expr: sp.Expr, cycle: sp.Expr) -> bool:
        """Whether a rational expression is zero. Only released notebooks use this."""
        slack, gaps = sp.symbols("slack gaps", cls=sp.Dummy)
        short = {self.rho["b"]: 1 - self.rho["a"] - slack, self.S["b"]: gaps - self.S["a"]}
        return sp.expand(expr.subs(self.T, cycle).subs(short)) == 0

    def point(self, rho: Sequence[float], S: Sequence[float], H: Sequence[float]) -> Point:
        point = {self.r: 1.0}
        for family, values in ((self.rho, rho), (self.S, S), (self.H, H)):
            point |= dict(zip(family.values(), values))
        return point

    def parts(self, at: Point, order: str = "ab", **columns: Any) -> Products:
        return Products(
            names=list(order),
            demand_rate=at[self.r],
            production_rate=[at[self.p[x]] for x in order],
            setup_time=[at[self.S[x]] for x in order],
            holding_cost=[at[self.H[x]] for x in order],
            **columns,
        )

    def stock(self, part: str, order: str, shares: Sequence[float] = ()) -> Package:
        """The part's average stock, at these shares or else at the test point's."""

        def compute(at: Point) -> float:
            parts = self.parts(at, order)
            stored = np.array(shares or [at[self.alpha[x]] for x in order])
            waits = Line(parts).average_wait(stored, parts.setup_time)
            return at[self.r] * waits[order.index(part)]

        return compute

    def best_share(self, at: Point) -> float:
        return plan_assembly(self.parts(at)).stored_share[0]

    def is_dominant(self, at: Point) -> bool:
        return self.best_share(at) == 0

    def gap_price(self, part: str) -> Package:
        """The slope of the package's cost in that part's gap, by a central difference."""

        def compute(at: Point) -> float:
            line = Line(self.parts(at))

            def cost(spacing: Array) -> float:
                waiting = line.weight @ line.average_wait(self._split(at), spacing)
                return float(waiting) + at[self.K] / line.timetable(spacing)[0]

            spacing = line.parts.setup_time
            step = 1e-5 * spacing.sum() * np.eye(2)["ab".index(part)]
            return (cost(spacing + step) - cost(spacing - step)) / (2 * step.sum())

        return compute

    def in_time(self, h_bar: sp.Symbol) -> Package:
        """The chance that A's raw parts come in time, if the package orders them."""

        def compute(at: Point) -> float:
            line = Line(self.parts(at, raw_holding_cost=at[h_bar], delivery_sd=1))
            _, prices = line.best_timing(self._split(at))
            offsets, _, _ = line.deliveries(prices)
            return scipy.special.ndtr(-offsets[0])

        return compute

    def best_of_three(self, at: Point) -> float:
        """The lowest point of the parabola through three of the package's costs."""
        parts, c = self.parts(at, "abc"), at[self.alpha["c"]]
        line, tried = Line(parts), np.array([1 - c, 1 - c / 2, 1])
        waits = [line.average_wait(np.array([a, 2 - a - c, c]), parts.setup_time) for a in tried]
        square, linear, _ = np.polyfit(tried, np.array(waits) @ line.weight, 2)
        return float(-linear / (2 * square))

    def share_of_triplets(self, at: Point) -> float:
        """The best share if all three parts are like A."""
        families = (self.p, self.S, self.H)
        alike = {family[x]: at[family["a"]] for family in families for x in "bc"}
        return plan_assembly(self.parts(at | alike, "abc")).stored_share[0]

    def b_follows_c(self, at: Point) -> bool:
        return sequence_before(self.parts(at, "abc"), "a", at[self.T]) == list("cba")

    def _split(self, at: Point) -> Array:
        return np.array([at[self.alpha["a"]], 1 - at[self.alpha["a"]]])
