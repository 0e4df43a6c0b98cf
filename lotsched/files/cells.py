"""The rows and cells that every source of a table is turned into, and Python's own sources."""

import datetime
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, cast

import numpy as np

from lotsched.errors import InputError
from lotsched.labels import aligned, as_labels

Cell = str | float
Rows = Iterator[list[Cell]]


class Hours(float):
    """A duration."""


class Formula(str):
    """A formula that was never calculated."""


class Shown(float):
    """A number that, as a name, reads as its owner sees it."""

    text: str
    stored: str

    def __str__(self) -> str:
        return self.text


class Percentage(str):
    """A number that a workbook shows as a percentage."""

    stored: str


class Measured(str):
    """The number in a cell that also holds a unit."""

    unit: str


class Row(dict[int, Cell]):
    """The filled cells by their position, so that a far-off one takes no room."""

    def __init__(self, cells: Sequence[Cell]) -> None:
        super().__init__((at, cell) for at, cell in enumerate(cells) if cell != "")
        self.length = len(cells)

    def __missing__(self, at: int) -> Cell:
        return ""


@dataclass
class Sheet:
    rows: Rows
    title: str = ""
    separator: str = ""
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    first_row: int = 1

    def __iter__(self) -> Rows:
        return self.rows


def as_stored(cell: Cell) -> Cell:
    """The cell without its number format."""
    return cell.stored if isinstance(cell, Shown | Percentage) else cell


def to_cell(value: Any) -> Cell:
    if _is_missing(value):
        return ""
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value, None) - datetime.datetime.min
    if isinstance(value, np.timedelta64):
        fixed = np.datetime_data(value.dtype)[0] not in ("Y", "M", "generic")
        return Hours(value / np.timedelta64(1, "h")) if fixed else str(value)
    if isinstance(value, datetime.timedelta):
        return Hours(value.total_seconds() / 3600)
    fits_a_float = len(str(value)) < 300
    if isinstance(value, Real) and not isinstance(value, bool) and fits_a_float:
        return int(cast(float, value)) if float(value).is_integer() else float(value)
    return str(value).strip()


def _is_missing(value: Any) -> bool:
    if value is None or str(value) == "<NA>":  # pandas.NA cannot be compared
        return True
    return np.ndim(value) == 0 and value != value  # NaN and NaT


def read_columns(
    table: Any, find_names: Callable[[list[Cell]], int | None] = lambda headings: None
) -> tuple[list[list[Cell]], list[Cell]]:
    """The rows of a DataFrame or a mapping of columns, headings first; and names for the rows.

    `find_names` picks the column that names the products, if there is one.
    """
    columns = list(table.items())
    index = getattr(table, "index", None)
    for level in getattr(index, "names", []):
        if level and level not in table:
            columns.append((level, table.index.get_level_values(level)))
    headings: list[Cell] = [str(heading) for heading, _ in columns]
    data = [list(x) if isinstance(x, Iterator) else x for _, x in columns]
    labels: Sequence[Any]
    if hasattr(table, "columns"):  # the columns of one DataFrame are in one order already
        labels = list(table.index) if index is not None else []
    else:
        at = find_names(headings)
        names = data[at] if at is not None and _is_column(data[at]) else None
        matched, labels = aligned(dict(zip((heading for heading, _ in columns), data)), names)
        data = list(matched.values())

    cells = [list(map(to_cell, x)) if _is_column(x) else to_cell(x) for x in data]
    lengths = {len(column) for column in cells if isinstance(column, list)}
    if len(lengths) > 1:
        raise InputError("the columns differ in length")
    count = max(lengths, default=1)
    full = [column if isinstance(column, list) else [column] * count for column in cells]
    rows = [headings, *map(list, zip(*full))]
    if not labels or as_labels(labels) == as_labels(range(count)):
        labels = range(1, count + 1)
    return rows, [to_cell(label) for label in labels]


def _is_column(values: Any) -> bool:
    """Whether these are a value for each row, and not one for all. A set has no order."""
    return bool(np.iterable(values)) and not isinstance(values, str | set)
