"""Read the columns of numbers, and name every cell that cannot stand in its column."""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from lotsched.errors import InputError
from lotsched.files.cell_units import absorb_cell_units
from lotsched.files.cells import Cell, Hours, Row
from lotsched.files.faults import Faults
from lotsched.files.headings import DURATIONS, Heading
from lotsched.files.numerals import fault_of, read_numbers, to_number
from lotsched.products import Array, value_fault


def read_values(
    rows: Mapping[int, Row],
    headings: Sequence[Heading],
    decimal: str | None,
    prefer_point: bool,
    faults: Faults,
) -> dict[Heading, Array]:
    """Each column's numbers, under a heading that has learnt its cells' unit. NaN is a fault."""
    numbers = list(rows)

    def place(i: int) -> str:
        row, column = divmod(i, len(headings))
        return f"row {numbers[row]}, column {headings[column].column}"

    cells = [row[heading.at] for row in rows.values() for heading in headings]
    try:
        values = read_numbers(cells, place, decimal, prefer_point)
    except InputError:
        values = _readable_part(cells, place, decimal, prefer_point, faults)
    table = np.reshape(values, (len(rows), len(headings)))

    columns = {}
    for heading, column in zip(headings, table.T):
        heading, factors = absorb_cell_units(rows, heading, faults)
        if heading.column in DURATIONS:
            heading.durations = any(isinstance(row[heading.at], Hours) for row in rows.values())
        for i, (number, value) in enumerate(zip(numbers, column.tolist())):
            if fault := _fault(heading, rows[number][heading.at], value):
                faults.append(f"row {number}, column {heading.column}: {fault}")
                column[i] = math.nan
        columns[heading] = column * factors
    return columns


def _readable_part(
    cells: Sequence[Cell],
    place: Callable[[int], str],
    decimal: str | None,
    prefer_point: bool,
    faults: Faults,
) -> list[float]:
    """Name each cell that is no number, and read the others."""
    readable = list(cells)
    for i, cell in enumerate(cells):
        if all(to_number(cell, mark) is None for mark in decimal or ".,"):
            faults.append(f"{place(i)}: {fault_of(cell)}")
            readable[i] = math.nan
    try:
        return read_numbers(readable, place, decimal, prefer_point)
    except InputError as error:
        faults.append(str(error))
        return [math.nan] * len(cells)


def _fault(heading: Heading, cell: Cell, value: float) -> str | None:
    if math.isnan(value):
        return None  # it has been named
    if value != 0 and heading.durations and not isinstance(cell, Hours):
        return "this must be a duration, like the others"
    if value != 0 and not heading.durations and isinstance(cell, Hours):
        return "this must be a number, not a duration"
    return value_fault(heading.column, value)
