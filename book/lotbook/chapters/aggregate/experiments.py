"""Measurements on aggregate plans: searches that could beat them, and simulations."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lotbook.claims import mean_of
from lotsched import Products, plan
from lotsched.models.aggregate import Plan
from lotsched.probability.lateness import DeliveryTime, normal_loss
from lotsched.products import Array
from lotsched.simulate.aggregate import simulate_plan
from lotsched.studies.random_plants import random_plant

LOTS, BATCHES = 50_000, 25


def delay_over_bound(errors: Any) -> Array:
    """The expected delay over the bound of section 4.4, at 50 chances of being on time."""
    on_time = np.linspace(0.001, 0.999, 50)
    needed_at = errors.ppf(on_time)
    bound = on_time * (1 - on_time) ** 2 / (2 * errors.pdf(needed_at))
    return DeliveryTime(errors).delay(-needed_at) / bound


def random_plans() -> list[tuple[Products, Plan]]:
    """Twenty plants of four products, every second one with setup costs, and their plans."""
    rng, found = np.random.default_rng(0), []
    for seed in range(20):
        plant = random_plant(seed, count=4, load=rng.uniform(0.3, 0.99), setup_costs=seed % 2 == 0)
        raw_value, spread = 10 ** rng.uniform(-2, 0, 4), 10 ** rng.uniform(-2, 2, 4)
        plant = plant.replace(raw_holding_cost=raw_value * plant.holding_cost, delivery_sd=spread)
        found.append((plant, plan(plant)))
    return found


def gap_to_searched_bound(plant: Products, candidate: Plan) -> float:
    """How far a plan's cost is from the lower bound at its price, as a share of that cost.

    Each product's least Lagrangian comes from trying offsets, and not from the newsvendor rule.
    """
    assert plant.delivery_sd is not None and plant.raw_holding_cost is not None
    safety, theta = np.linspace(-26, 26, 20_001)[:, None], candidate.theta
    delay, earliness = (plant.delivery_sd * normal_loss(x) for x in (safety, -safety))
    per_setup = plant.setup_cost + theta * (plant.setup_time + delay)
    at_best_cycle = 2 * np.sqrt(plant.scaled_holding_cost * per_setup)
    paid = at_best_cycle + plant.raw_holding_cost * plant.demand_rate * earliness
    bound = paid.min(axis=0).sum() - theta * plant.slack
    return float(abs(1 - bound / candidate.cost))


def simulated_plans(plant: Products, best: Plan) -> list[Sequence[Any]]:
    """For this plan and the one that ignores deliveries, what is expected and what happens."""
    assert best.without_deliveries is not None
    plans = {"The aggregate plan": best, "Ignoring deliveries": best.without_deliveries}
    rows: list[Sequence[Any]] = []
    for name, expected in plans.items():
        times = expected.cycle_time, expected.delivery_offset
        runs = [simulate_plan(plant, *times, lots=LOTS // BATCHES, seed=x) for x in range(BATCHES)]
        cost = mean_of([run.cost for run in runs], ".2f")
        use = mean_of([run.utilisation for run in runs], ".1%")
        rows.append([name, expected.cost, cost, f"{expected.utilisation:.1%}", use])
    return rows


def waits_per_lot(lots: int, *, calendar: bool) -> Array:
    """A full machine's mean wait in standard deviations, by trial, if orders are just in time.

    Orders keep their planned dates on a calendar. Otherwise each wait pushes all later ones back.
    """
    errors = np.random.default_rng(0).standard_normal((lots, 2000))
    ready = np.zeros(errors.shape[1])
    for planned, error in enumerate(errors):  # every lot takes one unit of time
        arrival = planned + error if calendar else ready + error
        ready = np.maximum(ready, arrival) + 1
    return (ready - lots) / lots
