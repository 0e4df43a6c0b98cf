"""The checks of section 4.5 can come out the other way."""

import numpy as np
import pytest

from lotbook.chapters.periods import experiments, solvers, staying
from lotbook.claims.domain import ClaimError
from lotsched import Products, plan_periods

PLANT = Products(
    demand_rate=1,
    production_rate=[4, 3],
    setup_time=[3, 1],
    setup_cost=[40, 0],
    holding_cost=[4, 2],
    raw_holding_cost=1,
    delivery_sd=[3, 1],
)
SEASON = np.array([[1.6, 1.5], [0.9, 1], [1.2, 1.4]])


def test_complete_levelling_moves_little_work_yet_fails_both_tests_of_staying():
    rival = staying.levelled(swing=0.2)
    assert rival.moved.max() < 0.5
    assert not rival.stays_by_count
    assert not rival.stays_by_volume


def test_plans_that_may_not_move_work_pass_both_tests_of_staying():
    pinned = staying.best_plans(swing=0.05, late=100, early=100)
    assert pinned.stays_by_count
    assert pinned.stays_by_volume


def test_each_landmark_is_at_no_distance_from_itself_and_both_distances_between_them_agree():
    rival = staying.levelled(swing=0.05)
    pinned = staying.best_plans(swing=0.05, late=100, early=100)
    assert not rival.from_levelling.any()
    assert not pinned.moved.any()
    assert pinned.from_levelling == pytest.approx(rival.moved)


def test_a_plan_can_move_as_much_work_as_levelling_and_yet_be_far_from_it():
    # Levelling would end the first period 0.1 behind, and this plan ends it 0.1 ahead.
    moves = staying._measure([np.array([0.9, 0.7])], [np.array([-0.1, 0])])
    assert moves.of_levelling == pytest.approx([1])
    assert moves.moved == pytest.approx([0.1 / 1.6])
    assert moves.from_levelling == pytest.approx([0.2 / 1.6])


def test_without_backlog_the_first_of_two_periods_ends_even_in_one_order_of_two():
    assert staying.share_even(2) == 0.5


def test_the_printed_numerator_is_right_only_for_equal_setup_times():
    right, printed = experiments.numerators(PLANT)
    assert printed > 1.05 * right
    assert np.isclose(*experiments.numerators(PLANT.replace(setup_time=2)))


def test_the_recursion_and_the_optimiser_agree_and_both_notice_the_penalty():
    backlog, cost = solvers.by_recursion(PLANT, SEASON, 20)
    optimised = solvers.by_optimiser(PLANT, SEASON, 20)
    assert optimised.backlog == pytest.approx(backlog, abs=2e-3)
    assert optimised.cost == pytest.approx(cost, rel=1e-4)
    assert backlog[0] > 0
    assert optimised.prices[0] - optimised.prices[1] == pytest.approx(20, rel=0.01)
    assert solvers.by_recursion(PLANT, SEASON, 200)[1] > 1.01 * cost


def test_the_simulation_refuses_a_plan_made_for_other_deliveries():
    plan = plan_periods(PLANT.replace(delivery_sd=0.5), demand=SEASON, backlog_cost=20)
    with pytest.raises(ClaimError):
        solvers.simulated(PLANT, SEASON, plan)
