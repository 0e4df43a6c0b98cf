"""Section 4.5: plan several periods whose demands differ, moving work between them.

The thesis's recursion is solved through its derivative, so no grid of backlogs is needed. The
price of machine time falls by k after a period that ends in backlog, rises by the cost of getting
ahead after one that ends ahead, and changes by something in between after one that ends even.
"""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike
from tabulate import tabulate

from lotsched.arguments import in_order, nonnegative, number
from lotsched.errors import ConvergenceError, InputError
from lotsched.files.reader import Table, read_products
from lotsched.labels import Labels, aligned, as_labels, by_name, has_default_index, is_labelled
from lotsched.models.price_response import Response, respond, shape_of
from lotsched.products import SMALLEST, Array, Products, refuse, refuse_times

MOST_PERIODS = 400


@dataclass(frozen=True, eq=False)
class PeriodPlan:
    """One aggregate plan per period, as returned by `plan_periods`.

    Machine time is counted in periods. The last three arrays have a row for each period and a
    column for each product.

    Attributes:
        product: the products' names.
        cost: W, the sum of all periods' costs and penalties.
        period_cost: C, each period's cost of setups and stock, per unit of time.
        theta: each period's price of machine time. Zero if time is left over.
        load: the machine time that each period's demand takes, without setups.
        idle: the machine time that each period leaves unused.
        backlog: b, the machine time owed at the end of each period. Negative is ahead.
        cycle_time: T. Infinite for a product without demand.
        lot_size: r T. Zero for a product without demand.
        delivery_offset: d. Negative is early; minus infinity if raw parts are free to hold.
    """

    product: tuple[str, ...]
    cost: float
    period_cost: Array
    theta: Array
    load: Array
    idle: Array
    backlog: Array
    cycle_time: Array
    lot_size: Array
    delivery_offset: Array

    def __str__(self) -> str:
        ends = np.select([self.backlog < 0, self.backlog > 0], ["ahead", "behind"], "even")
        numbers = range(1, len(ends) + 1)
        periods = tabulate(
            zip(numbers, self.load, self.idle, self.backlog, ends, self.theta, self.period_cost),
            headers=["period", "load", "idle", "backlog", "ends", "theta", "cost"],
            floatfmt=["", ".4f", ".4f", ".4f", "", ".6g", ".6g"],
        )
        return f"{periods}\n\nCost with penalties: {self.cost:.6g}. Machine time is in periods."


def plan_periods(
    table: Table,
    *,
    demand: ArrayLike,
    backlog_cost: float,
    ahead_cost: float = 0.0,
    opening_backlog: float = 0.0,
) -> PeriodPlan:
    """The best cycles, deliveries and backlogs for equally long periods (section 4.5).

    Single periods may be overloaded, but the horizon ends without backlog. Cycles are taken to be
    short beside a period. Deliveries are normal, and count only if the table has both
    `raw_holding_cost` and `delivery_sd`.

    Args:
        table: the products. Their demand rates are replaced by `demand`.
        demand: r, in units per unit of time: a row for each of up to 400 periods, with a number
            for each product. Zero is allowed. Labelled columns, as of a DataFrame, are matched
            by name or refused. So a mapping holds a column for each product.
        backlog_cost: k, what ending a period a whole period's machine time behind adds to that
            period's cost per unit of time.
        ahead_cost: the same for ending a period ahead. The thesis charges nothing.
        opening_backlog: b^0, the machine time owed at the start, in periods. Negative is ahead.

    Returns:
        Each period's cycles, deliveries, backlog and price of machine time, and the total cost.

    Raises:
        InputError: if the table or a cost is invalid, `demand` has the wrong shape or labels, or
            production alone needs more machine time than the horizon has.
        ConvergenceError: if the plan cannot be shown to meet its lower bound.

    Example:
        >>> products = Products(
        ...     demand_rate=1,
        ...     production_rate=[4, 3, 3],
        ...     setup_time=[3, 2, 1],
        ...     holding_cost=[4, 2, 3],
        ... )
        >>> demand = [[0.8, 0.7, 0.7], [1.2, 1.2, 1.1], [1, 0.9, 0.9], [0.7, 0.7, 0.6]]
        >>> result = plan_periods(products, demand=demand, backlog_cost=20)
        >>> round(result.cost, 3), result.backlog.round(3).tolist()
        (336.514, [-0.144, 0.14, 0.2, 0.0])
    """
    products = read_products(table)
    horizon = _Horizon(
        products,
        _checked_demand(products, demand),
        backlog_cost=nonnegative("backlog_cost", backlog_cost),
        ahead_cost=nonnegative("ahead_cost", ahead_cost),
        opening_backlog=number("opening_backlog", opening_backlog),
    )
    for _ in horizon.demand:
        horizon.even_prices.append(horizon.next_even_price())
    return horizon.plan()


def _by_name(products: Products, demand: Any) -> Any:
    """Labelled columns, or the labelled numbers of one period, in the order of the products."""
    demand = demand._asdict() if hasattr(demand, "_asdict") else demand
    if not is_labelled(demand):
        return demand
    refuse_times("demand", demand)
    names, labels = products.names, as_labels(demand.keys())
    _refuse_transposed(demand, as_labels(names))
    only_numbered = names == as_labels(range(1, len(names) + 1))
    if only_numbered and not has_default_index(demand) and not set(labels) & set(names):
        warnings.warn(
            f"demand is labelled {list(labels)}, but the products have only numbers; they are "
            "matched by position",
            stacklevel=4,
        )
        names = labels
    columns = by_name("demand", demand, names, products.aliases)
    if hasattr(demand, "columns"):
        return columns
    # Each product's column may in turn be labelled, with the periods.
    headings = [f"the demand for {name!r}" for name in names]
    if len(columns) != len(headings):
        raise _wrong_layout(products)
    series, _ = aligned(dict(zip(headings, columns)))
    return np.array(list(series.values()), dtype=object).T


def _refuse_transposed(demand: Any, names: Labels) -> None:
    """With as many periods as products, a table on its side would otherwise go by position."""
    # Rows that merely count are periods, even if the products have those numbers too.
    counting = [as_labels(range(first, first + len(names))) for first in (0, 1)]
    rows = [as_labels(column.keys()) for _, column in demand.items() if is_labelled(column)]
    named = any(set(own) == set(names) and own not in counting for own in rows)
    if named and set(as_labels(demand.keys())) != set(names):
        raise InputError(
            "demand has the periods as its columns or keys, where the products belong; transpose it"
        )


def _wrong_layout(products: Products) -> InputError:
    return InputError(
        f"demand needs a row for each period, with {len(products)} numbers: one per product"
    )


def _checked_demand(products: Products, demand: Any) -> Array:
    demand = _by_name(products, demand)
    if isinstance(demand, Sequence | Iterator):
        demand = [_by_name(products, period) for period in in_order("demand", demand)]
    refuse_times("demand", demand)
    try:
        rates = np.array(demand, dtype=float)
    except (TypeError, ValueError):
        raise _wrong_layout(products) from None
    if rates.shape[1:] != (len(products),):
        raise _wrong_layout(products)
    if not 1 <= len(rates) <= MOST_PERIODS:
        raise InputError(f"a horizon has 1 to {MOST_PERIODS} periods, not {len(rates)}")
    in_range = (rates >= SMALLEST) & (rates < products.production_rate)
    valid = (rates == 0) | in_range
    if not valid.all():
        period, i = np.argwhere(~valid)[0]
        raise InputError(
            f"the demand for product {products.names[i]!r} in period {period + 1} is "
            f"{rates[period, i]:g}, but must be zero, or from {SMALLEST:g} to below its production "
            f"rate of {products.production_rate[i]:g}"
        )
    return rates


class _Horizon:
    """The periods, and for those solved so far the price at which each would end even."""

    def __init__(
        self,
        products: Products,
        demand: Array,
        *,
        backlog_cost: float,
        ahead_cost: float,
        opening_backlog: float,
    ) -> None:
        refuse(products, products.holding_cost == 0, "has no holding_cost: its cycle is endless")
        self.products, self.demand, self.made = products, demand, demand > 0
        self.backlog_cost, self.ahead_cost = backlog_cost, ahead_cost
        self.even_prices: list[float] = []

        rho = demand / products.production_rate
        self.load = rho.sum(axis=1)
        self.slack = 1 - self.load
        self.slack[0] -= opening_backlog
        excess = -self.slack.sum()
        if excess > -1e-12:
            raise InputError(
                f"production alone needs {len(demand) + excess:.6g} periods of machine time, and "
                f"the horizon has {len(demand)}: remove more than {max(0, excess):.6g} periods of "
                f"work ({max(0, excess) / (len(demand) + excess):.2%}) to leave time for setups"
            )

        H = products.holding_cost * demand * (1 - rho) / 2
        raw, sigma = products.raw_holding_cost, products.delivery_sd
        if raw is None or sigma is None:
            raw = sigma = np.zeros(len(products))
        # A product without demand gets no setup and no delivery. Its H only avoids 0 / 0.
        self.columns = dict(
            H=np.where(self.made, H, 1),
            A=np.where(self.made, products.setup_cost, 0.0),
            s=np.where(self.made, products.setup_time, 0.0),
            raw=raw * demand,
            sigma=np.where(self.made, sigma, 0.0),
        )
        # A price this far below every product's costs stands for zero: the machine may idle.
        costs = H * (products.setup_time + sigma) + np.sqrt(H * products.setup_cost)
        self.free = 1e-12 * costs[costs > 0].min() if costs.any() else SMALLEST

    def respond(self, prices: Array, last: int) -> Response:
        """The best cycles and deliveries at the prices of the periods that end with `last`."""
        rows = slice(last + 1 - len(prices), last + 1)
        H, A, s, raw, sigma = (column[rows] for column in self.columns.values())
        return respond(prices[:, None], H=H, A=A, s=s, raw=raw, sigma=sigma, shape=shape_of())

    def linked_prices(self, price: float, period: int) -> Array:
        """The prices since the last even end, in time order, if this period has this price."""
        prices = [price]
        for even in reversed(self.even_prices[:period]):
            price = min(max(even, price - self.ahead_cost), price + self.backlog_cost)
            if price == even:
                break
            prices.append(price)
        return np.array(prices[::-1])

    def next_even_price(self) -> float:
        """The least price at which the next period ends without backlog; infinite if none does."""
        period = len(self.even_prices)
        if self.slack[: period + 1].sum() < 1e-13:
            return np.inf

        @cache
        def backlog(log_price: float) -> float:
            prices = self.linked_prices(max(np.exp(log_price), self.free), period)
            slack = self.slack[period + 1 - len(prices) : period + 1].sum()
            return float(self.respond(prices, period).time_share.sum() - slack)

        lowest = np.log(self.free)
        previous = self.even_prices[-1] if period else np.inf
        start = np.log(previous) if previous < np.inf else lowest + 30
        # Step out until the backlog changes its sign.
        starts_behind = backlog(start) > 0
        step = 0.5 if starts_behind else -0.5
        while True:
            end = max(start + step, lowest)
            ends_behind = backlog(end) > 0
            if ends_behind != starts_behind:
                break
            if end == lowest:
                return self.free
            start, step = end, 2 * step
        root = scipy.optimize.brentq(backlog, start, end, xtol=1e-13, maxiter=500)
        # The backlog jumps where an earlier period stops idling. Stay on the side that fits.
        return float(np.exp(root + 3e-13))

    def cheapest_backlogs(self, overtime: Array) -> Array:
        """b^0 to b^n for given overtimes, a linear program that decides where to idle."""
        count = len(overtime)
        never_idle = _without_noise(np.cumsum(np.append(0, overtime)))
        if never_idle[-1] == 0:
            return never_idle
        costs = np.array([self.backlog_cost, self.ahead_cost])
        # Any weight below 1 / count only breaks ties, in favour of ending periods even.
        weights = np.maximum(costs / (costs.max() or 1), 0.5 / count)
        growth = np.eye(count) - np.eye(count, k=-1)
        ends = [(0, None)] * (count - 1) + [(0, 0)]
        solution = scipy.optimize.linprog(
            np.repeat(weights, count),
            A_ub=np.hstack([-growth, growth]),
            b_ub=-overtime,
            bounds=2 * ends,
            options={"primal_feasibility_tolerance": 1e-10},
        )
        if not solution.success:
            raise ConvergenceError("the prices of machine time leave a backlog at the end")
        behind, ahead = solution.x.reshape(2, count)
        return np.append(0, _without_noise(behind - ahead))

    def plan(self) -> PeriodPlan:
        """Trace the prices back from the last period, and verify that the plan is optimal."""
        theta = np.empty(0)
        while len(theta) < len(self.demand):
            period = len(self.demand) - 1 - len(theta)
            theta = np.append(self.linked_prices(self.even_prices[period], period), theta)
        best = self.respond(theta, len(theta) - 1)
        overtime = best.time_share.sum(axis=1) - self.slack
        backlog = self.cheapest_backlogs(overtime)
        penalty = np.maximum(self.backlog_cost * backlog, -self.ahead_cost * backlog).sum()
        cost = float(best.cost.sum() + penalty)
        idle = _without_noise(np.diff(backlog) - overtime)
        # This is the cost less the Lagrangian, which no plan can beat.
        if not abs(penalty - theta @ overtime) <= 1e-6 * cost + 1e3 * self.free:
            raise ConvergenceError("the plan misses the lower bound that its prices give")
        return PeriodPlan(
            product=self.products.names,
            cost=cost,
            period_cost=best.cost.sum(axis=1),
            theta=np.where((idle > 0) | (theta < 2 * self.free), 0, theta),
            load=self.load,
            idle=idle,
            backlog=backlog[1:],
            cycle_time=np.where(self.made, best.cycle_time, np.inf),
            lot_size=best.cycle_time * self.demand,
            delivery_offset=best.offset,
        )


def _without_noise(machine_time: Array) -> Array:
    return np.where(np.abs(machine_time) < 1e-10, 0, machine_time)
