"""Tell the rows that are products from those that are not, and catch rows gone astray."""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from itertools import islice

import numpy as np

from lotsched.errors import InputError
from lotsched.files.cells import Cell, Formula, Row, as_stored
from lotsched.files.faults import Faults
from lotsched.files.numerals import fault_of, is_number
from lotsched.files.shifts import shifted_rows
from lotsched.files.totals import find_totals, hints_at_total
from lotsched.files.words import listed
from lotsched.products import REQUIRED_COLUMNS, Array

QUOTE = "quote values with commas"
NOTE = re.compile(r"[*#†(`]|[^\W\d][\w ]*[:：]")


def check_quotes(rows: Mapping[int, Row], separator: str, places: Sequence[int] = ()) -> None:
    """A quoted cell may have several lines, but none that reads as a product up to `places`."""
    for number, row in rows.items():
        for text in map(str, row.values()):
            if "\n" not in text and "\r" not in text:
                continue
            if any(_like_a_product(line.split(separator), places) for line in text.splitlines()):
                raise InputError(f"row {number}: an open quote swallows the rows after it")


def _like_a_product(cells: list[str], places: Sequence[int]) -> bool:
    if len(cells) <= max([len(REQUIRED_COLUMNS), *places]):
        return False
    numbers = [cell for cell in cells if is_number(cell.strip('" '))]
    return len(numbers) >= len(REQUIRED_COLUMNS)


def check_commas(
    header: Row,
    rows: Mapping[int, Row],
    places: list[int],
    notices: list[str],
    optional: Sequence[int] = (),
) -> None:
    """Where commas separate, a number's own comma pushes the cells after it to the right.

    A row that still fits under the header may be right as it stands, so it is only pointed out.
    """
    too_long = [number for number, row in rows.items() if max(row) >= header.length]
    if too_long:
        raise InputError(f"row {listed(too_long)} has more cells than the header; {QUOTE}")
    if not rows:
        return
    if doubtful := shifted_rows(header, rows, places, optional):
        notices.append(
            f"check row {listed(doubtful)}: a comma in a number may have shifted it; if so, {QUOTE}"
        )


def product_rows(
    rows: Mapping[int, Row], name: int, places: list[int], notices: list[str]
) -> dict[int, Row]:
    """The rows without totals and notes. A name without numbers stays, to be refused."""
    skipped = _notes(rows, name, places)
    others = {number: row for number, row in rows.items() if number not in skipped}
    skipped |= find_totals(others, name, places)
    if skipped:
        texts = {number: str(rows[number][name]) or _first_text(rows[number]) for number in skipped}
        labels = [f"{number} ({texts[number]!r})" for number in sorted(skipped)]
        notices.append(f"skipped as a total or a note: row {listed(labels)}")
    return {number: row for number, row in rows.items() if number not in skipped}


def _first_text(row: Row) -> str:
    return str(row[min(row)])


def _notes(rows: Mapping[int, Row], name: int, places: list[int]) -> set[int]:
    """The rows that are marked as notes, lie beside the table, or are text below it."""
    counts = {}
    for number, row in rows.items():
        numbers = (at for at in places if is_number(row[at]))
        counts[number] = len(list(islice(numbers, 2)))  # two show that it is no note
    last_product = max((number for number in rows if counts[number] > 1), default=math.inf)
    below = [number for number in rows if number > last_product]
    after_gap = next((number for number in below if number - 1 not in rows), math.inf)
    notes = set()
    for number, row in rows.items():
        if counts[number] > 1:
            continue
        text = _first_text(row)
        filled = [at for at in places if at in row]
        beside = name not in row and not filled
        sentence_below = number > last_product and len(text.split()) > 2
        only_text = counts[number] == 0 and len(filled) < len(REQUIRED_COLUMNS)
        footnote = only_text and (sentence_below or number >= after_gap)
        if NOTE.match(text) or beside or footnote:
            notes.add(number)
    return notes


def doubt_totals(names: Mapping[str, int], values: Array, notices: list[str]) -> None:
    """Point out what may be a total, by a word in its name or, in any language, by its numbers."""
    doubtful = [name for name in names if hints_at_total(name)]
    last_name = list(names)[-1]
    if len(names) > 2 and last_name not in doubtful and _like_a_total(values[-1], values[:-1]):
        doubtful.append(last_name)
    if doubtful:
        rows = listed(f"{names[name]} ({name!r})" for name in doubtful)
        notices.append(f"read as a product, though it may be a total or average: row {rows}")


def _like_a_total(row: Array, above: Array) -> bool:
    like_sum = np.isclose(row, above.sum(axis=0), rtol=0.03, atol=0)
    like_mean = np.isclose(row, above.mean(axis=0), rtol=0.03, atol=0)
    products_differ = np.ptp(above, axis=0) > 0.1 * row
    return bool((like_sum | like_mean).all() and products_differ.any())


def read_names(rows: Mapping[int, Row], at: int) -> dict[str, int]:
    """Each product's name, with its row."""
    names = [_tidy(row[at]) for row in rows.values()]
    if len(set(names) - {""}) < len(names):  # a number format may round two names to one
        names = [_tidy(as_stored(row[at])) for row in rows.values()]
    first_row: dict[str, int] = {}
    faults = Faults()
    for name, (number, row) in zip(names, rows.items()):
        place = f"row {number}, column product"
        if re.search(r"[\x00-\x1f\x7f]", name):
            faults.append(f"{place}: {name!r} holds a control character")
        elif isinstance(row[at], Formula):
            faults.append(f"{place}: {fault_of(row[at])}")
        elif not name:
            faults.append(f"{place}: the name is missing")
        elif name in first_row:
            faults.append(f"{place}: {name!r} is repeated from row {first_row[name]}")
        else:
            first_row[name] = number
    faults.refuse()
    return first_row


def _tidy(name: Cell) -> str:
    return unicodedata.normalize("NFC", " ".join(str(name).split()))


def read_aliases(rows: Mapping[int, Row], at: int, names: Mapping[str, int]) -> dict[str, str]:
    """The names that a workbook shows otherwise than it stores them, by their stored spelling."""
    stored = {name: _tidy(as_stored(rows[number][at])) for name, number in names.items()}
    return {alias: name for name, alias in stored.items() if alias not in names}
