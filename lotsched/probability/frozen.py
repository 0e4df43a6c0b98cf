"""SciPy's newer distributions, such as Normal, Mixture and their transforms, as frozen ones."""

from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from lotsched.products import Array


def _is_truncated(new: Any) -> bool:
    """Whether it is truncated, and at most shifted and scaled since. SciPy hides these classes."""
    kind = type(new).__name__
    if kind == "ShiftedScaledDistribution":
        return _is_truncated(getattr(new, "_dist", None))
    return kind == "TruncatedDistribution"


class Frozen:
    """A newer continuous distribution under the older names of its methods."""

    def __init__(self, new: Any) -> None:
        self.new = new
        self.pdf, self.ppf, self.isf = new.pdf, new.icdf, new.iccdf
        self.median, self.support = new.median, new.support

    def cdf(self, x: Any) -> Array:
        return self._mended(self._chance(self.new.cdf, x), x, at_ends=(0.0, 1.0))

    def sf(self, x: Any) -> Array:
        return self._mended(self._chance(self.new.ccdf, x), x, at_ends=(1.0, 0.0))

    # SciPy may integrate for a moment, and then finds a finite number where there is none.
    def mean(self) -> float:
        return np.inf if self._moment_diverges(1) else self.new.mean()

    def std(self) -> float:
        return np.inf if self._moment_diverges(2) else self.new.standard_deviation()

    def rvs(self, size: Any = (), random_state: Any = None) -> Array:
        return self.new.sample(size, rng=random_state)

    @cached_property
    def _spread(self) -> float:
        return self.isf(0.25) - self.ppf(0.25)

    def _chance(self, function: Any, x: Any) -> Array:
        with np.errstate(all="ignore"):
            # By default a truncated distribution integrates its density, slowly near its ends.
            if _is_truncated(self.new):
                with suppress(IndexError):  # SciPy 1.17 raises it for some of make_distribution
                    return function(x, method="logexp")
            return function(x)

    def _mended(self, chance: Array, x: Any, at_ends: tuple[float, float]) -> Array:
        """SciPy's quadrature gives NaN within rounding of an end. Take the end's value there."""
        if not np.isnan(chance).any():
            return chance
        for end, value in zip(self.support(), at_ends):
            at_end = np.isclose(x, end, rtol=1e-14, atol=1e-12 * self._spread)
            chance = np.where(np.isnan(chance) & at_end, value, chance)
        return chance

    def _moment_diverges(self, order: int) -> bool:
        """Whether each tenfold of distance adds as much to the moment, far out in a tail."""
        distances = np.array([1e20, 1e40])
        for direction in (-1, 1):
            with np.errstate(all="ignore"):
                density = self.pdf(self.median() + direction * self._spread * distances)
            near, far = density * distances ** (order + 1)
            if far > near / 2:
                return True
        return False
