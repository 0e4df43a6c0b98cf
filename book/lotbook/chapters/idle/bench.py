"""Test domains in the notebook's own symbols, and the package's answer at a test point."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy
import sympy as sp

from lotbook.claims import Domain, Inequality
from lotbook.claims.domain import Point
from lotsched import Products, lower_bound
from lotsched.models.idle import Grouping
from lotsched.studies.scaled import scaled_plant

WIDE, LOADS = (0.01, 100), (0.001, 0.9)
GROUPS = {"1 2": [[1]], "1 2 1 3": [[1], [2]], "1 2 3": [[1, 2]]}
GROUP_LOADS, GROUP_SETUPS, SETUP_COSTS = (sp.symbols(f"{x}_1:4", positive=True) for x in "RSA")
v, *shares = sp.symbols("v u_1:4", positive=True)
Package = Callable[[Point], Any]


@dataclass(frozen=True)
class Bench:
    """The cycle's symbol, and those of three loads, setup times and scaled holding costs."""

    T: sp.Symbol
    rhos: Sequence[sp.Symbol]
    ss: Sequence[sp.Symbol]
    Hs: Sequence[sp.Symbol]

    @property
    def loads(self) -> dict[sp.Symbol, sp.Expr]:
        """A substitution for proofs: positive loads that add up to less than one."""
        return {load: u / (1 + sum(shares)) for load, u in zip(self.rhos, shares)}

    def plants(self, count: int, where: Any = True, **options: Any) -> Domain:
        """Plants of two or three products whose loads fit on the machine."""
        ranges = dict.fromkeys([self.T, *self.Hs[:count], *self.ss[:count]], WIDE)
        ranges |= dict.fromkeys(self.rhos[:count], LOADS)
        fits = sp.And(sum(self.rhos[:count]) < 1, where)
        options.setdefault("chart", self.loads)
        return Domain(ranges, where=fits, wide=True, **options)

    def running(self, count: int, shortest: sp.Expr) -> Domain:
        """The same, with a cycle that is long enough to be run."""
        setups, slack = sp.fraction(sp.factor(shortest))
        if not setups.is_positive:
            setups, slack = -setups, -slack
        tame = self.point(scaled_plant(rho=[0.3, 0.1, 0.1], s=[1, 2, 1], H=[10, 1, 1]), count)
        return self.plants(count, self.T * slack >= setups, chart={}, examples=[tame])

    def point(self, products: Products, count: int = 3) -> Point:
        """The first products' data as a test point."""
        columns = (products.load, products.setup_time, products.scaled_holding_cost)
        point = {self.T: 20.0}
        for symbols, values in zip((self.rhos, self.ss, self.Hs), columns):
            point |= dict(zip(symbols[:count], values.round(12).tolist()))
        return point

    def products(self, at: Point, count: int = 3) -> Products:
        rho, s, H = ([at[x] for x in symbols[:count]] for symbols in (self.rhos, self.ss, self.Hs))
        return scaled_plant(rho=rho, s=s, H=H, A=[at.get(x, 0) for x in SETUP_COSTS[:count]])

    def package(self, pattern: str, quantity: str) -> Package:
        """A method or property of the package's Grouping. Of several triangles, the last."""

        def compute(at: Point) -> Any:
            cycle = Grouping(self.products(at, len(set(pattern.split()))), GROUPS[pattern])
            value = getattr(cycle, quantity)
            if callable(value):
                value = value(at[self.T])
            return np.ravel(value)[-1]

        return compute

    def convex(self, relation: Any, curvature: sp.Expr, count: int) -> Inequality:
        name = sp.Symbol("C''")
        return Inequality(relation(name, 0), self.plants(count), {name: curvature}, name="C''")

    def first_is_dearest(self, count: int, limit: sp.Expr, paying_H: sp.Expr) -> Inequality:
        """Where idle time pays. `paying_H` is the notebook's form of the others' H there."""
        H_1, H_2, *rest = self.Hs[:count]
        others = H_2 + sum(rest)
        substitution = {H_2: paying_H.subs(self.loads) - sum(rest)}
        paying = self.plants(count, others / H_1 < limit, chart=substitution)
        return Inequality(others < H_1, paying, name="holding")

    def example(self, k: sp.Symbol, H: sp.Symbol, s: sp.Symbol, pays: Any) -> Domain:
        """The example with H_1 = k H and H_2 = H / k."""
        rho_2 = self.rhos[1]
        ranges = {k: (1, 1000), rho_2: (0.001, 0.25), H: WIDE, s: WIDE}
        return Domain(ranges, where=pays, examples=[{k: 5, rho_2: 0.05, H: 1, s: 1}], wide=True)

    def in_example(self, quantity: str) -> Package:
        """The package's "cycle", "cost", "bound" or "ratio" at a point of that example."""

        def compute(at: Point) -> float:
            named = {symbol.name: value for symbol, value in at.items()}
            k, H, s, rho_2 = named["k"], named["H"], named["s"], at[self.rhos[1]]
            products = scaled_plant(rho=[0.5, rho_2], s=s, H=[k * H, H / k])
            cycle = Grouping(products, GROUPS["1 2"])
            cost, bound = cycle.cost(cycle.best_cycle), lower_bound(products)
            answers = dict(cycle=cycle.best_cycle, cost=cost, bound=bound, ratio=cost / bound)
            return answers[quantity]

        return compute

    def groupings(self, H_o: sp.Symbol, m: sp.Symbol, group_load: sp.Expr) -> Domain:
        """Product 1 and three groups."""
        ranges = dict.fromkeys([self.Hs[0], H_o, *GROUP_SETUPS], WIDE)
        ranges |= dict.fromkeys([self.rhos[0], *GROUP_LOADS], LOADS)
        return Domain(ranges, where=self.rhos[0] + group_load < 1, indices={m: 3}, wide=True)

    def three_groups(self, at: Point, others: float) -> Grouping:
        """At a point of `groupings`, with the sum of the other products' H."""
        rho = [at[x] for x in (self.rhos[0], *GROUP_LOADS)]
        s = [0, *(at[x] for x in GROUP_SETUPS)]
        H = [at[self.Hs[0]], others / 3, others / 3, others / 3]
        return Grouping(scaled_plant(rho=rho, s=s, H=H), [[1], [2], [3]])

    def searched_limit(self, at: Point) -> float:
        """1/T*^2 is linear in H_o, so two values locate where T* is the shortest cycle."""
        free, dear = self.three_groups(at, 0), self.three_groups(at, at[self.Hs[0]])
        low, high, tight = np.array([free.ideal_cycle, dear.ideal_cycle, free.shortest_cycle]) ** -2
        return (tight - low) / (high - low)

    def any_plant(self, n: sp.Symbol, load: sp.Expr, price: sp.Symbol | None = None) -> Domain:
        """For sums over n products. With a price come setup costs."""
        ranges = dict.fromkeys([*self.Hs, *self.ss], WIDE) | dict.fromkeys(self.rhos, LOADS)
        domain = Domain(ranges, where=load < 1, indices={n: 3}, wide=True)
        if price is None:
            return domain
        return replace(domain, ranges=ranges | dict.fromkeys([*SETUP_COSTS, price], WIDE))

    def is_the_packages_bound(
        self, bound: sp.Expr, price: sp.Symbol, domain: Domain, at: Point
    ) -> bool:
        """Whether the derived bound, at its best price, is what `lower_bound` gives."""
        data = {x: value for x, value in at.items() if x != price}
        at_price = sp.lambdify([price, *data], domain.concrete(bound), "math")
        best = scipy.optimize.minimize_scalar(
            lambda log_price: -at_price(np.exp(log_price), *data.values()),
            bounds=(-25, 25),
            options={"xatol": 1e-10},
        )
        return bool(np.isclose(-best.fun, lower_bound(self.products(at), slowdown=True), rtol=1e-6))

    def searched_bound(self, at: Point, price: float) -> float:
        """The slowed bound at one price, with each product's cycle found by search."""

        def paid(log_cycle: float, H: float, A: float, s: float, rho: float) -> float:
            cycle = np.exp(log_cycle)
            return H * cycle + (A + price * s) / cycle + price * rho

        total = 0.0
        for symbols in zip(self.Hs, SETUP_COSTS, self.ss, self.rhos):
            data = tuple(at[x] for x in symbols)
            in_lots = scipy.optimize.minimize_scalar(
                paid, bounds=(-25, 25), args=data, options={"xatol": 1e-10}
            )
            total += min(in_lots.fun, price)
        return total - price

    # Only released notebooks call the rest. The chapter makes these substitutions in open cells.

    def dominance(self, count: int, limit: sp.Expr) -> Inequality:
        return self.first_is_dearest(count, limit, self.Hs[0] * limit / (1 + v))

    def one_root(self) -> Domain:
        """Two products, with a substitution that turns the root in T* into one symbol."""
        (H_1, H_2, _), (rho_1, rho_2, _) = self.Hs, self.loads.values()
        chart = self.loads | {H_2: H_1 * (v**2 - rho_2**2) / (1 - rho_1) ** 2}
        return self.plants(2, chart=chart)

    def paying_groupings(
        self, H_o: sp.Symbol, m: sp.Symbol, eta: sp.Expr, R_g: sp.Indexed, S_g: sp.Indexed
    ) -> Domain:
        """The groupings where idle time pays. There H_o is H_1 eta / (1 + v) for some v > 0."""
        groups = (R_g.indices[0], 1, m)
        load, setups = sp.Sum(R_g, groups), sp.Sum(S_g, groups)
        # A sum of squares is at most the square of the sum.
        spread = sp.Symbol("w", nonnegative=True)
        substituted = eta.subs(sp.Sum(S_g**2, groups), setups**2 / (1 + spread))
        substituted = substituted.subs(load, self.rhos[1]).subs(self.loads)
        domain, H_1 = self.groupings(H_o, m, load), self.Hs[0]
        pays = sp.And(domain.where, H_o / H_1 < eta)
        return replace(domain, where=pays, chart={H_o: H_1 * substituted / (1 + v)})
