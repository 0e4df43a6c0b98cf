"""Test domains in the notebook's own symbols, and the package's answer at a test point."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
import sympy as sp

from lotbook.claims import Domain
from lotbook.claims.domain import Point
from lotsched import Products
from lotsched.models import cycles
from lotsched.products import Array
from lotsched.studies.scaled import scaled_plant

WIDE, LOADS = (0.01, 100), (0.001, 0.9)


@dataclass(frozen=True)
class Bench:
    """The symbols of one product. Those of three are numbered: H_1, H_2 and H_3."""

    r: sp.Symbol
    rho: sp.Symbol
    h: sp.Symbol
    H: sp.Symbol
    A: sp.Symbol
    s: sp.Symbol
    T: sp.Symbol

    def three(self, symbol: sp.Symbol) -> tuple[sp.Symbol, ...]:
        return tuple(sp.symbols(f"{symbol}_1:4", positive=True))

    def one_product(self) -> Domain:
        ranges = dict.fromkeys([self.r, self.h, self.A, self.T], WIDE)
        return Domain(ranges | {self.rho: (0.001, 0.99)}, wide=True)

    def cost(self, at: Point) -> float:
        product = Products(
            demand_rate=at[self.r],
            production_rate=at[self.r] / at[self.rho],
            setup_time=0,
            setup_cost=at[self.A],
            holding_cost=at[self.h],
        )
        return cycles.evaluate(product, np.array([at[self.T]])).cost

    def priced(self, price: sp.Symbol) -> Domain:
        return Domain(dict.fromkeys([self.H, self.A, self.s, price], WIDE), wide=True)

    def searched_cycle(self, at: Point, price: float) -> float:
        def paid(log_cycle: float) -> float:
            cycle = np.exp(log_cycle)
            return at[self.H] * cycle + at[self.A] / cycle + price * at[self.s] / cycle

        return float(np.exp(scipy.optimize.minimize_scalar(paid).x))

    def plants(self, n: sp.Symbol, *used: sp.Symbol, where: Any) -> Domain:
        """Three products, with their loads and the columns that are `used`."""
        ranges = {symbol: WIDE for column in used for symbol in self.three(column)}
        ranges |= dict.fromkeys(self.three(self.rho), LOADS)
        return Domain(ranges, where=where, indices={n: 3}, wide=True)

    def column(self, at: Point, symbol: sp.Symbol) -> Array:
        """A column that the test point lacks is zero."""
        return np.array([at.get(x, 0) for x in self.three(symbol)])

    def products(self, at: Point) -> Products:
        rho, s, H, A = (self.column(at, x) for x in (self.rho, self.s, self.H, self.A))
        return scaled_plant(rho=rho, s=s, H=H, A=A)

    def independent(self, at: Point) -> cycles.Cycles:
        return cycles.independent(self.products(at))

    def basic_period(self, at: Point, K: sp.Symbol) -> float:
        multiples = self.column(at, K)
        return float(cycles.basic_period(self.products(at), multiples).cycle_time[0] / multiples[0])
