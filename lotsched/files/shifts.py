"""Find rows in which an unquoted comma, as in 1,200, may have split a number in two."""

import math
import re
import statistics
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from lotsched.files.cells import Cell, Row
from lotsched.files.numerals import is_number, to_number
from lotsched.files.words import folded, is_a

THOUSANDS = re.compile(r"\D{0,3}[1-9]\d?\d?,\d{3}(\.\d+)?")
DECIMALS = re.compile(r"\D{0,3}\d+,\d+")
SAMPLE = 21  # the rows that show what is usual in a column
FAR_OFF = 2.0  # in powers of ten, summed over a row


def shifted_rows(
    header: Row, rows: Mapping[int, Row], places: Sequence[int], optional: Sequence[int]
) -> list[int]:
    """The rows with two cells that could be one number, and with some other sign of a shift.

    A product has a number in each of the `places`, and may have one in the `optional` ones.
    """
    compared = [*places, *optional]
    after = max(compared) + 1
    text_column = next((at for at in header if at >= after and _for_text(header, rows, at)), None)
    shortest = min(row.length for row in rows.values())
    sample = {number: _sizes(row, compared) for number, row in islice(rows.items(), SAMPLE)}
    usual = _medians(list(sample.values()))
    shifted = []
    for number, row in rows.items():
        # A shift pushes the last of the needed numbers into the next column.
        if not is_number(row[max(places) + 1]):
            continue
        too_long = row.length > shortest and is_number(row[after])
        number_as_text = text_column is not None and is_number(row[text_column])
        if too_long or number_as_text:
            if any(_mended(row, after)):
                shifted.append(number)
            continue
        others = usual
        if number in sample:
            others = _medians([sizes for other, sizes in sample.items() if other != number])
        as_read = _distance(_sizes(row, compared), others)
        if as_read > FAR_OFF:
            mended = (_distance(_sizes(option, compared), others) for option in _mended(row, after))
            if any(distance < as_read / 2 for distance in mended):
                shifted.append(number)
    return shifted


def _for_text(header: Row, rows: Mapping[int, Row], at: int) -> bool:
    if is_a("notes", folded(str(header[at]))):
        return True
    return any(row[at] and not is_number(row[at]) for row in rows.values())


def _mended(row: Row, end: int) -> Iterator[Row]:
    """The row with two cells joined, in each way that makes a number of them."""
    cells = [str(row[at]) for at in range(end + 1)]
    has_point = any("." in cell and is_number(cell) for cell in cells)
    for at in range(end):
        pair = f"{cells[at]},{cells[at + 1]}"
        joined: list[Cell] = []
        if THOUSANDS.fullmatch(pair):
            joined.append(pair)
        if DECIMALS.fullmatch(pair) and (cells[at] == "0" or not has_point):
            joined.append(pair.replace(",", "."))
        for cell in joined:
            yield Row([*cells[:at], cell, *cells[at + 2 :]])


def _sizes(row: Row, places: Sequence[int]) -> dict[int, float]:
    """The order of magnitude of each positive number."""
    numbers = {at: to_number(row[at], ".") for at in places}
    return {at: math.log10(x) for at, x in numbers.items() if x is not None and x > 0}


def _medians(sizes: list[dict[int, float]]) -> dict[int, float]:
    places = set().union(*sizes)
    return {at: statistics.median(row[at] for row in sizes if at in row) for at in places}


def _distance(sizes: dict[int, float], usual: dict[int, float]) -> float:
    return sum(abs(sizes[at] - usual[at]) for at in sizes if at in usual)
