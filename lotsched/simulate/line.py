"""Two feeders and a bottleneck that runs their lots in turn, over many cycles."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lotsched.products import Array


@dataclass(frozen=True)
class View:
    """What the planner of one feeder knows; each array has one entry per trial.

    Attributes:
        feeder: 0 or 1, the feeder whose next lot is to be timed.
        cycle: the number of its old lot, from 0.
        start: when that lot started on the bottleneck.
        elapsed: how long ago that was.
        other_age: how long ago the other feeder started its lot; negative if it has yet to.
        other_arrival: when that lot reached the bottleneck; infinite if it has not.
    """

    feeder: int
    cycle: int
    start: Array
    elapsed: float
    other_age: Array
    other_arrival: Array


def draw_lead_times(distributions: Sequence[Any], *, cycles: int, trials: int, seed: int) -> Array:
    """Lead times by cycle, feeder and trial. Rules that share them can be compared in pairs."""
    rng = np.random.default_rng(seed)
    return np.stack([x.rvs(size=(cycles, trials), random_state=rng) for x in distributions], 1)


def run_line(
    rule: Callable[[View], Any],
    lead_times: Array,
    run_times: Sequence[float],
    *,
    warm_up: int,
    review_every: float = np.inf,
) -> tuple[Array, Array]:
    """Per trial and cycle, how long the bottleneck waits for lots, and lots for the bottleneck.

    `rule` gives the time at which a feeder is to start its next lot. It is asked when the old lot
    starts on the bottleneck, and again at each review until that time has come. A feeder makes one
    lot at a time. The line opens with both lots waiting, and `warm_up` cycles are not counted.
    """
    cycles, _, trials = lead_times.shape
    released, arrives = np.zeros((2, 2, trials))
    free, idle, queued = np.zeros((3, trials))

    def ask(elapsed: float) -> Any:
        now, other = start + elapsed, 1 - feeder
        seen = np.where(arrives[other] <= now, arrives[other], np.inf)
        return rule(View(feeder, cycle, start, elapsed, now - released[other], seen))

    for cycle in range(cycles):
        for feeder in (0, 1):
            start = np.maximum(free, arrives[feeder])
            if cycle >= warm_up:
                idle += start - free
                queued += start - arrives[feeder]
            free = start + run_times[feeder]
            plan, elapsed = ask(0.0), review_every
            while np.any(plan > start + elapsed):
                pending = plan > start + elapsed
                plan = np.where(pending, np.maximum(ask(elapsed), start + elapsed), plan)
                elapsed += review_every
            released[feeder] = np.maximum(plan, arrives[feeder])
            arrives[feeder] = released[feeder] + lead_times[cycle, feeder]
    return idle / (cycles - warm_up), queued / (cycles - warm_up)
