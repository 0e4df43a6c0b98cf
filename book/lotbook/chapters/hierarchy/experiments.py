"""Policies set against each other. Every array has an entry for each independent batch."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from lotsched import schedule
from lotsched.probability.intervals import half_width
from lotsched.products import Array, Products
from lotsched.schedules import Schedule
from lotsched.simulate.execution import play
from lotsched.studies.trials import BATCH, BATCHES, Trials, by_batch

Policy = tuple[Schedule, Any]  # a timetable, and the delivery offsets

IGNORE, SIMPLE = "ignore deliveries", "simple policy"
PLANNED, OFFSETS, TUNED = "hierarchy as planned", "offsets only, tuned", "hierarchy, tuned"
NO_SLACK = "safety time only"
SLACKS = [0, 0.01, 0.02]  # of a delivery's standard deviation, added to each setup
# For each entrant: its policy, and whether its safety time is tuned.
ENTRANTS = {
    IGNORE: ("classical", False),
    SIMPLE: ("classical", True),
    PLANNED: ("hierarchy", False),
    OFFSETS: ("offsets only", True),
    TUNED: ("hierarchy", True),
}


def margin(batches: Array) -> float:
    """Half the width of the mean's 95% interval."""
    return float(half_width(batches))


def interval(batches: Array, spec: str) -> str:
    return f"{batches.mean():z{spec}} ± {margin(batches):{spec}}"


def clearly(batches: Array) -> bool:
    """Whether the mean's interval lies above zero."""
    return bool(batches.mean() > margin(batches))


class Entry(NamedTuple):
    safety_time: float
    cost: Array
    service: Array


@dataclass(frozen=True)
class Contest:
    entries: dict[str, Entry]
    slack: float = 0  # that the simple policy chose

    def saving(self, entrant: str, against: str = SIMPLE) -> Array:
        return 1 - self.entries[entrant].cost / self.entries[against].cost

    def rows(self) -> list[list[str]]:
        rows = []
        for entrant, (safety_time, cost, service) in self.entries.items():
            saving = "" if entrant == SIMPLE else interval(self.saving(entrant), ".1%")
            shown_cost = interval(cost, ".2f" if cost.mean() < 200 else ".0f")
            rows.append(
                [entrant, f"{safety_time:z.1f}σ", f"{service.mean():.0%}", shown_cost, saving]
            )
        return rows


def contest(trials: Trials, policies: Mapping[str, Policy], *entrants: str) -> Contest:
    """Tune and score the entrants, or all of them if none is named."""
    entries = {}
    for entrant in entrants or ENTRANTS:
        name, is_tuned = ENTRANTS[entrant]
        safety_time = trials.tune(*policies[name]) if is_tuned else 0.0
        entries[entrant] = Entry(safety_time, *trials.score(*policies[name], safety_time))
    return Contest(entries)


def fair_contest(trials: Trials, policies: Mapping[str, Policy], *entrants: str) -> Contest:
    """Like `contest`, against a simple policy that also tunes its slack. That one comes first."""
    slack, rival = flat_padding(trials, policies["classical"][0], SLACKS)
    others = contest(trials, policies, *entrants).entries
    renamed = {NO_SLACK if name == SIMPLE else name: entry for name, entry in others.items()}
    return Contest({SIMPLE: rival} | renamed, slack)


def flat_padding(trials: Trials, classical: Schedule, shares: list[float]) -> tuple[float, Entry]:
    """The simple policy with setups padded by a share of sigma. Share and safety time are tuned."""
    products, candidates = trials.products, []
    assert products.delivery_sd is not None
    for share in shares:
        slower = products.replace(setup_time=products.setup_time + share * products.delivery_sd)
        timetable = schedule(slower, sequence=classical.sequence)
        safety_time = trials.tune(timetable, 0)
        [cost] = trials.costs(timetable, 0, np.array([safety_time]))
        candidates.append((cost, share, safety_time, timetable))
    _, share, safety_time, timetable = min(candidates)
    return share, Entry(safety_time, *trials.score(timetable, 0, safety_time))


def idealised(trials: Trials) -> Trials:
    """The same plant in the world that the plan assumes."""
    return replace(trials, calendar=False, lead_time=None)


def mean_cycle(trials: Trials, policy: Policy) -> Array:
    return by_batch(trials.unprotected(*policy).cycle_time)


def cycle_without_waits(products: Products, timetable: Schedule) -> float:
    """The cycle of a padded timetable if no run waited, so that its padding fell away."""
    made = [products.names.index(name) for name in timetable.sequence]
    padding = (timetable.products.setup_time - products.setup_time)[made].sum()
    return float(timetable.cycle_time - padding / products.slack)


def foreseen(products: Products, policy: Policy) -> Array:
    """In the idealisation, the share of parts that arrive before the previous run has begun."""
    noise = np.random.default_rng(0).standard_normal((200, BATCHES * BATCH))
    lots = play(products, *policy, noise, calendar=False)
    return by_batch((lots.arrival[1:] < lots.start[:-1]).T)
