"""A horizon solved in two ways that do not use the rule for prices, and a simulation of it."""

from typing import Any, NamedTuple

import numpy as np
import scipy

from lotbook.claims.domain import ClaimError
from lotsched import Products
from lotsched.models.periods import PeriodPlan
from lotsched.models.price_response import respond, shape_of
from lotsched.products import Array
from lotsched.simulate.horizon import simulate_horizon


class Solution(NamedTuple):
    """The backlogs between the periods, the cost, and the prices that the cycles imply."""

    backlog: Array
    cost: float
    prices: Array


def by_recursion(products: Products, demand: Array, penalty: float) -> tuple[Array, float]:
    """The thesis's recursion on a grid of backlogs: those between the periods, and the cost."""
    grid, prices = np.arange(-300, 301) / 1000, np.geomspace(1, 1e6, 2000)[:, None]
    setups: dict[str, Any] = dict(A=products.setup_cost, s=products.setup_time)
    to_go, choices = np.where(grid == 0, 0, np.inf), []
    for load, H, raw in reversed(list(zip(*_by_period(products, demand)))):
        sigma = np.asarray(products.delivery_sd)
        best = respond(prices, H=H, raw=raw, sigma=sigma, shape=shape_of(), **setups)
        reductions = 1 - load - best.time_share.sum(axis=1)
        costs = np.interp(grid[:, None] - grid, reductions, best.cost.sum(axis=1), right=np.inf)
        costs += penalty * np.maximum(grid, 0) + to_go
        to_go = costs.min(axis=1)
        choices.append(costs.argmin(axis=1))
    path = [np.flatnonzero(grid == 0)[0]]
    for choice in reversed(choices):
        path.append(choice[path[-1]])
    return grid[path[1:-1]], to_go[path[0]]


def by_optimiser(
    products: Products, demand: Array, penalty: float, ahead_cost: float = 0, opening: float = 0
) -> Solution:
    """The whole horizon as one nonlinear program, which SLSQP solves.

    The unknowns are every log T, every d / sigma, and how far each period ends behind and ahead.
    """
    loads, H, raw = _by_period(products, demand)
    sigma, made = np.asarray(products.delivery_sd), demand > 0
    plan_size, ends = 2 * demand.size, len(demand) - 1

    def outcome(unknowns: Array) -> tuple[Solution, Array]:
        """The plan that the unknowns describe, and the time that it leaves idle in each period."""
        log_cycle, z = unknowns[:plan_size].reshape(2, *demand.shape)
        behind, ahead = unknowns[plan_size:].reshape(2, ends)
        cycle, density = np.exp(log_cycle), np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)
        delay = sigma * (density + z * scipy.special.ndtr(z))
        lost = products.setup_time + delay
        costs = H * cycle + products.setup_cost / cycle + raw * (delay - sigma * z)
        solution = Solution(
            backlog=behind - ahead,
            cost=np.sum(costs * made) + penalty * behind.sum() + ahead_cost * ahead.sum(),
            prices=np.mean((H * cycle**2 - products.setup_cost) / lost, axis=1),
        )
        used = loads + np.sum(made * lost / cycle, axis=1)
        return solution, 1 + np.diff(solution.backlog, prepend=opening, append=0) - used

    found = scipy.optimize.minimize(
        lambda unknowns: outcome(unknowns)[0].cost / 100,
        np.append(np.full(demand.size, 3.0), np.zeros(demand.size + 2 * ends)),
        method="SLSQP",
        bounds=[(-8, 8)] * plan_size + [(0, len(demand))] * (2 * ends),
        constraints={"type": "ineq", "fun": lambda unknowns: outcome(unknowns)[1]},
        options={"ftol": 1e-9, "maxiter": 500},
    )
    return outcome(found.x)[0]


def simulated(products: Products, demand: Array, plan: PeriodPlan) -> list[str]:
    """The backlogs between periods and the cost, with 95% intervals. They must be the plan's."""
    run = simulate_horizon(
        products,
        demand=demand,
        lot_size=plan.lot_size,
        delivery_offset=plan.delivery_offset,
        idle=plan.idle,
    )
    penalties = plan.cost - plan.period_cost.sum()
    found = np.append(run.backlog[:-1], run.period_cost.sum() + penalties)
    margins = np.append(run.backlog_margin[:-1], np.linalg.norm(run.cost_margin))
    errors = margins / scipy.special.ndtri(0.9995)  # the simulator's intervals are 99.9% ones
    if np.any(abs(found - np.append(plan.backlog[:-1], plan.cost)) >= 4 * errors):
        raise ClaimError("the simulation disagrees with the plan")
    widths = scipy.special.ndtri(0.975) * errors
    return [f"{value:.4g} ± {width:.1g}" for value, width in zip(found, widths)]


def _by_period(products: Products, demand: Array) -> tuple[Array, Array, Array]:
    """Each period's load, and each product's H and h-bar r in it."""
    loads = demand / products.production_rate
    H = products.holding_cost * demand * (1 - loads) / 2
    return loads.sum(axis=1), H, np.asarray(products.raw_holding_cost) * demand
