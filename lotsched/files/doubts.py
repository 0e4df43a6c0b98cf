"""Point out numbers that may count something else than the models take them for."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from lotsched.files.cells import Measured, Row, Shown
from lotsched.files.headings import COUNTED, Heading, words_of
from lotsched.files.numerals import NO_COST
from lotsched.files.words import currency_signs, is_a, listed
from lotsched.products import Array


def doubts(
    columns: Mapping[Heading, Array], rows: Mapping[int, Row], ignored: Sequence[str]
) -> Iterator[str]:
    """A notice for each doubt. `ignored` are the headings of the columns that are not read."""
    yield from _currencies(list(columns), rows)
    yield from _batches(list(columns))
    prices = [text for text in ignored if _names_a_price(text)]
    for heading, values in columns.items():
        if any(_ends_in_percent(row[heading.at]) for row in rows.values()):
            notice = f"{heading.text!r} is shown with %, but its numbers are read as they stand"
            yield f"{notice}; {NO_COST}" if heading.column.endswith("cost") else notice
        elif not heading.column.endswith("holding_cost"):
            continue
        elif _names_a_rate(heading.text):
            yield f"{heading.text!r} is read as a cost, but may be a rate; {NO_COST}"
        elif prices and _one_fraction(values):
            yield (
                f"{heading.text!r} is {values[0]:g} for every product, and {prices[0]!r} is not "
                f"read, so it may be a rate; {NO_COST}"
            )


def _currencies(headings: Sequence[Heading], rows: Mapping[int, Row]) -> Iterator[str]:
    texts = [heading.text for heading in headings]
    for row in rows.values():
        cells = [row[heading.at] for heading in headings]
        texts += map(str, cells)
        texts += [cell.unit for cell in cells if isinstance(cell, Measured)]
    signs = currency_signs("".join(texts))
    if len(signs) > 1:
        yield f"the currencies {listed(sorted(signs))} are not converted"


def _batches(headings: Sequence[Heading]) -> Iterator[str]:
    counted = [heading for heading in headings if heading.slot in COUNTED]
    in_batches = [repr(heading.text) for heading in counted if heading.batches]
    in_units = [repr(heading.text) for heading in counted if not heading.batches]
    if in_batches and in_units:
        yield (
            f"a batch is no unit, but is read as one: batches are counted in {listed(in_batches)}, "
            f"and units in {listed(in_units)}"
        )


def _ends_in_percent(cell: object) -> bool:
    return isinstance(cell, Shown) and cell.text.rstrip().endswith("%")


def _names_a_rate(text: str) -> bool:
    """As "Holding rate" and "$/$/year" do, but not "Holding cost rate ($/unit)"."""
    words = words_of(text)
    for before, word in pairwise(words):
        if is_a("per", before) and (is_a("cost", word) or is_a("price", word)):
            return True
    has_currency = any(is_a("cost", word) for word in words)
    # In "pro Charge", the charge is a batch.
    name = [word for before, word in pairwise(["", *words]) if not is_a("per", before)]
    return not has_currency and any(is_a("rate", word) for word in name)


def _names_a_price(text: str) -> bool:
    words = words_of(text)
    unit_cost = "cost" in words and any(is_a("unit", word) for word in words)
    return unit_cost or any(is_a("price", word) for word in words)


def _one_fraction(values: Array) -> bool:
    return len(values) > 1 and np.ptp(values) == 0 and 0 < values[0] < 1
