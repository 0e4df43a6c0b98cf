"""The confidence interval of a mean."""

from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from lotsched.errors import InputError


def half_width(values: ArrayLike, confidence: float = 0.95) -> Any:
    """Half the width of Student's t interval for the mean of independent values.

    Args:
        values: The observations, along axis 0.
        confidence: The probability that the interval covers the true mean.

    Returns:
        A float for a list of numbers, and otherwise an array with one value for each column.

    Raises:
        InputError: If there are fewer than two observations, or the confidence is not in (0, 1).
    """
    sample = np.asarray(values, dtype=float)
    if sample.ndim == 0 or len(sample) < 2:
        raise InputError("a confidence interval needs at least two values")
    if not 0 < confidence < 1:
        raise InputError(f"confidence must lie between 0 and 1, not {confidence!r}")
    quantile = scipy.special.stdtrit(len(sample) - 1, (1 + confidence) / 2)
    half = quantile * sample.std(axis=0, ddof=1) / np.sqrt(len(sample))
    return float(half) if sample.ndim == 1 else half
