"""The stored schedules, replayed. Every array has an entry for each random plant."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lotbook.claims.domain import ClaimError
from lotsched import lower_bound, read_products, studies
from lotsched.products import Array
from lotsched.scheduling.timing import Timing, best_timing
from lotsched.simulate.replay import replay

Flags = NDArray[np.bool_]

OPTIONS = {"plain": {}, "slowdown": {"slowdown": True}, "early start": {"early_start": True}}
NOISE = 1e-6  # smaller savings count as none


def classical_timing(name: str, variant: str, sequence: list[str] | None = None) -> Timing:
    """The best times on a bundled problem, for its stored sequence unless one is given."""
    products = read_products(name)
    names = sequence or studies.stored_sequence(name, variant)
    order = np.array([products.names.index(product) for product in names])
    return _replayed(best_timing(products, order, **OPTIONS[variant]))


class Survey:
    """The random plants, with their schedules and bounds in each variant."""

    def __init__(self) -> None:
        self.plants = studies.experiment()
        self.families = np.array([name.split()[0] for name in self.plants])
        self.sizes = np.array([len(products) for products in self.plants.values()])
        self.free = self.families != "costly"  # of setup costs
        self.timings, self.cost, self.bound = {}, {}, {}
        for variant in OPTIONS:
            timings = [studies.stored_timing(*plant, variant) for plant in self.plants.items()]
            self.timings[variant] = list(map(_replayed, timings))
            self.cost[variant] = np.array([timing.cost for timing in timings])
            self.bound[variant] = np.array([studies.stored_bound(x, variant) for x in self.plants])

    @property
    def by_size(self) -> dict[str, Flags]:
        groups = {str(size): self.sizes == size for size in np.unique(self.sizes)}
        return groups | {"all": self.sizes > 0}

    def gap(self, variant: str) -> Array:
        return self.cost[variant] / self.bound[variant] - 1

    @cached_property
    def classical_gap(self) -> Array:
        return self.cost["plain"] / [lower_bound(x) for x in self.plants.values()] - 1

    def with_both(self, count: int) -> tuple[list[float], list[float]]:
        """For a seeded sample of two-product plants, the best cost and a fresh bound for both."""
        plants = list(self.plants.values())
        [small] = np.nonzero(self.sizes == 2)
        chosen = np.random.default_rng(0).choice(small, count, replace=False)
        costs = np.minimum(self.cost["slowdown"], self.cost["early start"])[chosen]
        both = dict(slowdown=True, early_start=True, blocking=True)
        return costs.tolist(), [lower_bound(plants[k], **both) for k in chosen]

    def saving(self, variant: str) -> Array:
        """Over the best plain schedule, whatever the two sequences."""
        return 1 - self.cost[variant] / self.cost["plain"]

    def saving_on_plain_sequence(self, variant: str, chosen: Flags) -> Array:
        """What a device saves in the chosen plants if the best plain sequence must stay."""
        plain = self.timings["plain"]
        return np.array([_saving_in_place(plain[k], variant) for k in np.flatnonzero(chosen)])

    @cached_property
    def repeats(self) -> Array:
        """The share of the plain cycle spent on setting up the product that is on the machine."""
        return np.array([_repeats(timing) for timing in self.timings["plain"]])

    @cached_property
    def standstill(self) -> Array:
        return np.array([x.spare.sum() / x.cycle_time for x in self.timings["plain"]])

    @cached_property
    def unrepeated(self) -> list[Timing]:
        """The best plain cycles in which no product follows itself."""
        timings = list(self.timings["plain"])
        for k, plant in enumerate(self.plants.items()):
            if self.repeats[k] > 0:
                timings[k] = _replayed(studies.stored_timing(*plant, "no repeats"))
        if any(map(_repeats, timings + self.timings["slowdown"])):
            raise ClaimError("a stored cycle has a repeat where none is allowed")
        return timings

    @property
    def saving_on_no_repeats(self) -> Array:
        """Of slowing down."""
        return 1 - self.cost["slowdown"] / [timing.cost for timing in self.unrepeated]


def _saving_in_place(plain: Timing, variant: str) -> float:
    timing = best_timing(plain.pattern.products, plain.pattern.order, **OPTIONS[variant])
    return 1 - timing.cost / plain.cost


def _replayed(timing: Timing) -> Timing:
    """The timing, once a separate program has followed its stock curves to the same cost."""
    cost = replay(timing.pattern.products, timing.cycle_time, timing.runs()).cost
    if abs(cost / timing.cost - 1) > NOISE:
        raise ClaimError(f"a schedule that was timed at {timing.cost} replays at {cost}")
    return timing


def _repeats(timing: Timing) -> float:
    order = timing.pattern.order
    again = order[order == np.roll(order, 1)]
    return float(timing.pattern.products.setup_time[again].sum() / timing.cycle_time)
