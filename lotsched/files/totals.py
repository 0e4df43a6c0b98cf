"""Tell a row of totals or averages from a product that is merely named like one.

- A name that is only a word for a total or a mean gets the benefit of the doubt: its sums may be
  rounded or out of date.
- A longer name with such a word in it needs gaps, or the exact sums of two or more rows.
- Max and Min need the maxima or the minima.
- Any other row is a product.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from itertools import product

import numpy as np

from lotsched.files.cells import Row
from lotsched.files.numerals import to_number
from lotsched.files.words import folded, is_a
from lotsched.products import Array

WORD = re.compile(r"\w+")
PUNCTUATION = re.compile(r"[\W_]")
DRIFT = 0.15  # how far a sum may be off, if products were edited after it was typed
EXACT = 1e-9  # what floating-point arithmetic may leave of a difference
ENOUGH = 3  # columns that agree, to rule out chance


def named_total(text: str) -> bool:
    """Whether a folded name is nothing but a word for a total."""
    return is_a("total", PUNCTUATION.sub("", text))


def hints_at_total(name: str) -> bool:
    text = folded(name)
    if _only_a_word(text) or _extreme(text):
        return True
    return any(is_a("total", word) for word in WORD.findall(text))


def _only_a_word(text: str) -> bool:
    return named_total(text) or is_a("maybe_total", text)


def _extreme(text: str) -> Callable[..., Array] | None:
    """The function that a row named Max or Min would hold the values of."""
    word = PUNCTUATION.sub("", text)
    return np.max if is_a("maximum", word) else np.min if is_a("minimum", word) else None


def find_totals(rows: Mapping[int, Row], name: int, places: list[int]) -> set[int]:
    """The rows that are named like totals, and whose gaps or numbers bear that out.

    `places` are the columns of numbers, with demand and production first.
    """
    labels = [str(row[name] or row[min(row)]) for row in rows.values()]
    suspect = np.array([hints_at_total(label) for label in labels], dtype=bool)
    if not suspect.any():
        return set()
    others = [row for row, is_suspect in zip(rows.values(), suspect) if not is_suspect]
    places = [at for at in places if any(at in row for row in others or rows.values())]
    readings = _readings(rows, places)
    gaps = [np.isnan(row).any() for row in readings[0]]
    no_rate = [0 in row[:2] for row in readings[0]]
    nameless = [name not in row for row in rows.values()]
    total = np.zeros(len(rows), dtype=bool)
    repeats = []
    for i in map(int, np.flatnonzero(suspect)):
        text = folded(labels[i])
        options = list(product(_groups(i, suspect, total), readings))
        if extreme := _extreme(text):
            total[i] = any(_holds(extreme, values[i], values[group]) for group, values in options)
        elif named_total(text) and (gaps[i] or no_rate[i] or nameless[i]):
            total[i] = True
        elif not _only_a_word(text) and not gaps[i] and not nameless[i]:
            total[i] = any(_holds_exact_sums(i, values, suspect, total) for values in readings)
        elif not _only_a_word(text) and np.isnan(readings[0][i]).mean() > 0.5:
            total[i] = True  # with fewer gaps, it may be a product that lacks a value
        else:
            sizes = (len(group) for group, x in options if _summarises(x[i], x[group]))
            size = next(sizes, 0)
            total[i] = size > 0
            if size == 1:
                repeats.append(i)
    # A row that repeats one of several products is its twin, unless the table has other totals.
    twins = [i for i in repeats if not gaps[i]]
    if twins and len(others) > 1 and np.count_nonzero(total) == 1:
        return set()
    return {number for number, is_total in zip(rows, total) if is_total}


def _readings(rows: Mapping[int, Row], places: list[int]) -> list[Array]:
    """The numbers under each decimal mark that reads the most of them. NaN is no number."""
    readings = []
    for mark in ".,":
        numbers = [[to_number(row[at], mark) for at in places] for row in rows.values()]
        readings.append(np.array(numbers, dtype=float))
    fewest_gaps = min(np.isnan(values).sum() for values in readings)
    return [values for values in readings if np.isnan(values).sum() == fewest_gaps]


def _groups(i: int, suspect: np.ndarray, total: np.ndarray) -> Iterator[np.ndarray]:
    """The rows that row i may sum up: its section above, all above, all, or its section below."""
    above = np.flatnonzero(~total[:i])
    yield _runs(above)[-1]
    yield above
    plain = np.flatnonzero(~suspect)
    yield plain
    yield _runs(plain[plain > i])[0]


def _runs(positions: np.ndarray) -> list[np.ndarray]:
    """The stretches of consecutive positions."""
    return np.split(positions, np.flatnonzero(np.diff(positions) > 1) + 1)


def _holds(extreme: Callable[..., Array], row: Array, group: Array) -> bool:
    """Whether the row holds the largest or the smallest values of products that differ."""
    filled = np.isfinite(row)
    row, group = row[filled], group[:, filled]
    if len(group) < 2 or (group == row).all():
        return False
    return bool(np.allclose(row, extreme(group, axis=0), rtol=EXACT, atol=0))


def _holds_exact_sums(i: int, values: Array, suspect: np.ndarray, total: np.ndarray) -> bool:
    """Whether row i sums two or more rows: those next above or below it, or all plain ones."""
    above, below = values[:i][~total[:i]], values[i + 1 :]
    sums = [above[::-1].cumsum(axis=0)[1:], below.cumsum(axis=0)[1:]]
    if np.count_nonzero(~suspect) > 1:
        sums.append(values[~suspect].sum(axis=0))
    return bool(np.isclose(np.vstack(sums), values[i], rtol=EXACT, atol=0).all(axis=1).any())


def _summarises(row: Array, group: Array) -> bool:
    """Whether the row holds the group's sums or averages, or once held its sums."""
    filled = np.isfinite(row)
    if not filled.any():
        return False
    group = group[np.isfinite(group[:, filled]).all(axis=1)]
    if not len(group):
        return False
    if len(group) == 1:
        return bool((row == group[0])[filled].all())
    if _up_to_date(row, group):
        return True
    row, group = row[filled], group[:, filled]
    return _drifted(row, group) or _misses_products(row, group)


def _up_to_date(row: Array, group: Array) -> bool:
    """Whether the row holds sums or averages, but for at most one stray number."""
    summaries = [group.sum(axis=0), group.mean(axis=0)]
    demand = group[:, 0]
    if demand.sum() > 0:
        summaries.append(np.average(group, axis=0, weights=demand))
    tolerance = [_rounding(value) for value in row]
    agrees = (np.abs(summaries - row) <= tolerance).any(axis=0)
    # A number that all products share is no evidence.
    evidence = np.count_nonzero(agrees & (group != row).any(axis=0))
    strays = np.count_nonzero(np.isfinite(row) & ~agrees)
    if strays == 0:
        return bool(evidence > 0)
    return bool(strays == 1 and evidence >= ENOUGH and agrees[0])


def _drifted(row: Array, group: Array) -> bool:
    """Whether the row is near the sums, and above every product, in all columns but one."""
    # A product is sooner near the sum of few others, so that sum must fit better.
    drift = min(DRIFT, 0.05 * (len(group) - 1))
    near = np.isclose(row, group.sum(axis=0), rtol=drift, atol=0)
    evidence = np.count_nonzero(near & (row > group.max(axis=0)))
    strays = np.count_nonzero(~near)
    return bool(strays <= 1 and evidence - strays >= min(ENOUGH, len(row)))


def _misses_products(row: Array, group: Array) -> bool:
    """Whether the row sums the group without its last rows, or without one, added since."""
    if len(group) < 3 or np.count_nonzero(row) < ENOUGH:
        return False
    without_last = group.cumsum(axis=0)[1:]
    without_one = group.sum(axis=0) - group
    sums = np.vstack([without_last, without_one])
    tolerance = [_rounding(value) for value in row]
    agrees = np.abs(sums - row) <= tolerance
    return bool(agrees.all(axis=1).any())


def _rounding(value: float) -> float:
    """How far rounding may have moved a number: half its last digit, but 0.1% to 10% of it."""
    decimals = np.format_float_positional(value, trim="-").partition(".")[2]
    half_digit = 0.5 * 10.0 ** -len(decimals)
    return float(np.clip(half_digit, 0.001 * abs(value), 0.1 * abs(value)))
