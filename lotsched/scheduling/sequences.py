"""Guesses at a sequence: how often to make each product, in which order, and small changes.

Nothing here may hinge on the last digits of a number, or a seed's result would vary by machine.
"""

import math
from bisect import bisect
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import accumulate, cycle
from operator import add

import numpy as np

from lotsched.models.cycles import priced_setup_cost
from lotsched.products import Array, Products
from lotsched.scheduling.quick_costs import RoughCost, equal_lots
from lotsched.scheduling.timing import Order

Uniform = Callable[[], float]  # draws from [0, 1)

# Counts that divide one another interleave well; finer ladders come closer to the ideal counts.
DOUBLINGS = [2**k for k in range(11)]
LADDERS = (
    DOUBLINGS,
    [1, *(3 * k for k in DOUBLINGS)],
    [1, 2, *(6 * k for k in DOUBLINGS)],
    sorted([*DOUBLINGS, *(3 * k for k in DOUBLINGS)]),
    list(range(1, 1025)),
)
# Guesses of what one more run per product loses to uneven spacing, as a share of the cost.
LENGTH_PENALTIES = (0.002, 0.008, 0.0005, 0.03)
PHASES = 48


def throttled(products: Products) -> Products:
    """A plant at full speed that is like this one with slowing down, to base guesses on.

    The product that breaks even at the highest price of machine time takes up all spare time.
    With stock for a share f of the time, it is like a slower product that costs f times as much.
    """
    H, s, A = products.scaled_holding_cost, products.setup_time, products.setup_cost
    away = 1 - products.load
    prices = 2 * (H * s + np.sqrt((H * s) ** 2 + H * A * away**2)) / away**2
    relative = prices / (prices.max() or 1)
    slowed = np.arange(len(products)) == relative.round(9).argmax()
    setups = s * np.sqrt(H / np.maximum(A + prices.max() * s, 1e-300))
    needed = (products.load + setups)[~slowed].sum()
    room = (away - setups)[slowed].sum()
    if not 0 < needed < room or setups[~slowed].sum() < 1e-9:
        return products
    f = np.where(slowed, needed / room, 1)
    rates = np.where(slowed, products.demand_rate / (1 - f * away), products.production_rate)
    return products.replace(production_rate=rates, holding_cost=products.holding_cost * f)


def ideal_counts(products: Products) -> Array:
    """Runs per cycle in the independent solution, with one for the rarest product."""
    effort = priced_setup_cost(products)
    H = products.scaled_holding_cost
    proper = (H > 0) & (effort > 0)
    # A product that is free to hold is made once, and one that is free to set up most often.
    counts = np.ones(len(products))
    if proper.any():
        frequency = np.sqrt(H[proper] / effort[proper])
        counts[proper] = frequency / frequency.min()
    counts[(H > 0) & (effort == 0)] = 2 * counts.max()
    return counts


def roundings(products: Products, max_runs: int) -> Iterator[Order]:
    """Whole numbers of runs near the ideal proportions, the most promising first, without end."""
    ideal = ideal_counts(products)
    found = {(1,) * len(products)}
    most = np.geomspace(1, min(8 * ideal.max(), max_runs), 150)[:, None]
    for ladder in map(np.array, LADDERS):
        middles = np.sqrt(ladder[1:] * ladder[:-1])
        wanted = ideal / ideal.max() * most * (1 + 1e-9)
        counts = ladder[middles.searchsorted(wanted)]
        counts = counts[counts.sum(axis=1) <= max_runs]
        lowest_terms = counts // np.gcd.reduce(counts, axis=1)[:, None]
        found.update(map(tuple, lowest_terms.tolist()))
    options = np.array(sorted(found))
    _, costs = equal_lots(products, options)
    rankings = []
    for penalty in LENGTH_PENALTIES:
        scores = costs / costs.min() + penalty * options.mean(axis=1)
        rankings.append(scores.round(9).argsort(kind="stable"))
    in_turn = np.column_stack(rankings)[:20].ravel()
    return cycle(options[in_turn])


def interleave(products: Products, counts: Order, uniform: Uniform) -> list[int]:
    """Space each product's runs evenly, where they least overlap the runs placed before."""
    cycle_time = equal_lots(products, counts)[0]
    lengths = products.setup_time / cycle_time + products.load / counts
    power = 1 if uniform() < 0.5 else 0.01  # the busiest product first, or the most frequent
    priority = counts * (lengths * [1 + uniform() for _ in counts]) ** power
    centres, owners = np.zeros(0), np.zeros(0, dtype=np.intp)
    for i in np.argsort(-priority):
        period, others = 1 / counts[i], lengths[owners]
        phases = (np.arange(PHASES) + uniform()) / PHASES * period
        apart = np.abs((phases[:, None] - centres + period / 2) % period - period / 2)
        overlap = np.clip((others + lengths[i]) / 2 - apart, 0, np.minimum(others, lengths[i]))
        crowding = overlap.sum(axis=1)
        phase = phases[np.argmax(crowding <= crowding.min() + 1e-12)]
        centres = np.append(centres, phase + period * np.arange(counts[i]))
        owners = np.append(owners, np.full(counts[i], i))
    return owners[centres.argsort()].tolist()


class Changes:
    """Random small changes to a sequence. One may drop a product's only run."""

    def __init__(self, products: Products, uniform: Uniform) -> None:
        self.uniform, self.count, self.rough_cost = uniform, len(products), RoughCost(products)

    def __call__(self, sequence: list[int]) -> list[int]:
        uniform, n = self.uniform, len(sequence)
        first = int(uniform() * n)
        runs = sequence[first:] + sequence[:first]
        reach = int(max(n / 2, 1) ** (uniform() ** 2))  # short moves succeed most often
        if uniform() < 0.4 / self.count:
            # In a small plant, a dominant product's runs come and go together with another's.
            stretch, rest = runs[: reach + 1], runs[reach + 1 :]
            replaced = [runs[-reach], *runs[1:]]
            choices = rest, runs + stretch, runs + rest, replaced
            return choices[int(uniform() * len(choices))]
        kind = uniform()
        if kind < 0.36:
            runs.insert(reach if uniform() < 0.5 else -reach, runs.pop(0))
        elif kind < 0.56:
            runs[0], runs[reach] = runs[reach], runs[0]
        elif kind < 0.6:
            runs[: reach + 2] = runs[reach + 1 :: -1]
        elif kind < 0.62:
            runs[: reach + 3] = runs[2 : reach + 3] + runs[:2]
        elif kind < 0.67:
            del runs[0]
        elif kind < 0.72:
            runs.insert(0, runs[int(uniform() * n)])
        else:
            product = int(uniform() * self.count)
            extra = int(uniform() * 3) - 1
            return self.respace(runs, product, extra)
        return runs

    def respace(self, runs: list[int], product: int, extra: int) -> list[int]:
        """Take a product out, and put it back evenly spaced with `extra` more runs."""
        count = max(runs.count(product) + extra, 1)
        lengths = self.rough_cost.lengths(tuple(sorted(runs)))[0]
        spaced = [i for i in runs if i != product]
        clock = list(accumulate([lengths[i] for i in spaced], initial=0.0))
        # Each goes into the nearest gap, which lies before the first run with a later middle.
        sums = list(map(add, clock, clock[1:]))
        for k in reversed(range(count)):
            twice_the_time = 2 * clock[-1] * k / count * (1 - 1e-9)
            spaced.insert(bisect(sums, twice_the_time), product)
        return spaced


def merged(sequence: list[int]) -> list[int]:
    """The cycle without any setup of the product that is already on the machine."""
    following = sequence[1:] + sequence[:1]
    kept = [i for i, j in zip(sequence, following) if i != j]
    return kept or sequence[:1]


def parts(sequence: list[int]) -> Iterator[list[int]]:
    """Shorter cycles that might cost the same: one run less, or a half, a third and so on."""
    n, common = len(sequence), math.gcd(*Counter(sequence).values())
    fractions = [n // k for k in range(2, common + 1) if common % k == 0]
    for length in (n - 1, *fractions):
        stretches = ((sequence * 2)[first : first + length] for first in range(n))
        yield from (part for part in stretches if set(part) == set(sequence))


def canonical(sequence: list[int]) -> list[int]:
    """The shortest part of a cyclic sequence that repeats, in its first rotation."""
    once, first = bytes(sequence), min(sequence)
    twice = once * 2
    period = twice.find(once, 1)
    rotations = [twice[k : k + period] for k, i in enumerate(once) if i == first]
    return list(min(rotations))
