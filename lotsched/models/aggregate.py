"""Sections 4.4 and 5.1: cycle lengths and delivery times, chosen together."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import islice
from typing import Any

import numpy as np
import scipy
from tabulate import tabulate

from lotsched.errors import ConvergenceError, InputError
from lotsched.files.reader import Table, read_products
from lotsched.models.price_response import Shape, respond, shape_of
from lotsched.products import Array, Products, refuse

TOLERANCE = 1e-9
PER_PRODUCT = ("cycle_time", "lot_size", "delivery_offset", "expected_delay")


@dataclass(frozen=True, eq=False)
class Plan:
    """An aggregate plan, in the table's units. Its runs fit on average; it is no schedule.

    Attributes:
        theta: the price of machine time, in cost per unit of time. Zero if time is left over.
        cost: cost per unit of time of setups, finished stock and waiting raw parts.
        lower_bound: a cost that no plan of this model can beat.
        utilisation: the share of the machine's time that runs, setups and waiting take.
        product: the products' names.
        cycle_time: T. Zero for a product that needs no setup and never waits.
        lot_size: r T.
        delivery_offset: d, the mean arrival of raw parts less the time at which they are needed.
            Negative is early. It is minus infinity if raw parts are free to hold and their
            lateness has no limit.
        expected_delay: tau(d), the machine's mean wait for parts, per lot.
        without_deliveries: the plan that takes every delivery to be punctual.
        time_unit: the table's, if it names one.
    """

    theta: float
    cost: float
    lower_bound: float
    utilisation: float
    product: tuple[str, ...]
    cycle_time: Array
    lot_size: Array
    delivery_offset: Array
    expected_delay: Array
    without_deliveries: "Plan | None" = None
    time_unit: str | None = None

    @property
    def optimal(self) -> bool:
        """Whether the cost meets the lower bound. With two-peaked deliveries it may not."""
        return self.cost - self.lower_bound <= 10 * TOLERANCE * self.cost

    def to_dict(self) -> dict[str, Any]:
        """Convert the plan to strict JSON data. An offset of minus infinity becomes None (null).

        Returns:
            The plan's totals, and under `products` a dictionary for each product.
        """
        products = []
        for i, name in enumerate(self.product):
            row: dict[str, Any] = {"product": name}
            for key in PER_PRODUCT:
                value = getattr(self, key)[i].item()
                row[key] = None if value == -np.inf else value
            products.append(row)
        totals = ("theta", "cost", "lower_bound", "optimal", "utilisation", "time_unit")
        return {key: getattr(self, key) for key in totals} | {"products": products}

    def __str__(self) -> str:
        per, unit = self.time_unit or "unit of time", f"({self.time_unit or 'time'})"
        columns: list[list[Any]] = [
            ["", "product", "", *self.product],
            ["", "cycle", unit, *self.cycle_time],
            ["", "lot size", "(units)", *self.lot_size],
            ["delivery", "offset", unit, *self.delivery_offset],
            ["expected", "delay", unit, *self.expected_delay],
        ]
        cost = f"Cost per {per}: {self.cost:.6g}"
        price = f"Price of machine time (theta), per {per}: {self.theta:.6g}"
        other = self.without_deliveries
        if other is not None:
            columns.append(["|"] * len(columns[0]))
            columns.append(["ignoring", "cycle", unit, *other.cycle_time])
            columns.append(["deliveries:", "lot size", "(units)", *other.lot_size])
            cost += f" (ignoring deliveries: {other.cost:.6g})"
            price += f" (ignoring deliveries: {other.theta:.6g})"
        cells = [[x if isinstance(x, str) else f"{x:.6g}" for x in row] for row in zip(*columns)]
        rows = tabulate(
            cells, (), "plain", stralign="right", colalign=["left"], disable_numparse=True
        )
        use = f"Machine in use, with setups and waiting: {self.utilisation:.1%}"
        return "\n".join([rows, "", cost, price, use, "", *self._notes()])

    def _notes(self) -> Iterator[str]:
        if self.without_deliveries:
            yield "The cost of ignoring deliveries is reached only if every delivery is punctual."
        unit = "" if self.time_unit else "Times are in the table's time unit. "
        yield f"{unit}A negative offset asks for raw parts early."
        if (self.delivery_offset > 0).any():
            yield "A positive offset lets the machine wait, which is cheaper than holding parts."
        if np.isinf(self.delivery_offset).any():
            yield "An offset of -inf: raw parts cost nothing to hold, so always keep them in stock."
        if (self.cycle_time == 0).any():
            yield "A cycle of 0: setups are free and nothing is late, so make the smallest lots."
        if not self.optimal:
            yield f"This plan may not be the best. None costs less than {self.lower_bound:.6g}."


def plan(table: Table, *, distribution: Any = None) -> Plan:
    """Choose cycles and delivery times together, by equations (1) and (2) of section 5.1.

    The plan is the global optimum for normal deliveries, and whenever the logarithm of their
    distribution function is concave. Otherwise see `Plan.optimal` and `Plan.lower_bound`.

    Args:
        table: the products, with raw_holding_cost (h-bar, per part and unit of time) and
            delivery_sd (sigma, in units of time).
        distribution: the shape of delivery times, as a frozen continuous scipy.stats
            distribution. It is centred and scaled to each delivery_sd. Normal by default.

    Returns:
        Each product's cycle, lot size and delivery offset, with the cost and the price of machine
        time (the shadow price of capacity).

    Raises:
        InputError: if the table is invalid or lacks a delivery column, a product has no holding
            cost, or the distribution is unfit.
        ConvergenceError: if no price of machine time makes the setups fit.

    Example:
        >>> from lotsched.studies import table_5_1
        >>> result = plan(table_5_1())
        >>> round(result.cost, 3), result.delivery_offset.round(1).tolist()
        (600.957, [-94.0, -73.1, -38.0])
    """
    model = _Model(read_products(table, deliveries=True), shape_of(distribution))
    theta = model.price()
    result = model.plan(theta)
    if theta > 0 and abs(model.overload(theta)) > TOLERANCE:
        result = replace(model.bridge(theta), lower_bound=result.lower_bound)
    bound = min(result.lower_bound, result.cost)
    return replace(result, lower_bound=bound, without_deliveries=model.punctual_plan())


def iterate(table: Table, *, distribution: Any = None) -> Iterator[Plan]:
    """The rounds of section 5.1.2's algorithm, without end, each with cycles that fit its delays.

    The first plan follows the first step 5, so its theta is the algorithm's second.
    """
    products = read_products(table)
    model = _Model(products, shape_of(distribution))
    refuse(products, products.setup_cost > 0, "has a setup cost, which this iteration leaves out")
    refuse(products, products.setup_time == 0, "has no setup time, so the iteration cannot start")
    return model.rounds(model.punctual_plan())


class _Model:
    """The search for the price at which the products' best responses just fill the machine."""

    def __init__(self, products: Products, shape: Shape) -> None:
        raw, sigma = products.raw_holding_cost, products.delivery_sd
        if raw is None or sigma is None:
            missing = [k for k in ("raw_holding_cost", "delivery_sd") if vars(products)[k] is None]
            raise InputError(
                f"the table lacks {' and '.join(missing)}: a delivery plan needs the cost of "
                "holding a raw part and the standard deviation of its delivery time"
            )
        refuse(products, products.holding_cost == 0, "has no holding_cost: its cycle is endless")
        self.products, self.shape, self.slack = products, shape, products.slack
        self.H, self.s = products.scaled_holding_cost, products.setup_time
        self.raw, self.sigma = raw * products.demand_rate, sigma
        H, A, s = self.H, products.setup_cost, self.s
        self.respond = partial(respond, H=H, A=A, s=s, raw=self.raw, sigma=sigma, shape=shape)

    def punctual_plan(self) -> Plan:
        model = _Model(self.products.replace(delivery_sd=0), self.shape)
        return model.plan(model.price())

    def overload(self, theta: float, z: Array | None = None) -> float:
        """log(time wanted / time free), which falls almost linearly in log(theta)."""
        wanted = self.respond(theta, z=z).time_share.sum()
        return float(np.log(np.clip(wanted / self.slack, 1e-300, 1e300)))

    def price(self, z: Array | None = None) -> float:
        if self.overload(0.0, z) <= 0:
            return 0.0
        overload = cache(lambda x: self.overload(np.exp(x), z))
        # Start from equation (4) with a guess at the delays, and step out until the sign changes.
        x = 2 * np.log(np.sqrt(self.H * (self.s + self.sigma / 100)).sum() / self.slack)
        stride = min(2 * abs(overload(x)), 50) + 0.01
        step = np.copysign(stride, overload(x))
        while overload(x) * overload(x + step) > 0:
            if x > 500 or x < -800:
                raise ConvergenceError("no price of machine time makes the setups fit")
            x, step = x + step, np.clip(2 * step, -100, 100)
        log_price = scipy.optimize.brentq(overload, x, x + step, xtol=1e-12, maxiter=500)
        return float(np.exp(log_price))

    def plan(self, theta: float, z: Array | None = None) -> Plan:
        best = self.respond(theta, z=z)
        cost, spare = float(best.cost.sum()), self.slack - float(best.time_share.sum())
        return Plan(
            theta=theta,
            cost=cost,
            # Only a response that is free to choose its offsets minimises the Lagrangian.
            lower_bound=cost - theta * spare if z is None else 0.0,
            utilisation=1 - spare,
            product=self.products.names,
            cycle_time=best.cycle_time,
            lot_size=best.cycle_time * self.products.demand_rate,
            delivery_offset=best.offset,
            expected_delay=best.delay,
            time_unit=self.products.time_unit,
        )

    def rounds(self, current: Plan) -> Iterator[Plan]:
        """Alternate between newsboy offsets and the cycles that fit their delays."""
        while current.theta > 0:
            z = -self.shape.offset(self.raw * current.cycle_time, current.theta)
            z = np.where(self.sigma > 0, z, 0)
            current = self.plan(self.price(z), z)
            yield current

    def bridge(self, theta: float) -> Plan:
        """A good plan when offsets jump at this price, from too much waiting to too little."""
        late, early = self.respond(theta * (1 - TOLERANCE)), self.respond(theta * (1 + TOLERANCE))
        # Move products to their earlier offsets one by one, and start on either side of the fit.
        freed = np.cumsum(late.time_share - early.time_share)
        last = np.searchsorted(freed, late.time_share.sum() - self.slack)
        plans = []
        for count in (last, last + 1):
            offset = np.r_[early.offset[:count], late.offset[count:]]
            z = -offset / np.where(self.sigma > 0, self.sigma, 1)
            best = self.plan(self.price(z), z)
            for following in islice(self.rounds(best), 100):
                if not following.cost < best.cost * (1 - TOLERANCE / 10):
                    break
                best = following
            plans.append(best)
        return min(plans, key=lambda candidate: candidate.cost)
