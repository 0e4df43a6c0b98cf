import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from lotsched import ConvergenceError, InputError, release_time, release_time_in_state
from lotsched.models.states import Remaining
from lotsched.simulate.deliveries import mean_and_margin, release

STATES = [(1, 1), (1, 3), (1, 4), (2, 2), (2, 3), (2, 4), (3, 2), (3, 3), (3, 4)]
NAMES = ("lead_time", "b_lead_time", "b_start_wait", "a_start_wait")
RUNS = dict(a_run_time=2, b_run_time=3)
EXPONENTIAL = RUNS | {x: stats.expon(scale=1 / rate) for x, rate in zip(NAMES, (1, 0.5, 0.8, 0.7))}
UNIFORM = RUNS | {x: stats.uniform(0, 2 * mean) for x, mean in zip(NAMES, (2, 1.5, 1, 1.5))}


@pytest.mark.parametrize(
    ("line", "state", "reference"),
    [
        (EXPONENTIAL, (2, 4), 3.020),
        (EXPONENTIAL, (3, 3), 3.795),
        (EXPONENTIAL, (3, 4), 4.061),
        (UNIFORM, (2, 4), 1.621),
        (UNIFORM, (3, 2), 2.549),
        (UNIFORM, (3, 3), 2.585),
    ],
)
def test_reference_values(line, state, reference):
    elapsed = 0.5 if state[0] == 2 else 0
    time = release_time_in_state(state=state, ratio=0.9, a_elapsed=elapsed, **line)
    assert time == pytest.approx(reference, abs=0.002)


@pytest.mark.parametrize("ratio", [0.001, 0.1])
@pytest.mark.parametrize("unit", [1e-3, 1e3])
def test_closed_forms_beyond_the_range_of_the_printed_ones(ratio, unit):
    def time(state, ratio, family, *sizes):
        times = {name: family(0, unit * size) for name, size in zip(NAMES, sizes)}
        return release_time_in_state(state=state, ratio=ratio, b_run_time=0, **times) / unit

    logarithm = np.log(1 / (1.5 * ratio)) / 0.5
    assert time((1, 3), ratio, stats.expon, 1, 2) == pytest.approx(logarithm, abs=1e-5)
    cube_root = np.cbrt(6 * 4 * 4 * 4 * ratio) - 4
    assert time((1, 4), 1 - ratio, stats.uniform, 4, 4, 4) == pytest.approx(cube_root, abs=1e-5)


def average(function, time, cuts=()):
    """E[function(time)] by QUADPACK over the probability, cut where the function has a kink."""
    points = [p for p in (1e-6, 1e-3, 0.5, 1 - 1e-3, 1 - 1e-6, *time.cdf(cuts)) if 0 < p < 1]
    area, _ = integrate.quad(
        lambda u: function(time.ppf(u)), 0, 1, points=points, epsabs=1e-9, epsrel=1e-7, limit=200
    )
    return area


@pytest.mark.parametrize(
    ("ratio", "lead_time", "a_wait", "b_wait"),
    [
        (0.7, stats.gamma(0.4), stats.weibull_min(0.5), stats.gamma(0.2, scale=9)),
        pytest.param(
            0.2, stats.cauchy(2), stats.pareto(1.1), stats.t(1.5, -1), marks=pytest.mark.thorough
        ),
        (0.999, stats.lognorm(1.2), stats.norm(-3, 1e-4), stats.uniform(-9, 8)),
        (0.001, stats.beta(0.5, 0.5), stats.expon(scale=1e-3), stats.lognorm(1)),
    ],
)
def test_quadrature_brackets_the_answer_within_1e_4(ratio, lead_time, a_wait, b_wait):
    def on_time(d):
        def still_busy(lead):
            return 1 - a_wait.cdf(d + lead - 3) * b_wait.cdf(d + lead - 2)

        edges = [0, 1e-9, 1 - 1e-9, 1]
        return average(
            still_busy, lead_time, np.r_[a_wait.ppf(edges) + 3, b_wait.ppf(edges) + 2] - d
        )

    time = release_time(
        ratio=ratio, lead_time=lead_time, a_wait=[a_wait], a_left=1, b_wait=[b_wait], b_left=2
    )
    assert on_time(time + 1e-4) < ratio < on_time(time - 1e-4)


@settings(max_examples=15)
@given(
    st.lists(st.floats(-5, 5), min_size=2, max_size=4),
    st.floats(-12, -0.3),
    st.booleans(),
    st.sampled_from([1e3, 1e9]),
)
def test_normal_times_of_any_scale_far_from_zero_at_extreme_ratios(powers, power, high, offset):
    lead, *waits = 10.0 ** np.array(powers)
    spread = np.linalg.norm([lead, *waits])
    ratio = 1 - 10**power if high else 10**power
    b_wait = [stats.norm(offset * spread, sd) for sd in waits]
    time = release_time(ratio=ratio, lead_time=stats.norm(0, lead), b_wait=b_wait, b_left=0)
    assert time / spread == pytest.approx(len(waits) * offset + stats.norm.isf(ratio), abs=1e-4)


@pytest.mark.parametrize("ratio", [1e-6, 0.4, 1 - 1e-6])
def test_tails_without_a_mean(ratio):
    time = release_time(ratio=ratio, lead_time=0, b_wait=[stats.levy(), stats.levy(0, 4)], b_left=0)
    assert time == pytest.approx(stats.levy.isf(ratio, 0, 9), rel=1e-6, abs=1e-4)


@pytest.mark.parametrize("ratio", [0.15, 0.9])
def test_a_simulation_is_on_time_as_often_as_asked_within_its_999_per_mille_interval(ratio):
    histogram = stats.rv_histogram(([3, 0, 1], [0, 1, 2, 4]), density=False)
    line = dict(
        lead_time=stats.weibull_min(0.7, scale=2),
        a_wait=[stats.norm(0, 1), histogram],
        a_left=1.5,
        b_wait=[stats.gamma(0.5), stats.lognorm(0.8), stats.triang(0.2, 0, 2)],
        b_left=3,
    )
    lateness = release(release_time(ratio=ratio, **line), trials=400_000, seed=1, **line)
    share, margin = mean_and_margin(lateness <= 0)
    assert share == pytest.approx(ratio, abs=margin)


def test_known_times_new_style_distributions_and_an_overdue_start():
    known = release_time(ratio=0.3, lead_time=9, a_wait=[1], a_left=2, b_wait=[1, 1], b_left=4)
    assert type(known) is float and known == pytest.approx(-2)
    modern = release_time(ratio=0.9, lead_time=stats.Uniform(a=0, b=10), b_left=4)
    assert modern == pytest.approx(-5, abs=1e-5)


@pytest.mark.parametrize("state", STATES)
def test_elapsed_times_agree_with_discarding_the_trials_that_ended_too_soon(state):
    rng, trials = np.random.default_rng(4), 50_000
    line = dict(zip(NAMES, map(stats.gamma, (4, 3, 2, 1.5))))

    def left_after(name, elapsed):
        whole = line[name].rvs(3 * trials if elapsed else trials, rng)
        return whole[whole > elapsed][:trials] - elapsed

    a, b = state
    a_ends = {1: 0, 2: 2 - 0.7, 3: left_after("a_start_wait", 0.7) + 2}[a]
    b_arrives = {1: -1.9, 2: 0, 3: left_after("b_lead_time", 1.9)}.get(b)
    if b == 4:
        b_arrives = left_after("b_start_wait", 1.9) + left_after("b_lead_time", 0)
    free = (b_arrives if a == 1 else np.maximum(a_ends, b_arrives)) + 3
    time = release_time_in_state(
        state=state, ratio=0.8, a_elapsed=0.7, b_elapsed=1.9, **RUNS, **line
    )
    share, margin = mean_and_margin(time + left_after("lead_time", 0) <= free)
    assert share == pytest.approx(0.8, abs=margin)


@pytest.mark.parametrize("elapsed", [1e-3, 4, 600])
@pytest.mark.parametrize("ratio", [0.05, 0.95])
def test_an_exponential_time_has_no_memory(elapsed, ratio):
    time = release_time_in_state(
        state=(1, 3),
        ratio=ratio,
        lead_time=0,
        b_lead_time=stats.expon(),
        b_run_time=0,
        b_elapsed=elapsed,
    )
    assert time == pytest.approx(-np.log(ratio), abs=1e-5)


@pytest.mark.parametrize(("elapsed", "low", "high"), [(1, 1, 9), (3, 0, 7), (8, 0, 2)])
def test_what_remains_of_a_uniform_time_is_uniform(elapsed, low, high):
    left, exact = Remaining(stats.uniform(2, 8), elapsed), stats.uniform(low, high - low)
    x = np.linspace(-1, 10, 12)
    assert left.support().tolist() == [low, high]
    assert left.cdf(x) == pytest.approx(exact.cdf(x))
    assert left.sf(x) == pytest.approx(exact.sf(x))
    assert left.ppf(np.array(0.2)) == pytest.approx(exact.ppf(0.2))


def test_a_tail_that_is_only_rounding_noise_is_refused():
    class Noisy(stats.rv_continuous):
        def _cdf(self, x):
            return 1 - np.exp(-x)

    line = UNIFORM | dict(b_lead_time=Noisy(a=0)())
    with pytest.raises(ConvergenceError, match="too imprecise"):
        release_time_in_state(state=(1, 3), ratio=0.9, b_elapsed=33, **line)


def test_a_run_may_be_just_ending():
    time = release_time_in_state(state=(1, 1), ratio=0.5, b_elapsed=3, **UNIFORM)
    assert time == pytest.approx(-2, abs=1e-5)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        *((dict(ratio=x), "strictly between 0 and 1") for x in (0, 1, -0.1, 90)),
        (dict(ratio=np.nan), "ratio must be a finite number"),
        (dict(ratio="0.9"), "ratio must be a finite number"),
        (dict(a_left=-0.5), "a_left must not be negative"),
        (dict(b_left=np.inf), "b_left must be a finite number"),
        (dict(lead_time=stats.poisson(3)), "lead_time is discrete"),
        (dict(lead_time=stats.expon), "not frozen"),
        (dict(lead_time=stats.norm(0, -1)), "valid parameters"),
        (dict(lead_time=stats.norm([0, 1])), "single number"),
        (dict(b_wait=stats.expon()), "b_wait must be a list"),
        (dict(a_wait=["soon"]), "each item of a_wait"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(InputError, match=message):
        release_time(**dict(ratio=0.9, lead_time=stats.expon(), b_left=3) | change)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (dict(state=(1, 2)), "nothing to wait for"),
        (dict(state=(2, 1)), "cannot start before"),
        (dict(state=(3, 1)), "cannot start before"),
        *((dict(state=x), "must be a pair") for x in ((4, 1), (1, 0), 23, "23", (1, 1, 1))),
        (dict(state=(2, 2), a_elapsed=2.1), "a_run_time is over"),
        (dict(state=(1, 1), b_elapsed=3.1), "b_run_time is over"),
        (dict(state=(1, 3), b_elapsed=3), "b_lead_time is over"),
        (dict(state=(1, 3), b_elapsed=-1), "must not be negative"),
        (dict(state=(1, 4), b_start_wait=None), "b_start_wait is needed"),
        (dict(state=(2, 2), a_run_time=None), "a_run_time is needed"),
    ],
)
def test_impossible_states(change, message):
    with pytest.raises(InputError, match=message):
        release_time_in_state(ratio=0.9, **UNIFORM | change)


@pytest.mark.parametrize("change", [{"lead_time": -3}, {"a_wait": [1, -1]}, {"b_wait": [-5]}])
def test_a_known_time_cannot_be_negative(change):
    line = dict(ratio=0.9, lead_time=1, b_left=3)
    with pytest.raises(InputError, match=f"{next(iter(change))} must not be negative"):
        release_time(**line | change)


@pytest.mark.parametrize("name", ["lead_time", "a_start_wait", "b_start_wait", "b_lead_time"])
def test_nor_can_a_known_time_of_a_state(name):
    times = dict(lead_time=1, a_start_wait=1, b_start_wait=1, b_lead_time=5)
    line = dict(ratio=0.9, a_run_time=2, b_run_time=3) | times
    assert release_time_in_state(state=iter([3, 4]), **line) == pytest.approx(1 + 5 + 3 - 1)
    with pytest.raises(InputError, match=f"{name} must not be negative"):
        release_time_in_state(state=(3, 4), **line | {name: -1})
