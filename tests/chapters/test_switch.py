"""The experiments of section 3.2 can come out the other way."""

import numpy as np
import pytest

from lotbook.chapters.switch import Survey, moves
from lotsched import Products, schedule


@pytest.fixture(scope="module")
def survey():
    return Survey(load=0.8)


@pytest.mark.parametrize("sequence", ["13132", "131312"])
def test_moving_delportes_runs_tells_the_right_test_from_its_rivals(sequence):
    products = Products(
        demand_rate=np.array([0.4, 0.2, 0.4]) * 0.999999,
        production_rate=1,
        setup_time=1e-6,
        holding_cost=1,
    )
    exchange = moves.Offer(schedule(products, sequence=list(sequence))).exchange
    right, by_nine = (cost / saving for saving, cost in (exchange.rates, exchange.printed_rates))
    replayed = moves.break_even([0.4, 0.2, 0.4], sequence)
    assert replayed == pytest.approx(right, rel=0.001)
    for rival in (by_nine, 1000 * 1.3 / 480, 370):
        assert replayed != pytest.approx(rival, rel=0.001)  # the tolerance of the check


@pytest.mark.thorough
def test_the_slope_by_nine_fails_the_replay(survey):
    def by_nine(exchange, delay):
        saving, cost = exchange.printed_rates
        return (cost - saving) * delay

    offered = [offer for of_plant in moves.offers(survey) for offer in of_plant]
    assert np.median(moves.errors(offered, by_nine)) > 1e-3


@pytest.mark.thorough
def test_uneven_lots_are_a_sign_but_chance_and_equal_natural_cycles_are_not(survey):
    assert survey.is_a_sign(survey.uneven)
    assert not survey.is_a_sign(survey.uneven & survey.alike)
    rng = np.random.default_rng(0)
    assert np.mean([survey.is_a_sign(rng.permutation(survey.uneven)) for _ in range(200)]) < 0.1


@pytest.mark.thorough
def test_the_plants_that_chapter_6_misses_gain_by_another_sequence(survey):
    missed = np.flatnonzero(survey.helped & ~survey.uneven)
    assert missed.size
    for case in (survey.cases[k] for k in missed):
        by_rule = schedule(case.products, max_runs=12)
        early = schedule(case.products, max_runs=8, early_start=True)
        assert by_rule.cost == pytest.approx(case.by_rule.cost)
        assert by_rule.early_start_saving < 0.01 < 1 - early.cost / by_rule.cost
