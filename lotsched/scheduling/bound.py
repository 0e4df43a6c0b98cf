"""A lower bound that knows that runs block each other. Section 7.1 has the proof.

A lot with a stock triangle of base q takes a *block* s + rho q of the machine's time, and leaves a
*window* (1 - rho) q - s before its product's next setup. Let product i earn G_i(window) for each
of its windows, and charge every block of another product G_i(block). If G_i(x) / x never falls,
no schedule pays more than it earns. So each product may choose its lots alone at those prices,
and the least costs add up to a bound.

A linear program on a grid of lots only proposes the prices. The bound comes from exact minima at
those prices, so a coarse grid or a failed solver can weaken it, but cannot make it wrong.
"""

from functools import lru_cache
from typing import Any

import numpy as np

from lotsched.arguments import switch
from lotsched.files.reader import Table, read_products
from lotsched.models import cycles
from lotsched.products import Array, Products
from lotsched.scheduling.bound_prices import Plant, Prices, propose

WATCHED = 10  # only the products with the shortest windows charge for room
KEPT = 3  # of the cheapest lots of each minimum, for the next round
SETTLED = 2e-5  # a relative gain too small to pursue
BRIEF = 1e-4  # a setup time, in common cycles, that the grid cannot tell from zero


def lower_bound(
    table: Table, *, slowdown: bool = False, early_start: bool = False, blocking: bool = False
) -> float:
    """A cost per unit of time that no schedule can beat.

    Args:
        table: the products, as `read_products` takes them.
        slowdown: also cover schedules that make a product at its demand rate (section 3.1).
        early_start: also cover runs that start before their stock is used up (section 3.2).
            Without `blocking` those are always covered.
        blocking: give the stronger bound of section 7.1, which knows that one product's long run
            keeps all others waiting. It rests on a search for prices, which rounding can steer,
            so its last digits may differ between processors. It is a true bound on each.

    Returns:
        The bound, in the table's units of money and time.

    Raises:
        InputError: if the table is invalid, or a switch is neither true nor false.

    Example:
        >>> round(lower_bound("bomberger"), 2), round(lower_bound("bomberger", slowdown=True), 2)
        (31.62, 30.81)
        >>> round(lower_bound("baker"), 1), round(lower_bound("baker", blocking=True), 1)
        (78.8, 79.0)
    """
    products, slowdown = read_products(table, deliveries=False), switch("slowdown", slowdown)
    early_start, blocking = switch("early_start", early_start), switch("blocking", blocking)
    options = dict(slowdown=slowdown, early_start=early_start)
    return bound_at(products, best_prices(products, **options) if blocking else None, **options)


def best_prices(
    products: Products, *, slowdown: bool = False, early_start: bool = False
) -> Prices | None:
    """The prices that prove the highest bound, of those that a search finds."""
    H, effort = products.scaled_holding_cost, cycles.priced_setup_cost(products)
    if not (len(products) > 1 and H.any() and effort.any()):
        return None
    return _search_prices(_scaled(products).tobytes(), slowdown, early_start)


def bound_at(
    products: Products, prices: Prices | None, *, slowdown: bool = False, early_start: bool = False
) -> float:
    """The bound that these prices prove, or the classical one if that is higher."""
    classical = cycles.lower_bound(products, slowdown=slowdown)
    if prices is None:
        return classical
    proved, _ = certify(_plant(_scaled(products), slowdown, early_start), prices)
    return max(classical, float(proved * cycles.common_cycle(products).cost))


def _scaled(products: Products) -> Array:
    """H, A, s, rho and the classical lots, in units of the common cycle and its cost.

    In those units the linear program's numbers are of order one.
    """
    common = cycles.common_cycle(products)
    time, cost = common.cycle_time[0], common.cost
    H = products.scaled_holding_cost * time / cost
    A = products.setup_cost / time / cost
    s = products.setup_time / time
    effort = cycles.priced_setup_cost(products)
    ideal = np.sqrt(effort / time / cost / np.maximum(H, 1e-30)).clip(1e-3, 1e3)
    return np.array([H, A, s, products.load, ideal])[..., None]


def _plant(columns: Array, slowdown: bool, early_start: bool) -> Plant:
    """The plant, with knots from its shortest window to its longest block."""
    H, A, s, rho, ideal = columns
    longest = (s + rho * np.maximum(ideal, 1)).max()
    if slowdown:
        longest += 1 - rho.sum()  # a slowed run may take up all the slack
    shortest = np.clip(((1 - rho) * ideal - s).min(), 1e-3 * longest, longest)
    knot_count = np.clip(1000 // len(H), 10, 30)
    knots = np.geomspace(shortest / 1.5, 2 * longest, knot_count)
    return Plant(H, A, s, rho, np.append(0, knots), slowdown, early_start)


@lru_cache(maxsize=512)
def _search_prices(packed: bytes, slowdown: bool, early_start: bool) -> Prices | None:
    columns = np.frombuffer(packed).reshape(5, -1, 1)
    H, _, s, rho, ideal = columns
    window, block = (1 - rho) * ideal - s, s + rho * ideal
    if block.max() <= window.min() and not slowdown:
        return None  # every classical lot finds room
    plant = _plant(columns, slowdown, early_start)
    watched = np.argsort(window[:, 0], kind="stable")[:WATCHED]

    grid_size = 23 if len(H) <= WATCHED else 12
    octaves = np.sinh(np.linspace(-2.6, 1.8, grid_size))
    # Lots a little longer than the common cycle always fit, so the program has a solution.
    near_common = np.ones_like(s) * [0.99, 1.000001, 1.01]
    grid = np.hstack([ideal * 2**octaves, near_common])
    kinks = _kinks(plant)[watched]
    owner = np.append(np.indices(grid.shape)[0], watched.repeat(kinks.shape[1]))
    lots = np.append(grid, kinks)
    best, held = -np.inf, None
    # Only the smallest plants can close their gap, so only they need the last digits.
    rounds = 6 if len(H) <= 3 else 3
    for step in 0.02 / 3 ** np.arange(rounds):
        prices = propose(plant, watched, owner, lots)
        if prices is None:
            break
        # The multipliers swing from round to round, so a mixture with the best often proves more.
        pairs: list[Any] = list(zip(prices, held or prices))
        shares = (0.2, 0.5, 0.8, 1) if held else (1,)
        for share in shares:
            mixed = Prices(*(share * new + (1 - share) * old for new, old in pairs))
            bound, wanted = certify(plant, mixed)
            if bound > best:
                best, held = bound, mixed
        if best >= prices.estimate * (1 - SETTLED):
            break
        near = [wanted[:, ::KEPT] * (1 + k * step) for k in (-2, -1, 1, 2)]
        wanted = np.hstack([wanted, *near])
        owner = np.append(owner, np.indices(wanted.shape)[0])
        lots = np.append(lots, wanted)
    return held


def certify(plant: Plant, prices: Prices) -> tuple[float, Array]:
    """The bound that any prices prove once they are made admissible, and their cheapest lots."""
    H, A, s, rho, knots = plant.H, plant.A, plant.s, plant.rho, plant.knots
    theta, slack = max(prices.capacity, 0), 1 - rho.sum()
    proposed = np.maximum(prices.room[:, 1:], 0) / knots[1:]
    per_time = np.maximum.accumulate(proposed, axis=1)  # G(x) / x never falls
    earned = np.pad(per_time, [(0, 0), (1, 0)]) * knots
    paid = earned.sum(axis=0) - earned
    setup, slow = A + theta * s, np.full_like(s, np.inf)
    if plant.slowdown:
        # Time at the demand rate covers demand, which is worth `slow`, but lengthens the block.
        # Neither an endless block nor one of no length may profit from it.
        brief_setup = np.where(s > BRIEF, np.inf, setup * (1 - 1e-9))
        from_nothing = (paid[:, 1:] + brief_setup) / knots[1:]
        endless = paid[:, -1:] / knots[-1]
        limit = np.minimum(from_nothing.min(axis=1, keepdims=True), endless)
        gain = np.minimum(prices.cover - theta * (1 - rho), limit * (1 - 1e-12))
        slow = gain + theta * (1 - rho)
        # A block may grow to any greater length, and takes the one with the least net charge.
        gained = gain * knots
        paid = _least_from_here_on(paid - gained) + gained
    if plant.early_start:
        # Runs and absences choose their lengths apart, and split the lot's costs between them.
        level, slope = _line(knots, paid, s)
        share = np.minimum(prices.absence_setup, setup + level + slope * s - 1e-9)
        share = np.where(s > BRIEF, share, share.clip(0))
        weight = prices.absence_stock.clip(0, 1)
        no_price, no_limit = np.zeros_like(paid), np.zeros_like(s)
        away, absences = _cheapest(plant, weight * H, share, earned, no_price, s / (1 - rho))
        busy, runs = _cheapest(plant, (1 - weight) * H, setup - share, no_price, paid, no_limit)
        rate, lots = away + busy, np.hstack([absences, runs])
    else:
        rate, lots = _cheapest(plant, H, setup, earned, paid, s / (1 - rho))
    rounding = 1e-12 * (1 + len(H) * per_time[:, -1].sum()) + 1e-15 * theta
    bound = np.minimum(rate, slow).sum() - theta * slack - rounding
    return float(bound), lots


def _least_from_here_on(values: Array) -> Array:
    """For each entry, the least of it and all entries to its right."""
    backwards = values[:, ::-1]
    return np.minimum.accumulate(backwards, axis=1)[:, ::-1]


def _kinks(plant: Plant) -> Array:
    """The lots whose window or block ends on a knot."""
    s, rho = plant.s, plant.rho
    by_window = (plant.knots + s) / (1 - rho)
    by_block = np.maximum(plant.knots - s, 0) / rho
    return np.hstack([by_window, by_block])


def _line(knots: Array, values: Array, length: Array) -> tuple[Array, Array]:
    """Intercept and slope of each row's price at its lengths. The last piece is proportional."""
    last_slope = values[:, -1:] / knots[-1]
    slopes = np.hstack([np.diff(values) / np.diff(knots), last_slope])
    levels = values - slopes * knots
    levels[:, -1] = 0
    piece = np.maximum(np.searchsorted(knots, length, side="right") - 1, 0)
    return np.take_along_axis(levels, piece, 1), np.take_along_axis(slopes, piece, 1)


def _cheapest(
    plant: Plant, H: Array, A: Array, earned: Array, paid: Array, least: Array
) -> tuple[Array, Array]:
    """The minimum over q >= least of [H q^2 + A - earned(window) + paid(block)] / q.

    Between two kinks this is H q + fixed / q + constant, whose minimum has a closed form.
    """
    s, rho = plant.s, plant.rho
    left = np.sort(np.maximum(_kinks(plant), np.maximum(least, 1e-100)))
    right = np.hstack([left[:, 1:], np.full_like(s, 1e100)])
    inside = (left + right) / 2
    gain, gain_slope = _line(plant.knots, earned, (1 - rho) * inside - s)
    loss, loss_slope = _line(plant.knots, paid, s + rho * inside)
    fixed = A - gain + loss + (gain_slope + loss_slope) * s
    unconstrained = np.sqrt(np.maximum(fixed, 0) / np.maximum(H, 1e-200))
    q = unconstrained.clip(left, right)
    rate = H * q + fixed / q - (1 - rho) * gain_slope + rho * loss_slope
    best = rate.argsort(axis=1)[:, :KEPT]
    return rate.min(axis=1, keepdims=True), np.take_along_axis(q, best, 1)
