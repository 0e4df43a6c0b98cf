"""Simulations, which only draw arrivals and add up the waiting."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy
from scipy import stats

from lotbook.chapters.deliveries.normal import FEEDER_SD, LATE, Conditions, Network
from lotbook.claims import mean_of
from lotbook.claims.domain import ClaimError
from lotsched import delivery_time
from lotsched.models.deliveries import Delivery, Echelons
from lotsched.products import Array
from lotsched.simulate import deliveries as simulate

TRIALS = 200_000


def confirming(trials: Array, expected: float) -> str:
    """The trials' mean with its interval. It is an error if they contradict the expected value."""
    if abs(trials.mean() - expected) > 4 * stats.sem(trials):
        raise ClaimError(f"the simulation gives {trials.mean():.4g}, not {expected:.4g}")
    return mean_of(trials, ".2f")


def chain_costs(offsets: Any, line: dict[str, Any], *, trials: int = TRIALS, seed: int) -> Array:
    """For each lot and trial. `line` holds the arguments of the package's `chain`."""
    runs, errors = line["run_times"], line["distributions"]
    lateness = simulate.chain(offsets, runs, errors, trials=trials, seed=seed)
    early = np.array(line["earliness_costs"])[:, None]
    return simulate.waiting_cost(lateness, line["lateness_cost"], early)


def timed_together(lots: Delivery, line: dict[str, Any]) -> tuple[Array, Array]:
    """The times of least simulated total cost, and the share of cost that they save, by trial."""

    def total(offsets: Array, seed: int) -> Array:
        return chain_costs(offsets, line, trials=20_000, seed=seed).sum(axis=0)

    # Times are chosen on one sample and judged on another, or chance would count as a gain.
    found = scipy.optimize.minimize(
        lambda offsets: total(offsets, seed=3).mean(), lots.offset, method="SLSQP", tol=1e-3
    )
    gains = total(lots.offset, seed=4) - total(found.x, seed=4)
    return found.x, gains / lots.cost.sum()


def policies(network: Network, conditions: Conditions) -> list[Sequence[Any]]:
    """For each way to choose d_i and d_ij, its name, the times, and its cost found in two ways."""
    errors = stats.norm(0, FEEDER_SD), stats.norm(0, network.spread)
    package = Echelons(
        lateness_cost=LATE,
        earliness_cost=network.early,
        upstream_earliness_cost=network.upstream,
        distribution=errors[0],
        upstream_distribution=errors[1],
    )
    best = package.optimum()
    derived = network.optimum(conditions)
    if not np.allclose([*best, package.cost(*best)], [*derived, network.cost(*derived)]):
        raise ClaimError("the package's optimum is not the derived one")

    aims, requests = network.by_printed_rule()
    kindest = aims[network.cost(aims, requests).argmin()]
    cautious = delivery_time(
        lateness_cost=LATE, earliness_cost=network.upstream, distribution=errors[1]
    )
    times = {
        "Exact optimum": best,
        "Feeder's own time, averaged slope": (
            network.alone,
            network.searched_request(network.alone),
        ),
        r"Two newsvendors, both at $\lambda$": (network.alone, cautious.offset),
        "Printed rule, at its best $d_i$": (kindest, package.printed_rule(kindest)),
        "Printed rule, near the feeder's own time": (aims[0], package.printed_rule(aims[0])),
    }
    rows: list[Sequence[Any]] = []
    for name, offsets in times.items():
        at_bottleneck, at_feeder = simulate.echelons(offsets, errors, trials=TRIALS, seed=2)
        trials = simulate.waiting_cost(at_bottleneck, LATE, network.early)
        trials += simulate.waiting_cost(at_feeder, 0, network.upstream)
        expected = float(network.cost(*offsets))
        rows.append([name, *offsets, expected, confirming(trials, expected)])
    return rows
