"""Whether a change of variables reaches given points. A proof under it covers no others."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp

STARTS, STEPS, TOLERANCE = (0.0, 3.0, -3.0), 60, 1e-7


def first_missed(
    change: Mapping[sp.Symbol, sp.Expr], points: Sequence[dict[sp.Symbol, float]]
) -> dict[sp.Symbol, float] | None:
    """A point that no admissible values of the new variables give, if there is one."""
    old = [x for x in change if x in points[0]]
    if not old:
        return None
    used = set().union(*(change[x].free_symbols for x in old))
    new = sorted((x for x in used if x in change or x not in points[0]), key=str)
    kept = sorted(used - set(new), key=str)
    function = sp.lambdify([*new, *kept], [change[x] for x in old], ["scipy", "numpy"])
    given = [np.array([point[x] for point in points]) for x in kept]
    wanted = np.array([[point[x] for x in old] for point in points], dtype=float)

    def error(free: Any) -> Any:
        values = function(*map(_admissible, new, free.T), *given)
        values = np.stack(np.broadcast_arrays(*values, wanted[:, 0])[:-1], axis=-1)
        # Near zero this is the plain difference, and further out that of the logarithms.
        return np.arcsinh(values / TOLERANCE**0.5) - np.arcsinh(wanted / TOLERANCE**0.5)

    missed = np.ones(len(points), dtype=bool)
    with np.errstate(all="ignore"):
        for start in STARTS:
            missed &= ~_solvable(error, np.full((len(points), len(new)), start))
            if not missed.any():
                return None
    return points[int(missed.argmax())]


def _admissible(symbol: sp.Symbol, free: Any) -> Any:
    """Maps every real number to one of the symbol's sign."""
    if symbol.is_nonnegative:
        return np.exp(free)
    if symbol.is_nonpositive:
        return -np.exp(free)
    return np.sinh(free)


def _solvable(error: Callable[[Any], Any], free: Any) -> Any:
    """Where the damped Gauss-Newton method, run on all points at once, finds a root."""
    reach = np.full((len(free), 1), 2.0)
    now = error(free)
    for _ in range(STEPS * bool(free.size)):
        if (abs(now) < TOLERANCE).all():
            break
        slopes = [(error(free + 1e-7 * unit) - now) / 1e-7 for unit in np.eye(free.shape[1])]
        inverse = np.linalg.pinv(np.nan_to_num(np.stack(slopes, axis=-1), posinf=0, neginf=0))
        step = -np.einsum("pij,pj->pi", inverse, np.nan_to_num(now))
        step *= np.minimum(1, reach / abs(step).max(axis=1, keepdims=True))
        after = error(free + step)
        better = (after**2).sum(axis=1, keepdims=True) < (now**2).sum(axis=1, keepdims=True)
        free, now = np.where(better, free + step, free), np.where(better, after, now)
        reach = np.where(better, np.minimum(2 * reach, 2), reach / 4)
    return (abs(now) < TOLERANCE).all(axis=1)
