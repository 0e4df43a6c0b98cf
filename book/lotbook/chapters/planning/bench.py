"""Test domains in the notebook's own symbols, and the plant that a test point stands for."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from lotbook.claims import Domain
from lotbook.claims.domain import Point
from lotsched import Plan, Products, plan
from lotsched.products import Array
from lotsched.studies.scaled import scaled_plant

COUNT = 3
WIDE, LOADS = (0.01, 100), (0.003, 0.33)


@dataclass(frozen=True)
class Bench:
    """The symbols of a plant of n products. A lot loses the sum of the times in `lost`."""

    i: sp.Symbol
    n: sp.Symbol
    theta: sp.Symbol
    H: sp.IndexedBase
    rho: sp.IndexedBase
    lost: Sequence[sp.IndexedBase]

    @property
    def plants(self) -> Domain:
        """Plants of three products whose loads fit on the machine."""
        times = [symbol for base in self.lost for symbol in _entries(base)]
        ranges = dict.fromkeys([*_entries(self.H), *times, self.theta], WIDE)
        ranges |= dict.fromkeys(_entries(self.rho), LOADS)
        tame = dict.fromkeys(ranges, 1.0) | dict.fromkeys(times, 4 / len(self.lost))
        tame |= dict.fromkeys(_entries(self.rho), 0.25)
        fits = sp.Sum(self.rho[self.i], (self.i, 1, self.n)) < 1
        indices = {self.n: COUNT, self.i: 1}
        return Domain(ranges, where=fits, examples=[tame], wide=True, indices=indices)

    def products(self, at: Point) -> Products:
        """With punctual deliveries, and setups as long as all the time that a lot loses."""
        lost = np.sum([_values(base, at) for base in self.lost], axis=0)
        plant = scaled_plant(rho=_values(self.rho, at), s=lost, H=_values(self.H, at))
        return plant.replace(raw_holding_cost=1, delivery_sd=0)

    def plan(self, at: Point) -> Plan:
        return plan(self.products(at))


def standard_normal(phi: Any, Phi: Any) -> dict[Any, sp.Lambda]:
    """What the density and the distribution function stand for at a test point."""
    z = sp.Dummy(real=True)
    return {
        phi: sp.Lambda(z, sp.exp(-(z**2) / 2) / sp.sqrt(2 * sp.pi)),
        Phi: sp.Lambda(z, sp.erfc(-z / sp.sqrt(2)) / 2),
    }


def _entries(base: sp.IndexedBase) -> tuple[sp.Symbol, ...]:
    return sp.symbols(f"{base}_1:{COUNT + 1}", positive=True)


def _values(base: sp.IndexedBase, at: Point) -> Array:
    return np.array([at[symbol] for symbol in _entries(base)])
