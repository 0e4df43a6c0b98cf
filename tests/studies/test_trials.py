import numpy as np
import pytest
import scipy

from lotsched import InputError, Products, schedule
from lotsched.studies import trials as module
from lotsched.studies.trials import Trials

# So much time is spare that one late delivery never delays the next run.
ALONE = Products(
    demand_rate=1,
    production_rate=10,
    setup_time=0.1,
    setup_cost=4500,
    holding_cost=1,
    raw_holding_cost=0.5,
    delivery_sd=2,
)
TIMETABLE = schedule(ALONE, sequence=ALONE.names)


def cost_alone(safety_time, service):
    """Section 7.2's formula for one product, which counts a backlog as negative stock."""
    normal, offset = scipy.stats.norm, -2 * safety_time
    delay = offset * normal.cdf(offset / 2) + 2 * normal.pdf(offset / 2)
    stock = max(offset + 2 * normal.ppf(service), 0)
    return TIMETABLE.cost + stock - delay + 0.5 * (delay - offset)


@pytest.mark.parametrize("safety_time", [0, 1, 3])
def test_a_score_is_the_closed_form_for_one_product(safety_time):
    score = Trials(ALONE, calendar=True, runs=50).score(TIMETABLE, 0, safety_time)
    assert score.cost.mean() == pytest.approx(cost_alone(safety_time, 0.95), abs=0.05)
    on_time = scipy.stats.norm.cdf(safety_time)
    assert score.service.mean() == pytest.approx(max(0.95, on_time), abs=0.006)


@pytest.mark.parametrize("service", [0.8, 0.95, 0.99])
@pytest.mark.parametrize("offset", [0, -2])
def test_tuning_orders_just_so_early_that_no_safety_stock_is_left(service, offset):
    found = Trials(ALONE, calendar=True, service=service, runs=100).tune(TIMETABLE, offset)
    assert found == pytest.approx(scipy.stats.norm.ppf(service) + offset / 2, abs=0.11)


def test_policies_share_their_draws_but_tuning_stocking_and_scoring_do_not(monkeypatch):
    seen, play = [], module.play

    def spy(products, timetable, offset, noise, **world):
        seen.append(noise[0, 0])
        return play(products, timetable, offset, noise, **world)

    monkeypatch.setattr(module, "play", spy)
    trials = Trials(ALONE, calendar=True, runs=5)
    for offset in (0, -1):
        trials.score(TIMETABLE, offset, trials.tune(TIMETABLE, offset))
    first, second = np.split(np.array(seen), 2)
    assert first.tolist() == second.tolist()
    assert len(set(first)) == 3


def test_whole_cycles_are_measured_in_every_replication():
    pair = Products(demand_rate=1, production_rate=[4, 5], setup_time=1, holding_cost=1)
    pair = pair.replace(raw_holding_cost=0.5, delivery_sd=1)
    timetable = schedule(pair, sequence=pair.names)
    outcome = Trials(pair, calendar=True, runs=5).unprotected(timetable, 0)
    assert np.hstack(outcome.opening_stock).shape == (module.BATCHES * module.BATCH, 6)


@pytest.mark.parametrize("service", [0, 1, 95, np.nan])
def test_service_is_a_share(service):
    with pytest.raises(InputError, match="service must be a share"):
        Trials(ALONE, calendar=True, service=service)


def test_the_plant_needs_deliveries():
    with pytest.raises(InputError, match="delivery_sd"):
        Trials(ALONE.replace(delivery_sd=None), calendar=True)
