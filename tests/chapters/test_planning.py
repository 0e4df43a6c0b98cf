"""The chapter's own claim cells, given curves of other shapes. Each rival must be refuted."""

from types import SimpleNamespace

import numpy as np
import pytest
import sympy as sp

from lotbook import claims
from lotbook.chapters.planning import experiments
from lotbook.claims.domain import ClaimError
from lotsched.figures import planning_sweeps as sweeps
from tests.notebooks.cells import code_cells


def run_claim(id, **names):
    [cell] = [x for x in code_cells("5-planning") if f'"{id}"' in x.source]
    tools = dict(np=np, sp=sp, check=claims, claim=claims.claim, checking=claims.checking)
    tools["backs"] = claims.backs
    exec(cell.source, tools | names)


def judge(id, curve):
    """Run the claim's cell as if lots, beta and cost all followed this curve."""

    def sweep(x):
        x = np.array(x, dtype=float)
        y, ones = curve(x) * np.ones_like(x), np.ones_like(x)
        return sweeps.Sweep(x, ("1",), {"": y[:, None]}, {"": ones[:, None]}, {"": y}, {"": ones})

    rivals = SimpleNamespace(
        by_raw_value=lambda: sweep(sweeps.RAW_SHARES),
        by_spread=lambda: sweep(sweeps.SPREADS),
        by_setup_time=lambda factors=sweeps.FACTORS: sweep(factors),
        FIVE_PRODUCTS=sweeps.FIVE_PRODUCTS,
    )
    run_claim(id, sweeps=rivals)


# For each claim, a curve that it describes, and its rivals.
SHAPES = {
    "5.2-raw-holding": (
        lambda x: 1 + x,
        {
            "no effect": lambda x: 1,
            "an effect even if free": lambda x: 1.01 + x,
            "a peak": lambda x: 1 + x * (1.5 - x),
        },
    ),
    "5.2-small-variance": (
        lambda x: 1 + x / 100,
        {
            "no effect": lambda x: 1,
            "the spread adds to the setup": lambda x: 1 + x / 3,
            "a root": lambda x: 1 + np.sqrt(x) / 10,
            "a step": lambda x: np.where(x > 0, 1.2, 1),
        },
    ),
    "5.2-linear-cost": (
        lambda x: 9 + x,
        {
            "no effect": lambda x: 9,
            "a falling line": lambda x: 99 - x,
            "a root": lambda x: np.sqrt(50 + x),
            "a logarithm": lambda x: np.log(50 + x),
            "the variance": lambda x: 9 + x**2,
            "a power near one": lambda x: 9 + x**1.05,
            "a slow exponential": lambda x: np.exp(x / 200),
            "added like variances": lambda x: np.hypot(2, x),
        },
    ),
    "5.2-setup-floor": (
        lambda k: 1 + k,
        {
            "no effect": lambda k: 1,
            "no floor": lambda k: k,
            "a root": np.sqrt,
            "a root above a floor": lambda k: 1 + np.sqrt(k),
            "lots that grow again": lambda k: k + 1 / k,
        },
    ),
    "5.2-beta-growth": (
        lambda k: 1 + 0.5 / k,
        {
            "-ln k": lambda k: 1 - np.log(k),
            "1 - sqrt k": lambda k: 2 - np.sqrt(k),
            "1/sqrt k": lambda k: 1 / np.sqrt(k),
            "1/k^2": lambda k: 1 / k**2,
            "a step": lambda k: np.where(k < 5e-4, 10, 1),
            "an exponential in k": lambda k: 1 + 5000 * np.exp(-2500 * k),
        },
    ),
}


@pytest.mark.parametrize("id", SHAPES)
def test_the_described_shape_is_confirmed(id, capsys):
    judge(id, SHAPES[id][0])
    assert "confirmed" in capsys.readouterr().out.lower()


@pytest.mark.parametrize(("id", "rival"), [(id, x) for id in SHAPES for x in SHAPES[id][1]])
def test_a_rival_shape_is_refuted(id, rival):
    with pytest.raises(ClaimError, match="the evidence says corrected"):
        judge(id, SHAPES[id][1][rival])


def judge_prices(by_round, least_cost=0.9):
    """Run the claim of convergence on these prices, for an iteration that ends at a cost of 1."""
    prices = by_round(np.arange(1.0, experiments.ROUNDS + 1))
    path = experiments.Path(prices, cost=np.ones_like(prices), least_cost=least_cost)
    run_claim(
        "5.1-convergence", by_shape={"": path}, experiments=SimpleNamespace(normal_paths=list)
    )


UNSETTLED = {
    "swings between two values": lambda n: 100 + (-1) ** n,
    "swings ever wider": lambda n: 100 + (-1.2) ** n,
    "grows by 0.1% a round": lambda n: 1.001**n,
    "grows ever more slowly, without end": lambda n: 100 + np.log(n),
    "collapses to zero": lambda n: 0.5**n,
}


def test_a_price_that_settles_away_from_the_optimum_refutes_convexity(capsys):
    judge_prices(lambda n: 1 - 0.3**n)
    assert "corrected" in capsys.readouterr().out.lower()


def test_a_price_that_settles_at_the_optimum_would_not_refute_convexity():
    with pytest.raises(ClaimError, match="the evidence says confirmed"):
        judge_prices(lambda n: 1 - 0.3**n, least_cost=1)


@pytest.mark.parametrize("rival", UNSETTLED)
def test_a_price_that_does_not_settle_is_refuted(rival):
    with pytest.raises(ClaimError, match="does not back the sentence 'the price settles"):
        judge_prices(UNSETTLED[rival])


def test_the_random_plants_would_refute_a_tighter_limit():
    chances, growths, spreads = experiments.random_growth()
    assert chances.min() == pytest.approx(1 / 3)
    assert 0.65 < np.max(growths / spreads) < 0.651
