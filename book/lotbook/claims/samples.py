"""What a sample of cases shows: intervals, and the cost of following a printed rule."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy
from numpy.typing import ArrayLike

from lotbook.claims.domain import ClaimError
from lotsched.probability.intervals import half_width
from lotsched.products import Array

NO_ANSWER = 1e6  # stands for an infinite loss, which JSON cannot hold


def mean_of(values: ArrayLike, spec: str = ".3g") -> str:
    """The mean of independent values with its 95% interval, in the given number format."""
    sample = np.ravel(values)
    if sample.size < 2 or not np.isfinite(sample).all():
        raise ClaimError("an interval needs two or more finite values")
    half = half_width(sample)
    mean, low, high = (f"{sample.mean() + x:z{spec}}" for x in (0, -half, half))
    return f"{mean} ({low} to {high})"


def share_of(flags: ArrayLike) -> str:
    """How many of independent cases are true, with the exact 95% interval of their share."""
    hits, size = int(np.count_nonzero(flags)), np.size(flags)
    low, high = scipy.stats.binomtest(hits, size).proportion_ci() if size else (0, 1)
    return f"{hits} of {size} ({low:.0%} to {high:.0%})"


def percent(loss: float) -> str:
    if loss >= NO_ANSWER:
        return "no usable answer"
    return f"{loss:.0%}" if loss >= 0.1 else f"{loss:.1%}"


@dataclass(frozen=True)
class Loss:
    """The cost of following a printed rule in some `cases`, and of following the right one."""

    cases: str
    printed: ArrayLike
    best: ArrayLike

    @cached_property
    def extra(self) -> Array:
        extra = np.ravel(np.divide(self.printed, self.best)) - 1
        if not (extra.size and np.all(np.asarray(self.best) > 0) and np.all(extra > -1e-4)):
            raise ClaimError("a loss needs positive costs, and the best must not be the dearer")
        return np.clip(extra, 0, NO_ANSWER)

    @property
    def one_in_ten(self) -> float:
        """The extra cost that one case in ten reaches."""
        return float(np.sort(self.extra)[::-1][(self.extra.size - 1) // 10])

    def __str__(self) -> str:
        figures = percent(self.one_in_ten)
        if self.extra.size > 1:
            median, worst = percent(float(np.median(self.extra))), percent(self.extra.max())
            figures = f"median, {median}; one case in ten, {figures}; worst, {worst}"
        return f"**Extra cost of following it:** {figures}. Measured on {self.cases.rstrip('.')}."
