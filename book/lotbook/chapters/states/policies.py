"""Four policies for both feeders of an exponential line, simulated over many cycles."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy

from lotbook.chapters.states.case import Case, distribution, value
from lotbook.claims.domain import ClaimError
from lotsched.products import Array
from lotsched.simulate.line import View, draw_lead_times, run_line

Rule = Callable[[View], Any]
RATES, RUNS = (1, 0.5), (2, 3)
# For each ratio, where the tuning of the timetable and of the fixed delays starts.
GUESSES = {0.5: ([6.8, 1.7], [4.5, 3.5]), 0.9: ([5.3, -0.7], [2.7, 0.5])}


class Costs(NamedTuple):
    """Per cycle, in each of the same fresh runs."""

    timetable: Array
    fixed_delay: Array
    once: Array
    reviewed: Array


def compare(known: Case, race: Case) -> dict[float, Costs]:
    """For each ratio. The cases are states (2,2) and (2,3), with exponential times."""
    feeders = [distribution("exponential", 1 / rate) for rate in RATES]
    tuning = draw_lead_times(feeders, cycles=60, trials=200, seed=1)
    testing = draw_lead_times(feeders, cycles=60, trials=500, seed=2)
    results = {}
    for ratio, (clock, delays) in GUESSES.items():
        by_state = _by_state(known, race, ratio)
        results[ratio] = Costs(
            _cost(_tuned(_timetable, clock, ratio, tuning), ratio, testing),
            _cost(_tuned(_fixed_delay, delays, ratio, tuning), ratio, testing),
            _cost(by_state, ratio, testing),
            _cost(by_state, ratio, testing, review_every=0.5),
        )
    return results


def _cost(rule: Rule, ratio: float, lead_times: Array, review_every: float = np.inf) -> Array:
    idle, queued = run_line(rule, lead_times, RUNS, warm_up=20, review_every=review_every)
    return ratio * idle + (1 - ratio) * queued


def _timetable(period_and_phase: Array) -> Rule:
    return lambda view: period_and_phase @ [view.cycle, view.feeder]


def _fixed_delay(delays: Array) -> Rule:
    return lambda view: view.start + max(delays[view.feeder], 0)


def _tuned(
    policy: Callable[[Array], Rule], guess: Sequence[float], ratio: float, lead_times: Array
) -> Rule:
    best = scipy.optimize.minimize(
        lambda settings: _cost(policy(settings), ratio, lead_times).mean(),
        guess,
        method="Nelder-Mead",
        options=dict(xatol=0.05, fatol=3e-3),
    )
    if not best.success:
        raise ClaimError(f"the tuning of a policy failed: {best.message}")
    return policy(best.x)


def _by_state(known: Case, race: Case, ratio: float) -> Rule:
    def rule(view: View) -> Array:
        own, other = view.feeder, 1 - view.feeder
        line = {"R": ratio, "lambda_a": RATES[own], "lambda_b": RATES[other], "P_B": RUNS[other]}
        ends = view.start + RUNS[own]

        # The race of state (2,3) begins once the other feeder has started.
        begins = view.start + view.elapsed + np.maximum(-view.other_age, 0)
        racing = line | {"ell": np.maximum(ends - begins, 0)}
        usual, low = (value(race.pieces[name][0], racing) for name in ("usual", "low"))
        in_race = begins + np.where(value(race.pieces["usual"][1], racing), usual, low)

        other_starts = np.maximum(ends, view.other_arrival)
        after_arrival = other_starts + value(known.pieces["usual"][0], line | {"ell": 0})
        start = np.where(np.isfinite(view.other_arrival), after_arrival, in_race)
        return np.maximum(start, view.start)

    return rule
