"""Appendix 1: what the thesis's program computes, errors included. To plan, use `plan`."""

from dataclasses import dataclass

import numpy as np

from lotsched.arguments import switch
from lotsched.errors import InputError
from lotsched.files.reader import Table, read_products
from lotsched.probability.lateness import Curve, normal_density
from lotsched.products import Array, refuse


@dataclass(frozen=True)
class Printout:
    """The price in every round, and the last round's plan with the cost that is reported."""

    thetas: Array
    cycle_time: Array
    delivery_offset: Array
    expected_delay: Array
    cost: float


def rough_quantile(chance: Array) -> Array:
    """The normal quantile by the Abramowitz and Stegun approximation that the program cites."""
    t = np.sqrt(-2 * np.log(np.minimum(chance, 1 - chance)))
    above = np.polyval([0.010328, 0.802853, 2.515517], t)
    correction = above / np.polyval([0.001308, 0.189269, 1.432788, 1], t)
    return np.where(chance < 0.5, correction - t, t - correction)


def rough_tail(z: Array) -> Array:
    """The normal chance above z >= 0, by the approximation from the same source."""
    t = 1 / (1 + 0.33267 * z)
    return normal_density(z) * np.polyval([0.937298, -0.1201676, 0.4361836, 0], t)


def run_program(
    table: Table,
    *,
    rounds: int = 4,
    lead_time: float = 5.0,
    equation_4: bool = False,
    quantile: Curve = rough_quantile,
    as_commented: bool = False,
) -> Printout:
    """The program's results. Like the program, this ignores setup costs.

    Args:
        table: the products, with raw_holding_cost and delivery_sd.
        rounds: how often the price is updated.
        lead_time: the time beyond which the program means to stop charging for early parts.
        equation_4: take the price from equation (4), and not from the program's own formula.
        quantile: the inverse of the standard normal distribution function.
        as_commented: divide the price by the sum of all setups and delays, as a comment in the
            listing does and its statement does not.
    """
    as_commented = switch("as_commented", as_commented)
    products, equation_4 = read_products(table), switch("equation_4", equation_4)
    if equation_4 and as_commented:
        raise InputError("equation_4 and as_commented are two formulas for the price; choose one")
    h, s, sigma = products.holding_cost, products.setup_time, products.delivery_sd
    if sigma is None or products.raw_holding_cost is None or rounds < 1:
        raise InputError("the program needs raw_holding_cost, delivery_sd and at least one round")
    raw = products.raw_holding_cost * products.demand_rate
    refuse(products, h * raw * s == 0, "has a zero holding cost or setup time: the program fails")

    thetas, delay = [], np.zeros(len(products))
    for _ in range(rounds):
        time = s + delay
        weights = np.sqrt(time) if equation_4 else time
        theta = (np.sqrt(h) @ weights / products.slack) ** 2
        if as_commented:
            theta /= time.sum()
        cycle = np.sqrt(theta * time / h)
        on_time = theta / (theta + raw * cycle)
        refuse(products, on_time == 1, "is late so rarely that the program takes the log of zero")
        z = quantile(on_time)
        delay = sigma * (normal_density(z) - z * (1 - on_time))
        thetas.append(theta)

    earliness = delay + sigma * z
    cut = lead_time < sigma * (z + 3)
    x = lead_time / sigma[cut]
    earliness[cut] -= sigma[cut] * (normal_density(x) + x * rough_tail(x))
    cost = float(h @ cycle + raw @ earliness)
    return Printout(np.array(thetas), cycle, -sigma * z, delay, cost)
