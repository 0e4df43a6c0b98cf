"""Sums and maxima of independent random times, without sampling.

A time is held as its distribution function: one polynomial per panel, the panels being split
until they fit. No density is asked for, so one that is infinite somewhere does no harm. The
fit is relative in the lower tail only; for a rare upper tail, work with the negated times.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy
from numpy.polynomial import chebyshev, legendre, polynomial
from numpy.typing import NDArray

from lotsched.errors import ConvergenceError
from lotsched.products import Array

DEGREE = 8
NODES = chebyshev.chebpts2(DEGREE + 1)
TO_POWERS = np.linalg.inv(polynomial.polyvander(NODES, DEGREE))
TO_HIGHEST_TERMS = np.linalg.inv(chebyshev.chebvander(NODES, DEGREE))[-2:]
GAUSS_NODES, GAUSS_WEIGHTS = legendre.leggauss(6)
MOST_PANELS = 20_000
ROUNDING = 8 * np.finfo(float).eps


@dataclass(frozen=True)
class Precision:
    """How closely a distribution function is followed.

    Attributes:
        relative: the error allowed in a probability, as a share of it.
        rare: the smallest probability that matters.
        time: two times closer than this need not be told apart.
    """

    relative: float
    rare: float
    time: float

    @classmethod
    def suiting(cls, times: Iterable[Any], rare: float, relative: float = 1e-6) -> "Precision":
        """A precision for combining these distributions and numbers."""
        quartiles = np.array([_quartiles(time) for time in times])
        spread, size = np.ptp(quartiles, axis=1).max(), np.abs(quartiles[:, 1]).sum()
        return cls(relative, rare, max(relative * spread / 10, ROUNDING * size, 1e-300))

    def negligible(self, probability: Array) -> NDArray[np.bool_]:
        """Whether the tail beyond a point with this distribution function may be cut off."""
        return np.minimum(probability / self.rare, 1 - probability) <= self.relative / 100


@dataclass(frozen=True)
class RandomTime:
    """A distribution function. Each panel between two breaks is scaled to [-1, 1]."""

    breaks: Array
    coefficients: Array
    precision: Precision

    def cdf(self, x: Any) -> Array:
        return self._evaluate(np.asarray(x, dtype=float), 0.0)

    def quantile(self, probability: float) -> float:
        return _invert(self.cdf, self.breaks, probability, self.precision)

    def shortfall(self, x: float) -> float:
        """E[max(x - X, 0)]."""
        return self._area(np.minimum(np.append(self.breaks, x), x), self.cdf)

    def excess(self, x: float) -> float:
        """E[max(X - x, 0)]."""
        return self._area(np.maximum(np.append(x, self.breaks), x), lambda t: 1 - self.cdf(t))

    def shifted(self, by: float) -> "RandomTime":
        return replace(self, breaks=self.breaks + by)

    def plus(self, other: "RandomTime") -> "RandomTime":
        seeds = self._seeds_of_sum(other)
        return _fit(lambda t: self.cdf_of_sum(other, t), seeds, self.precision)

    def later(self, other: "RandomTime") -> "RandomTime":
        seeds = np.append(self.breaks, other.breaks)
        return _fit(lambda t: self.cdf(t) * other.cdf(t), seeds, self.precision)

    def earlier(self, other: "RandomTime") -> "RandomTime":
        seeds = np.append(self.breaks, other.breaks)
        return _fit(lambda t: self.cdf(t) + other.cdf(t) * (1 - self.cdf(t)), seeds, self.precision)

    def quantile_of_sum(self, other: "RandomTime", probability: float) -> float:
        """The same as plus(other).quantile(probability), without fitting the sum."""
        seeds = self._seeds_of_sum(other)
        return _invert(lambda t: self.cdf_of_sum(other, t), seeds, probability, self.precision)

    def cdf_of_sum(self, other: "RandomTime", totals: Any) -> Array:
        """The integral of F_other(total - x) dF_self(x), split wherever either has a break."""
        t = np.ravel(totals)
        # Batches small enough for the processor's cache.
        batch = 1 + 8000 // (len(self.breaks) + len(other.breaks))
        parts = [self._convolve(other, t[i : i + batch]) for i in range(0, len(t), batch)]
        return np.concatenate(parts).reshape(np.shape(totals))

    def _convolve(self, other: "RandomTime", t: Array) -> Array:
        mirrored = np.clip(t[:, None] - other.breaks, self.breaks[0], self.breaks[-1])
        own = np.clip(self.breaks, mirrored[:, -1:], mirrored[:, :1])
        edges = np.sort(np.hstack([own, mirrored]))
        row, column = np.nonzero(np.diff(edges))
        left = edges[row, column]
        half = (edges[row, column + 1] - left) / 2
        steps = (1 + GAUSS_NODES[:, None]) * half
        density = self._evaluate(left, steps, derivative=True)
        heights = other._evaluate(t[row] - left - half, half - steps)
        shares = GAUSS_WEIGHTS @ (density * heights) * half
        return self.cdf(edges[:, 0]) + np.bincount(row, shares, len(t))

    def _evaluate(self, start: Array, steps: Any, derivative: bool = False) -> Array:
        """At start + steps, in the panel of start. Kept apart, tiny steps escape rounding."""
        panel = np.searchsorted(self.breaks[1:-1], start, "right")
        half = (self.breaks[panel + 1] - self.breaks[panel]) / 2
        x = np.clip(start - self.breaks[panel] + steps, 0, 2 * half) / half - 1
        terms = self.coefficients[:, panel]
        if derivative:
            terms = terms[1:] * np.arange(1, DEGREE + 1)[:, None] / half
        value = terms[-1] * x + terms[-2]
        for term in terms[-3::-1]:
            value *= x
            value += term
        return value

    def _seeds_of_sum(self, other: "RandomTime") -> Array:
        ranks = np.linspace(0, 1, 17)

        def at_ranks(breaks: Array) -> Array:
            return np.interp(ranks, np.linspace(0, 1, len(breaks)), breaks)

        return at_ranks(self.breaks) + at_ranks(other.breaks)

    @staticmethod
    def _area(edges: Array, height: Callable[[Array], Array]) -> float:
        half = np.diff(edges) / 2
        nodes = edges[:-1] + (1 + GAUSS_NODES[:, None]) * half
        return float(GAUSS_WEIGHTS @ height(nodes) @ half)


def random_time(time: Any, precision: Precision, sign: int = 1) -> RandomTime:
    """A continuous distribution or a number as a RandomTime; negated if sign is -1."""
    if isinstance(time, float):
        ends = sign * time + np.array([-2, 2]) * precision.time
        ramp = np.zeros((DEGREE + 1, 1))
        ramp[:2] = 0.5
        return RandomTime(ends, ramp, precision)

    def cdf(x: Array) -> Array:
        with np.errstate(all="ignore"):
            return time.cdf(x) if sign > 0 else time.sf(-x)

    # Walk outward by the distribution function, since far quantiles are often unreliable.
    lower, median, upper = np.sort(sign * _quartiles(time))
    support = np.sort(sign * np.array(time.support()))
    seeds = [np.array([median])]
    for step in np.array([-1, 1]) * max(upper - lower, precision.time):
        for first in range(0, 800, 8):
            points = np.clip(median + step * 2.0 ** np.arange(first, first + 8), *support)
            beyond = np.flatnonzero(precision.negligible(cdf(points)))
            seeds.append(points[: beyond[0] + 1] if beyond.size else points)
            if beyond.size:
                break
        else:
            raise ConvergenceError("a distribution's tail is too heavy, or cannot be computed")
    return _fit(cdf, np.concatenate(seeds), precision)


def _quartiles(time: Any) -> Array:
    return np.full(3, time) if isinstance(time, float) else time.ppf(np.array([0.25, 0.5, 0.75]))


def _fit(cdf: Callable[[Array], Array], seeds: Array, precision: Precision) -> RandomTime:
    """Start with panels between the seeds, and halve those that no polynomial fits."""
    seeds = np.sort(seeds)
    margin = 2 * (precision.time + ROUNDING * np.abs(seeds))
    seeds = np.concatenate([seeds[:1] - margin[0], seeds, seeds[-1:] + margin[-1]])
    apart = np.diff(seeds) > np.append(margin, margin[-1]) / 2
    seeds = seeds[np.append(True, apart)]
    left, right = seeds[:-1], seeds[1:]
    fitted, count = [], 0
    while left.size:
        half = (right - left) / 2
        values = cdf(left + (1 + NODES[:, None]) * half)
        count += left.size
        if count > MOST_PANELS or not np.isfinite(values).all():
            raise ConvergenceError("a distribution function is too rough for the precision needed")
        error = np.abs(TO_HIGHEST_TERMS @ values).sum(axis=0)
        blur = (precision.time + ROUNDING * np.abs(left)) / half
        slope = np.abs(np.diff(values, axis=0) / np.diff(NODES)[:, None]).min(axis=0)
        allowed = precision.relative * (np.abs(values[0]) + precision.rare) + slope * blur
        fits = (error <= allowed) | (blur >= 1)
        fitted.append(np.vstack([left, right, values])[:, fits])
        left, middle, right = left[~fits], (left + half)[~fits], right[~fits]
        left, right = np.append(left, middle), np.append(middle, right)

    panels = np.hstack(fitted)
    panels = panels[:, np.argsort(panels[0])]
    values = panels[2:]
    nearest_half = np.clip(0.5, values[0], values[-1])
    matter = np.flatnonzero(~precision.negligible(nearest_half))
    # One more panel on the left, or rounding in a steep first one would pass for a tail.
    panels = panels[:, max(matter[0] - 1, 0) : matter[-1] + 1]
    left, right, values = panels[0], panels[1], panels[2:]
    return RandomTime(np.append(left, right[-1]), TO_POWERS @ values, precision)


def _invert(
    cdf: Callable[[Any], Array], seeds: Array, probability: float, precision: Precision
) -> float:
    i = np.argmax(cdf(seeds) >= probability)
    if i == 0:
        raise ConvergenceError(f"a probability of {probability} is beyond the precision")
    root = scipy.optimize.brentq(
        lambda x: cdf(x) - probability, *seeds[i - 1 : i + 1], xtol=precision.time, maxiter=2000
    )
    return float(root)
