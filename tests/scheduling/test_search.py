import zlib
from functools import cache
from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lotsched import Products, lower_bound, schedule
from lotsched.models.idle import Grouping
from lotsched.scheduling.search import Search
from lotsched.scheduling.shortlist import Shortlist
from lotsched.scheduling.timing import Timings
from lotsched.studies.random_plants import random_plant

OPTIONS = list(product((False, True), repeat=2))  # slowdown, early start
UNEVEN = Products(
    demand_rate=1, production_rate=[4, 5, 4], setup_time=[1, 4, 1], holding_cost=[100, 1, 1]
)
THESIS_TWO = Products(
    demand_rate=1, production_rate=[2, 20], setup_time=1, holding_cost=[20, 8 / 19]
)
WHEEL = Products(
    demand_rate=[50, 50, 60],
    production_rate=[400, 400, 500],
    setup_time=0.1,
    setup_cost=[2000, 2500, 800],
    holding_cost=[20, 20, 30],
)


def awkward_plant(seed, count):
    """One dominant product, long setups and very unequal costs."""
    rng = np.random.default_rng(seed)
    return Products(
        demand_rate=1,
        production_rate=1 / (rng.uniform(0.2, 0.95) * rng.dirichlet([2] * count)),
        setup_time=10 ** rng.uniform(-1, 1, count),
        holding_cost=10 ** np.append(rng.uniform(1, 3), rng.uniform(-1, 1, count - 1)),
        setup_cost=10 ** rng.uniform(0, 4, count) * (seed % 2),
    )


@cache
def short_cycles(count, longest):
    """By brute force, so as not to rely on the search's own list."""
    words = (word for n in range(longest + 1) for word in product(range(count), repeat=n))
    whole = (word for word in words if len(set(word)) == count)
    return sorted({min(word[k:] + word[:k] for k in range(len(word))) for word in whole})


def check_every_option(products, longest, **effort):
    timings, costs = Timings(products), {}
    for slowdown, early_start in OPTIONS:
        options = {"slowdown": slowdown, "early_start": early_start}
        best = schedule(products, **options, **effort)
        costs[slowdown, early_start] = best.cost
        bound = lower_bound(products, **options, blocking=True)
        assert best.lower_bound == pytest.approx(bound) and bound <= best.cost * (1 + 1e-9)
        assert best.enumerated_runs >= longest
        for cycle in short_cycles(len(products), longest):
            cost = timings.best(list(cycle), slowdown, early_start).cost
            assert cost >= max(bound, best.cost) * (1 - 1e-6)
            assert len(cycle) >= len(best.runs) or cost > best.cost * (1 + 1e-8)
        for shorter, longer in pairwise([*best.shorter, best]):
            assert shorter.cost > longer.cost and len(shorter.sequence) < len(longer.sequence)
        for names in (cycle.sequence for cycle in (best, *best.shorter) if slowdown):
            assert all(names[k] != names[k - 1] for k in range(len(names)))
    for fewer, more in product(OPTIONS, repeat=2):
        if fewer[0] <= more[0] and fewer[1] <= more[1]:
            assert costs[more] <= costs[fewer] * (1 + 1e-6)


@pytest.mark.parametrize(("seed", "count"), [(2, 2), (3, 3)])
def test_no_short_cycle_and_no_fewer_options_do_better(seed, count):
    check_every_option(awkward_plant(seed, count), 4, steps=600, max_runs=9)


@pytest.mark.thorough
@settings(max_examples=10)
@given(st.integers(0, 9999), st.sampled_from([(2, 6), (3, 5), (4, 5)]))
def test_the_same_on_many_plants(seed, size):
    check_every_option(awkward_plant(seed, size[0]), size[1], steps=2000, max_runs=20)


@settings(max_examples=6)
@given(st.integers(0, 9999), st.booleans())
def test_more_runs_never_cost_more(seed, slowdown):
    products, costs = awkward_plant(seed, 3), []
    for max_runs in (3, 4, 6, 8):
        search = Search(products, slowdown=slowdown, seed=0, max_runs=max_runs)
        assert len(search.run(4000)[0]) <= max_runs == search.enumerated
        costs.append(search.found.least)
    timings = Timings(products)
    assert all(longer <= shorter * (1 + 1e-7) for shorter, longer in pairwise(costs))
    assert costs[1] == pytest.approx(
        min(timings.best(list(cycle), slowdown, False).cost for cycle in short_cycles(3, 4))
    )


def test_slowing_down_never_costs_more_where_only_annealing_helps():
    products = random_plant(5, count=8, load=0.97)
    plain, slowed = (schedule(products, steps=150, slowdown=s).cost for s in (False, True))
    assert slowed <= plain * (1 + 1e-7)


def test_the_two_products_of_section_3_1_alternate():
    best = schedule(THESIS_TWO, slowdown=True)
    assert (best.sequence, best.cost) == (["1", "2"], pytest.approx(4 + 4 * 5**0.5))
    assert best.optimal and best.stopped == "finished" and "optimal" in str(best)


@settings(max_examples=12)
@given(st.integers(0, 4999), st.integers(2, 4))
def test_the_closed_forms_of_section_3_1_are_found_or_beaten(seed, count):
    products = awkward_plant(2 * seed, count)
    search = Search(products, slowdown=True, seed=0, max_runs=6)
    search.run(1000)
    for labels in product(range(count - 1), repeat=count - 1):
        groups = [[i for i, own in enumerate(labels, 1) if own == label] for label in set(labels)]
        closed = Grouping(products, groups)
        assert search.found.least <= closed.cost(closed.best_cycle) * (1 + 1e-6)


@pytest.mark.parametrize(("early_start", "cost"), [(False, 456.9054), (True, 437.098)])
def test_the_uneven_lots_of_section_3_2_are_found(early_start, cost):
    best = schedule(UNEVEN, early_start=early_start, steps=1500)
    assert (len(best.runs), best.cost) == (6, pytest.approx(cost, abs=1e-3))
    assert f"the best of all cycles of up to {best.enumerated_runs} runs; a better" in best.note


def test_a_cap_that_enumeration_reaches_finishes_the_search():
    best = schedule(UNEVEN, max_runs=7, steps=10**9)
    assert best.note == "The sequence is the best of all cycles of up to 7 runs."
    assert best.stopped == "finished"


def test_a_long_wheel_comes_with_a_short_one():
    best = schedule(WHEEL, steps=1500)
    [four] = (cycle for cycle in best.shorter if cycle.runs == 4)
    assert len(best.runs) > 4 and 0 < four.cost / best.cost - 1 < 0.001
    for cycle in best.shorter:
        again = schedule(WHEEL, sequence=cycle.sequence)
        assert (len(again.runs), again.cycle_time, again.cost) == pytest.approx(
            (cycle.runs, cycle.cycle_time, cycle.cost)
        )


def test_runs_that_save_nothing_are_cut():
    # The last two are alike, so they may swap places in the second half at no cost.
    products = Products(demand_rate=1, production_rate=8, setup_time=1, holding_cost=[8, 2, 1, 1])
    search, doubled = Search(products, slowdown=False, seed=0, max_runs=99), [0, 1, 0, 2, 3] * 2
    search.found.add(search.quick_cost(doubled, 100), doubled[:-2] + [3, 2])
    assert len(search.found.ranked()[0][1]) == 10
    search.trim()
    assert len(search.found.ranked()[0][1]) == 5


def test_cutting_goes_on_while_it_shortens_the_cycle_and_then_stops():
    # Two products are free in every way, so only their first runs are needed.
    products = Products(
        demand_rate=1,
        production_rate=[4, 4, 1e12, 1e12],
        setup_time=[1, 1, 0, 0],
        holding_cost=[8, 1, 0, 0],
    )
    search = Search(products, slowdown=False, seed=0, max_runs=99)
    padded = [0, 2, 3, 2, 3, 2, 1, 3, 2]
    # Forget the common cycle, which would win at once.
    search.found, search.enumerated = Shortlist(), 0
    search.found.add(search.quick_cost(padded, 100), padded)
    search.trim()
    assert sorted(search.found.best) == [0, 1, 2, 3]


def searched(products, steps):
    charges = []

    def proceed(steps):
        charges.append(steps)
        return True

    search = Search(products, slowdown=False, seed=3, max_runs=99, proceed=proceed)
    return search.run(steps), charges


@pytest.mark.parametrize(
    ("load", "steps", "checksum"), [(0.5, 1200, 4202388694), (0.9, 600, 2836242626)]
)
def test_a_seed_takes_the_same_path_on_every_machine_and_in_any_units(load, steps, checksum):
    products = random_plant(7, count=7, load=load)
    in_seconds = products.replace(
        demand_rate=products.demand_rate / 28800,
        production_rate=products.production_rate / 28800,
        setup_time=products.setup_time * 28800,
        holding_cost=products.holding_cost * 1e-9 / 28800,
        setup_cost=products.setup_cost * 1e-9,
    )
    found, charges = searched(products, steps)
    assert searched(in_seconds, steps) == (found, charges)
    assert sum(charges) == pytest.approx(1200, rel=0.2)
    assert zlib.crc32(repr((found, round(sum(charges), 3))).encode()) == checksum


@pytest.mark.parametrize("count", [1, 3, 12])
def test_stops_when_the_gap_closes(count):
    alike = Products(demand_rate=1, production_rate=20, setup_time=[1] * count, holding_cost=1)
    found, charges = searched(alike, 10**9)
    assert found[0] == list(range(count)) and sum(charges) < 100


def test_a_search_that_may_not_proceed_gives_the_common_cycle():
    search = Search(
        random_plant(0, count=4), slowdown=False, seed=0, max_runs=99, proceed=lambda _: False
    )
    assert search.run(1e9) == [[0, 1, 2, 3]] and search.enumerated == 4
