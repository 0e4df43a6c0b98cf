"""Section 7.2's comparison of policies at equal service.

A policy is a timetable and a delivery offset for each product. Its safety time is tuned on one
set of deliveries, its safety stock is set on a second, and its cost is scored on a third. Every
policy meets the same three streams of random numbers.
"""

from dataclasses import dataclass
from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lotsched.errors import InputError
from lotsched.products import Array, Products
from lotsched.schedules import Schedule
from lotsched.simulate.execution import Execution, Lots, account, play

SCORING, STOCKING, TUNING = 0, 1, 2  # seeds
BATCHES, BATCH = 10, 32  # independent batches in a score, and replications in each
TUNING_REPLICATIONS = 64
COARSE = np.linspace(-0.5, 4.5, 11)  # safety times, in standard deviations
FINE = np.linspace(-0.4, 0.4, 9)  # around the best of those
ROUNDING = 1e-6  # a smaller backlog is none


class Score(NamedTuple):
    """One entry for each batch."""

    cost: Array
    service: Array


@dataclass(frozen=True)
class Trials:
    """A plant, and a way of ordering as in `play`.

    Attributes:
        service: the share of each product's runs that are to start before its stock runs out.
        runs: the least number of runs in the warm-up, and again in the measured period.
    """

    products: Products
    calendar: bool
    lead_time: float | None = None
    service: float = 0.95
    runs: int = 200

    def __post_init__(self) -> None:
        if self.products.delivery_sd is None:
            raise InputError("trials need the column delivery_sd")
        if not 0 < self.service < 1:
            raise InputError(f"service must be a share between 0 and 1, not {self.service!r}")

    def tune(self, timetable: Schedule, offset: ArrayLike) -> float:
        """The best safety time from -0.9 to 4.9 standard deviations, to the nearest tenth."""
        roughly = COARSE[self.costs(timetable, offset, COARSE).argmin()]
        nearby = (roughly + FINE).round(1)
        return float(nearby[self.costs(timetable, offset, nearby).argmin()])

    def costs(self, timetable: Schedule, offset: ArrayLike, safety_times: Array) -> Array:
        """The mean cost at each safety time, on the deliveries that serve for tuning."""
        count = len(safety_times)
        noise = np.tile(self._noise(timetable, TUNING, TUNING_REPLICATIONS), count)
        earlier = np.repeat(safety_times, TUNING_REPLICATIONS)
        lots = self._play(timetable, offset, earlier, noise)
        stock = self._safety_stock(timetable, lots, count)
        return self._account(timetable, lots, stock).cost.reshape(count, -1).mean(axis=1)

    def score(self, timetable: Schedule, offset: ArrayLike, safety_time: float = 0) -> Score:
        """Each batch sets its safety stock in a trial period, and pays for it in a fresh one."""

        def period(seed: int) -> Lots:
            noise = self._noise(timetable, seed, BATCHES * BATCH)
            return self._play(timetable, offset, safety_time, noise)

        stock = self._safety_stock(timetable, period(STOCKING), BATCHES)
        outcome = self._account(timetable, period(SCORING), stock)
        served = np.hstack(outcome.opening_stock) > -ROUNDING
        return Score(by_batch(outcome.cost), by_batch(served))

    def unprotected(self, timetable: Schedule, offset: ArrayLike) -> Execution:
        """What happens with neither safety time nor safety stock."""
        noise = self._noise(timetable, SCORING, BATCHES * BATCH)
        return self._account(timetable, self._play(timetable, offset, 0, noise))

    def _safety_stock(self, timetable: Schedule, lots: Lots, groups: int) -> Array:
        """What each group of replications lacked for the service. A surplus counts as negative."""
        _, measured = np.split(lots.opening_stock, 2)
        made = np.resize(timetable.sequence, len(measured))
        lows = []
        for name in self.products.names:
            by_group = measured[made == name].T.reshape(groups, -1)
            lows.append(np.quantile(by_group, 1 - self.service, axis=1))
        return -np.column_stack(lows).repeat(measured.shape[1] // groups, axis=0)

    def _cycles(self, timetable: Schedule) -> int:
        return ceil(self.runs / len(timetable.runs))

    def _noise(self, timetable: Schedule, seed: int, replications: int) -> Array:
        lot_count = 2 * self._cycles(timetable) * len(timetable.runs)
        return np.random.default_rng(seed).standard_normal((lot_count, replications))

    def _play(
        self, timetable: Schedule, offset: ArrayLike, safety_time: Array | float, noise: Array
    ) -> Lots:
        assert self.products.delivery_sd is not None
        due = np.asarray(offset) - np.outer(np.asarray(safety_time), self.products.delivery_sd)
        return play(
            self.products, timetable, due, noise, calendar=self.calendar, lead_time=self.lead_time
        )

    def _account(self, timetable: Schedule, lots: Lots, stock: ArrayLike = 0.0) -> Execution:
        return account(self.products, timetable, lots, self._cycles(timetable), stock)


def by_batch(values: ArrayLike) -> Array:
    """The mean of each batch, from an entry or a row for each replication."""
    return np.asarray(values, dtype=float).reshape(BATCHES, -1).mean(axis=1)
