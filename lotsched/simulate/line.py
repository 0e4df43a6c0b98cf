"""Two feeders and a bottleneck that runs their lots in turn, over many cycles."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lotsched.products import Array


@dataclass(frozen=True)
class View:
    """What a planner knows when a feeder's lot starts on the bottleneck; one entry per trial.

    Attributes:
        feeder: 0 or 1, the feeder whose next lot is to be timed.
        cycle: the number of the lot that has just started, from 0.
        now: the time.
        other_age: how long ago the other feeder started its lot; negative if it has yet to.
        other_arrived: whether that lot is waiting at the bottleneck.
    """

    feeder: int
    cycle: int
    now: Array
    other_age: Array
    other_arrived: Any


def draw_lead_times(distributions: Sequence[Any], *, cycles: int, trials: int, seed: int) -> Array:
    """Lead times by cycle, feeder and trial. Rules that share them can be compared in pairs."""
    rng = np.random.default_rng(seed)
    return np.stack([x.rvs(size=(cycles, trials), random_state=rng) for x in distributions], 1)


def run_line(
    rule: Callable[[View], Any], lead_times: Array, run_times: Sequence[float], *, warm_up: int
) -> tuple[Array, Array]:
    """Per trial and cycle, how long the bottleneck waits for lots, and lots for the bottleneck.

    `rule` gives the time at which the feeder starts its next lot. A feeder makes one lot at a
    time, and the line opens with both lots waiting. The first `warm_up` cycles are not counted.
    """
    cycles, _, trials = lead_times.shape
    started, arrives = np.zeros((2, 2, trials))
    free, idle, queued = np.zeros((3, trials))
    for cycle in range(cycles):
        for feeder, other in ((0, 1), (1, 0)):
            now = np.maximum(free, arrives[feeder])
            if cycle >= warm_up:
                idle += now - free
                queued += now - arrives[feeder]
            free = now + run_times[feeder]
            view = View(feeder, cycle, now, now - started[other], arrives[other] <= now)
            started[feeder] = np.maximum(rule(view), arrives[feeder])
            arrives[feeder] = started[feeder] + lead_times[cycle, feeder]
    return idle / (cycles - warm_up), queued / (cycles - warm_up)
