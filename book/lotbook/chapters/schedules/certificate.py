"""The notebook's bound, minimised by brute force, beside the package's at the same prices."""

from collections.abc import Callable, Sequence
from itertools import product

import numpy as np
import sympy as sp

from lotsched.products import Array
from lotsched.scheduling.bound import certify
from lotsched.scheduling.bound_prices import Plant, Prices

KNOTS = np.append(0, np.geomspace(0.2, 3, 6))
BASES = np.geomspace(1e-3, 300, 8000)  # the grid of q


class Theorem:
    """The bills of a window and of a block, and a product's part of the bound.

    `symbols` are q, w, H, A, s, rho, theta, mu, gamma, kappa, and then m. The bills hold the
    functions G and P.
    """

    def __init__(
        self, symbols: Sequence[sp.Symbol], window: sp.Expr, block: sp.Expr, part: sp.Expr
    ) -> None:
        *of_terms, m = symbols
        worth = of_terms[7]
        arguments = [*sp.symbols("G P"), *of_terms]
        self.window, self.block = (sp.lambdify(arguments, x, "numpy") for x in (window, block))
        self.part = sp.lambdify([worth, m], part)

    def differences(self, seeds: int) -> Array:
        """Its value less the package's. There is a column for each choice of the two devices."""
        rows = []
        for seed in range(seeds):
            cases = [_random_case(seed, *devices) for devices in product((False, True), repeat=2)]
            rows.append([self.bound(*case) - certify(*case)[0] for case in cases])
        return np.array(rows)

    def bound(self, plant: Plant, prices: Prices) -> float:
        parts = [self._of_product(plant, prices, i) for i in range(len(plant.H))]
        return float(sum(parts) - prices.capacity * (1 - plant.rho.sum()))

    def _of_product(self, plant: Plant, prices: Prices, i: int) -> float:
        H, A, s, rho = (column[i, 0] for column in plant[:4])
        worth = prices.cover[i, 0]
        shares = prices.absence_stock[i, 0], prices.absence_setup[i, 0]
        data = H, A, s, rho, prices.capacity, worth, *shares
        rents = _rent(prices.room[i]), _rent(prices.room.sum(axis=0) - prices.room[i])

        shortest = s / (1 - rho)
        q = np.append(BASES, shortest)
        # Rents are linear between knots, so a block that is worth lengthening ends on one.
        w = np.maximum(KNOTS[:, None] - (s + rho * q), 0) if plant.slowdown else np.zeros((1, 1))
        windows = np.where(q >= shortest, self.window(*rents, q, 0, *data) / q, np.inf)
        blocks = self.block(*rents, q, w, *data).min(axis=0) / q
        m = windows.min() + blocks.min() if plant.early_start else (windows + blocks).min()
        return float(self.part(worth, m) if plant.slowdown else m)


def _rent(at_knots: Array) -> Callable[[Array], Array]:
    def rent(length: Array) -> Array:
        beyond = length * at_knots[-1] / KNOTS[-1]
        return np.where(length < KNOTS[-1], np.interp(length, KNOTS, at_knots), beyond)

    return rent


def _random_case(seed: int, slowdown: bool, early_start: bool) -> tuple[Plant, Prices]:
    """Three products, and prices at which every minimum is finite without any adjustment."""
    rng = np.random.default_rng(seed)

    def draw(low: float, high: float) -> Array:
        return rng.uniform(low, high, size=(3, 1))

    H, A, s, rho = draw(0.5, 3), draw(0.3, 1), draw(0.05, 0.3), draw(0.05, 0.3)
    theta, room = rng.uniform(0, 4), draw(0.05, 0.4) * KNOTS**2
    paid = room.sum(axis=0) - room
    gain = draw(-0.1, 0.9) * paid[:, -1:] / KNOTS[-1]
    most_gained = (gain * KNOTS - paid).max(axis=1, keepdims=True)
    kappa = A - most_gained - draw(0.05, 0.5)
    prices = Prices(0, theta, room, gain + theta * (1 - rho), kappa, draw(0.3, 0.9))
    return Plant(H, A, s, rho, KNOTS, slowdown, early_start), prices
