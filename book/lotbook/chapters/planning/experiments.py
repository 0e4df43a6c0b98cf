"""Plans against which the iteration, and our statements about lots, are measured."""

from itertools import islice
from typing import NamedTuple

import numpy as np
import scipy

from lotsched import Plan, Products, plan
from lotsched.figures.planning_sweeps import ASSUMPTIONS, OTHER_RAW_COSTS, THREE_PRODUCTS
from lotsched.models.aggregate import iterate
from lotsched.models.price_response import Shape, shape_of
from lotsched.probability.lateness import normal_loss
from lotsched.products import Array

ROUNDS = 10


class Path(NamedTuple):
    """The iteration's price and cost by round, and the least cost, found in another way."""

    theta: Array
    cost: Array
    least_cost: float

    @property
    def excess(self) -> Array:
        return self.cost / self.least_cost - 1


def with_raw_share(share: float) -> Products:
    """Table 5-1, where a raw part costs this share of a finished one to hold."""
    return THREE_PRODUCTS.replace(raw_holding_cost=share * THREE_PRODUCTS.holding_cost)


def general_optimum(products: Products) -> tuple[float, Array]:
    """The cost and cycles that SLSQP finds for normal deliveries, without the thesis's rules."""
    punctual = plan(products.replace(delivery_sd=0))
    sd, raw = _sd_and_raw(products)

    def cost(x: Array) -> float:
        log_beta, z = np.split(x, 2)
        stock = products.scaled_holding_cost @ (punctual.cycle_time * np.exp(log_beta))
        waiting = raw @ (sd * normal_loss(-z))
        return float(stock + waiting) / punctual.cost

    def spare(x: Array) -> float:
        log_beta, z = np.split(x, 2)
        lost = products.setup_time + sd * normal_loss(z)
        taken = float(np.sum(lost / punctual.cycle_time / np.exp(log_beta)))
        return 1 - taken / products.slack

    fits, start = {"type": "ineq", "fun": spare}, np.ones(2 * len(products))
    found = scipy.optimize.minimize(cost, start, method="SLSQP", constraints=fits, tol=1e-12)
    assert found.success
    log_beta, _ = np.split(found.x, 2)
    return found.fun * punctual.cost, punctual.cycle_time * np.exp(log_beta)


def paths_by_shape() -> dict[str, Path]:
    """Table 5-1 with dear raw parts, against the package's proved optimum."""
    one_in_twenty_late = scipy.stats.rv_histogram(([19, 0, 1], [0, 1, 9, 10]), density=False)
    shapes = {
        "normal": None,
        "skewed": ASSUMPTIONS["skewed deliveries"].shape,
        "two peaks": shape_of(one_in_twenty_late),
    }
    dear, paths = with_raw_share(0.9), {}
    for name, shape in shapes.items():
        best = plan(dear, distribution=shape)
        assert best.optimal
        paths[name] = _follow(dear, shape, best.cost)
    return paths


def normal_paths() -> list[Path]:
    """Variants of Table 5-1 with normal deliveries, against SLSQP."""
    normal = [assumption for assumption in ASSUMPTIONS.values() if not assumption.skewed]
    plants = [x.apply(with_raw_share(share)) for x, share in zip(normal, (0.1, 1, 0.3, 1))]
    return [_follow(plant, None, general_optimum(plant)[0]) for plant in plants]


def random_growth() -> tuple[Array, Array, Array]:
    """For random plants: the least chance of being on time, the most growth of a lot, and the
    largest spread over setup time."""
    rng, rows = np.random.default_rng(5), []
    for count in (1, 2, 3, 6) * 6:
        setup, holding, sd = 10 ** rng.uniform(-2, 2, (3, count))
        loads = rng.dirichlet(np.ones(count)) * rng.uniform(0.05, 0.99)
        products = Products(
            demand_rate=1,
            production_rate=1 / loads,
            setup_time=setup,
            holding_cost=holding,
            raw_holding_cost=holding * rng.choice([0.1, 1], count),
            delivery_sd=sd,
        )
        best = plan(products)
        assert best.without_deliveries
        chance = scipy.special.ndtr(-best.delivery_offset / sd)
        growth = best.lot_size / best.without_deliveries.lot_size - 1
        rows.append([chance.min(), growth.max(), (sd / setup).max()])
    chances, growths, spreads = np.transpose(rows)
    return chances, growths, spreads


def lots_without_setups() -> dict[str, Array]:
    """The floor of Figure 5-4, under each of its assumptions."""
    plant = THREE_PRODUCTS.replace(setup_time=0)
    return {
        name: plan(assumption.apply(plant), distribution=assumption.shape).lot_size
        for name, assumption in (ASSUMPTIONS | OTHER_RAW_COSTS).items()
    }


def limiting_plans() -> dict[str, Plan]:
    """Table 5-1, with one thing at a time taken to an edge of the model."""
    three = THREE_PRODUCTS
    slower = three.production_rate * three.load.sum() / 0.999
    plants = {
        "Table 5-1": three,
        "Free raw parts": three.replace(raw_holding_cost=0),
        r"Nearly free, $\bar h = 10^{-20}$": three.replace(raw_holding_cost=1e-20),
        r"Punctual, $\sigma = 0$": three.replace(delivery_sd=0),
        "No setup times": three.replace(setup_time=0),
        "Load 0.999": three.replace(production_rate=slower),
        "Setup costs 5,000": three.replace(setup_cost=5000),
    }
    return {name: plan(products) for name, products in plants.items()}


def suppliers_first(raw_share: float) -> bool:
    """Whether halving Table 5-1's spreads saves more than halving its setup times."""
    today = with_raw_share(raw_share)
    sd, _ = _sd_and_raw(today)
    steadier = plan(today.replace(delivery_sd=sd / 2))
    quicker = plan(today.replace(setup_time=today.setup_time / 2))
    return steadier.cost < quicker.cost


def _follow(products: Products, shape: Shape | None, least_cost: float) -> Path:
    rounds = list(islice(iterate(products, distribution=shape), ROUNDS))
    return Path(np.array([x.theta for x in rounds]), np.array([x.cost for x in rounds]), least_cost)


def _sd_and_raw(products: Products) -> tuple[Array, Array]:
    assert products.delivery_sd is not None and products.raw_holding_cost is not None
    return products.delivery_sd, products.raw_holding_cost * products.demand_rate
