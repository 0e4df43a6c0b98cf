"""What following a printed start costs, and checks that use none of the notebook's formulas."""

from typing import Any

import numpy as np
import scipy
import sympy as sp

from lotbook.chapters.states.case import RATIOS, Case, Line, value
from lotbook.claims import Loss
from lotbook.claims.samples import percent
from lotbook.claims.typeset import typeset
from lotsched.simulate import deliveries

HIGH_RATIOS = (0.75, 0.9, 0.95, 0.99)
QUOTED_RATIO = 0.9
LINES = 100


def chance_at_least_cost(machine_cost: float, lot_cost: float, span: float) -> float:
    """How often the cheapest start is on time. L is logistic, and W uniform from 0 to `span`."""
    nodes, weights = np.polynomial.legendre.leggauss(20)
    wanted, shares, spread = span * (1 + nodes) / 2, weights / 2, span / 4

    def cost(arrival: float) -> float:
        slack = (wanted - arrival) / spread
        lot_waits, machine_waits = np.logaddexp(0, slack), np.logaddexp(0, -slack)
        return float(shares @ (lot_cost * lot_waits + machine_cost * machine_waits))

    cheapest = scipy.optimize.minimize_scalar(cost, bracket=(0, span), tol=1e-10).x
    return float(shares @ scipy.special.expit((wanted - cheapest) / spread))


def seeded_lines(ratio: Any, presumed: Any = sp.true) -> dict[str, Any]:
    """The test lines at one critical ratio; of them, those that meet a premise."""
    rng = np.random.default_rng(43)
    lines: dict[str, Any] = {}
    for index in ("a", "a1", "b1", "b"):
        means = np.exp(rng.uniform(np.log(0.5), np.log(2), LINES))
        lines |= {f"u_{index}": means, f"lambda_{index}": 1 / means}
    lines |= {"P_A": rng.uniform(2, 6, LINES), "P_B": rng.uniform(2, 6, LINES)}
    lines["ell"] = lines["P_A"] * rng.random(LINES)
    lines["t_b"] = lines["u_b"] * rng.random(LINES) / 2
    lines["R"] = np.full(LINES, ratio)
    kept = np.broadcast_to(value(presumed, lines), LINES)
    return {name: column[kept] for name, column in lines.items()}


def price(case: Case, rule: sp.Expr, presumed: Any = sp.true, ratio: float = QUOTED_RATIO) -> Loss:
    """The cost of following a rule, on the test lines that meet the thesis's premise."""
    lines = seeded_lines(ratio, presumed)
    cases = f"one lot's waiting cost, on {len(lines['R'])} test lines at $R = {ratio}$"
    if presumed != sp.true:
        cases += f", those with ${typeset(presumed)}$"
    return Loss(cases, *case.costs(value(rule, lines), lines))


def price_of_merging(two_waits: Case, one_wait: Case, presumed: Any = sp.true) -> Loss:
    """The cost of taking B's two uniform waits for one, and solving that model exactly."""
    lines = seeded_lines(QUOTED_RATIO, presumed)
    starts = one_wait.best(lines | {"u_b": lines["u_b"] + lines["u_b1"], "t_b": 0})
    cases = f"one lot's waiting cost, on {len(starts)} test lines at $R = {QUOTED_RATIO}$"
    return Loss(cases, *two_waits.costs(starts, lines))


def in_words(loss: Loss) -> str:
    """A price as a sentence with one measured number."""
    count, start = loss.extra.size, f"At $R = {QUOTED_RATIO}$ this adds"
    if loss.extra.max() < 0.01:
        worst = percent(loss.extra.max())
        return f"{start} {worst} to one lot's waiting cost, on the worst of {count} test lines."
    median = percent(float(np.median(loss.extra)))
    return f"{start} {median} to one lot's waiting cost, on the median of {count} test lines."


def median_and_worst_tenth(loss: Loss) -> str:
    return f"{percent(float(np.median(loss.extra)))} ({percent(loss.one_in_ten)})"


def agrees_with_simulation(case: Case, example: Line, seed: int) -> bool:
    """Whether simulated lots have the chance and the cost that the case gives for its start."""
    ratio = 0.7
    line = {**example, "R": ratio}
    start = float(case.best(line))
    lateness = deliveries.release(start, trials=20_000, seed=seed, **case.arguments(line))
    costs = deliveries.waiting_cost(lateness, ratio, 1 - ratio)
    [expected_cost], _ = case.costs(start, line)
    return _has_mean(lateness <= 0, ratio) and _has_mean(costs, expected_cost)


def _has_mean(sample: Any, mean: float) -> bool:
    return bool(abs(sample.mean() - mean) < 4 * scipy.stats.sem(sample))


def is_explicit_throughout(case: Case) -> bool:
    """Whether some piece applies at every ratio tried, on every test line."""
    lines = seeded_lines(QUOTED_RATIO) | {"R": RATIOS[:, None]}
    covered = np.broadcast_arrays(*(case.holds(piece, lines) for piece in case.pieces))
    return bool(np.any(covered, axis=0).all())


def share_right(case: Case, printed: sp.Expr) -> float:
    """The share of test lines and ratios at which a printed start is on time with the chance R."""
    lines = seeded_lines(QUOTED_RATIO) | {"R": RATIOS[:, None]}
    chances = case.chances(value(printed, lines), lines)
    return float(np.mean(abs(chances - lines["R"]) < 1e-12))
