"""Deliveries with two peaks, for which the products' best choices jump with the price."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from lotsched import Products, plan
from lotsched.models.price_response import Response, Shape, respond, shape_of
from lotsched.plots.style import BLUE, RED, subplots

SAFETY = np.linspace(-1, 4, 251)  # in standard deviations


class TwoPeaks:
    """A plant without setup costs, and the prices just `below` and `above` the one that fits."""

    def __init__(self, plant: Products, distribution: Any) -> None:
        assert plant.delivery_sd is not None and plant.raw_holding_cost is not None
        self.plant, self.shape = plant, shape_of(distribution)
        self.sd, self.raw = plant.delivery_sd, plant.raw_holding_cost * plant.demand_rate

        usual = plan(plant).theta
        self.below, self.above = usual / 10, usual * 10
        for _ in range(18):
            middle = np.sqrt(self.below * self.above)
            if self.use(middle) <= 1:
                self.above = middle
            else:
                self.below = middle

    def use(self, price: float) -> float:
        """The share of the machine's time that the best choices at this price take."""
        return float(np.sum(self._respond(price, self.shape).time_share + self.plant.load))

    def first_offset(self, price: float) -> float:
        return self._respond(price, self.shape).offset[0]

    def search(self) -> tuple[float, int]:
        """The least cost among combinations of offsets on a grid, and their number."""
        plant, safety = self.plant, SAFETY[::2]
        waits = np.outer(self.sd, self.shape.delay(safety))
        raw_costs = np.outer(self.raw * self.sd, self.shape.earliness(safety))
        # Without setup costs, the best cycles for given delays cost as much as chapter 2's bound.
        roots = np.sqrt(plant.scaled_holding_cost[:, None] * (plant.setup_time[:, None] + waits))
        costs = np.asarray(sum(np.ix_(*roots)) ** 2 / plant.slack + sum(np.ix_(*raw_costs)))
        return costs.min(), costs.size

    def picture(self) -> Figure:
        """Both densities, and the first product's Lagrangian at the price of the jump."""
        fig, (left, right) = subplots(1, 2)
        fig.set_layout_engine(None)  # fixed margins halve the time to draw
        fig.subplots_adjust(0.12, 0.16, 0.99, 0.97, wspace=0.35)
        errors, sd = SAFETY - 0.5, self.sd[0]
        safety = np.outer(SAFETY, np.ones(len(self.plant)))
        curves = [("normal", shape_of(), "--", BLUE), ("two peaks", self.shape, "-", RED)]
        for name, shape, line, colour in curves:
            left.plot(sd * errors, shape.pdf(errors) / sd, line, color=colour, label=name)
            tried = self._respond(np.full(safety.shape, self.above), shape, safety)
            offsets, paid = tried.offset[:, 0], (tried.cost + self.above * tried.time_share)[:, 0]
            right.plot(offsets, paid, line, color=colour)
            lowest = (paid[1:-1] < paid[:-2]) & (paid[1:-1] < paid[2:])
            right.plot(offsets[1:-1][lowest], paid[1:-1][lowest], "o", color=colour)
        left.set(xlabel="error $Y$ of the delivery time", ylabel="density $f$")
        left.legend()
        right.set(xlabel="offset $d$", ylabel=r"$L - \theta\rho$ at the best cycle")
        return fig

    def _respond(self, price: Any, shape: Shape, z: Any = None) -> Response:
        H, s = self.plant.scaled_holding_cost, self.plant.setup_time
        return respond(price, H=H, A=0, s=s, raw=self.raw, sigma=self.sd, shape=shape, z=z)
