from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize, minimize_scalar

from lotsched import InputError, Products, lower_bound, read_products
from lotsched.models import cycles
from lotsched.studies.random_plants import random_plant


@st.composite
def plants(draw, most=5):
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    count = draw(st.integers(2, most))
    loads = rng.dirichlet(np.full(count, 3)) * draw(st.sampled_from([0.3, 0.8, 0.99]))
    demand, time, money, holding = rng.lognormal(size=(4, count))
    return Products(
        demand_rate=demand,
        production_rate=demand / loads,
        setup_time=time,
        setup_cost=money * draw(st.sampled_from([0, 1, 1000])),
        holding_cost=holding,
    )


@pytest.mark.parametrize(
    ("name", "bound", "common", "slowed"),
    [("bomberger", 31.6208, 41.1657, 30.8129), ("baker", 78.7658, 95.1415, 76.1007)],
)
def test_reference_values(name, bound, common, slowed):
    products = read_products(name)
    assert lower_bound(name) == pytest.approx(bound, abs=5e-5)
    assert cycles.independent(products).cost == pytest.approx(bound, abs=5e-5)
    assert cycles.common_cycle(products).cost == pytest.approx(common, abs=5e-5)
    assert lower_bound(name, slowdown=True) == pytest.approx(slowed, abs=5e-5)


def test_bombergers_common_cycle_and_powers_of_two():
    products = read_products("bomberger")
    assert cycles.common_cycle(products).cycle_time == pytest.approx(42.754, abs=5e-4)
    assert cycles.power_of_two(products).cost == pytest.approx(32.07, abs=5e-3)


@given(plants())
def test_independent_solution_matches_a_general_optimiser(plant):
    H, A, s = plant.scaled_holding_cost, plant.setup_cost, plant.setup_time
    best = minimize(
        lambda x: np.log(H @ np.exp(x) + A @ np.exp(-x)),
        np.log(cycles.common_cycle(plant).cycle_time),
        constraints={"type": "ineq", "fun": lambda x: -np.log(s @ np.exp(-x) / plant.slack)},
        options={"ftol": 1e-12},
    )
    result = cycles.independent(plant)
    assert result.cost == pytest.approx(np.exp(best.fun), rel=1e-6)
    assert result.cost == pytest.approx(lower_bound(plant))
    assert result.utilisation == pytest.approx(plant.load.sum() + np.sum(s / result.cycle_time))
    assert result.utilisation <= 1 + 1e-12


@given(plants())
def test_slowed_bound_is_the_maximum_of_its_dual_function(plant):
    def dual(log_price):
        theta = np.exp(log_price)
        effort = plant.setup_cost + theta * plant.setup_time
        lots = 2 * np.sqrt(plant.scaled_holding_cost * effort) + theta * plant.load
        return np.minimum(lots, theta).sum() - theta

    best = minimize_scalar(lambda x: -dual(x), bounds=(-15, 20), options={"xatol": 1e-10})
    assert lower_bound(plant, slowdown=True) == pytest.approx(-best.fun, rel=1e-6)


@given(plants(most=3))
def test_power_of_two_is_feasible_and_as_good_as_brute_force(plant):
    rounded = cycles.power_of_two(plant)
    exponents = product(range(7), repeat=len(plant))
    exponents = (k for k in exponents if min(k) == 0)  # the others only rescale the period
    brute = min(cycles.basic_period(plant, 2.0 ** np.array(k)).cost for k in exponents)
    octaves = np.log2(rounded.cycle_time / rounded.cycle_time.min())
    assert octaves == pytest.approx(np.round(octaves))
    assert rounded.utilisation <= 1 + 1e-12
    assert rounded.cost <= 1.0607 * lower_bound(plant)
    assert rounded.cost <= brute * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(50))
def test_power_of_two_beats_rounding_to_any_period(seed):
    plant = random_plant(seed, count=2 + seed % 5)
    octaves = np.log2(cycles.independent(plant).cycle_time)
    sweep = (cycles.basic_period(plant, 2 ** np.round(octaves + x / 50)) for x in range(50))
    assert cycles.power_of_two(plant).cost <= min(x.cost for x in sweep) * (1 + 1e-9)


@given(plants())
def test_basic_period_is_the_best_that_fits(plant):
    multiples = np.arange(1.0, len(plant) + 1)
    best = cycles.basic_period(plant, multiples)
    longer, shorter = (cycles.evaluate(plant, best.cycle_time * x) for x in (1.001, 0.999))
    assert best.utilisation <= 1 + 1e-12
    assert longer.cost > best.cost
    assert shorter.cost > best.cost or shorter.utilisation > 1


@pytest.mark.parametrize("bad", [0, -1, np.nan])
def test_cycles_and_multiples_must_be_positive(bad):
    baker, values = read_products("baker"), np.array([1, bad, 1, 1])
    with pytest.raises(InputError, match="cycle time must be a positive"):
        cycles.evaluate(baker, values)
    for multiples in (values, np.ones(3)):
        with pytest.raises(InputError, match="one positive multiple"):
            cycles.basic_period(baker, multiples)


def test_degenerate_products_get_an_answer_or_a_reason():
    one = Products(demand_rate=1, production_rate=2, setup_time=0, setup_cost=9, holding_cost=4)
    assert lower_bound(one) == 6  # the economic production quantity
    assert lower_bound(one, slowdown=True) == 0
    for solve in (cycles.independent, cycles.common_cycle):
        with pytest.raises(InputError, match="endless"):
            solve(one.replace(holding_cost=0))
        with pytest.raises(InputError, match="length zero"):
            solve(one.replace(setup_cost=0))
