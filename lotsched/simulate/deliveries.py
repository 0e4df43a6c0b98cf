"""Deliveries and releases played out at random, in many independent trials."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lotsched.probability.intervals import half_width
from lotsched.products import Array


def mean_and_margin(trials: Any, confidence: float = 0.999) -> tuple[float, float]:
    """The mean of independent trials, and the half-width of its confidence interval."""
    return float(np.mean(trials)), half_width(trials, confidence)


def waiting_cost(lateness: Array, lateness_cost: Any, earliness_cost: Any) -> Array:
    """What it costs when the machine waits for parts (lateness > 0), or parts for the machine."""
    return np.where(lateness > 0, lateness_cost * lateness, -earliness_cost * lateness)


def chain(
    offsets: Sequence[float],
    run_times: Sequence[float],
    distributions: Sequence[Any],
    *,
    trials: int,
    seed: int,
) -> Array:
    """Per lot and trial, how long after the machine falls free the lot's parts arrive."""
    rng = np.random.default_rng(seed)
    free, lateness = np.zeros(trials), []
    for offset, run, distribution in zip(offsets, run_times, distributions, strict=True):
        arrival = offset + distribution.rvs(size=trials, random_state=rng)
        lateness.append(arrival - free)
        free = np.maximum(free, arrival) + run
    return np.array(lateness)


def echelons(
    offsets: tuple[float, float], distributions: tuple[Any, Any], *, trials: int, seed: int
) -> Array:
    """Per trial, the lateness of parts at the bottleneck and, second, at its feeder."""
    rng = np.random.default_rng(seed)
    own, upstream = (x.rvs(size=trials, random_state=rng) for x in distributions)
    at_feeder = offsets[1] + upstream
    return np.array([offsets[0] + own + np.where(at_feeder > 0, at_feeder, 0), at_feeder])


def release(
    time: float,
    *,
    lead_time: Any,
    a_wait: Sequence[Any] = (),
    a_left: float = 0.0,
    b_wait: Sequence[Any] = (),
    b_left: float,
    trials: int,
    seed: int,
) -> Array:
    """Per trial, how long after the bottleneck falls free a lot started at `time` arrives."""
    rng = np.random.default_rng(seed)
    clock = np.zeros(trials)
    for waits, run in ((a_wait, a_left), (b_wait, b_left)):
        ready = sum(wait.rvs(size=trials, random_state=rng) for wait in waits)
        clock = np.maximum(clock, ready) + run
    return time + lead_time.rvs(size=trials, random_state=rng) - clock
