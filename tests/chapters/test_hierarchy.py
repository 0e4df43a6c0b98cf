"""Section 7.2's checks can come out the other way."""

import numpy as np
import pytest
import scipy

from lotbook.chapters.hierarchy import experiments
from lotbook.chapters.hierarchy.experiments import NO_SLACK, OFFSETS, SIMPLE, TUNED, clearly
from lotsched import plan, schedule, studies
from lotsched.studies.trials import Trials

PLANT = studies.table_5_1()
CLASSICAL = schedule(PLANT, sequence=PLANT.names)
PADDED = schedule(studies.padded(PLANT), sequence=PLANT.names)
ROLLING = Trials(PLANT, calendar=False, lead_time=180, runs=60)


def test_the_margin_is_students():
    batches = np.random.default_rng(0).normal(size=10)
    interval = scipy.stats.ttest_1samp(batches, 0).confidence_interval()
    assert batches.mean() + experiments.margin(batches) == pytest.approx(interval.high)


def test_tuning_does_not_rescue_wrong_offsets_or_favour_the_same_policy():
    wrong = plan(PLANT).delivery_offset * [1, 1, -2]
    policies = {"classical": (CLASSICAL, 0), "offsets only": (CLASSICAL, 0)}
    policies["hierarchy"] = (PADDED, wrong)
    contest = experiments.contest(ROLLING, policies, SIMPLE, OFFSETS, TUNED)
    assert clearly(-contest.saving(TUNED) - 0.03)
    assert not contest.saving(OFFSETS).any()


def test_the_idealisation_tells_the_padded_cycle_from_one_without_waits():
    policy = PADDED, plan(PLANT).delivery_offset
    cycles = experiments.mean_cycle(experiments.idealised(ROLLING), policy)
    rival = experiments.cycle_without_waits(PLANT, PADDED)
    assert rival == pytest.approx(CLASSICAL.cycle_time)
    assert abs(cycles.mean() - PADDED.cycle_time) < 2 * experiments.margin(cycles)
    assert abs(cycles.mean() - rival) > 4 * experiments.margin(cycles)


def test_the_rival_takes_slack_where_it_cannot_catch_up_and_none_where_it_never_waits():
    on_calendar = Trials(PLANT, calendar=True)
    tight = experiments.fair_contest(on_calendar, {"classical": (CLASSICAL, 0)}, SIMPLE)
    assert tight.slack > 0 and clearly(tight.saving(SIMPLE, NO_SLACK))

    # Raw parts that cost nothing to hold are ordered so early that the machine never waits.
    plant = studies.bomberger_at(0.95).replace(delivery_sd=50, raw_holding_cost=0)
    policies = {"classical": (schedule(plant, sequence=plant.names), 0)}
    loose = experiments.fair_contest(Trials(plant, calendar=True, runs=60), policies, SIMPLE)
    assert loose.slack == 0 and loose.saving(SIMPLE, NO_SLACK) == pytest.approx(0)
