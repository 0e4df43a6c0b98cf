"""Section 4.3: when to start a feeder's next lot, given the state of a two-feeder line."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import reduce
from numbers import Real
from typing import Any

import numpy as np
import scipy

from lotsched.arguments import nonnegative, number
from lotsched.errors import ConvergenceError, InputError
from lotsched.probability.lateness import check_distribution
from lotsched.probability.random_times import Precision, RandomTime, random_time
from lotsched.products import Array


def release_time(
    *,
    ratio: float,
    lead_time: Any,
    a_wait: Iterable[Any] = (),
    a_left: float = 0.0,
    b_wait: Iterable[Any] = (),
    b_left: float,
) -> float:
    """d* of section 4.3.1: how long from now feeder A should start its next lot.

    The bottleneck must first run the old lot of A and then a lot of B. It is free again at
    `max(sum(a_wait) + a_left, sum(b_wait)) + b_left`, and the new lot should have arrived by then
    with probability `ratio`. A negative answer means that the start is overdue.

    Random times are independent, continuous `scipy.stats` distributions; a number stands for a
    time that is known. All use one time unit. Nothing is sampled, and the answer is good to 1e-4
    of the times' spread or, far out in a heavy tail, to 1e-6 of its own size.

    Args:
        ratio: R = lambda / (lambda + holding cost of the lot per unit of time), in (0, 1).
        lead_time: F_a, the time from starting the new lot until it reaches the bottleneck.
        a_wait: the waits, one after another, before the old lot of A starts on the bottleneck.
        a_left: the time that the old lot of A still needs on the bottleneck.
        b_wait: the waits, one after another, before the lot of B reaches the bottleneck.
        b_left: the time that the lot of B still needs on the bottleneck.

    Returns:
        The time from now at which to start the lot. It is negative if the start is overdue.

    Raises:
        InputError: if the ratio is outside (0, 1), a known time is negative, or a distribution is
            not continuous or has invalid parameters.
        ConvergenceError: if a distribution cannot be computed to the accuracy that the answer
            needs.

    Example:
        >>> from scipy.stats import expon
        >>> waits = [expon(scale=1.25), expon(scale=2)]
        >>> round(release_time(ratio=0.9, lead_time=expon(), a_left=1.5, b_wait=waits, b_left=3), 3)
        3.02
    """
    ratio = number("ratio", ratio)
    if not 0 < ratio < 1:
        raise InputError(f"ratio must lie strictly between 0 and 1, not {ratio:g}")
    lead_time = _time("lead_time", lead_time)
    a_wait, b_wait = _waits("a_wait", a_wait), _waits("b_wait", b_wait)
    a_left, b_left = nonnegative("a_left", a_left), nonnegative("b_left", b_left)

    # Negating all times turns a rare upper tail into a lower one, where the fit is relative.
    sign, rare = (1, 1 - ratio) if ratio >= 0.5 else (-1, ratio)
    precision = Precision.suiting([lead_time, *a_wait, a_left, *b_wait], rare)
    b_starts = start_of_b(a_wait, a_left, b_wait, precision, sign)
    less_lead_time = random_time(lead_time, precision, -sign)
    return b_left + sign * b_starts.quantile_of_sum(less_lead_time, rare)


def start_of_b(
    a_wait: list[Any], a_left: float, b_wait: list[Any], precision: Precision, sign: int = 1
) -> RandomTime:
    """K, the time at which the lot of B starts on the bottleneck; negated if sign is -1."""

    def total(waits: list[Any]) -> RandomTime:
        times = [random_time(wait, precision, sign) for wait in waits or [0.0]]
        return reduce(RandomTime.plus, times)

    a_ends, b_arrives = total(a_wait).shifted(sign * a_left), total(b_wait)
    return a_ends.later(b_arrives) if sign > 0 else a_ends.earlier(b_arrives)


def release_time_in_state(
    *,
    state: tuple[int, int],
    ratio: float,
    lead_time: Any,
    a_run_time: float | None = None,
    b_run_time: float,
    a_elapsed: float = 0.0,
    b_elapsed: float = 0.0,
    a_start_wait: Any = None,
    b_start_wait: Any = None,
    b_lead_time: Any = None,
) -> float:
    """`release_time` for one of the nine states of section 4.3.2.

    The old lot of A has (1) finished on the bottleneck, (2) started there or (3) not started.
    The lot of B (1) has started on the bottleneck, (2) waits there, (3) has started on its feeder
    or (4) has not. A random time that is under way is conditioned on having lasted so far.
    Run times and distributions that the state does not need may be left out.

    Args:
        state: (state of A, state of B). (1, 2), (2, 1) and (3, 1) cannot occur.
        ratio: R = lambda / (lambda + holding cost of the lot per unit of time), in (0, 1).
        lead_time: F_a, the time from starting the new lot of A until it reaches the bottleneck.
        a_run_time: P_A, the time that a lot of A takes on the bottleneck.
        b_run_time: P_B, the time that a lot of B takes on the bottleneck.
        a_elapsed: t_a, the time that the old lot of A has spent in state 2 or 3.
        b_elapsed: t_b, the time that the lot of B has spent in state 1, 3 or 4.
        a_start_wait: f_a1, the whole time that the old lot of A spends in state 3.
        b_start_wait: f_b1, the whole time that the lot of B spends in state 4.
        b_lead_time: f_b, the whole time that the lot of B spends on its feeder, in state 3.

    Returns:
        The time from now at which to start the lot. It is negative if the start is overdue.

    Raises:
        InputError: if the state cannot occur, a time that it needs is missing or is already over,
            or an argument is one that `release_time` refuses.
        ConvergenceError: if a distribution cannot be computed to the accuracy that the answer
            needs.

    Example:
        >>> from scipy.stats import uniform
        >>> line = dict(ratio=0.5, lead_time=uniform(0, 4), b_lead_time=uniform(0, 3), b_run_time=3)
        >>> round(release_time_in_state(state=(1, 3), b_elapsed=1, **line), 3)
        2.0
    """
    a, b = _state(state)
    a_elapsed, b_elapsed = nonnegative("a_elapsed", a_elapsed), nonnegative("b_elapsed", b_elapsed)
    a_left = 0.0 if a == 1 else nonnegative("a_run_time", a_run_time)
    b_left = nonnegative("b_run_time", b_run_time)
    a_wait, b_wait = [], []
    if a == 2:
        a_left = _remaining("a_run_time", a_left, a_elapsed)
    elif a == 3:
        a_wait = [_remaining("a_start_wait", a_start_wait, a_elapsed)]
    if b == 1:
        b_left = _remaining("b_run_time", b_left, b_elapsed)
    elif b == 3:
        b_wait = [_remaining("b_lead_time", b_lead_time, b_elapsed)]
    elif b == 4:
        start = _remaining("b_start_wait", b_start_wait, b_elapsed)
        b_wait = [start, _time("b_lead_time", b_lead_time)]
    return release_time(
        ratio=ratio, lead_time=lead_time, a_wait=a_wait, a_left=a_left, b_wait=b_wait, b_left=b_left
    )


@dataclass(frozen=True)
class Remaining:
    """What is left of a random time X that has not ended yet: X - elapsed, given X > elapsed."""

    whole: Any
    elapsed: float

    def sf(self, x: Array) -> Array:
        return self.whole.sf(self.elapsed + np.maximum(x, 0)) / self.whole.sf(self.elapsed)

    def cdf(self, x: Array) -> Array:
        ended = self.whole.cdf(self.elapsed)
        if ended > 0.5:
            return 1 - self.sf(x)
        return (self.whole.cdf(self.elapsed + np.maximum(x, 0)) - ended) / (1 - ended)

    def ppf(self, probability: Array) -> Array:
        return self.whole.isf((1 - probability) * self.whole.sf(self.elapsed)) - self.elapsed

    def support(self) -> Array:
        return np.maximum(np.array(self.whole.support()) - self.elapsed, 0)


def _remaining(name: str, time: Any, elapsed: float) -> Any:
    time = _time(name, time)
    if isinstance(time, float):
        if elapsed <= time:
            return time - elapsed
    elif time.sf(elapsed) > 1e-280:
        left, probe = Remaining(time, elapsed), np.array([0.31, 0.73])
        # Some distributions compute their upper tail as 1 - F, which ends in rounding noise.
        if not np.allclose(left.cdf(left.ppf(probe)), probe, rtol=0, atol=1e-6):
            raise ConvergenceError(f"{name} is too imprecise beyond the elapsed time {elapsed:g}")
        return left
    raise InputError(f"impossible state: {name} is over by the elapsed time {elapsed:g}")


def _state(state: Any) -> tuple[int, int]:
    states = [(a, b) for a in (1, 2, 3) for b in (1, 2, 3, 4)]
    state = tuple(state) if np.iterable(state) else state
    if state not in states:
        raise InputError(f"state must be a pair (1 to 3, 1 to 4), not {state!r}")
    a, b = state
    if (a, b) == (1, 2):
        raise InputError("impossible state (1, 2): once A has finished, B has nothing to wait for")
    if b == 1 and a != 1:
        raise InputError(f"impossible state ({a}, 1): B cannot start before A has finished")
    return a, b


def _waits(name: str, waits: Any) -> list[Any]:
    # A loop over a mapping or a DataFrame would give its labels, and not the waits.
    if not np.iterable(waits) or isinstance(waits, Mapping) or hasattr(waits, "columns"):
        raise InputError(f"{name} must be a list of distributions, even if there is only one")
    return [_time(f"each item of {name}", wait) for wait in waits]


def _time(name: str, time: Any) -> Any:
    """A number or one continuous distribution. Quantiles need no mean, so it may have none."""
    if time is None or isinstance(time, Real):
        return nonnegative(name, time)
    if isinstance(time, Remaining):
        return time
    if not isinstance(getattr(time, "dist", None), scipy.stats.rv_continuous):
        time = check_distribution(time, name, needs_mean=False)
    with np.errstate(all="ignore"):
        median = time.ppf(0.5)
    if np.ndim(median) or not np.isfinite(median):
        raise InputError(f"{name} needs valid parameters, each a single number")
    return time
