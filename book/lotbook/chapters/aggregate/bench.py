"""Test domains in the notebook's own symbols, and the package's answer at a test point."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp
from scipy import stats
from scipy.special import ndtr

from lotbook.claims import Domain
from lotbook.claims.domain import Point
from lotsched import Products, plan
from lotsched.models.aggregate import Plan
from lotsched.models.price_response import Response, respond, shape_of
from lotsched.probability.lateness import DeliveryTime
from lotsched.studies.scaled import scaled_plant

SD, WIDE = 2, (0.03, 30)


@dataclass(frozen=True)
class Bench:
    """One product's symbols, and the functions f, F and tau. Deliveries are normal."""

    T: sp.Symbol
    d: sp.Symbol
    H: sp.Symbol
    A: sp.Symbol
    s: sp.Symbol
    r: sp.Symbol
    rho: sp.Symbol
    h_bar: sp.Symbol
    theta: sp.Symbol
    functions: tuple[Any, Any, Any]

    def normal(self) -> Domain:
        y = sp.Symbol("y", real=True)
        bell = sp.exp(-(y**2) / (2 * SD**2)) / (SD * sp.sqrt(2 * sp.pi))
        below = sp.erfc(-y / (SD * sp.sqrt(2))) / 2
        shapes = bell, below, SD**2 * bell + y * below
        positive = self.T, self.H, self.A, self.s, self.r, self.h_bar, self.theta
        return Domain(
            dict.fromkeys(positive, WIDE) | {self.d: (-5, 9)},
            functions={name: sp.Lambda(y, x) for name, x in zip(self.functions, shapes)},
            wide=True,
        )

    def cycle(self, at: Point) -> float:
        return self._respond(at, at[self.H], z=np.array([-at[self.d] / SD])).cycle_time[0]

    def on_time(self, at: Point) -> float:
        # The package chooses T as well, so give it the H for which the test point's T is best.
        delivery, T, theta = DeliveryTime(stats.norm(0, SD)), at[self.T], at[self.theta]
        wait = delivery.delay(delivery.offset(at[self.h_bar] * at[self.r] * T, theta))
        H = (at[self.A] + theta * (at[self.s] + wait)) / T**2
        return ndtr(-self._respond(at, H).offset[0] / SD)

    def bound_by_differences(self, at: Point) -> float:
        """The lost time at which the determinant vanishes, from numerical slopes of the waits."""
        offset, step = at[self.d], 1e-4
        offsets = offset + step * np.array([-1, 0, 1])
        before, here, after = DeliveryTime(stats.norm(0, SD)).delay(offsets)
        slope, bend = (after - before) / (2 * step), (after - 2 * here + before) / step**2
        return ndtr(-offset / SD) * slope**2 / (2 * bend)

    def like_plants(self, n: sp.Symbol, sigma: sp.Symbol) -> Domain:
        """Three products that are alike."""
        ranges = dict.fromkeys((self.H, self.s, self.r, self.h_bar, sigma), (0.1, 10))
        return Domain(ranges | {n: 3, self.rho: (0.05, 0.3)}, wide=True)

    def like_on_time(self, at: Point, n: sp.Symbol, sigma: sp.Symbol) -> float:
        plant = scaled_plant(rho=[at[self.rho]] * int(at[n]), s=at[self.s], H=at[self.H])
        raw = at[self.h_bar] * at[self.r]  # the plant has unit demand
        best = plan(plant.replace(raw_holding_cost=raw, delivery_sd=at[sigma]))
        return ndtr(-best.delivery_offset[0] / at[sigma])

    def first_product(self, plant: Products, best: Plan) -> dict[Any, float]:
        """The values of the symbols and functions for the first product, in a plan."""
        assert plant.delivery_sd is not None and plant.raw_holding_cost is not None
        (f, F, tau), errors = self.functions, stats.norm(0, plant.delivery_sd[0])
        return {
            self.T: best.cycle_time[0],
            self.A: plant.setup_cost[0],
            self.s: plant.setup_time[0],
            self.r: plant.demand_rate[0],
            self.h_bar: plant.raw_holding_cost[0],
            self.theta: best.theta,
            f(-self.d): errors.pdf(-best.delivery_offset[0]),
            F(-self.d): errors.cdf(-best.delivery_offset[0]),
            tau(self.d): best.expected_delay[0],
        }

    def _respond(self, at: Point, H: Any, z: Any = None) -> Response:
        raw, A, s = at[self.h_bar] * at[self.r], at[self.A], at[self.s]
        return respond(at[self.theta], H=H, A=A, s=s, raw=raw, sigma=SD, shape=shape_of(), z=z)
