"""The experiments of chapter 2 can come out the other way."""

import numpy as np
import pytest

from lotbook.chapters.classical import experiments
from lotsched import lower_bound
from lotsched.models import cycles
from lotsched.studies.scaled import scaled_plant

SIX_PERCENT = 3 / 8**0.5


def best_rounding(products, base):
    steps = np.log(cycles.independent(products).cycle_time) / np.log(base)
    return min(cycles.basic_period(products, base ** np.floor(steps - x)).cost for x in steps)


def test_the_tight_plants_tell_powers_of_two_from_powers_of_three():
    by_three = [best_rounding(x, 3) / lower_bound(x) for x in experiments.tight_plants()]
    assert max(experiments.rounding_ratios()) < SIX_PERCENT < max(by_three)


def test_the_replay_refuses_a_packing_that_overfills_a_period():
    products = scaled_plant(rho=[0.3, 0.2, 0.2], s=1, H=1)
    multiples = np.array([1, 2, 2])
    assert experiments.replays_at_its_cost(products, multiples, 10, np.array([0, 0, 1]))
    with pytest.raises(ValueError, match="overlap"):
        experiments.replays_at_its_cost(products, multiples, 10, np.array([0, 0, 0]))
