"""Random plants of three products: the best cycle under the rule, and what early starts save."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy
from numpy.typing import NDArray

from lotbook.claims import Loss
from lotsched import Products
from lotsched.models.cycles import common_cycle
from lotsched.products import Array
from lotsched.scheduling.enumeration import all_cycles
from lotsched.scheduling.quick_costs import QuickCost, equal_lots
from lotsched.scheduling.timing import Order, Pattern, Timing, best_timing, improvements
from lotsched.studies.random_plants import random_plant

Flags = NDArray[np.bool_]
PLANTS = 240
CHEAPER = 1 - 1e-6
UNEVEN = 1.1  # the largest lot over the smallest
MATTERS = 0.01  # of the cost


@dataclass(frozen=True)
class Case:
    """A plant, its best cycle under the rule, and the least cost found with early starts."""

    products: Products
    by_rule: Timing
    early_cost: float

    @property
    def dominant(self) -> int:
        return int(self.products.scaled_holding_cost.argmax())

    @cached_property
    def saving_on_own_sequence(self) -> float:
        """The share of the cost that early starts save on the best cycle under the rule."""
        early = best_timing(self.products, self.by_rule.pattern.order, early_start=True)
        return 1 - early.cost / self.by_rule.cost

    @property
    def needs_another_sequence(self) -> bool:
        return self.saving_on_own_sequence < 1 - CHEAPER

    @property
    def uneven(self) -> bool:
        """Condition (b): the rule gives uneven lots to the product with the largest H."""
        name = self.products.names[self.dominant]
        lots = [run.lot_size for run in self.by_rule.runs() if run.product == name]
        return max(lots) > UNEVEN * min(lots)

    @property
    def alike(self) -> bool:
        """Condition (a), generously: another natural cycle is within a factor 2 of its own."""
        octaves = np.log2(natural_cycles(self.products))
        return bool(np.count_nonzero(np.abs(octaves) <= 1) > 1)


@dataclass(frozen=True)
class Survey:
    """The same seeded plants at one load, without setup costs."""

    load: float
    size: int = PLANTS

    @cached_property
    def cases(self) -> list[Case]:
        up_to_eight = [all_cycles(3, runs, repeats=True) for runs in range(4, 9)]
        up_to_six = [all_cycles(3, runs, repeats=False) for runs in range(4, 7)]
        found = []
        for seed in range(self.size):
            products = random_plant(seed, count=3, load=self.load, setup_costs=False, spread=100)
            by_rule = _best_by_rule(products, up_to_eight)
            found.append(Case(products, by_rule, _with_early_starts(products, by_rule, up_to_six)))
        return found

    @cached_property
    def rule_costs(self) -> Array:
        return np.array([case.by_rule.cost for case in self.cases])

    @property
    def early_costs(self) -> Array:
        return np.array([case.early_cost for case in self.cases])

    @property
    def saved(self) -> Array:
        return 1 - self.early_costs / self.rule_costs

    @property
    def helped(self) -> Flags:
        return self.saved >= MATTERS

    @cached_property
    def uneven(self) -> Flags:
        return np.array([case.uneven for case in self.cases])

    @cached_property
    def alike(self) -> Flags:
        return np.array([case.alike for case in self.cases])

    def loss(self, called_safe: Flags, why: str) -> Loss:
        """What keeping to the rule costs on the plants that are called safe."""
        cases = (
            f"the {called_safe.sum()} of {self.size} random plants with three products, at a load "
            f"of {self.load}, {why}: the best cycle of up to eight runs under the rule, against "
            "early starts on that cycle or on any of up to six runs in which no product follows "
            "itself"
        )
        return Loss(cases, self.rule_costs[called_safe], self.early_costs[called_safe])

    def is_a_sign(self, flagged: Flags) -> bool:
        """Whether early starts help more often on these plants, by Fisher's test at 5%."""
        counts = [[np.sum(x & self.helped), np.sum(x & ~self.helped)] for x in (flagged, ~flagged)]
        return bool(scipy.stats.fisher_exact(counts, alternative="greater").pvalue < 0.05)


def least_share(flags: Flags) -> float:
    """The lower end of the exact 95% interval for the share of cases that are true."""
    return float(scipy.stats.binomtest(int(flags.sum()), flags.size).proportion_ci().low)


def natural_cycles(products: Products) -> Array:
    """As multiples of that of the product with the largest H."""
    cycles = np.sqrt(products.setup_time / products.scaled_holding_cost)
    return cycles / cycles[products.scaled_holding_cost.argmax()]


def _promising(products: Products, quick: QuickCost, orders: Order, cost: float) -> Iterator[Order]:
    """The cycles that two quick tests leave a chance to beat this cost."""
    limit = CHEAPER * cost
    counts = np.eye(3, dtype=int)[orders.T].sum(axis=0)
    _, with_equal_lots = equal_lots(products, counts)
    orders = orders[with_equal_lots < limit]
    if len(orders):
        yield from orders[quick.screen(orders, limit) < limit]


def _best_by_rule(products: Products, cycles: Sequence[Order]) -> Timing:
    quick = QuickCost(products, slowdown=False)
    least, best = common_cycle(products).cost, np.arange(3)
    for orders in cycles:
        for order in _promising(products, quick, orders, least):
            cost = quick(order.tolist(), least)
            if cost < CHEAPER * least:
                least, best = cost, order
    return best_timing(products, best)


def _with_early_starts(products: Products, by_rule: Timing, cycles: Sequence[Order]) -> float:
    """The least cost found, on the best cycle under the rule or on any of the given ones."""
    quick = QuickCost(products, slowdown=False, early_start=True)
    least, own = by_rule.cost, by_rule.pattern.order
    if len(own) > 6 or not np.diff(own).all():  # otherwise it is among them
        cycles = [own[None], *cycles]
    for orders in cycles:
        for order in _promising(products, quick, orders, least):
            if np.array_equal(order, own):
                timing = by_rule
            else:
                timing = Pattern(products, order).first_timing()
            least = min(least, _settled_cost(timing))
    return least


def _settled_cost(timing: Timing) -> float:
    """Start runs early until a round gains less than 0.01%."""
    cost = timing.cost
    for better in improvements(timing, early_start=True):
        settled = better.cost > (1 - 1e-4) * cost
        cost = min(cost, better.cost)
        if settled:
            break
    return cost
