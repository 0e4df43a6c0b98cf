"""Section 4.2: when to ask for raw parts, for one lot, a chain of lots and three echelons.

Parts that are requested for the time d arrive at d + Y. The bottleneck wants them at time 0.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike
from tabulate import tabulate

from lotsched.arguments import in_order, number, numbers, positive
from lotsched.errors import InputError
from lotsched.labels import aligned, is_labelled
from lotsched.probability.lateness import DeliveryTime, check_distribution, is_normal
from lotsched.probability.random_times import Precision, RandomTime, random_time
from lotsched.products import Array


@dataclass(frozen=True)
class Delivery:
    """When to ask for raw parts, and what follows. Each field is a number, or one per lot.

    Attributes:
        offset: d, the time for which to request the parts. Negative is early.
        cost: C(d), the expected cost of the lot's earliness and lateness.
        expected_delay: the time that the machine waits for the parts, on average.
        expected_earliness: the time that the parts wait for the machine, on average.
    """

    offset: Any
    cost: Any
    expected_delay: Any
    expected_earliness: Any

    def __str__(self) -> str:
        rows = np.column_stack([np.ravel(column) for column in vars(self).values()])
        header = [name.replace("_", " ") for name in vars(self)]
        more = f"\n... and {len(rows) - 20} more lots" if len(rows) > 20 else ""
        return tabulate(rows[:20], header, floatfmt=".5g") + more


def delivery_time(
    *,
    lateness_cost: ArrayLike,
    earliness_cost: ArrayLike,
    distribution: Any = None,
    observed_delays: ArrayLike | None = None,
) -> Delivery:
    """The newsboy time of section 4.2.1, F(-d) = lateness / (lateness + earliness), and its cost.

    Give either a distribution or observed delays. For many lots at once, pass arrays as the
    costs, or as the parameters of `scipy.stats.norm`. Series and mappings are matched with one
    another by their labels, and the results follow the order of the first.

    Args:
        lateness_cost: lambda, the value of the machine's time, per unit of time.
        earliness_cost: h-bar r T, the cost of holding the lot's raw parts, per unit of time.
        distribution: F, of the actual less the requested time of delivery. It may be any
            continuous `scipy.stats` distribution with a finite mean, which need not be zero.
        observed_delays: past values of that difference, negative where parts came early.

    Returns:
        The best offset, with its expected cost, delay and earliness.

    Raises:
        InputError: if a cost is not positive, the arguments differ in their lots or labels, the
            distribution is unfit, or not exactly one of `distribution` and `observed_delays` is
            given.
        ConvergenceError: if the distribution function is too rough to integrate.

    Example:
        >>> from scipy.stats import norm
        >>> best = delivery_time(lateness_cost=100, earliness_cost=10, distribution=norm(0, 2))
        >>> round(best.offset, 2), round(best.cost, 2)
        (-2.67, 35.99)
        >>> delays = [-1, 0, 0, 2, 5]
        >>> print(delivery_time(lateness_cost=3, earliness_cost=1, observed_delays=delays))
          offset    cost    expected delay    expected earliness
        --------  ------  ----------------  --------------------
              -2     3.2               0.6                   1.4
    """
    if (distribution is None) == (observed_delays is None):
        raise InputError("give either a distribution or observed_delays")
    lateness_cost, earliness_cost, distribution = _by_lot(
        lateness_cost, earliness_cost, distribution
    )
    late = positive("lateness_cost", lateness_cost)
    early = positive("earliness_cost", earliness_cost)
    delays = _Sample(observed_delays) if distribution is None else DeliveryTime(distribution)
    shapes = late.shape, early.shape, np.shape(delays.offset(1, 1))
    try:
        np.broadcast_shapes(*shapes)
    except ValueError:
        raise InputError(f"the arguments differ in their numbers of lots: {shapes}") from None
    offset = delays.offset(early, late)
    if not np.isfinite(offset).all():
        raise InputError("the costs are too far apart for the tail of this distribution")
    return _priced(late, early, offset, delays.delay(offset), delays.earliness(offset))


def _by_lot(lateness_cost: Any, earliness_cost: Any, distribution: Any) -> tuple[Any, Any, Any]:
    """The arguments with their lots in one order, the parameters of a normal delay included."""
    given = {"lateness_cost": lateness_cost, "earliness_cost": earliness_cost}
    parameters = {}
    if distribution is not None and is_normal(distribution):
        parameters = dict(zip(("loc", "scale"), distribution.args)) | distribution.kwds
    given |= parameters
    rows = {tuple(x.index) for x in given.values() if hasattr(x, "columns")}
    if len(rows) > 1:
        raise InputError("DataFrames of costs must have the same rows, in the same order")
    labelled = {name: x for name, x in given.items() if is_labelled(x)}
    if all(np.shape(x)[1:] == (1,) for x in labelled.values()):
        # The heading of a lone column, as in frame[["cost"]], names no lot.
        given |= {name: np.asarray(x) for name, x in labelled.items()}
    matched, _ = aligned(given)
    if any(map(is_labelled, parameters.values())):
        distribution = scipy.stats.norm(**{name: matched[name] for name in parameters})
    return matched["lateness_cost"], matched["earliness_cost"], distribution


def chain(
    *,
    lateness_cost: float,
    earliness_costs: Sequence[float],
    run_times: Sequence[float],
    distributions: Sequence[Any],
) -> Delivery:
    """Equation (4-1) for lots that run one after another, the first being due at time 0.

    Each offset is the best for its own lot, given those before it.
    """
    late = _single("lateness_cost", lateness_cost)
    given = dict(earliness_costs=earliness_costs, run_times=run_times, distributions=distributions)
    matched, _ = aligned(given)
    early, runs = (positive(name, matched[name]) for name in ("earliness_costs", "run_times"))
    distributions = in_order("distributions", matched["distributions"])
    if not (runs.size and early.shape == runs.shape == (len(distributions),)):
        raise InputError("a chain needs one earliness cost, run time and distribution for each lot")
    distributions = [_single("distributions", x) for x in distributions]
    precision = _precision([*distributions, runs.sum()])
    free, lots = random_time(0.0, precision), []
    for holding, run, distribution in zip(early, runs, distributions):
        just_in_time = free.plus(random_time(distribution, precision, -1))
        offset = just_in_time.quantile(holding / (late + holding))
        lots.append((offset, just_in_time.shortfall(offset), just_in_time.excess(offset)))
        free = free.later(random_time(distribution, precision).shifted(offset)).shifted(run)
    return _priced(late, early, *np.transpose(lots))


@dataclass(frozen=True, kw_only=True)
class Echelons:
    """Machine ij supplies machine i, which supplies the bottleneck (section 4.2.3).

    Machine i aims to deliver at `offset`, d_i. It asks for its own parts at `upstream_offset`,
    d_ij, counted from its planned start, and passes on any delay in them.
    """

    lateness_cost: float
    earliness_cost: float
    upstream_earliness_cost: float
    distribution: Any
    upstream_distribution: Any

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            object.__setattr__(self, name, _single(name, value))

    def cost(self, offset: float, upstream_offset: float) -> float:
        """The upstream cost of earliness, plus E[C_i(d_i + max(D_ij, 0))]."""
        offset = number("offset", offset)
        arrival = self._slip(number("upstream_offset", upstream_offset)).plus(self._errors[0])
        waiting = DeliveryTime(self.upstream_distribution).earliness(upstream_offset)
        return float(
            self.upstream_earliness_cost * waiting
            + self.earliness_cost * arrival.shortfall(-offset)
            + self.lateness_cost * arrival.excess(-offset)
        )

    def printed_rule(self, offset: float) -> float:
        """The thesis's d_ij: a newsboy time with C_i'(d_i) as the cost of lateness."""
        total = self.lateness_cost + self.earliness_cost
        marginal = self.lateness_cost - total * self.distribution.cdf(-number("offset", offset))
        if marginal <= 1e-12 * total:
            raise InputError("the printed rule needs an offset later than the newsboy time")
        upstream = DeliveryTime(self.upstream_distribution)
        return float(upstream.offset(self.upstream_earliness_cost, marginal))

    def optimum(self) -> tuple[float, float]:
        """A pair (d_i, d_ij) of least cost. If ij is then always late, only their sum matters."""
        late, early = self.lateness_cost, self.earliness_cost
        upstream = self.upstream_earliness_cost
        if upstream >= early:
            raise InputError(
                "parts cost no less to hold upstream than at the bottleneck, so they should never "
                "wait upstream: treat both stages as one delivery"
            )
        offset = float(DeliveryTime(self.distribution).offset(early - upstream, late + upstream))

        def too_safe(upstream_offset: float) -> float:
            on_time = self._slip(upstream_offset).cdf_of_sum(self._errors[0], -offset)
            return float(on_time - late / (late + early))

        # At the first end, late parts are too rare to use up the margin that d_i leaves. At the
        # second, they alone make the lot late more often than it should be.
        margin, risk = upstream / (late + early), early / (late + early)
        earliest = -self.upstream_distribution.isf(margin / 2)
        room = max(-offset - self.distribution.isf(np.sqrt(risk)), 0)
        latest = -self.upstream_distribution.isf(np.sqrt(risk)) + 2 * room
        root = scipy.optimize.brentq(too_safe, earliest, latest, xtol=1e-9 * (latest - earliest))
        return offset, float(root)

    @cached_property
    def _errors(self) -> list[RandomTime]:
        both = self.distribution, self.upstream_distribution
        return [random_time(x, _precision(both)) for x in both]

    def _slip(self, upstream_offset: float) -> RandomTime:
        arrival = self._errors[1].shifted(upstream_offset)
        return arrival.later(random_time(0.0, arrival.precision))


class _Sample:
    """Observed delays as a distribution, with the methods of a DeliveryTime."""

    def __init__(self, observed: Any) -> None:
        values = numbers("observed_delays", observed)
        if values.ndim != 1 or not values.size:
            raise InputError("observed_delays must be a list of at least one number")
        self.values = np.sort(values)

    def offset(self, earliness_cost: Any, lateness_cost: Any) -> Array:
        ratio = lateness_cost / (lateness_cost + earliness_cost)
        return -np.quantile(self.values, ratio, method="inverted_cdf")

    def delay(self, offset: Array) -> Array:
        return _mean_shortfall(-self.values[::-1], offset)

    def earliness(self, offset: Array) -> Array:
        return _mean_shortfall(self.values, -offset)


def _mean_shortfall(rising: Array, x: Array) -> Array:
    """The mean of max(x - value, 0), which is linear in x between two values."""
    areas = np.cumsum(np.diff(rising, prepend=rising[0]) * np.arange(rising.size))
    return np.interp(x, rising, areas) / rising.size


def _single(name: str, value: Any) -> Any:
    """A checked cost or distribution, where an array of several has no meaning."""
    if name.endswith("cost"):
        checked = positive(name, value)
        dimensions = np.ndim(checked)
    else:
        checked = check_distribution(value, name)
        dimensions = np.ndim(checked.mean())
    if dimensions > 0:
        raise InputError(f"{name} must not hold an array")
    return checked


def _priced(late: Array, early: Array, offset: Array, delay: Array, earliness: Array) -> Delivery:
    # Adding zero turns -0.0 into 0.0.
    fields = offset + 0.0, late * delay + early * earliness, delay, earliness
    return Delivery(*(x if np.ndim(x) else float(x) for x in fields))


def _precision(times: Sequence[Any]) -> Precision:
    # Finer than a quantile needs, because expected costs also feel the far tails.
    return Precision.suiting(times, rare=1e-3, relative=1e-8)
