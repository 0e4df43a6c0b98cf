"""The plans behind the figures of chapter 5: one plant, solved as one of its inputs varies.

Without a table, a sweep takes the thesis's. That has gaps, so the sweep is repeated under several
ways of filling them. A table of your own is solved as it stands.
"""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from lotsched import studies
from lotsched.arguments import numbers, positive
from lotsched.errors import InputError
from lotsched.files.reader import Table, read_products
from lotsched.models.aggregate import Plan, plan
from lotsched.models.price_response import Shape, shape_of
from lotsched.products import Array, Products, refuse

THREE_PRODUCTS = studies.table_5_1()
FIVE_PRODUCTS = Products(
    demand_rate=1,
    production_rate=1 / np.array([0.2, 0.25, 0.125, 0.25, 0.111]),
    setup_time=[3, 2, 1, 3, 2],
    holding_cost=[5, 1, 2, 3, 4],
    raw_holding_cost=[4.0, 0.8, 1.6, 2.4, 3.2],
)
RAW_SHARES = (0, 0.2, 0.4, 0.6, 0.8, 1)
SPREADS = (0, 0.1, 1, 5, 15, 30, 50)
FACTORS = tuple(10.0**power for power in (-4, -3, -2, -1.5, -1, -0.5, 0, 0.5, 1.25, 2))


@dataclass(frozen=True)
class Assumption:
    """One way to fill the gaps in the thesis's tables. The default changes nothing.

    Attributes:
        demand: factors on the first and the last product's rates; the others lie in between.
        h_is_H: read the holding cost h as the scaled one, H.
        skewed: take deliveries from a gamma distribution of shape 2, and not a normal one.
        raw_share: the cost of holding a raw part, as a share of h.
        spread_like_setup: scale each spread by the product's setup time over the mean one.
    """

    demand: tuple[float, float] = (1, 1)
    h_is_H: bool = False
    skewed: bool = False
    raw_share: float | None = None
    spread_like_setup: bool = False

    def apply(self, products: Products) -> Products:
        scale = np.geomspace(*self.demand, len(products))
        h, r = products.holding_cost, scale * products.demand_rate
        changes = dict(demand_rate=r, production_rate=scale * products.production_rate)
        if self.h_is_H:
            changes["holding_cost"] = 2 * h / (r * (1 - products.load))
        if self.raw_share is not None:
            changes["raw_holding_cost"] = self.raw_share * h
        if self.spread_like_setup:
            relative_setup = products.setup_time / products.setup_time.mean()
            changes["delivery_sd"] = products.delivery_sd * relative_setup
        return products.replace(**changes)

    @property
    def shape(self) -> Shape | None:
        return _skewed_shape() if self.skewed else None


ASSUMPTIONS = {
    "as assumed": Assumption(),
    "demand rises, 1 to 10": Assumption(demand=(1, 10)),
    "demand falls, 10 to 1": Assumption(demand=(10, 1)),
    "H = h": Assumption(h_is_H=True),
    "skewed deliveries": Assumption(skewed=True),
}
OTHER_SPREADS = {"spread like setup time": Assumption(spread_like_setup=True)}
OTHER_RAW_COSTS = {
    "cheap raw parts, 0.1": Assumption(raw_share=0.1),
    "dear raw parts, 1": Assumption(raw_share=1),
}
AS_GIVEN = {"as given": Assumption()}
RAW_AT_HALF = {"raw holding cost assumed to be h/2": Assumption(raw_share=0.5)}


@dataclass(frozen=True)
class Sweep:
    """Results by assumption, with a row for each value in `x`. Lots have a column per product."""

    x: Array
    names: tuple[str, ...]
    lot_size: Mapping[str, Array]
    punctual_lot_size: Mapping[str, Array]
    cost: Mapping[str, Array]
    punctual_cost: Mapping[str, Array]
    time_unit: str | None = None

    @property
    def beta(self) -> dict[str, Array]:
        """Each lot over its size when deliveries are ignored."""
        return {name: lots / self.punctual_lot_size[name] for name, lots in self.lot_size.items()}


def by_raw_value(products: Table | None = None, shares: ArrayLike = RAW_SHARES) -> Sweep:
    """Plans in which a raw part costs each of these shares of a finished one to hold."""
    if products is None:
        plant, assumptions = THREE_PRODUCTS, ASSUMPTIONS
    else:
        plant, assumptions = read_products(products), AS_GIVEN
    x = _axis("shares", shares)
    plants = [plant.replace(raw_holding_cost=share * plant.holding_cost) for share in x]
    return _sweep(x, plants, assumptions)


def by_spread(products: Table | None = None, spreads: ArrayLike | None = None) -> Sweep:
    """Plans in which all deliveries have each of these standard deviations."""
    if products is None:
        plant, assumptions = FIVE_PRODUCTS, ASSUMPTIONS | OTHER_SPREADS
        x = _axis("spreads", SPREADS if spreads is None else spreads)
    else:
        plant = read_products(products)
        assumptions = _as_given(plant)
        x = _axis("spreads", _spreads_for(plant) if spreads is None else spreads)
    return _sweep(x, [plant.replace(delivery_sd=spread) for spread in x], assumptions)


def by_setup_time(products: Table | None = None, factors: ArrayLike = FACTORS) -> Sweep:
    """Plans in which all setup times are multiplied by each of these factors."""
    if products is None:
        plant, assumptions = THREE_PRODUCTS, ASSUMPTIONS | OTHER_RAW_COSTS
    else:
        plant = read_products(products)
        assumptions = _as_given(plant)
    x = _axis("factors", positive("factors", factors))
    plants = [plant.replace(setup_time=factor * plant.setup_time) for factor in x]
    return _sweep(x, plants, assumptions)


def _as_given(plant: Products) -> dict[str, Assumption]:
    if plant.raw_holding_cost is not None:
        return AS_GIVEN
    warnings.warn("the table lacks raw_holding_cost; half of holding_cost is assumed", stacklevel=4)
    return RAW_AT_HALF


def _spreads_for(plant: Products) -> Array:
    """Up to twenty mean setup times, or to twice the plant's largest spread if that is more."""
    end = 20 * plant.setup_time.mean()
    if plant.delivery_sd is not None:
        end = max(end, 2 * plant.delivery_sd.max())
    if end == 0:
        raise InputError("the table has no setup_time or delivery_sd to scale by; give spreads")
    return np.linspace(0, end, 11)


def _axis(name: str, values: ArrayLike) -> Array:
    axis = numbers(name, values)
    if axis.ndim != 1 or axis.size < 2 or axis[0] < 0 or (np.diff(axis) <= 0).any():
        raise InputError(f"{name} must be two or more rising numbers, none of them negative")
    return axis


def _sweep(x: Array, plants: Sequence[Products], assumptions: Mapping[str, Assumption]) -> Sweep:
    no_setup = (plants[0].setup_time == 0) & (plants[0].setup_cost == 0)
    refuse(plants[0], no_setup, "has no setup time or cost, so its lot is zero if it is punctual")
    plans = {
        name: [_solve(_as_key(assumption.apply(plant)), assumption.shape) for plant in plants]
        for name, assumption in assumptions.items()
    }

    def collect(quantity: Callable[[Any], Any]) -> dict[str, Array]:
        return {name: np.array([quantity(best) for best in row]) for name, row in plans.items()}

    return Sweep(
        x=x,
        names=plants[0].names,
        lot_size=collect(lambda best: best.lot_size),
        punctual_lot_size=collect(lambda best: best.without_deliveries.lot_size),
        cost=collect(lambda best: best.cost),
        punctual_cost=collect(lambda best: best.without_deliveries.cost),
        time_unit=plants[0].time_unit,
    )


def _as_key(products: Products) -> tuple[tuple[str, Any], ...]:
    return tuple(
        (name, tuple(value) if isinstance(value, np.ndarray) else value)
        for name, value in vars(products).items()
        if name != "aliases"  # a dict cannot be hashed, and no plan depends on it
    )


@lru_cache(maxsize=256)  # two figures and their data ask for the same plans
def _solve(columns: tuple[tuple[str, Any], ...], shape: Shape | None) -> Plan:
    return plan(Products(**dict(columns)), distribution=shape)


@cache
def _skewed_shape() -> Shape:
    return shape_of(scipy.stats.gamma(2))
