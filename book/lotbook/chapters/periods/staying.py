"""Does production stay in its own period, or is the load levelled?"""

from itertools import permutations
from typing import NamedTuple

import numpy as np

from lotbook.chapters.periods.experiments import usual_price
from lotsched import Products, plan_periods
from lotsched.products import Array
from lotsched.studies.random_plants import random_plant

PLANTS, PERIODS = 10, 12


class Moves(NamedTuple):
    """How work moves, with an entry for each plant."""

    even: Array  # the share of the periods before the last that end even
    moved: Array  # the share of the work that moves, counted once for each period's end
    of_levelling: Array  # the same, as a share of what complete levelling moves

    @property
    def stays_by_count(self) -> bool:
        """Whether the plans are, on average, nearer to never moving work than to levelling."""
        return bool(self.even.mean() > 0.5)

    @property
    def stays_by_volume(self) -> bool:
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
    rng, horizons = np.random.default_rng(45), []
    for products in map(_plant, range(PLANTS)):
        season = rng.uniform(1 - swing, 1 + swing, size=(PERIODS, 1))
        horizons.append((products, season * products.demand_rate))
    return horizons


def _loads(products: Products, demand: Array) -> Array:
    return np.sum(demand / products.production_rate, axis=1)


def _levelling(load: Array) -> Array:
    return np.cumsum(load - load.mean())


def _measure(loads: list[Array], backlogs: list[Array]) -> Moves:
    moved = np.abs(backlogs).sum(axis=1)
    by_levelling = np.abs([_levelling(load) for load in loads]).sum(axis=1)
    even = np.array(backlogs)[:, :-1] == 0
    return Moves(even.mean(axis=1), moved / np.sum(loads, axis=1), moved / by_levelling)
