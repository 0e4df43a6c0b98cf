"""The measurements of section 4.2 pass the derived rules, and fail their rivals."""

import numpy as np
import pytest
import sympy as sp

from lotbook.chapters.deliveries import NormalNetworks, OneLot, experiments
from lotbook.claims.domain import ClaimError


@pytest.fixture(scope="module")
def networks():
    lam, c, d = sp.symbols("lambda c d")
    f, F, M = sp.symbols("f F M", cls=sp.Function)
    slope = lam - (lam + c) * F(-d)
    cost = d * slope - (lam + c) * M(-d)
    lot = OneLot(lam, c, d, (f, F, M))
    return NormalNetworks(lot, cost=cost, slope=slope, ratio=lam / (lam + c))


def joint(lam, c_i, c_ij):
    return (lam + c_ij) / (lam + c_i), lam / (lam + c_i)


def test_only_the_slope_averaged_over_late_deliveries_gives_the_searched_request(networks):
    assert networks.misses().max() < 1e-5
    assert networks.misses(lambda case, aim, request: case.slope(aim)).min() > 0.01
    assert networks.misses(lambda case, aim, request: 100).min() > 0.01


def test_the_grid_beats_times_that_leave_half_the_margin(networks):
    def half_the_margin(lam, c_i, c_ij):
        return joint(lam, c_i, c_ij / 2)

    assert networks.excess_of_a_grid(joint).min() > 0
    assert networks.excess_of_a_grid(half_the_margin).max() < 0


def test_the_printed_rule_gets_its_best_aim_and_not_the_end_of_a_range(networks):
    for case in networks.cases:
        costs = case.cost(*case.by_printed_rule())
        assert 0 < costs.argmin() < costs.size - 1


def test_the_example_has_its_independently_computed_optimum(networks):
    _, aim, request, cost, _ = experiments.policies(networks.example(), joint)[0]
    assert [aim, request, cost] == pytest.approx([-3.2046, -2.6766, 53.2148], abs=1e-4)


def test_a_simulation_refutes_a_wrong_expectation():
    trials = np.random.default_rng(0).normal(10, 1, 10_000)
    with pytest.raises(ClaimError, match="simulation"):
        experiments.confirming(trials, 10.1)
