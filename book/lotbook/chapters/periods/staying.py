"""Does production stay in its own period, or is the load levelled?"""

from itertools import permutations
from typing import NamedTuple

import numpy as np

from lotbook.chapters.periods.experiments import usual_price
from lotsched import Products, plan_periods, read_products
from lotsched.products import Array
from lotsched.studies.random_plants import random_plant

PLANTS, PERIODS = 10, 12


class Moves(NamedTuple):
    """How work moves, with an entry for each plant."""

    even: Array  # the share of the periods before the last that end even
    moved: Array  # the share of the work that moves, counted once for each period's end
    of_levelling: Array  # the same, as a share of what complete levelling moves
    from_levelling: Array  # the work that must move to reach levelling, measured like `moved`

    @property
    def stays_by_count(self) -> bool:
        """Whether most periods end even."""
        return bool(self.even.mean() > 0.5)

    @property
    def stays_by_volume(self) -> bool:
        """Whether the plans move less than half as much work as levelling does."""
        return bool(self.of_levelling.mean() < 0.5)


def levelled(swing: float) -> Moves:
    """The rival: every period makes the average load."""
    loads = [_loads(products, demand) for products, demand in _horizons(swing)]
    return _measure(loads, [_levelling(load) for load in loads])


def best_plans(swing: float, late: float, early: float) -> Moves:
    """The penalties are multiples of the price of machine time at average demand."""
    plans = []
    for products, demand in _horizons(swing):
        price = usual_price(products)
        plans.append(
            plan_periods(
                products, demand=demand, backlog_cost=late * price, ahead_cost=early * price
            )
        )
    return _measure([plan.load for plan in plans], [plan.backlog for plan in plans])


def even_with_setup_costs(swing: float) -> Array:
    """The share of periods that end even on Bomberger's plant at 80% load, for each season.

    Backlog and getting ahead are both free, so nothing but the plant keeps work in its period.
    """
    plant, shares = read_products("bomberger"), []
    for season in _seasons(swing):
        demand = season * plant.demand_rate * 0.8 / plant.load.sum()
        plan = plan_periods(plant, demand=demand, backlog_cost=0)
        shares.append(np.mean(plan.backlog[:-1] == 0))
    return np.array(shares)


def share_even(periods: int) -> float:
    """Over all orders of the same periods, if backlog is out of the question."""
    products, even = _plant(PLANTS - 1), []
    for order in permutations(np.linspace(0.8, 1.2, periods)):
        demand = np.outer(order, products.demand_rate)
        plan = plan_periods(products, demand=demand, backlog_cost=1e3 * usual_price(products))
        even.append(plan.backlog[:-1] == 0)
    return float(np.mean(even))


def _plant(seed: int) -> Products:
    return random_plant(seed, count=5, load=0.8, setup_costs=False)


def _horizons(swing: float) -> list[tuple[Products, Array]]:
    plants = map(_plant, range(PLANTS))
    return [(plant, season * plant.demand_rate) for plant, season in zip(plants, _seasons(swing))]


def _seasons(swing: float) -> Array:
    """For each plant, a column of factors on its demand."""
    return np.random.default_rng(45).uniform(1 - swing, 1 + swing, size=(PLANTS, PERIODS, 1))


def _loads(products: Products, demand: Array) -> Array:
    return np.sum(demand / products.production_rate, axis=1)


def _levelling(load: Array) -> Array:
    return np.cumsum(load - load.mean())


def _measure(loads: list[Array], backlogs: list[Array]) -> Moves:
    ends, level = np.array(backlogs), np.array([_levelling(load) for load in loads])
    moved, work = np.abs(ends).sum(axis=1), np.sum(loads, axis=1)
    return Moves(
        even=np.mean(ends[:, :-1] == 0, axis=1),
        moved=moved / work,
        of_levelling=moved / np.abs(level).sum(axis=1),
        from_levelling=np.abs(ends - level).sum(axis=1) / work,
    )
