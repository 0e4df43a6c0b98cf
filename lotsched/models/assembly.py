"""Section 4.6: one machine makes parts in turn, and they wait until all can be assembled.

The first share 1 - alpha of a run is assembled as it is made, and the rest is stored. These
first shares add up to one lot. The spacing S of a part is the time between the previous run and
its own.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy
from tabulate import tabulate

from lotsched.arguments import in_order, positive
from lotsched.errors import ConvergenceError, InputError
from lotsched.files.reader import Table, read_products
from lotsched.models.price_response import shape_of
from lotsched.products import Array, Products

MOST_PARTS = 500
MOST_ROUNDS = 20_000


@dataclass(frozen=True, eq=False)
class AssemblyPlan:
    """One run of every part per cycle, as returned by `plan_assembly`. Arrays follow `sequence`.

    Attributes:
        sequence: the names of the parts, in the order of their runs.
        cycle_time: T, the expected length of a cycle.
        cost: the cost of setups, waiting parts and waiting raw parts, per unit of time.
        lot_size: r T, the units that each run makes.
        stored_share: alpha, the share of each run that goes into stock; 0 for a dominant part.
        opening_stock: the units in stock when a cycle begins.
        average_stock: Q, the units in stock on average.
        spacing: S, the expected time before each run: idle time, setup and delay.
        idle_time: the planned idle time before each setup.
        delivery_offset: d, the time for which raw parts are requested, counted from the end of
            their setup. Negative is early; minus infinity if they are free to hold.
    """

    sequence: tuple[str, ...]
    cycle_time: float
    cost: float
    lot_size: Array
    stored_share: Array
    opening_stock: Array
    average_stock: Array
    spacing: Array
    idle_time: Array
    delivery_offset: Array

    def __str__(self) -> str:
        columns = ("lot_size", "stored_share", "average_stock", "idle_time", "delivery_offset")
        parts = tabulate(
            zip(self.sequence, *(getattr(self, column) for column in columns)),
            headers=["part", *(column.replace("_", " ") for column in columns)],
            floatfmt=".5g",
            disable_numparse=[0],
        )
        return f"{parts}\n\nCycle time {self.cycle_time:.6g}, cost {self.cost:.6g} per unit of time"


def plan_assembly(table: Table, *, sequence: Sequence[str] | None = None) -> AssemblyPlan:
    """Plan a cycle for parts that are made on one machine and then assembled (section 4.6).

    A part's demand rate is the rate at which assembly uses it. Its holding cost, the H of section
    4.6, is charged until it is assembled. Deliveries are normal, and count only if the table has
    both `raw_holding_cost` and `delivery_sd`.

    Without setup costs and deliveries the plan is optimal for the sequence. With them the cost is
    not convex, and the plan is the best of the local optima reached from one start per part.

    Args:
        table: the parts, from two to 500.
        sequence: each part's name once, in the order of the runs; by default the table's order.

    Returns:
        The cycle, its cost, and each part's lot, stock and delivery offset in the order of the
        runs.

    Raises:
        InputError: if the table is invalid, the sequence does not name each part once, fewer than
            two parts have a holding cost, or the best cycle has length zero.
        ConvergenceError: if the plan does not settle.

    Example:
        >>> parts = Products(
        ...     demand_rate=1,
        ...     production_rate=[4, 5, 3],
        ...     setup_time=[1, 0.5, 1.5],
        ...     holding_cost=[3, 2, 2.5],
        ... )
        >>> plan = plan_assembly(parts)
        >>> round(plan.cycle_time, 4), round(plan.cost, 4), plan.stored_share.round(3).tolist()
        (13.8462, 25.0261, [0.64, 0.647, 0.713])
    """
    line = Line(in_sequence(read_products(table), sequence))
    starts = [line.best_shares(line.parts.setup_time)] if line.parts.setup_time.any() else []
    if line.parts.setup_cost.any() or line.uncertain.any():
        starts += list(1 - np.eye(len(line.parts)))
    if not starts:
        raise InputError("no part has a setup time or cost, so the best cycle has length zero")
    plans = [line.descend(alpha) for alpha in starts]
    least = min(plan.cost for plan in plans)
    # Rounding must not decide between equally good plans.
    return next(plan for plan in plans if plan.cost <= least * (1 + 1e-9))


def in_sequence(parts: Products, sequence: Sequence[str] | None) -> Products:
    """The table with its rows in the order of the runs."""
    if sequence is None:
        return parts
    if not np.iterable(sequence):
        raise InputError(f"sequence must list the parts' names, not be {sequence!r}")
    names = [parts.name_of(spelling) for spelling in in_order("sequence", sequence)]
    unknown = [name for name in names if name not in parts.names]
    if unknown:
        raise InputError(f"the sequence names the unknown part {unknown[0]!r}")
    uneven = [name for name in parts.names if names.count(name) != 1]
    if uneven:
        raise InputError(f"the sequence must name part {uneven[0]!r} exactly once")
    rows = [parts.names.index(name) for name in names]
    columns = {key: x[rows] for key, x in vars(parts).items() if isinstance(x, np.ndarray)}
    return parts.replace(names=names, **columns)


def sequence_before(parts: Products, dominant: str, cycle_time: float) -> list[str]:
    """The thesis's rule: falling time per holding cost, and last the part that is never stored."""
    if dominant not in parts.names:
        raise InputError(f"the dominant part {dominant!r} is not in the table")
    time = parts.setup_time + parts.load * positive("cycle_time", cycle_time)
    order = np.argsort(parts.holding_cost * parts.demand_rate / time, kind="stable")
    names = [parts.names[i] for i in order]
    return [name for name in names if name != dominant] + [dominant]


class Line:
    """The cost of making the parts in the table's order, and the two steps that lower it."""

    def __init__(self, parts: Products) -> None:
        if not 2 <= len(parts) <= MOST_PARTS:
            raise InputError(f"an assembly needs 2 to {MOST_PARTS} parts, not {len(parts)}")
        if np.count_nonzero(parts.holding_cost) < 2:
            raise InputError(
                "at least two parts need a holding cost, or any cycle can be run with free stock"
            )
        self.parts = parts
        self.weight = parts.holding_cost * parts.demand_rate
        self.sd = self.raw_weight = np.zeros(len(parts))
        if parts.raw_holding_cost is not None and parts.delivery_sd is not None:
            self.sd, self.raw_weight = parts.delivery_sd, parts.raw_holding_cost * parts.demand_rate
        self.uncertain = self.sd * self.raw_weight > 0

    def timetable(self, spacing: Array) -> tuple[float, Array, Array]:
        """T, and the start and length of each run."""
        cycle = spacing.sum() / self.parts.slack
        run = self.parts.load * cycle
        return cycle, np.cumsum(spacing + run) - run, run

    def average_wait(self, alpha: Array, spacing: Array) -> Array:
        """Q / r: the mean time at which a lot is assembled, less the mean time it is made."""
        cycle, start, run = self.timetable(spacing)
        assembled = (1 - alpha) @ (start + (1 - alpha) * run / 2) + cycle * _carried(alpha)
        return np.maximum(assembled - (start + run / 2), 0)

    def best_shares(self, spacing: Array) -> Array:
        """alpha at the given spacings: the runs that assemble all do so at one marginal cost."""
        cycle, start, run = self.timetable(spacing)
        first_piece = start - cycle * np.cumsum(self.weight) / self.weight.sum()
        order = np.argsort(first_piece)
        extra = first_piece - first_piece.min()
        levels = (1 + np.cumsum((extra / run)[order])) / np.cumsum(1 / run[order])
        direct = np.maximum(levels.min() - extra, 0) / run
        return 1 - direct / direct.sum()

    def deliveries(self, price: Array) -> tuple[Array, Array, Array]:
        """The newsboy d, tau and epsilon if a unit of each spacing costs `price`."""
        offset = np.where(self.sd > 0, -np.inf, 0.0)
        delay, earliness = np.zeros((2, len(price)))
        if self.uncertain.any():
            some, normal = self.uncertain, shape_of()
            z = -normal.offset(self.raw_weight[some], price[some])
            offset[some] = -self.sd[some] * z
            delay[some] = self.sd[some] * normal.delay(z)
            earliness[some] = self.sd[some] * normal.earliness(z)
        return offset, delay, earliness

    def best_timing(self, alpha: Array) -> tuple[Array, Array]:
        """The idle time and the price dC/dS of each spacing at given alpha, a convex problem."""
        parts, setup_cost = self.parts, self.parts.setup_cost.sum()
        # Holding cost is linear in the spacings, T's dependence on them included.
        change = self.weight - self.weight.sum() * (1 - alpha)
        slope = np.cumsum(change) - change
        slope -= slope.min()
        cheapest = np.zeros(len(parts))  # one unit of spacing, where it costs least
        cheapest[slope.argmin()] = 1
        least_slope = self.weight @ self.average_wait(alpha, cheapest)
        if setup_cost == 0:
            return np.zeros(len(parts)), slope + least_slope

        # Setup costs lower every price by K / (T^2 slack). A share of the least price is left.
        def unfilled(left: float) -> float:
            """The spacing that those prices call for, less what setups and delays take."""
            _, delay, _ = self.deliveries(slope + left * least_slope)
            busy = np.sum(parts.setup_time + delay)
            return np.sqrt(setup_cost * parts.slack / least_slope) - busy * np.sqrt(1 - left)

        # Below this price a later delivery saves nothing more, and the machine may as well idle.
        left = 1e-14
        idle = max(unfilled(left), 0.0)
        if idle == 0:
            log_left = scipy.optimize.brentq(lambda x: unfilled(np.exp(x)), np.log(left), 0)
            left = np.exp(log_left)
        return idle * cheapest, slope + left * least_slope

    def evaluate(self, alpha: Array | None, idle: Array, price: Array) -> AssemblyPlan:
        """The plan whose deliveries are timed at these prices; by default with the best alpha."""
        parts = self.parts
        offset, delay, earliness = self.deliveries(price)
        spacing = idle + parts.setup_time + delay
        alpha = self.best_shares(spacing) if alpha is None else alpha
        cycle, wait = self.timetable(spacing)[0], self.average_wait(alpha, spacing)
        cost = self.weight @ wait + parts.setup_cost.sum() / cycle + self.raw_weight @ earliness
        return AssemblyPlan(
            sequence=parts.names,
            cycle_time=float(cycle),
            cost=float(cost),
            lot_size=parts.demand_rate * cycle,
            stored_share=alpha,
            opening_stock=parts.demand_rate * cycle * _carried(alpha),
            average_stock=parts.demand_rate * wait,
            spacing=spacing,
            idle_time=idle,
            delivery_offset=offset,
        )

    def descend(self, alpha: Array) -> AssemblyPlan:
        """Choose the best timing and the best alpha in turn. Neither step can raise the cost."""
        for _ in range(MOST_ROUNDS):
            plan = self.evaluate(None, *self.best_timing(alpha))
            if np.abs(plan.stored_share - alpha).max() < 1e-9:
                return plan
            alpha = plan.stored_share
        raise ConvergenceError(f"the assembly plan did not settle in {MOST_ROUNDS} rounds")


def _carried(alpha: Array) -> Array:
    """The share of each lot that is assembled in the next cycle, during the runs before its own."""
    return np.append(0, np.cumsum(1 - alpha[:-1]))
