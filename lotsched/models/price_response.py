"""Section 4.4: each product's best cycle and delivery offset at a given price of machine time.

Write d = -sigma z, and let F, S = 1 - F and psi(z) = E[max(Z - z, 0)] belong to the standardised
delivery time. With T eliminated, the Lagrangian falls with z while

    (F / S)^2 ((A / theta + s) / sigma + psi) < H theta / (sigma (h-bar r)^2)

and rises otherwise. So its local minima are where the left side crosses the right from below.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

from lotsched.errors import ConvergenceError, InputError
from lotsched.probability.lateness import (
    Curve,
    DeliveryTime,
    normal_density,
    normal_loss,
    normal_offset,
)
from lotsched.products import Array

Indices = NDArray[np.intp]
NEVER = 1e-150  # a chance below this changes no cost in floating point


class Shape:
    """A delivery time moved to mean 0 and scaled to standard deviation 1, with a table of it."""

    cdf: Curve
    sf: Curve
    pdf: Curve
    delay: Curve
    earliness: Curve
    offset: Callable[[Array, Any], Array]

    def __init__(self, distribution: Any = None) -> None:
        # The default avoids scipy.stats, whose import takes longer than most plans.
        delivery = None if distribution is None else DeliveryTime(distribution)
        if delivery is None or delivery.normal:
            self.cdf, self.sf = scipy.special.ndtr, lambda z: scipy.special.ndtr(-z)
            self.pdf, self.delay = normal_density, normal_loss
            self.earliness = lambda z: normal_loss(-z)
            self.offset, self.highest = normal_offset, np.inf
            z = np.linspace(-26, 26, 1025)
        else:
            Y = delivery.distribution
            mean, sd = Y.mean(), Y.std()
            if not np.isfinite(sd):
                raise InputError("distribution needs a finite standard deviation, to be scaled by")
            self.cdf, self.sf = lambda z: Y.cdf(mean + sd * z), lambda z: Y.sf(mean + sd * z)
            self.pdf = lambda z: sd * Y.pdf(mean + sd * z)
            self.delay = lambda z: delivery.delay(-mean - sd * z) / sd
            self.earliness = lambda z: delivery.earliness(-mean - sd * z) / sd
            self.offset = lambda early, late: (delivery.offset(early, late) + mean) / sd
            self.highest = (Y.support()[1] - mean) / sd
            knots = (delivery.knots - mean) / sd
            body = np.linspace(knots[:-1], knots[1:], 4).ravel()
            z = np.unique(np.r_[body, _outward(self.cdf, knots[0]), _outward(self.sf, knots[-1])])
        with np.errstate(all="ignore"):
            F, S, loss = self.cdf(z), self.sf(z), self.delay(z)
        kept = (np.minimum(F, S) > NEVER) & (loss > 0)
        self.z, self.loss, self.log_odds = z[kept], loss[kept], np.log(F[kept] / S[kept])
        # If the left side rises without setups, it rises with any: there is one crossing.
        rise = self.height(0.0, np.flatnonzero(np.abs(self.log_odds) < 20))
        self.one_minimum = bool(np.all(rise > np.maximum.accumulate(rise) - 1e-6))

    def height(self, setup: Array | float, row: Indices) -> Array:
        """The logarithm of the left side at rows of the table."""
        return 2 * self.log_odds[row] + np.log(setup + self.loss[row])


def _outward(tail: Curve, start: float) -> list[float]:
    """Points from start into a tail, for as long as its chance can be seen to fall."""
    points, chance = [start], tail(np.array(start))
    for z in start * (1 + np.geomspace(0.01, 1e60, 300)):
        with np.errstate(all="ignore"):
            previous, chance = chance, tail(z)
        if not NEVER < chance < previous:
            break
        points.append(z)
    return points


_normal_shape = cache(Shape)


def shape_of(distribution: Any = None) -> Shape:
    """The shape of a distribution, normal by default. Build it once and reuse it."""
    if distribution is None:
        return _normal_shape()
    return distribution if isinstance(distribution, Shape) else Shape(distribution)


@dataclass(frozen=True)
class Response:
    """T, d and tau per product, its cost per unit of time, and its share (s + tau) / T."""

    cycle_time: Array
    offset: Array
    delay: Array
    cost: Array
    time_share: Array


def respond(
    theta: ArrayLike,
    *,
    H: ArrayLike,
    A: ArrayLike,
    s: ArrayLike,
    raw: ArrayLike,
    sigma: ArrayLike,
    shape: Shape,
    z: Array | None = None,
) -> Response:
    """Minimise H T + A / T + raw epsilon(d) + theta (s + tau(d)) / T for every element.

    The arguments broadcast to any shape. `raw` is h-bar r, and H must be positive. Giving z fixes
    the offsets at -sigma z. At theta = 0, a share is infinite unless the setup has a cost.
    """
    theta, H, A, s, raw, sigma = np.broadcast_arrays(
        *(np.atleast_1d(np.asarray(x, float)) for x in (theta, H, A, s, raw, sigma))
    )
    traded = (sigma > 0) & (raw > 0)
    if z is None:
        # Free raw parts are ordered so early that they are never late, and free time the reverse.
        z = np.where(sigma > 0, shape.highest, 0.0)
        z[traded] = shape.z[0]
        i = traded & (theta > 0)
        target = np.log(H[i] / sigma[i]) + np.log(theta[i]) - 2 * np.log(raw[i])
        with np.errstate(over="ignore"):
            setup = np.minimum((A[i] / theta[i] + s[i]) / sigma[i], 1e300)
        z[i] = _best_quantile(shape, setup, target)
    delay, earliness = np.zeros((2, *z.shape))
    delay[traded] = sigma[traded] * shape.delay(z[traded])
    earliness[traded] = sigma[traded] * shape.earliness(z[traded])
    time = s + delay
    T = np.sqrt(A + theta * time) / np.sqrt(H)
    with np.errstate(divide="ignore", invalid="ignore"):
        cost = H * T + np.where(A > 0, A / T, 0) + raw * earliness
        time_share = np.where(time > 0, time / T, 0)
        offset = 0 - sigma * z  # never -0.0
    return Response(T, offset, delay, cost, time_share)


def _best_quantile(shape: Shape, setup: Array, target: Array) -> Array:
    if not setup.size:
        return setup
    if shape.one_minimum:
        return _crossing(shape, setup, target, _first_row_above(shape, setup, target))
    blocks = np.array_split(np.arange(setup.size), 1 + setup.size * shape.z.size // 2**20)
    return np.concatenate([_best_crossing(shape, setup[i], target[i]) for i in blocks])


def _first_row_above(shape: Shape, setup: Array, target: Array) -> Indices:
    """Binary search, for all products at once."""
    size = shape.z.size
    row = np.zeros(setup.size, dtype=np.intp)
    for bit in reversed(range(size.bit_length())):
        ahead = np.minimum(row + 2**bit, size)
        row = np.where(shape.height(setup, ahead - 1) < target, ahead, row)
    return row


def _best_crossing(shape: Shape, setup: Array, target: Array) -> Array:
    """Find every local minimum that the table shows, and keep each product's lowest."""
    below = shape.height(setup[:, None], np.arange(shape.z.size)) < target[:, None]
    below = np.pad(below, [(0, 0), (1, 1)], constant_values=[(0, 0), (True, False)])
    owner, row = np.nonzero(below[:, :-1] & ~below[:, 1:])
    setup, target = setup[owner], target[owner]
    z = _crossing(shape, setup, target, row)
    loss = shape.delay(z)
    # The Lagrangian less its value without deliveries, which could swamp the differences.
    longer_cycle = loss / (np.sqrt(setup + loss) + np.sqrt(setup) + NEVER)
    extra_cost = 2 * np.exp(target / 2) * longer_cycle + shape.earliness(z)
    by_owner_then_cost = np.lexsort((extra_cost, owner))
    _, first_of_each = np.unique(owner, return_index=True)
    return z[by_owner_then_cost[first_of_each]]


def _crossing(shape: Shape, setup: Array, target: Array, row: Indices) -> Array:
    """The crossing just before each row, by Newton's method with bisection as a guard."""
    last = shape.z.size - 1
    top = shape.highest if shape.highest - shape.z[last] < 1e-9 else shape.z[last]
    z = np.where(row == 0, shape.z[0], top)
    i = np.flatnonzero((row > 0) & (row <= last))
    low, high = shape.z[row[i] - 1], shape.z[row[i]]
    under = shape.height(setup[i], row[i] - 1) - target[i]
    over = shape.height(setup[i], row[i]) - target[i]
    x = low + (high - low) * under / (under - over)
    for attempt in range(100):
        with np.errstate(all="ignore"):
            F, S, time = shape.cdf(x), shape.sf(x), setup[i] + shape.delay(x)
            error = 2 * np.log(F / S) + np.log(time) - target[i]
            newton = x - error / (2 * shape.pdf(x) / (F * S) - S / time)
        low, high = np.where(error < 0, x, low), np.where(error < 0, high, x)
        inside = (low <= newton) & (newton <= high)
        z[i] = np.where(inside, newton, x)
        going = ~(np.abs(error) < 1e-7) & (high - low > 1e-14 * (1 + np.abs(x)))
        if not going.any():
            return z
        x = np.where(inside & (attempt < 8), newton, (low + high) / 2)
        i, x, low, high = i[going], x[going], low[going], high[going]
    raise ConvergenceError("the search for a delivery offset did not converge")
