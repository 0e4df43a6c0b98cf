"""Make products of the rows under a header, or name all that stands in the way."""

import re
from collections.abc import Sequence

import numpy as np

from lotsched.errors import InputError
from lotsched.files.cell_units import split_units
from lotsched.files.cells import Row
from lotsched.files.doubts import doubts
from lotsched.files.faults import Faults
from lotsched.files.header import Header
from lotsched.files.headings import Heading, compare
from lotsched.files.rows import (
    check_commas,
    check_quotes,
    doubt_totals,
    product_rows,
    read_aliases,
    read_names,
)
from lotsched.files.units import Clock
from lotsched.files.values import read_values
from lotsched.files.words import listed, option
from lotsched.products import REQUIRED_COLUMNS, Products

REQUIRED = ("product", *REQUIRED_COLUMNS)
DELIVERY = ("raw_holding_cost", "delivery_sd")
NO_COLUMN = -1
# In a column that we do not know, the h of h(j) may be a textbook's symbol and not hours.
LONE_LETTER = re.compile(r"(?<![^\W\d_])[^\W\d_](?![^\W\d_])")


def read_table(
    header: Header, rows: dict[int, Row], unwanted: Sequence[str], decimal: str | None, clock: Clock
) -> tuple[Products, list[str]]:
    """The products without the `unwanted` columns, and the notices."""
    notices: list[str] = []
    faults = Faults()
    with faults.collect():
        header.check()
    with faults.collect():
        header.choose(unwanted)
    if header.missing:
        faults += _working_time_to_come(header, clock)
    best = header.best(unwanted)
    name_at = next((x.at for x in best if x.column == "product"), NO_COLUMN)
    headings = [x for x in best if x.column != "product"]
    if len([x for x in headings if x.slot in REQUIRED]) < 2:
        faults.refuse()  # this may be no table at all
    try:
        rows = _product_rows(header, rows, name_at, headings, notices)
    except InputError as error:
        faults.append(str(error))
        faults.refuse()  # the cells may be in the wrong columns

    filled = set().union(*rows.values())
    headings = [x for x in headings if x.at in filled or x.slot in REQUIRED]
    unread = sorted(filled - {name_at} - {x.at for x in headings})
    ignored = [header.cells[at] or at + 1 for at in unread]
    if ignored:
        notices.append(f"columns ignored: {listed(map(repr, ignored))}")
    if all(x.column != "setup_cost" for x in headings):
        notices.append("found no setup_cost, so setup costs are taken as zero")

    # What the options can mend comes before the cells, of which there may be many.
    cell_faults = Faults()
    if name_at != NO_COLUMN:
        with cell_faults.collect():
            names = read_names(rows, name_at)
    from_python = header.sheet.first_row == 0
    prefer_point = header.sheet.separator == "," or from_python
    columns = read_values(rows, headings, decimal, prefer_point, cell_faults)
    notices += doubts(columns, rows, [str(text) for text in ignored])
    with faults.collect():
        compare(list(columns), header.above, notices)
    if not header.missing:
        spare = [slot for slot in DELIVERY if slot not in header.needed]
        with faults.collect():
            data = clock.convert(columns, notices, spare)
    faults += cell_faults
    faults.refuse()

    doubt_totals(names, np.column_stack(list(columns.values())), notices)
    aliases = read_aliases(rows, name_at, names)
    try:
        return Products(names=list(names), aliases=aliases, **data), notices
    except InputError as error:  # a load above 100% often comes from how the table was read
        raise InputError("; ".join([str(error), *notices])) from None


def _product_rows(
    header: Header, rows: dict[int, Row], name_at: int, headings: list[Heading], notices: list[str]
) -> dict[int, Row]:
    sheet = header.sheet
    if sheet.separator:
        needed = [x.at for x in headings if x.slot in REQUIRED]
        check_quotes({header.number: header.cells} | rows, sheet.separator, needed)
    for heading in headings:
        split_units(rows, heading)
    places = [x.at for x in headings if x.slot not in DELIVERY]
    rows = product_rows(rows, name_at, places, notices)
    if not rows:
        raise InputError("the table has no products")
    if sheet.separator == ",":
        optional = [x.at for x in headings if x.slot in DELIVERY]
        check_commas(header.cells, rows, places, notices, optional)
    if hidden := sorted(sheet.hidden_rows & set(rows)):
        notices.append(f"hidden, but read like the others: row {listed(hidden)}")
    return rows


def _working_time_to_come(header: Header, clock: Clock) -> list[str]:
    """What the headings' time units will ask for, once the missing columns are mapped."""
    known = {heading.at: heading for heading in header.best()}
    units = {clock.unit} if clock.unit else set()
    for at, cell in header.cells.items():
        if at in known:
            units |= known[at].units
        else:
            text = str(cell)
            units |= Heading(text, name="demand_rate").units
            units |= Heading(LONE_LETTER.sub("", text), name="setup_time").units
    lacking = clock.lacking(units)
    if not lacking:
        return []
    return [f"the headings' time units differ; converting them needs {option(*lacking)}"]
