"""The best times for a given cyclic sequence of runs (sections 3.1 and 3.2).

The lot of run k falls due at y[k], when earlier lots are used up, and covers demand for the time
q[k] until the product's next lot falls due. The run starts z[k] early and is followed by spare
time u[k], so that

    (y[k+1] - z[k+1]) - (y[k] - z[k]) = rho[k] q[k] + u[k] + s[k+1].

With slowdown the spare time goes into the run, which then begins with w = u / (1 - rho) at the
demand rate; otherwise w = 0. The cost per unit of time is sum(A + H (q - w)^2 + h r q z) / T,
which is convex under the zero switch rule z = 0.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from lotsched.arguments import switch
from lotsched.errors import ConvergenceError
from lotsched.models.cycles import basic_period
from lotsched.products import Array, Products
from lotsched.schedules import Run
from lotsched.scheduling.quadratic import Program, stack

Order = NDArray[np.intp]  # the product of each run, by its row in the table

DENSE_RUNS = 80
MAX_ROUNDS = 200
MAX_GROWTH = 10  # of the cycle time, in one round
SETTLED = 1e-10  # a relative saving too small to pursue
STALLED = 1e-7  # a relative rise in cost too large to be rounding


def next_run(order: Order) -> Order:
    """For each run, the position of its product's next run, counting on into the next cycle."""
    twice = np.concatenate([order, order]).argsort(kind="stable")
    following = np.empty_like(twice)
    following[twice[:-1]] = twice[1:]
    return following[: len(order)]


@dataclass(frozen=True)
class Timing:
    """Feasible times for a pattern, in the symbols above. `due` ends with y[n] = T."""

    pattern: "Pattern"
    due: Array
    spare: Array
    early: Array

    @property
    def cycle_time(self) -> float:
        return float(self.due[-1])

    @property
    def cover(self) -> Array:
        return self.pattern.cover @ self.due

    @cached_property
    def cost(self) -> float:
        pattern, cover = self.pattern, self.cover
        stock = pattern.H @ (cover - pattern.stretch * self.spare) ** 2
        return float(pattern.A + stock + pattern.hr @ (cover * self.early)) / self.cycle_time

    def runs(self) -> tuple[Run, ...]:
        """The runs, with the first setup at time zero."""
        pattern, products = self.pattern, self.pattern.products
        slow = pattern.stretch * self.spare
        cover = np.maximum(self.cover, slow)
        idle = np.where(pattern.stretch == 0, self.spare, 0.0)
        setup = products.setup_time[pattern.order]
        # One running sum keeps every time in order, to the last digit.
        phases = np.column_stack([np.roll(idle, 1), setup, slow, pattern.rho * (cover - slow)])
        phases[0, 0] = 0
        times = np.minimum(phases.cumsum(), self.cycle_time).reshape(-1, 4)
        rows = np.column_stack([times, cover * products.demand_rate[pattern.order]]).tolist()
        return tuple(Run(products.names[i], *row) for i, row in zip(pattern.order, rows))


class Pattern:
    """A cyclic sequence that makes every product, and the linear equations of its times."""

    def __init__(self, products: Products, order: Order, *, slowdown: bool = False) -> None:
        self.products, self.order, self.slowdown = products, order, switch("slowdown", slowdown)
        self.rho, self.H = products.load[order], products.scaled_holding_cost[order]
        self.hr = (products.holding_cost * products.demand_rate)[order]
        self.A = products.setup_cost[order].sum()
        self.next_setup = np.roll(products.setup_time[order], -1)
        slowed = self.slowdown & (self.H > 0)
        self.stretch = np.where(slowed, 1 / (1 - self.rho), 0.0)

        n, own = len(order), self.identity(len(order))
        zero_row = 0 * own[:1]
        # These pick y[j] out of y[1..n], for j over one cycle and over two. y[0] is zero.
        once = stack([zero_row, own[:-1]])
        cycle = own[np.full(n, n - 1)]
        twice = stack([once, once + cycle])
        self.cover = twice[next_run(order)] - once
        between_runs = own - once - self.cover * self.rho[:, None]
        # The last equation gives way to the sum of all, which stays exact at loads near one.
        self.room = stack([between_runs[:-1], own[-1:]])
        self.gaps = stack([own[:-1], np.full((1, n), 1 / products.slack)])
        self.shifts = stack([own[1:] - own[:-1], zero_row])

    def identity(self, size: int) -> Any:
        """The matrix that all others are built from. Sparse ones only pay in long sequences."""
        dense = len(self.order) <= DENSE_RUNS
        return np.eye(size) if dense else scipy.sparse.eye_array(size, format="csr")

    def timing(self, spare: Array, early: Array | None = None) -> Timing:
        """The times that follow from given spare times and early starts."""
        early = np.zeros(len(spare)) if early is None else early
        taken = self.gaps @ (self.next_setup + spare) + self.shifts @ early
        solve = np.linalg.solve if len(spare) <= DENSE_RUNS else scipy.sparse.linalg.spsolve
        return Timing(self, solve(self.room, taken), spare, early)

    def first_timing(self) -> Timing:
        """Even spare times, in the cycle that would be best if lots could be equal."""
        counts = np.bincount(self.order)
        cycle_time = basic_period(self.products, 1 / counts).cycle_time[0] * counts[0]
        spare = max(cycle_time * self.products.slack - self.next_setup.sum(), 0)
        return self.timing(np.full(len(self.order), spare / len(self.order)))


def improvements(best: Timing, *, early_start: bool = False) -> Iterator[Timing]:
    """Yield ever cheaper timings, up to the optimum, or a local one with early starts.

    This is Dinkelbach's method for a ratio: each round minimises (cost of a cycle) - (best cost
    so far) T, a quadratic program. One that cannot be solved raises ConvergenceError. Early starts
    end after MAX_ROUNDS, settled or not.
    """
    early_start = switch("early_start", early_start)
    for _ in range(MAX_ROUNDS):
        trial = _solve(best, early_start)
        if early_start:
            trial = _postpone(_best_between(best, trial))
        saving = 1 - trial.cost / best.cost
        # The last round changes the cost by rounding alone, but still sharpens the times.
        worth_keeping = SETTLED if early_start else -SETTLED
        if saving > worth_keeping:
            best = trial
            yield best
        if saving <= SETTLED:
            return
    if not early_start:
        raise ConvergenceError(f"the times of the runs did not settle in {MAX_ROUNDS} rounds")


def best_timing(
    products: Products, order: Order, *, slowdown: bool = False, early_start: bool = False
) -> Timing:
    """The last of the `improvements`; early starts set out from the zero switch optimum."""
    best = Pattern(products, order, slowdown=slowdown).first_timing()
    for better in improvements(best):
        best = better
    if switch("early_start", early_start):
        for better in improvements(best, early_start=True):
            best = better
    return best


class Timings:
    """The best timings of a plant's sequences, each found once.

    Attributes:
        stop: cuts the rounds for early starts short when it returns True.
        budget: the most work to spend on one sequence's early starts. A round counts as the square
            of the number of runs, which is roughly how its time grows.
        rounds: the number of those rounds so far, for all sequences.
    """

    def __init__(self, products: Products, stop: Callable[[], bool] = lambda: False) -> None:
        self.products, self.stop = products, stop
        self.known: dict[tuple[bytes, bool, bool], Timing] = {}
        self.unsettled: set[tuple[bytes, bool, bool]] = set()
        self.over_budget: set[tuple[bytes, bool, bool]] = set()
        self.budget = math.inf
        self.rounds = 0

    def best(self, sequence: list[int], slowdown: bool, early_start: bool) -> Timing:
        key = bytes(sequence), slowdown, early_start
        if key in self.known:
            return self.known[key]
        if early_start:
            best, settled = self._start_early(sequence, slowdown)
            if not settled:
                self.unsettled.add(key)
        else:
            best = best_timing(self.products, np.array(sequence), slowdown=slowdown)
        self.known[key] = best
        return best

    def _start_early(self, sequence: list[int], slowdown: bool) -> tuple[Timing, bool]:
        """The best timing that the rounds reach, and whether it is a local optimum."""
        best = self.best(sequence, slowdown, False)
        if slowdown:  # Both options together must beat either alone.
            alone = self.best(sequence, False, True)
            slowed = best.pattern.timing(alone.spare, alone.early)
            best = min(best, slowed, key=lambda timing: timing.cost)
        rounds = improvements(best, early_start=True)
        for count in range(1, MAX_ROUNDS + 1):
            if self.stop():
                break
            if count * len(sequence) ** 2 > self.budget:
                self.over_budget.add((bytes(sequence), slowdown, True))
                break
            self.rounds += 1
            try:
                best = next(rounds)
            except StopIteration:
                return best, True
            except ConvergenceError:  # the rounds so far still stand
                break
        return best, False

    def settled(self, sequence: list[int], *options: bool) -> bool:
        key = bytes(sequence), *options
        return key in self.known and key not in self.unsettled


def _solve(now: Timing, early_start: bool) -> Timing:
    """One quadratic program, with the product q z replaced by its tangent at `now`."""
    pattern, n, slack = now.pattern, len(now.spare), now.pattern.products.slack
    # The unknowns are y, u / slack and z, in units that make them and the cost of order one.
    unit = now.cycle_time / np.sqrt(n)
    per_cost = unit * n / (now.cost * now.cycle_time)
    count = 3 * n if early_start else 2 * n
    unknowns = pattern.identity(3 * n)[:, :count]
    y, u, z = unknowns[:n], unknowns[n : 2 * n], unknowns[2 * n :]
    cover = pattern.cover @ y
    stocked = cover - u * (pattern.stretch * slack)[:, None]
    weight = np.sqrt(2 * pattern.H * unit * per_cost)
    linear = per_cost * (z.T @ (pattern.hr * now.cover) + cover.T @ (pattern.hr * now.early))
    linear[n - 1] -= per_cost * now.cost

    # A cycle that grew too fast would spoil the units.
    at_most = [(-u, 0.0), (y[n - 1 :], MAX_GROWTH * now.cycle_time / unit)]
    if early_start:
        # The cap on z only keeps a product that is free to hold from drifting.
        at_most += [(-z, 0.0), (-cover, 0.0), (z, now.cycle_time / unit)]
    program = Program(
        squared=stocked * weight[:, None],
        linear=linear,
        equations=pattern.room @ y - slack * pattern.gaps @ u - pattern.shifts @ z,
        sides=pattern.gaps @ pattern.next_setup / unit,
        inequalities=stack([rows for rows, _ in at_most]),
        limits=np.concatenate([np.full(rows.shape[0], limit) for rows, limit in at_most]),
    )
    for x in program.solutions():
        x[x < 1e-9 * x[n - 1] / n] = 0  # what the solver leaves of a zero
        trial = pattern.timing(unit * slack * (u @ x), unit * (z @ x))
        # The program allows `now`, so only a tangent can make its true minimum dearer.
        if early_start or trial.cost <= now.cost * (1 + STALLED):
            return trial
    raise ConvergenceError(
        "the runs could not be timed: the solver does not reach the optimum. The plant's setup "
        "times, loads or costs may be too many orders of magnitude apart"
    )


def _best_between(a: Timing, b: Timing) -> Timing:
    """The cheapest mixture of two timings. Every mixture is feasible."""

    def mix(share: float) -> Timing:
        due = (1 - share) * a.due + share * b.due
        spare = (1 - share) * a.spare + share * b.spare
        early = (1 - share) * a.early + share * b.early
        return Timing(a.pattern, due, spare, early)

    # An exact line search. At the share x, one cycle costs start + slope x + curvature x^2, which
    # three points determine, and its length is proportional to 1 + growth x.
    start, middle, end = (t.cost * t.cycle_time for t in (a, mix(0.5), b))
    curvature = 2 * (start + end - 2 * middle)
    growth = b.cycle_time / a.cycle_time - 1
    # Their ratio is least where growth x^2 + 2 x = c, with c = (start growth - slope) / curvature
    # and slope = end - start - curvature. If the cost is not convex, an end is best.
    c = (start * (1 + growth) - end) / curvature + 1 if curvature > 0 else 0
    # This form of the quadratic formula stays accurate as the growth tends to zero.
    share = c / (1 + np.sqrt(max(1 + growth * c, 0)))
    return min(b, mix(np.clip(share, 0, 1)), key=lambda timing: timing.cost)


def _postpone(timing: Timing) -> Timing:
    """Remove stock that is never used, and start no run early that has spare time after it."""
    order, spare = timing.pattern.order, timing.spare.copy()
    least = np.full(len(timing.pattern.products), np.inf)
    np.minimum.at(least, order, timing.early)
    early = timing.early - least[order]
    backwards = (early.argmin() - 1 - np.arange(len(order))) % len(order)
    for k in backwards:
        delay = min(early[k], spare[k])
        early[k] -= delay
        spare[k] -= delay
        spare[k - 1] += delay
    return timing.pattern.timing(spare, early)
