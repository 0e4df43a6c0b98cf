"""The search for a sequence: every short cycle, guesses at long ones, then annealing."""

import math
import random
from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import islice

import numpy as np

from lotsched.arguments import switch
from lotsched.models.cycles import capacity_price
from lotsched.products import Products
from lotsched.schedules import OPTIMAL_GAP
from lotsched.scheduling.bound import lower_bound
from lotsched.scheduling.enumeration import about_how_many, all_cycles
from lotsched.scheduling.quick_costs import QuickCost, equal_lots
from lotsched.scheduling.sequences import (
    Changes,
    canonical,
    interleave,
    merged,
    parts,
    roundings,
    throttled,
)
from lotsched.scheduling.shortlist import TIE, Candidate, Shortlist
from lotsched.scheduling.timing import Timings

LISTING, GUESSING, SHORTENING = 0.5, 0.12, 0.12  # the most of the steps that each may take
STEPS_TO_LIST, STEPS_TO_SCREEN = 0.02, 0.2  # for each enumerated cycle
FEW, TOO_MANY = 1000, 250_000  # cycles of one length: to screen at once, and to hold in memory
RIVAL_RUNS = 300  # the best sequences of another search are timed, up to this many runs in all
STEPS_TO_START_EARLY = 15  # for each run
SURVIVORS = (12, 6, 3, 2)  # how many sequences each stage anneals
HEAT = 0.01  # a stage's first temperature, as a share of the cost per run
COOLING = 0.1  # its last temperature, as a share of the first
SCREENED_IN = 0.2  # the share of changes that look good enough to be timed
MOST_RUNS_TO_TRIM = 100


class Search:
    """A seeded search. `proceed` is told the steps of each trial beforehand, and may end it.

    Attributes:
        found: the best sequences so far.
        enumerated: no cycle of up to this many runs is cheaper than those found.
    """

    def __init__(
        self,
        products: Products,
        *,
        slowdown: bool,
        seed: int,
        max_runs: int,
        proceed: Callable[[float], bool] = lambda steps: True,
        early_start: bool = False,
        timings: Timings | None = None,
    ) -> None:
        self.products, self.seed, self.max_runs, self.proceed = products, seed, max_runs, proceed
        self.options = switch("slowdown", slowdown), switch("early_start", early_start)
        self.slowdown, self.early_start = self.options
        self.timings = timings or Timings(products)
        self.uniform = random.Random(seed).random  # the same stream in every Python version
        self.guide = throttled(products) if self.slowdown else products
        self.change = Changes(self.guide, self.uniform)
        self.rough_cost = self.change.rough_cost
        self.quick_cost = QuickCost(products, *self.options)
        self.often_idle = capacity_price(products) == 0
        # Without idle time to even out the lots, the order of the runs is harder to get right.
        self.effort = 1 if self.often_idle and not self.slowdown else 2
        self.relatives = {self.options: self}
        self.tried: dict[bytes, float] = {}  # annealing often comes back to a sequence
        self.spent, self.halted = 0.0, False
        # The order of a cycle that makes each product once does not change its cost.
        self.found, self.enumerated = Shortlist(), len(products)
        common = list(range(len(products)))
        self.found.add(self.timings.best(common, self.slowdown, False).cost, common)

    def run(self, steps: float) -> list[list[int]]:
        """Good sequences, the best first. That one is never worse than the common cycle."""
        if self.early_start:
            self.inherit((self.slowdown, False), steps)
            self.enumerate(steps)
        else:
            self.enumerate(steps * LISTING)
        if self.enumerated < self.max_runs:
            # Whatever is found with fewer options is allowed here too.
            if self.slowdown and self.found.least > self.bound(False):
                self.inherit((False, self.early_start), steps)
            if not self.early_start:
                self.explore(steps * self.effort - self.spent)
                self.trim()
        return [sequence for _, sequence in self.found.ranked()]

    @cached_property
    def good_enough(self) -> float:
        return self.bound(self.slowdown) * (1 + OPTIMAL_GAP)

    def bound(self, slowdown: bool) -> float:
        early_start = self.early_start
        return lower_bound(self.products, slowdown=slowdown, early_start=early_start, blocking=True)

    def pay(self, steps: float) -> bool:
        """Count the steps of a trial, and say whether it may go ahead."""
        self.spent += steps
        self.halted = self.halted or not self.proceed(steps)
        return not self.halted

    def steps_to_time(self, runs: int) -> float:
        """The steps charged for timing a sequence, roughly in proportion to the work."""
        cubes_per_step = 50_000 if self.often_idle else 200_000
        return 1 + runs**2 / 1000 + runs**3 / cubes_per_step

    def time(self, sequence: list[int], limit: float = math.inf) -> float:
        """A sequence's cost, which is exact and is noted if it lies below the limit."""
        guess = self.found.least if limit == math.inf else limit
        cost = self.quick_cost(sequence, guess, limit)
        if cost < limit and self.early_start:
            allowed = self.pay(STEPS_TO_START_EARLY * len(sequence))
            cost = self.timings.best(sequence, *self.options).cost if allowed else math.inf
        if cost < limit:
            self.found.add(cost, sequence)
        return cost

    def tidy(self, sequence: list[int]) -> list[int]:
        """A run at the demand rate always beats a second setup of the same product."""
        return merged(sequence) if self.slowdown else sequence

    def inherit(self, options: tuple[bool, bool], steps: float) -> None:
        """Take over the results of the same search with one option less."""
        if options not in self.relatives:
            other = Search(
                self.products,
                slowdown=options[0],
                early_start=options[1],
                seed=self.seed,
                max_runs=self.max_runs,
                proceed=self.proceed,
                timings=self.timings,
            )
            self.relatives[options] = other
            other.relatives = self.relatives
            other.run(steps)
        found = self.relatives[options].found
        rival_count = RIVAL_RUNS // max(len(found.best), 25)
        rivals = found.ranked()[:rival_count]
        for _, sequence in found.choices() + rivals:
            sequence = canonical(self.tidy(sequence))
            self.found.add(self.timings.best(sequence, *self.options).cost, sequence)

    def enumerate(self, allowance: float) -> None:
        """Time all cycles, one length after another, for as long as the allowance lasts."""
        count, repeats = len(self.products), not self.slowdown
        if count == 1 or (count == 2 and not repeats):  # there is no other cycle
            self.enumerated = self.max_runs
        for runs in range(self.enumerated + 1, self.max_runs + 1):
            listed = about_how_many(count, runs, repeats)
            too_many = listed > min((allowance - self.spent) / STEPS_TO_LIST, TOO_MANY)
            if too_many or (listed > FEW and self.found.least <= self.good_enough):
                return
            cycles, limit = all_cycles(count, runs, repeats), self.found.limit(runs)
            if repeats:
                counts = [np.count_nonzero(cycles == i, axis=1) for i in range(count)]
                _, least_costs = equal_lots(self.products, np.column_stack(counts))
                cycles = cycles[least_costs < limit]
            each = 5 * STEPS_TO_SCREEN if self.early_start else STEPS_TO_SCREEN
            each *= max(runs / 10, 1) ** 2
            self.pay(STEPS_TO_LIST * listed)
            if self.spent + each * len(cycles) > allowance:
                return
            costs = np.zeros(0)
            for batch in np.array_split(cycles, len(cycles) // FEW + 1):
                if not self.pay(each * len(batch)):
                    return
                costs = np.append(costs, self.quick_cost.screen(batch, limit))
            rounded = np.log(costs / limit).round(8)  # the last digits vary by machine
            for place, k in enumerate(rounded.argsort(kind="stable")):
                if place < 4 and not self.early_start:  # places for the annealing to start from
                    self.time(cycles[k].tolist())
                elif costs[k] < limit:
                    self.time(cycles[k].tolist(), self.found.limit(runs))
                else:
                    break
                if self.halted or self.spent > allowance:
                    return
            self.enumerated = runs

    def explore(self, steps: float) -> None:
        """Guess at long cycles, anneal ever fewer of the best, then look for shorter ones."""
        enough = self.good_enough
        self.guess(roundings(self.guide, self.max_runs), GUESSING * steps, enough)
        for count in SURVIVORS:
            pool = self.found.ranked()[:count]
            allowance = (1 - GUESSING - SHORTENING) * steps / len(SURVIVORS) / len(pool)
            for start in pool:
                self.anneal(start, allowance, self.max_runs, enough)
        longest = max(len(self.found.best), self.enumerated)
        # Four limits on the number of runs, in equal ratios between the longest cycles that were
        # enumerated and the best one. The 1e-9 keeps a whole number from being rounded down.
        caps = np.geomspace(self.enumerated, longest, 6)[1:-1] + 1e-9
        # A search that reached the lower bound early spends little on shorter cycles too.
        steps_per_cap = SHORTENING * min(steps, 2 * self.spent) / len(caps)
        for cap in sorted({int(cap) for cap in caps} - {self.enumerated}):
            self.guess(islice(roundings(self.guide, cap), 4), steps_per_cap / 4, enough=0)
            start = next((cost, rows) for cost, rows in self.found.ranked() if len(rows) <= cap)
            self.anneal(start, steps_per_cap * 3 / 4, cap, enough=0)

    def guess(self, frequencies: Iterable[np.ndarray], allowance: float, enough: float) -> None:
        """Time evenly spaced runs for various numbers of runs."""
        end = self.spent + allowance
        for counts in frequencies:
            if self.spent >= end or self.found.least <= enough:
                break
            if not self.pay(2 * self.steps_to_time(int(counts.sum())) + len(self.products)):
                break
            sequence = interleave(self.guide, counts, self.uniform)
            # Where long runs keep a product waiting, its ideal number of runs is far too high.
            self.time(merged(sequence))
            if not self.slowdown and merged(sequence) != sequence:
                self.time(sequence)

    def anneal(self, start: Candidate, allowance: float, max_runs: int, enough: float) -> None:
        """Simulated annealing from a sequence, until the steps are spent or a cost is `enough`."""
        (cost, sequence), began = start, self.spent
        rough, tolerance = self.rough_cost(sequence), 0.01
        while self.spent - began < allowance and self.found.least > enough:
            progress = (self.spent - began) / allowance
            trial = self.tidy(self.change(sequence))
            if not self.pay(0.2 + len(trial) / 250):
                break
            if len(trial) > max_runs or len(set(trial)) < len(self.products):
                continue
            trial = canonical(trial)
            if trial == sequence:
                continue
            # A byte holds any product's row, within the limit on the number of products.
            key = bytes(trial)
            trial_rough = self.rough_cost(trial)
            if key not in self.tried:
                promising = trial_rough < rough * (1 + tolerance)
                # The tolerance adapts until the share SCREENED_IN of the trials passes.
                shortfall = SCREENED_IN - 1 if promising else SCREENED_IN
                tolerance *= math.exp(shortfall / 20)
                tolerance = min(max(tolerance, 1e-6), 1e6)
                if not (promising and self.pay(self.steps_to_time(len(trial)))):
                    continue
            temperature = HEAT / len(sequence) * COOLING**progress
            # The Metropolis rule, as the highest cost that this draw accepts.
            limit = cost * (1 - temperature * math.log(1 - self.uniform()))
            if key not in self.tried:
                self.tried[key] = self.time(trial, limit)
            if self.tried[key] < limit:
                cost, sequence, rough = self.tried[key], trial, trial_rough

    def trim(self) -> None:
        """Cut the best cycle down for as long as that costs nothing."""
        best = self.found.best
        if not self.enumerated + 1 < len(best) <= MOST_RUNS_TO_TRIM:
            return
        for part in map(self.tidy, parts(best)):
            if self.pay(self.steps_to_time(len(part))):
                self.time(part, self.found.least * (1 + TIE))
        if len(self.found.best) < len(best):
            self.trim()
