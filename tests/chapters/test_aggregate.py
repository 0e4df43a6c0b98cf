"""The measurements of section 4.4 pass the derived results, and fail their rivals."""

import numpy as np
import pytest
from scipy import stats

from lotbook.chapters.aggregate import experiments
from lotsched import plan
from lotsched.models.aggregate import iterate
from lotsched.studies import table_5_1


def test_a_density_with_a_valley_breaks_the_bound_on_the_delay():
    assert experiments.delay_over_bound(stats.norm()).min() > 1
    assert experiments.delay_over_bound(stats.dweibull(8)).min() < 1


def test_a_plan_that_fits_but_is_not_the_best_misses_the_searched_bound():
    plant = table_5_1()
    first_round = next(iterate(plant))
    assert first_round.utilisation == pytest.approx(1)
    assert experiments.gap_to_searched_bound(plant, plan(plant)) < 1e-5
    assert experiments.gap_to_searched_bound(plant, first_round) > 1e-4


def test_waits_add_up_only_if_they_push_back_later_orders():
    pushed = experiments.waits_per_lot(10, calendar=False)
    assert pushed.mean() == pytest.approx(1 / np.sqrt(2 * np.pi), rel=0.03)
    # The mean of the largest of ten standard normal errors is 1.539.
    assert 10 * experiments.waits_per_lot(10, calendar=True).mean() == pytest.approx(
        1.539, rel=0.03
    )
