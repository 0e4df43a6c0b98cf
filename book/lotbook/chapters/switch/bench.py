"""Test domains in the notebook's own symbols, and the package's exchange at a test point."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from lotbook.claims import Domain
from lotbook.claims.domain import Point
from lotsched import Products
from lotsched.models.switch import Exchange

WIDE = (0.01, 100)
surplus = sp.Symbol("u", positive=True)


@dataclass(frozen=True)
class Bench:
    """The symbols of the expensive product i, of the cheap product j, and the cycle T."""

    h_i: sp.Symbol
    r_i: sp.Symbol
    rho_i: sp.Symbol
    H_i: sp.Symbol
    T_i: sp.Symbol
    t_i1: sp.Symbol
    h_j: sp.Symbol
    r_j: sp.Symbol
    p_j: sp.Symbol
    rho_j: sp.Symbol
    T_j: sp.Symbol
    t_j1: sp.Symbol
    t_j2: sp.Symbol
    T: sp.Symbol

    @property
    def spans(self) -> dict[sp.Symbol, tuple[float, float]]:
        wide = [self.h_i, self.r_i, self.h_j, self.p_j, self.t_i1, self.t_j1, self.t_j2]
        loads = {self.rho_i: (0.005, 0.6), self.rho_j: (0.003, 0.39)}
        times = {self.T_i: (0.1, 100), self.T_j: (0.1, 100), self.T: (1, 1000)}
        return dict.fromkeys(wide, WIDE) | loads | times

    @property
    def unscaled(self) -> dict[sp.Symbol, sp.Expr]:
        return {self.H_i: self.h_i * self.r_i * (1 - self.rho_i) / 2}

    def two_lots(self) -> Domain:
        return Domain(self.spans, where=self.t_i1 < self.T_i, defined=self.unscaled, wide=True)

    def any_scaled_cost(self) -> Domain:
        return Domain(self.spans | {self.H_i: WIDE}, wide=True)

    def two_runs(self) -> Domain:
        """Product j never runs short."""
        fits = self.t_j1 <= self.rho_j * self.T_j
        lasts = self.rho_j * self.t_j2 <= (1 - self.rho_j) * self.t_j1
        demand = {self.r_j: self.rho_j * self.p_j}
        return Domain(self.spans, where=sp.And(fits, lasts), defined=demand, wide=True)

    def any_runs(self, t_j3: sp.Symbol, z: sp.Symbol) -> Domain:
        """Product j, described by its two runs and the stock in hand."""
        ranges = dict.fromkeys([self.r_j, self.p_j, self.t_j1, t_j3, z], WIDE)
        substitution = {self.p_j: self.r_j + surplus}
        return Domain(ranges, where=self.p_j > self.r_j, chart=substitution, wide=True)

    def pairs(self, *examples: Exchange) -> Domain:
        """Both products, with the smaller lot of i first."""
        return replace(
            self.two_lots(),
            where=self.t_i1 < self.T_i / 2,
            chart={self.T_i: 2 * self.t_i1 + surplus},
            examples=[self.point(exchange) for exchange in examples],
        )

    def with_delay(self, delta: sp.Symbol) -> Domain:
        """Both products, and a delay of the second run of i."""
        return replace(self.pairs(), ranges=self.spans | {delta: WIDE})

    def with_setups(self, s_i: sp.Symbol, s_j: sp.Symbol) -> Domain:
        """Both products run twice in the cycle."""
        ranges = self.spans | {s_i: WIDE, s_j: WIDE}
        plain = dict.fromkeys(ranges, 1.0) | {self.rho_i: 0.2, self.rho_j: 0.2, self.T: 10}
        return Domain(ranges, where=self.t_i1 < self.T / 2, examples=[plain], wide=True)

    def package(self, at: Point) -> Exchange:
        products = Products(
            demand_rate=[at[self.r_i], at[self.rho_j] * at[self.p_j]],
            production_rate=[at[self.r_i] / at[self.rho_i], at[self.p_j]],
            setup_time=0,
            holding_cost=[at[self.h_i], at[self.h_j]],
        )
        times = (self.t_i1, self.T_i, self.t_j1, self.t_j2, self.T_j, self.T)
        return Exchange(products, 0, 1, *(at[x] for x in times))

    def point(self, exchange: Exchange) -> Point:
        products, i, j = exchange.products, exchange.i, exchange.j
        values = {
            self.h_i: products.holding_cost[i],
            self.r_i: products.demand_rate[i],
            self.rho_i: products.load[i],
            self.T_i: exchange.cover_i,
            self.t_i1: exchange.first_cover,
            self.h_j: products.holding_cost[j],
            self.p_j: products.production_rate[j],
            self.rho_j: products.load[j],
            self.T_j: exchange.cover_j,
            self.t_j1: exchange.first_run,
            self.t_j2: exchange.gap,
            self.T: exchange.cycle_time,
        }
        return {symbol: float(value) for symbol, value in values.items()}

    def numeric(self, expr: sp.Expr, *others: sp.Symbol) -> Callable[..., Any]:
        """The expression as a function of an exchange, and then of the other symbols."""
        symbols: Sequence[sp.Symbol] = list(self.spans)
        function = sp.lambdify([*symbols, *others], expr.subs(self.unscaled), docstring_limit=0)

        def evaluate(exchange: Exchange, *values: Any) -> Any:
            point = self.point(exchange)
            return function(*(point[x] for x in symbols), *values)

        return evaluate
