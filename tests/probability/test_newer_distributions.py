"""SciPy's newer distributions, each against an older one that is the same distribution."""

import numpy as np
import pytest
from scipy import stats

from lotsched import InputError, delivery_time, plan, release_time, release_time_in_state
from lotsched.models.deliveries import Echelons, chain
from lotsched.probability.lateness import check_distribution
from lotsched.simulate.aggregate import simulate_plan
from lotsched.studies import table_5_1

NORMAL, UNIFORM = stats.Normal(), stats.Uniform(a=0.0, b=1.0)
HALF_NORMAL = stats.truncate(NORMAL, lb=0)
Gamma, Pareto, StudentT = map(stats.make_distribution, (stats.gamma, stats.pareto, stats.t))
TWINS = {
    "truncated": (HALF_NORMAL, stats.halfnorm()),
    "truncated twice": (stats.truncate(NORMAL, lb=-1, ub=2), stats.truncnorm(-1, 2)),
    "truncated and reflected": (
        3 - 2 * stats.truncate(NORMAL, lb=-1, ub=2),
        stats.truncnorm(-2, 1, loc=3, scale=2),
    ),
    "shifted and scaled": (2 * NORMAL + 1, stats.norm(1, 2)),
    "reflected": (3 - 2 * UNIFORM, stats.uniform(1, 2)),
    "folded": (stats.abs(NORMAL + 1), stats.foldnorm(1)),
    "exponentiated": (stats.exp(NORMAL / 2), stats.lognorm(0.5)),
    "logarithm": (-stats.log(UNIFORM), stats.expon()),
    "squared": (NORMAL**2, stats.chi2(1)),
    "order statistic": (stats.order_statistic(UNIFORM, r=2, n=5), stats.beta(2, 4)),
    "converted": (Gamma(a=2.0) / 2, stats.gamma(2, scale=0.5)),
    "mixture": (stats.Mixture([UNIFORM, UNIFORM + 1]), stats.uniform(0, 2)),
    "heavy tail": (2 * Pareto(b=3.0), stats.pareto(3, scale=2)),
}


def one_lot(Y):
    best = delivery_time(lateness_cost=9, earliness_cost=1, distribution=Y)
    return best.offset, best.cost


def planned(Y):
    best = plan(table_5_1(), distribution=Y)
    return best.cost, *best.delivery_offset


def released(Y):
    return release_time(ratio=0.9, lead_time=Y, b_wait=[stats.expon()], b_left=3)


def under_way(Y):
    times = dict(lead_time=stats.expon(), b_lead_time=Y, b_run_time=3, b_elapsed=0.2)
    return release_time_in_state(state=(1, 3), ratio=0.3, **times)


def two_lots(Y):
    lots = dict(earliness_costs=[1, 2], run_times=[1, 1], distributions=[Y, Y])
    return chain(lateness_cost=9, **lots).offset


def two_stages(Y):
    costs = dict(lateness_cost=9, earliness_cost=2, upstream_earliness_cost=1)
    return Echelons(distribution=Y, upstream_distribution=Y, **costs).optimum()


def test_a_truncated_normal():
    assert one_lot(HALF_NORMAL) == pytest.approx((-1.644854, 1.264828), abs=1e-6)


@pytest.mark.parametrize("kind", TWINS)
@pytest.mark.parametrize("answer", [one_lot, planned, released, under_way, two_lots, two_stages])
def test_twins_give_the_same_answer(answer, kind):
    newer, older = TWINS[kind]
    assert answer(newer) == pytest.approx(answer(older), rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("kind", ["truncated", "order statistic", "mixture"])
def test_a_simulation_draws_from_them(kind):
    Y, _ = TWINS[kind]
    best = plan(table_5_1(), distribution=Y)
    run = simulate_plan(table_5_1(), best.cycle_time, best.delivery_offset, distribution=Y)
    assert run.cost == pytest.approx(best.cost, abs=4 * run.cost_error)


@pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="SciPy has no newer discrete objects")
@pytest.mark.parametrize("answer", [one_lot, planned, released, under_way, two_lots, two_stages])
def test_discrete_ones_are_refused(answer):
    for Y in stats.Binomial(n=3, p=0.5), stats.make_distribution(stats.poisson)(mu=2.0):
        with pytest.raises(InputError, match="discrete"):
            answer(Y)


@pytest.mark.parametrize("answer", [one_lot, planned, released])
@pytest.mark.parametrize(
    ("Y", "message"),
    [(stats.Normal(mu=[0, 1]) * 2, "arrays"), (stats.Normal(sigma=-1) + 1, "invalid parameters")],
)
def test_bad_parameters_are_named(answer, Y, message):
    with pytest.raises(InputError, match=message):
        answer(Y)


@pytest.mark.parametrize("sign", [-1, 1])
def test_a_moment_that_scipy_wrongly_finds_finite_is_refused(sign):
    with pytest.raises(InputError, match="no finite mean"):
        one_lot(sign * stats.abs(StudentT(df=1.0)))
    with pytest.raises(InputError, match="finite standard deviation"):
        planned(sign * stats.truncate(Pareto(b=2.0), lb=2))


@pytest.mark.thorough
def test_a_heavy_tail_with_a_mean_is_accepted():
    newer, older = stats.truncate(Pareto(b=1.2), lb=2), stats.pareto(1.2, scale=2)
    assert one_lot(newer) == pytest.approx(one_lot(older))
    assert np.isfinite(one_lot(stats.exp(3 * NORMAL))).all()


def test_a_truncated_distribution_has_chances_within_rounding_of_its_ends():
    Y = check_distribution(2 * stats.truncate(NORMAL, lb=-1, ub=2))
    ends = np.nextafter([-2.0, 4.0], 0)
    assert Y.cdf(ends) == pytest.approx([0, 1])
    assert Y.sf(ends) == pytest.approx([1, 0])


def test_a_release_time_needs_no_mean():
    assert released(stats.abs(StudentT(df=1.0))) == pytest.approx(released(stats.halfcauchy()))
