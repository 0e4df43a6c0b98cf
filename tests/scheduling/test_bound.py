from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lotsched import InputError, Products, lower_bound, schedule, studies
from lotsched.models import cycles
from lotsched.scheduling import bound
from lotsched.scheduling.bound_prices import Plant, Prices
from lotsched.scheduling.timing import best_timing
from lotsched.simulate.replay import replay
from lotsched.studies.random_plants import random_plant

OPTIONS = [dict(slowdown=s, early_start=e) for s, e in product((False, True), repeat=2)]
each_option = pytest.mark.parametrize("options", OPTIONS, ids=["plain", "early", "slow", "both"])


def uneven_plant(seed, count):
    """Holding costs, loads and setups that differ enough for runs to block each other."""
    rng = np.random.default_rng(seed)
    share = 30 ** rng.random(count)
    return Products(
        demand_rate=1,
        production_rate=share.sum() / share / rng.uniform(0.1, 0.98),
        setup_time=30 ** rng.random(count) * np.append(1, rng.random(count - 1) > 0.2),
        holding_cost=1000 ** rng.random(count),
        setup_cost=1e5 ** rng.random(count) * rng.integers(2),
    )


def short_cycles(count, longest):
    """Every cycle that makes all products, with repeated setups of one product too."""
    for runs in range(count, longest + 1):
        for order in product(range(count), repeat=runs):
            turns = [order[k:] + order[:k] for k in range(1, runs)]
            if len(set(order)) == count and order < min(turns):
                yield np.array(order)


def assert_below_short_cycles(products, longest, options):
    orders = short_cycles(len(products), longest)
    best = min(best_timing(products, order, **options).cost for order in orders)
    assert lower_bound(products, blocking=True, **options) <= best * (1 + 1e-9)


@each_option
@pytest.mark.parametrize(("seed", "count"), [(0, 2), (1, 2), (2, 3)])
def test_no_short_cycle_beats_the_bound(seed, count, options):
    assert_below_short_cycles(uneven_plant(seed, count), 4, options)


@pytest.mark.thorough
@each_option
@pytest.mark.parametrize("seed", range(10, 14))
def test_neither_enumeration_nor_search_beats_the_bound(seed, options):
    products = uneven_plant(seed, 2 + seed % 2)
    assert_below_short_cycles(products, 7 - len(products) // 3 * 2, options)
    found = schedule(products, steps=1000, **options)
    cost = replay(products, found.cycle_time, found.runs).cost
    assert lower_bound(products, blocking=True, **options) <= cost * (1 + 1e-9)


def random_prices(seed, options):
    rng = np.random.default_rng(seed)
    H, A, s, rho = rng.uniform(0.05, 0.3, (4, 3, 1))
    plant = Plant(H, A, s, rho, np.append(0, np.geomspace(0.2, 3, 6)), **options)
    room = rng.normal(0, 0.2, (3, 7)) * plant.knots
    return plant, Prices(0, rng.normal(0, 0.3), room, *rng.normal(0.5, 0.5, (3, 3, 1)))


@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_the_minima_are_those_of_a_fine_grid(seed):
    plant, prices = random_prices(seed, OPTIONS[0])
    H, A, s, rho, knots = plant[:5]
    theta = max(prices.capacity, 0)
    at_knots = np.maximum.accumulate(prices.room[:, 1:].clip(0) / knots[1:], axis=1) * knots[1:]

    def price(j, x):
        inside = np.interp(x, knots, [0, *at_knots[j]])
        return np.where(x < knots[-1], inside, x * at_knots[j, -1] / knots[-1])

    on_grid = -theta * (1 - rho.sum())
    for i in range(3):
        q = s[i] / (1 - rho[i]) * np.geomspace(1, 1000, 20_000)
        paid = sum(price(j, s[i] + rho[i] * q) for j in range(3) if j != i)
        earned = price(i, (1 - rho[i]) * q - s[i])
        on_grid += np.min((H[i] * q**2 + A[i] + theta * s[i] + paid - earned) / q)
    assert on_grid - 1e-3 < bound.certify(plant, prices)[0] <= on_grid


@each_option
def test_spoilt_prices_still_give_a_bound(options):
    """Two products alternate at the bound, so that any error in the proof's steps would show."""
    products, rng = uneven_plant(3, 2), np.random.default_rng(0)
    cost = best_timing(products, np.arange(2), **options).cost
    prices = bound.best_prices(products, **options)
    for size in np.geomspace(1e-4, 3, 60):
        spoilt = Prices(*(x + size * rng.normal(size=np.shape(x)) for x in prices))
        assert bound.bound_at(products, spoilt, **options) <= cost


@each_option
def test_a_long_run_beside_a_dear_product_closes_the_gap(options):
    products = Products(demand_rate=1, production_rate=[4, 2], setup_time=1, holding_cost=[3, 1])
    alternating = best_timing(products, np.arange(2), **options).cost
    assert cycles.lower_bound(products, slowdown=options["slowdown"]) < 0.96 * alternating
    assert lower_bound(products, blocking=True, **options) == pytest.approx(alternating, rel=1e-4)


@each_option
def test_without_blocking_it_is_the_classical_bound(options):
    classical = cycles.lower_bound("baker", slowdown=options["slowdown"])
    assert lower_bound("baker", **options) == classical
    assert lower_bound("baker", blocking="false", **options) == classical
    assert lower_bound("baker", blocking=True, **options) > classical


@pytest.mark.parametrize("name", ["slowdown", "early_start", "blocking"])
def test_text_is_no_switch(name):
    with pytest.raises(InputError, match=name):
        lower_bound("baker", **{name: "no"})


@pytest.mark.parametrize(("time", "money"), [(1e-9, 1e12), (1e9, 1e-9)])
def test_units_do_not_matter(time, money):
    products = studies.family("costly")["costly 29"]
    scaled = products.replace(
        demand_rate=products.demand_rate / time,
        production_rate=products.production_rate / time,
        setup_time=products.setup_time * time,
        holding_cost=products.holding_cost * money / time,
        setup_cost=products.setup_cost * money,
    )
    expected = lower_bound(products, blocking=True) * money / time
    assert lower_bound(scaled, blocking=True) == pytest.approx(expected, rel=1e-4)


@each_option
@pytest.mark.parametrize("load", [1e-9, 1 - 1e-9])
def test_extreme_loads(load, options):
    products = random_plant(1, count=2, load=load, setup_costs=False, spread=1000)
    orders = short_cycles(2, 3)
    best = min(best_timing(products, order, slowdown=options["slowdown"]).cost for order in orders)
    assert 0.97 * best < lower_bound(products, blocking=True, **options) <= best


@settings(max_examples=25)
@given(
    st.lists(st.tuples(*[st.sampled_from([0, 1e-20, 1, 30, 1e20])] * 3), min_size=1, max_size=3),
    st.sampled_from(OPTIONS),
)
def test_zeros_and_absurd_sizes(rows, options):
    s, h, A = np.transpose(rows)
    products = Products(
        demand_rate=1, production_rate=4, setup_time=s, holding_cost=h, setup_cost=A
    )
    # Any cycle of this length can be run; it is the best common cycle where there is one.
    H = products.scaled_holding_cost.sum()
    T = max(s.sum() / products.slack, np.sqrt(A.sum() / (H + 1e-99)), 1e-99)
    found = lower_bound(products, blocking=True, **options)
    assert cycles.lower_bound(products, slowdown=options["slowdown"]) <= found
    assert found <= (H * T + A.sum() / T) * (1 + 1e-9)


def test_a_failed_solver_leaves_the_classical_bound(monkeypatch):
    monkeypatch.setattr(bound, "propose", lambda *_: None)
    products = uneven_plant(99, 3)
    assert lower_bound(products, blocking=True) == lower_bound(products)


def test_many_products_wait_for_one_long_run():
    products = random_plant(5, count=60, load=0.5, setup_costs=False)
    dear, slow = products.holding_cost.copy(), products.production_rate.copy()
    dear[0], slow[1] = 1000 * dear[0], products.demand_rate[1] / 0.3
    products = products.replace(holding_cost=dear, production_rate=slow)
    found = lower_bound(products, blocking=True)
    assert 1.02 * lower_bound(products) < found < cycles.common_cycle(products).cost
