"""A random delivery time: when to ask for it, and how late or early it then is on average.

Parts that are needed at time 0 and requested for the offset d arrive at d + Y.
"""

from collections.abc import Callable
from functools import cache, cached_property
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from lotsched.errors import ConvergenceError, InputError
from lotsched.probability.frozen import Frozen
from lotsched.products import Array

Curve = Callable[[Array], Array]


@cache
def _lobatto_rule() -> tuple[Array, Array]:
    """Nodes and weights on [0, 1]. With both ends sampled, no steep fall near one is overlooked."""
    nodes = np.r_[0, (1 + scipy.special.roots_jacobi(6, 1, 1)[0]) / 2, 1]
    return nodes, 1 / (56 * scipy.special.eval_sh_legendre(7, nodes) ** 2)


def check_distribution(
    distribution: Any, name: str = "distribution", *, needs_mean: bool = True
) -> Any:
    """Return a frozen continuous distribution with a finite mean, or say what is wrong with it.

    A histogram and SciPy's newer objects, such as a Mixture, get the methods of a frozen one.
    """
    if isinstance(distribution, scipy.stats.rv_histogram):
        distribution = distribution()
    family = getattr(distribution, "dist", distribution)
    if isinstance(distribution, scipy.stats.rv_continuous | type):
        raise InputError(f"{name} is not frozen: give its parameters, as in scipy.stats.norm(0, 2)")
    if _is_discrete(family):
        raise InputError(f"{name} is discrete, but must be continuous")
    if hasattr(distribution, "iccdf"):
        distribution = Frozen(distribution)
    elif not isinstance(family, scipy.stats.rv_continuous | Frozen):
        kind = type(distribution).__name__
        raise InputError(f"{name} must be a frozen continuous scipy.stats distribution, not {kind}")
    with np.errstate(all="ignore"):
        try:
            quartile = distribution.ppf(0.25)
        except (TypeError, ValueError):
            quartile = np.nan
        if not np.isfinite(quartile).all():
            raise InputError(f"{name} has invalid parameters, such as a scale that is not positive")
        if np.ndim(quartile) and not is_normal(distribution):
            raise InputError(
                f"{name} has arrays as parameters, which only scipy.stats.norm may have"
            )
        if needs_mean and not np.isfinite(distribution.mean()).all():
            raise InputError(f"{name} has no finite mean")
    return distribution


def _is_discrete(family: Any) -> bool:
    # SciPy does not export the base class of its newer discrete distributions.
    ancestors = [ancestor.__name__ for ancestor in type(family).__mro__]
    return isinstance(family, scipy.stats.rv_discrete) or "DiscreteDistribution" in ancestors


def is_normal(distribution: Any) -> bool:
    return isinstance(getattr(distribution, "dist", None), type(scipy.stats.norm))


def normal_density(z: Array) -> Array:
    return np.exp(-z * z / 2) / np.sqrt(2 * np.pi)


def normal_loss(z: ArrayLike) -> Array:
    """E[max(Z - z, 0)] for a standard normal Z."""
    distance = np.minimum(np.abs(z), 40)  # further out, the tail underflows to zero
    tail = normal_density(distance) - distance * scipy.special.ndtr(-distance)
    return np.maximum(tail, 0) - np.minimum(z, 0)


def normal_offset(early: Array, late: Array) -> Array:
    """The best offset for a standard normal Y, at these costs of earliness and lateness."""
    # Invert the smaller tail: a probability near one has lost its digits.
    return np.sign(late - early) * scipy.special.ndtri(np.minimum(early, late) / (early + late))


class DeliveryTime:
    """The random part Y of a delivery time. Methods take arrays; keep the object for speed.

    Example:
        >>> delivery = DeliveryTime(scipy.stats.uniform(0, 4))
        >>> d = delivery.offset(earliness_cost=1, lateness_cost=3)
        >>> [round(float(x), 6) for x in (d, delivery.delay(d), delivery.earliness(d))]
        [-3.0, 0.125, 1.125]
    """

    def __init__(self, distribution: Any, name: str = "distribution") -> None:
        self.distribution = check_distribution(distribution, name)
        self.normal = is_normal(self.distribution)

    def offset(self, earliness_cost: ArrayLike, lateness_cost: ArrayLike) -> Array:
        """d with F(-d) = lateness / (lateness + earliness), for costs per unit of time.

        If one cost is zero, -d is an end of Y's range, which may be infinite.
        """
        early, late = np.asarray(earliness_cost, float), np.asarray(lateness_cost, float)
        total = early + late
        if not np.all((early >= 0) & (late >= 0) & (total > 0) & np.isfinite(total)):
            raise InputError(
                "the costs of earliness and lateness must be finite, not negative and not both zero"
            )
        if self.normal:
            mean, sd = self._moments
            return sd * normal_offset(early, late) - mean
        tail = np.minimum(early, late) / total
        return -np.where(early < late, self.distribution.isf(tail), self.distribution.ppf(tail))

    def delay(self, offset: ArrayLike) -> Array:
        """tau(d) = E[max(d + Y, 0)], the expected time that the machine waits."""
        return self._excess(-np.asarray(offset, float), 1)

    def earliness(self, offset: ArrayLike) -> Array:
        """epsilon(d) = E[max(-d - Y, 0)], the expected time that the parts wait."""
        return self._excess(-np.asarray(offset, float), -1)

    @property
    def knots(self) -> Array:
        """Rising values of Y, with F smooth between them and at most 1e-8 of chance beyond."""
        upper, lower = self._tails
        return np.union1d(-lower.knots, upper.knots)

    def _excess(self, y: Array, sign: int) -> Array:
        """E[max(sign (Y - y), 0)]."""
        if self.normal:
            mean, sd = self._moments
            return sd * normal_loss(sign * (y - mean) / sd)
        # Integrate the tail that y lies in. The two expectations differ by E[Y] - y.
        upper, lower = self._tails
        median = upper.knots[0]
        mean = median + upper.areas[0] - lower.areas[0]
        above = y >= median
        tail = np.empty(y.shape)
        tail[above] = upper.area(y[above])
        tail[~above] = lower.area(-y[~above])
        in_wanted_tail = above if sign > 0 else ~above
        return tail + np.where(in_wanted_tail, 0, sign * (mean - y))

    @cached_property
    def _moments(self) -> tuple[Array, Array]:
        return self.distribution.mean(), self.distribution.std()

    @cached_property
    def _tails(self) -> tuple["_Tail", "_Tail"]:
        Y = self.distribution
        median, (low, high) = float(Y.median()), Y.support()
        chances = np.r_[0.4, 0.3, 0.2, np.logspace(-1, -8, 15)]
        upper = _Tail(Y.sf, Y.pdf, np.r_[median, Y.isf(chances)], high)
        # The lower tail of Y is the upper tail of -Y.
        mirrored = -np.r_[median, Y.ppf(chances)]
        lower = _Tail(lambda y: Y.cdf(-y), lambda y: Y.pdf(-y), mirrored, -low)
        return upper, lower


class _Tail:
    """The area under a survival function to the right of any point beyond the median."""

    def __init__(self, survival: Curve, density: Curve, quantiles: Array, end: float) -> None:
        self.survival, self.density, self.end = survival, density, end
        if np.isfinite(end):
            approach = end - (end - quantiles[0]) * 0.5 ** np.arange(1, 50)
            quantiles = np.r_[quantiles, approach, end]
        self.knots = self._refine(np.unique(np.clip(quantiles, quantiles[0], end)))
        panels = self._panel(self.knots[:-1], self.knots[1:])
        pieces = np.r_[panels, self._far(self.knots[-1:])]
        self.areas = np.cumsum(pieces[::-1])[::-1]

    def area(self, y: Array) -> Array:
        near = y < self.knots[-1]
        following = np.searchsorted(self.knots, y[near], side="right")
        area = np.empty(y.shape)
        area[near] = self._panel(y[near], self.knots[following]) + self.areas[following]
        area[~near] = self._far(y[~near])
        return area

    def _panel(self, left: Array, right: Array) -> Array:
        if not left.size:
            return left
        nodes, weights = _lobatto_rule()
        with np.errstate(all="ignore"):
            heights = self.survival(left[:, None] + np.outer(right - left, nodes))
        return heights @ weights * (right - left)

    def _refine(self, knots: Array) -> Array:
        """Split panels until the rule is accurate on each, which isolates kinks and peaks."""
        left, right = knots[:-1], knots[1:]
        rounding = 1e-15 * (np.abs(left) + np.abs(right))
        tolerance = 1e-11 * self._panel(left, right) + rounding
        while left.size:
            cut = left + 0.45 * (right - left)  # off centre, or symmetric errors would cancel
            panels = self._panel(np.r_[left, left, cut], np.r_[right, cut, right])
            whole, first, second = panels.reshape(3, -1)
            if left.size > 50_000 or not np.isfinite(panels).all():
                raise ConvergenceError("the distribution function is too rough to integrate")
            rough = np.abs(first + second - whole) > tolerance
            knots = np.r_[knots, cut]
            left, right = np.r_[left[rough], cut[rough]], np.r_[cut[rough], right[rough]]
            tolerance = np.tile(tolerance[rough], 2)
        return np.unique(knots)

    def _far(self, y: Array) -> Array:
        """Integrate u f(y + u) by the exp-sinh rule. Out here, 1 - F may be all rounding error."""
        area = np.zeros(y.shape)
        inside = y < self.end
        if inside.any():
            t = np.arange(-4, 6, 1 / 16)
            steps = np.exp(np.pi / 2 * np.sinh(t))
            y, probe = y[inside], (y[inside] - self.knots[0]) / 1000
            with np.errstate(all="ignore"):
                fall = np.log(self.density(y) / self.density(y + probe))
                decay_length = probe / np.abs(fall)
                u = np.outer(np.fmin(decay_length, 1000 * probe), steps)
                terms = np.nan_to_num(self.density(y[:, None] + u) * u * u, posinf=0)
            area[inside] = terms @ (np.pi / 2 * np.cosh(t) / 16)
        return area
