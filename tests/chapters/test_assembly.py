"""The checks of section 4.6 can come out the other way."""

import pytest
import sympy as sp

from lotbook.chapters.assembly import Bench, ManyParts, experiments
from lotbook.claims.domain import ClaimError
from lotsched import plan_assembly

r, T, K = sp.symbols("r T K", positive=True)
alpha, rho, p, S, H = (
    dict(zip("abc", sp.symbols(f"{name}_a:c", positive=True)))
    for name in ("alpha", "rho", "p", "S", "H")
)
BENCH = Bench(r, T, K, alpha, rho, p, S, H)


def test_a_rearrangement_must_be_the_same_formula():
    lot, pairs = r * T * alpha["a"], BENCH.pairs()
    run = p["a"] * rho["a"] * T
    assert BENCH.rearranged(lot, run * (1 - alpha["b"]), pairs).has(p["a"])
    with pytest.raises(ClaimError):
        BENCH.rearranged(lot, run * alpha["b"], pairs)


def test_only_a_true_identity_vanishes():
    slack = 1 - rho["a"] - rho["b"]
    cycle = (S["a"] + S["b"]) / slack
    assert BENCH.vanishes(T * slack - S["a"] - S["b"], cycle)
    assert not BENCH.vanishes(T * slack - S["a"], cycle)


def test_a_rival_marginal_cost_is_not_level_in_the_best_plans():
    i, j, n = sp.symbols("i j n", integer=True, positive=True)
    beta, g, load, cost = symbols = sp.symbols("beta g rho H", cls=sp.IndexedBase)

    def unevenness(weight):
        marginal = sp.Sum(cost[i] * (g[i, j] + weight * beta[j] * load[j] * T), (i, 1, n))
        return max(ManyParts(r, T, i, n).unevenness(marginal, [j, *symbols]))

    assert unevenness(1) < 1e-9
    assert unevenness(sp.S.Half) > 0.01


def test_the_simulation_refuses_a_plan_made_for_other_parts():
    parts = experiments.LATE_PARTS
    assert "±" in experiments.simulated_cost(parts, plan_assembly(parts))
    with pytest.raises(ClaimError):
        experiments.simulated_cost(parts, plan_assembly(parts.replace(delivery_sd=0.9)))


def test_both_printed_rules_make_the_machine_wait_longer_and_cost_more():
    *printed, right = experiments.three_rules()
    assert all(plan.cycle_time > right.cycle_time for plan in printed)
    assert all(plan.cost > 1.1 * right.cost for plan in printed)


@pytest.mark.parametrize(("setup_cost", "too_low"), [(0, True), (50, False)])
def test_setup_costs_decide_which_way_the_printed_price_errs_on_a_bottleneck(setup_cost, too_low):
    parts = experiments.LATE_PARTS.replace(delivery_sd=0.2, setup_cost=setup_cost)
    best = plan_assembly(parts)
    printed = experiments.printed_plan(parts, parts.holding_cost[::-1])
    assert not best.idle_time.any()
    assert all((printed.delivery_offset > best.delivery_offset) == too_low)
