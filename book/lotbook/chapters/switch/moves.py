"""Exchanges that are really made: the runs are moved, and their stock is replayed."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lotbook.chapters.switch.survey import Survey
from lotbook.claims import Loss
from lotsched import Products, Schedule, schedule
from lotsched.models.switch import Exchange, exchanges, shifted
from lotsched.simulate.replay import replay

AtDelays = Callable[[Exchange, Any], Any]


@dataclass(frozen=True)
class Offer:
    """The exchange at one position of a schedule."""

    timed: Schedule
    position: int = 0

    @property
    def exchange(self) -> Exchange:
        return exchanges(self.timed)[self.position]

    @property
    def longest_delay(self) -> float:
        """Until the lots of i are equal, or the second lot of j is gone."""
        exchange = self.exchange
        load = exchange.products.load
        second_run = load[exchange.j] * exchange.cover_j - exchange.first_run
        to_equal_lots = exchange.cover_i / 2 - exchange.first_cover
        return float(min(to_equal_lots, second_run / (1 - load[exchange.i])))

    def replayed_change(self, delay: float) -> float:
        products, cycle_time = self.timed.products, self.timed.cycle_time
        before = replay(products, cycle_time, self.timed.runs)
        after = replay(products, cycle_time, shifted(self.timed, self.position, delay))
        return after.cost - before.cost


def opening_example() -> Offer:
    """The exchange that the chapter works out by hand, in a cycle of 48 days."""
    products = Products(demand_rate=1, production_rate=4, setup_time=[1, 1, 8], holding_cost=1)
    return Offer(schedule(products, sequence=list("12123")))


def offers(survey: Survey) -> list[list[Offer]]:
    """For each plant, the exchanges that would make its lots more even."""
    found = []
    for timed in _schedules(survey):
        every = [Offer(timed, position) for position in exchanges(timed)]
        found.append([offer for offer in every if offer.longest_delay > 1e-6])
    return found


def _schedules(survey: Survey) -> Iterator[Schedule]:
    # An exchange needs only these four fields, and the others are slow to find.
    blank = schedule(survey.cases[0].products, sequence=["1", "2", "3"])
    for case in survey.cases:
        timing = case.by_rule
        yield replace(
            blank,
            products=case.products,
            cycle_time=timing.cycle_time,
            cost=timing.cost,
            runs=timing.runs(),
        )


def errors(offered: Sequence[Offer], change: AtDelays) -> list[float]:
    """How far a formula for the change is from the replayed one, as a share of the cost."""
    found = []
    for offer in offered:
        for delay in (0.1 * offer.longest_delay, 0.9 * offer.longest_delay):
            difference = change(offer.exchange, delay) - offer.replayed_change(delay)
            found.append(abs(difference) / offer.timed.cost)
    return found


def loss_by_nine(survey: Survey, change: AtDelays, margin: AtDelays) -> Loss:
    """Each exchange goes on while the margin of (9) is positive, against the best delay."""
    by_nine, by_right_test = [], []
    for of_plant in offers(survey):
        followed, least = [], 0.0
        for offer in of_plant:
            delays = np.linspace(0, offer.longest_delay, 500)
            changes = change(offer.exchange, delays)
            holds = margin(offer.exchange, delays) > 0
            if holds[0]:
                followed.append(changes[holds][-1])
            least = min(least, changes.min())
        if followed:
            cost = of_plant[0].timed.cost
            by_nine.append(cost + min(followed))
            by_right_test.append(cost + least)
    cases = (
        f"the {len(by_nine)} of {survey.size} random plants with three products, at a load of "
        f"{survey.load}, on whose best cycle of up to eight runs (9) holds, each exchange going on "
        "while its test holds"
    )
    return Loss(cases, printed=by_nine, best=by_right_test)


def break_even(loads: Sequence[float], sequence: str) -> float:
    """The h_1/h_3 from which a small exchange lowers the replayed cost, on a full machine."""
    spare = 1e-5  # a schedule needs some time for its setups
    demand = np.multiply(loads, 1 - spare)
    products = Products(demand_rate=demand, production_rate=1, setup_time=spare, holding_cost=1)
    timed = schedule(products, sequence=list(sequence))

    def change(h_1: float) -> float:
        offer = Offer(replace(timed, products=products.replace(holding_cost=[h_1, 1, 1])))
        return offer.replayed_change(1e-5 * offer.longest_delay)

    # The change is linear in h_1.
    at_one, at_two = change(1), change(2)
    return 1 + at_one / (at_one - at_two)
