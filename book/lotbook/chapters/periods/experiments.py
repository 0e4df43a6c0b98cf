"""The printed rules and the right ones, tried on random plants and on Table 5-1."""

from typing import Any, NamedTuple

import numpy as np
import scipy

from lotbook.claims import Loss
from lotsched import Products, plan_periods, read_products
from lotsched.models.periods import PeriodPlan
from lotsched.products import Array
from lotsched.studies.plants import table_5_1
from lotsched.studies.random_plants import random_plant

PLANTS = 40


def numerators(products: Products, demand: Array | None = None) -> tuple[Array, Array]:
    """Gamma, and the printed constant that takes its place, for each row of demands."""
    rates = products.demand_rate if demand is None else demand
    load, setups = rates / products.production_rate, products.setup_time
    roots = np.sqrt(products.holding_cost * rates * (1 - load) / 2)
    return (roots @ np.sqrt(setups)) ** 2, roots.sum(axis=-1) * (roots @ setups)


def usual_price(products: Products) -> float:
    """The price of machine time at the table's demand, without setup costs and deliveries."""
    return float(numerators(products)[0] / products.slack**2)


def plan_of(constants: Array, free: Array, penalty: float) -> PeriodPlan:
    """The package's plan for periods with these constants Gamma and these shares of free time.

    Each period has a product of its own, so that both can be chosen freely.
    """
    products = Products(
        demand_rate=1 / len(free),
        production_rate=1 / (1 - free),
        setup_time=1,
        holding_cost=2 * constants / free,
    )
    return plan_periods(products, demand=np.eye(len(free)), backlog_cost=penalty)


def printed_cycles() -> Loss:
    """The first case is Bomberger's problem."""
    plants = [read_products("bomberger"), *_plants()]
    right, printed = np.transpose([numerators(products) for products in plants])
    cases = f"Bomberger's problem and {PLANTS} random plants of 3 to 10 products"
    return Loss(f"{cases}, without setup costs", printed=printed, best=right)


class Effects(NamedTuple):
    """What a backlog of 0.02 does to Table 5-1, a row for each multiple of its setup times."""

    price_ratio: Array
    cost_ratio: Array
    cycle_ratio: Array
    offset_change: Array
    in_range: Array  # whether a product meets the condition for a longer cycle


def backlog_effects() -> Effects:
    plant, rows = table_5_1(), []
    for factor in (0.01, 0.1, 1, 10, 100):
        products = plant.replace(setup_time=factor * plant.setup_time)
        data: dict[str, Any] = dict(demand=[products.demand_rate], backlog_cost=0)
        even, behind = (plan_periods(products, **data, opening_backlog=x) for x in (0, 0.02))
        sigma = np.asarray(products.delivery_sd)
        effects = Effects(
            price_ratio=behind.theta / even.theta,
            cost_ratio=behind.period_cost / even.period_cost,
            cycle_ratio=behind.cycle_time / even.cycle_time,
            offset_change=behind.delivery_offset - even.delivery_offset,
            in_range=products.setup_time / sigma > least_setup(-even.delivery_offset / sigma),
        )
        rows.append(effects)
    return Effects(*map(np.array, zip(*rows)))


def least_setup(z: Array) -> Array:
    """The least s / sigma that meets that condition, for normal deliveries with d = -z sigma."""
    in_time, late = scipy.special.ndtr(z), scipy.special.ndtr(-z)
    density = np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)
    delay = density - z * late
    return in_time * late**2 / density - delay


class Pairs(NamedTuple):
    """Random pairs of periods, a row for each. Demands are up to 20% off their usual rates."""

    right: Array  # Gamma of both periods
    printed: Array
    times: Array  # X of both periods
    penalty: Array
    backlog: Array  # in the best plan
    cost: Array

    def answers(self, test: Any, constants: Array) -> Array:
        """What a function of both numerators, both times and the penalty says."""
        return test(*constants.T, *self.times.T, self.penalty)

    def following(self, errs: Array) -> Loss:
        """M is convex, so the best plan on the wrong side of zero is b = 0."""
        even = np.sum(self.right / self.times, axis=1)
        cases = (
            f"{PLANTS} random pairs of periods at about 80% load, with the right cycles and the "
            "best backlog on the side of zero that the printed test picks"
        )
        return Loss(cases, printed=np.where(errs, even, self.cost), best=self.cost)


def pairs_of_periods() -> Pairs:
    rng, rows = np.random.default_rng(45), []
    for products in _plants():
        demand = products.demand_rate * rng.uniform(0.8, 1.2, size=(2, len(products)))
        penalty = 10 ** rng.uniform(-2, 0) * usual_price(products)
        plan = plan_periods(products, demand=demand, backlog_cost=penalty)
        right, printed = numerators(products, demand)
        rows.append((right, printed, 1 - plan.load, penalty, plan.backlog[0], plan.cost))
    return Pairs(*map(np.array, zip(*rows)))


def _plants() -> list[Products]:
    return [random_plant(seed, count=3 + seed % 8, setup_costs=False) for seed in range(PLANTS)]
