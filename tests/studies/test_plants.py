import json
from pathlib import Path

import numpy as np
import pytest

from lotsched import lower_bound, plan, schedule, studies
from lotsched.schedules import OPTIMAL_GAP
from lotsched.scheduling.bound import bound_at
from lotsched.scheduling.bound_prices import Prices
from lotsched.scheduling.timing import best_timing
from lotsched.studies.random_plants import random_plant


@pytest.mark.parametrize(("load", "bound"), [(0.95, 35.08), (0.99, 124.76)])
def test_bomberger_at_higher_loads(load, bound):
    assert lower_bound(studies.bomberger_at(load)) == pytest.approx(bound, abs=0.005)


@pytest.mark.parametrize(("name", "cost"), [("Bomberger", 32.4975), ("Table 5-1", 600.957)])
def test_the_padded_plant_has_the_cycles_of_the_plan(name, cost):
    products = studies.plants_with_deliveries()[name]
    planned = plan(products)
    assert planned.cost == pytest.approx(cost, rel=2e-6)
    share = (studies.padded(products).setup_time / planned.cycle_time + products.load).sum()
    assert share == pytest.approx(1)


def test_families_have_their_own_seeds():
    expected = random_plant(65, count=3)
    assert (studies.family("costly")["costly 1"].demand_rate == expected.demand_rate).all()


def test_later_batches_add_new_plants():
    plants = studies.experiment()
    assert list(plants)[:96] == [name for key in studies.FAMILIES for name in studies.family(key)]
    assert len({products.demand_rate[0] for products in plants.values()}) == len(plants) == 288


@pytest.mark.parametrize(
    ("name", "variant", "options"),
    [
        ("costly 1", "plain", {}),
        ("costly 40", "slowdown", {"slowdown": True}),
        ("diverse 53", "early start", {"early_start": True}),
    ],
)
def test_stored_times_are_current(name, variant, options):
    products = studies.experiment()[name]
    timing = studies.stored_timing(name, products, variant)
    assert timing.cost == pytest.approx(best_timing(products, timing.pattern.order, **options).cost)


VARIANTS = {"plain": {}, "slowdown": {"slowdown": True}, "early start": {"early_start": True}}


# For two plants of each family and size. Written by benchmarks/find_sequences.py.
PRICES = json.loads(Path(__file__).with_name("prices.json").read_text("utf-8"))


def sample_of_plants():
    return {name: products for name, products in studies.experiment().items() if name in PRICES}


def agree(stored, proved):
    """To the digits that are stored."""
    return np.allclose(stored, proved, rtol=2e-8, atol=0)


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_sample_of_stored_bounds_is_proved_by_its_prices_and_wrong_ones_would_fail(variant):
    """A search for prices ends where rounding steers it. The bound at given prices does not."""
    plants, options, proved = sample_of_plants(), VARIANTS[variant], []
    for name, products in plants.items():
        parts = PRICES[name][variant]
        proved.append(bound_at(products, parts and Prices(*map(np.array, parts)), **options))
    stored = {key: [studies.stored_bound(name, key) for name in plants] for key in VARIANTS}
    assert len(proved) == 24 and agree(stored.pop(variant), proved)

    classical = [lower_bound(x, **options) for x in plants.values()]
    for wrong in (classical, *stored.values(), np.multiply(proved, 1 + 1e-7)):
        assert not agree(wrong, proved)


@pytest.mark.thorough
@pytest.mark.parametrize("variant", VARIANTS)
def test_on_that_sample_a_fresh_search_for_prices_is_sound_and_as_good_for_most(variant):
    """Where any one search ends depends on the processor, so only its soundness is required."""
    options, as_good = VARIANTS[variant], []
    for name, products in sample_of_plants().items():
        fresh = lower_bound(products, blocking=True, **options)
        assert fresh <= studies.stored_timing(name, products, variant).cost * (1 + 1e-8)
        stored = studies.stored_bound(name, variant)
        if stored > lower_bound(products, **options) * (1 + OPTIMAL_GAP):
            as_good.append(fresh > stored * (1 - OPTIMAL_GAP))
    assert sum(as_good) > len(as_good) / 2


@pytest.mark.thorough
def test_on_that_sample_no_schedule_beats_the_bound_with_both_devices():
    """These bounds are not stored. They are tight often enough that one too high would show."""
    gaps, both = [], dict(slowdown=True, early_start=True)
    for name, products in sample_of_plants().items():
        stored = [studies.stored_timing(name, products, variant) for variant in VARIANTS]
        retimed = [best_timing(products, timing.pattern.order, **both) for timing in stored]
        cost = min(timing.cost for timing in stored + retimed)
        gaps.append(cost / lower_bound(products, blocking=True, **both) - 1)
    assert min(gaps) > -1e-8
    assert np.count_nonzero(np.less(gaps, OPTIMAL_GAP)) >= 3


def test_shorter_cycles_grow_from_the_common_cycle():
    lengths = [len(names) for names in studies.stored_shorter("bomberger")]
    assert lengths[0] == 10
    assert lengths == sorted(set(lengths))


def test_stored_sequences_fit_their_plants():
    for name, products in studies.experiment().items():
        for variant in ("plain", "no repeats", "slowdown", "early start"):
            assert set(studies.stored_sequence(name, variant)) == set(products.names)
    assert (
        schedule("bomberger", sequence=studies.stored_sequence("bomberger", "plain")).cost < 31.89
    )
