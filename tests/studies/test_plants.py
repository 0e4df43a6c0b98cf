import numpy as np
import pytest

from lotsched import lower_bound, plan, schedule, studies
from lotsched.schedules import OPTIMAL_GAP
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
def test_stored_times_and_bounds_are_current(name, variant, options):
    products = studies.experiment()[name]
    timing = studies.stored_timing(name, products, variant)
    assert timing.cost == pytest.approx(best_timing(products, timing.pattern.order, **options).cost)
    bound = lower_bound(products, blocking=True, **options)
    assert studies.stored_bound(name, variant) == pytest.approx(bound, rel=1e-3)


VARIANTS = {"plain": {}, "slowdown": {"slowdown": True}, "early start": {"early_start": True}}


def sample_of_plants():
    """Two seeded plants of each family and size."""
    rng, plants, groups = np.random.default_rng(0), studies.experiment(), {}
    for name, products in plants.items():
        groups.setdefault((name.split()[0], len(products)), []).append(name)
    chosen = [rng.choice(names, 2, replace=False) for names in groups.values()]
    return {name: plants[name] for name in np.concatenate(chosen)}


def agree(stored, fresh):
    """To the gap that counts as closed. Rounding alone can steer the prices by half of that."""
    return np.allclose(stored, fresh, rtol=OPTIMAL_GAP, atol=0)


@pytest.mark.thorough
@pytest.mark.parametrize("variant", VARIANTS)
def test_a_sample_of_stored_bounds_is_recomputed_and_wrong_ones_would_fail(variant):
    plants, options = sample_of_plants(), VARIANTS[variant]
    fresh = np.array([lower_bound(x, blocking=True, **options) for x in plants.values()])
    stored = {key: [studies.stored_bound(name, key) for name in plants] for key in VARIANTS}
    assert agree(stored.pop(variant), fresh)

    classical = [lower_bound(x, **options) for x in plants.values()]
    for wrong in (classical, *stored.values(), fresh * 1.0002):
        assert not agree(wrong, fresh)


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
