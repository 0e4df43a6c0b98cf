"""Read a product table as people save it, and say whatever could change the answer."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Protocol

from lotsched.arguments import switch
from lotsched.errors import InputError
from lotsched.files.cells import Cell, Row, Sheet, read_columns
from lotsched.files.header import Header, MissingColumns, find_columns, find_header
from lotsched.files.headings import USUAL, Heading
from lotsched.files.sheets import read_sheets
from lotsched.files.tables import DELIVERY, REQUIRED, read_table
from lotsched.files.units import Clock
from lotsched.files.words import WORDS, listed, option
from lotsched.products import Products


class Columns(Protocol):
    """A pandas DataFrame, or a mapping from headings to columns."""

    def items(self) -> Iterable[tuple[Any, Any]]: ...


Table = Products | str | os.PathLike[str] | Columns

BUNDLED = ("bomberger", "baker", "mill")
MAX_PRODUCTS = 200_000


def read_products(
    table: Table,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    column: Mapping[str, str] | Sequence[str] | None = None,
    time_unit: str | None = None,
    hours_per_day: float | None = None,
    days_per_year: float | None = None,
    days_per_week: float | None = None,
    hours_per_shift: float | None = None,
    deliveries: bool | None = None,
) -> Products:
    """Read a product table. Every function that takes a table reads it this way.

    Whatever could change the answer, such as an ignored column, is reported as a UserWarning.

    Args:
        table: the path of a CSV, TSV or xlsx file; the name of a bundled table ("bomberger",
            "baker" or "mill"); a DataFrame or a mapping of columns; or Products.
        encoding: the encoding of a text file, if it is not Unicode.
        decimal: the decimal mark, "." or ",", if the numbers leave it open.
        column: your headings for our columns, as {"demand_rate": "Bedarf"} or
            ["demand_rate=Bedarf"].
        time_unit: the unit of the result, such as "day"; that of demand by default.
        hours_per_day: the plant's working hours, if a conversion needs them.
        days_per_year: its working days. A month is a twelfth of a year.
        days_per_week: likewise.
        hours_per_shift: likewise.
        deliveries: True demands the two delivery columns. False drops them if they are faulty.

    Returns:
        The products, with all columns in one time unit.

    Raises:
        InputError: if the table cannot be read, lacks a column, holds a faulty value, has labels
            that do not fit, or needs an option that was not given. One message names all the faults
            that can be seen at once.

    Example:
        >>> read_products("baker")
        <Products: 4 products at 88.0% load>
    """
    clock = Clock(time_unit, hours_per_day, days_per_year, days_per_week, hours_per_shift)
    if isinstance(table, Products):
        if clock.unit and table.time_unit not in (None, clock.unit):
            raise InputError(f"these Products are in {table.time_unit}s, and are not converted")
        return table.replace(time_unit=clock.unit) if clock.unit else table
    if decimal not in (None, ".", ","):
        raise InputError(f"the decimal mark is '.' or ',', not {decimal!r}")
    if deliveries is not None:
        deliveries = switch("deliveries", deliveries)
    needed = REQUIRED + DELIVERY if deliveries else REQUIRED
    mapped = _mapped(column)
    source = f"{os.fspath(table)}: " if isinstance(table, str | os.PathLike) else ""
    notices: list[str] = []
    try:
        sheets, guessed = _sheets(table, encoding, mapped)
        try:
            header = find_header(list(sheets.values()), needed, mapped, notices)
        except MissingColumns as error:
            header = error.header  # read on, to name all that is missing at once
        rows = _rows(header)
        header.absorb_units(rows)
        try:
            products, notes = read_table(header, rows, (), decimal, clock)
        except InputError as fault:
            dropped = _dispensable(header, deliveries)
            if not dropped:
                raise
            products, notes = read_table(header, rows, dropped, decimal, clock)
            notes.append(f"the delivery columns cannot be read: {fault}")
    except InputError as error:
        raise InputError(f"{source}{error}") from None
    not_ascii = [name for name in products.names if not name.isascii()]
    if guessed and not_ascii:
        notes.append(
            f"it is not UTF-8 and was read as Windows-1252; if {not_ascii[0]!r} looks wrong, name "
            f"the encoding with {option('encoding')}"
        )
    for notice in notices + notes:
        warnings.warn(source + notice, stacklevel=2)
    return products


def _mapped(column: Any) -> dict[str, str]:
    if column is None:
        pairs = []
    elif isinstance(column, Mapping):
        pairs = [f"{name}={heading}" for name, heading in column.items()]
    elif isinstance(column, list | tuple):
        pairs = list(column)
    else:
        pairs = [column]
    mapped: dict[str, str] = {}
    for pair in pairs:
        name, _, heading = (part.strip() for part in str(pair).partition("="))
        if not heading or name in mapped:
            raise InputError(f"give each column once, as NAME=HEADING, not {pair!r}")
        if not Heading(name).column or Heading(name).units:
            raise InputError(f"{name!r} is no column; the columns are {listed(WORDS['names'])}")
        mapped[name] = heading
    return mapped


def _sheets(table: Any, encoding: Any, mapped: dict[str, str]) -> tuple[dict[str, Sheet], bool]:
    if isinstance(table, str | os.PathLike):
        if table in BUNDLED:
            table = Path(__file__).parents[1] / "data" / f"{table}.csv"
        # Unlike Path's, this expanduser leaves "~products.csv" alone.
        return read_sheets(Path(os.path.expanduser(table)), encoding)
    if not hasattr(table, "items"):
        raise InputError(f"a table is a path, a name, columns or Products, not {type(table)}")

    def find_names(headings: Sequence[Cell]) -> int | None:
        found = find_columns(Row(headings), mapped)
        return next((heading.at for heading in found if heading.column == "product"), None)

    rows, names = read_columns(table, find_names)
    if find_names(rows[0]) is None:
        rows = [[name, *row] for row, name in zip(rows, ["product", *names])]
    return {"": Sheet(iter(rows), first_row=0)}, False


def _rows(header: Header) -> dict[int, Row]:
    """The filled rows under the header, by their numbers."""
    rows = {}
    for number, cells in enumerate(header.sheet, header.number + 1):
        if row := Row(cells):
            rows[number] = row
        if len(rows) > MAX_PRODUCTS:
            raise InputError(f"the table has more than the limit of {MAX_PRODUCTS:,} products")
    return rows


def _dispensable(header: Header, deliveries: bool | None) -> list[str]:
    """The delivery columns to drop if faulty. Unless told, only those that we guessed."""
    headings = [heading for heading in header.best() if heading.slot in DELIVERY]
    if deliveries is None:
        return [heading.slot for heading in headings if heading.origin == USUAL]
    return [] if deliveries else [heading.slot for heading in headings]
