"""Read the cells of an xlsx workbook as its owner sees them."""

import contextlib
import re
import warnings
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from lotsched.errors import InputError
from lotsched.files.archives import Unpacked, unpack
from lotsched.files.cells import Cell, Formula, Hours, Rows, Sheet, to_cell
from lotsched.files.number_formats import formatted

MAX_ROWS = 1_048_576  # as many as a worksheet holds
ESCAPED_SPACE = re.compile(r"_x000[9A-Da-d]_")  # tabs and line breaks


def read_workbook(data: bytes, max_bytes: int) -> dict[str, Sheet]:
    import openpyxl  # here, because it is slow to import

    with _readable(), warnings.catch_warnings(action="ignore"):  # about parts that we do not read
        unpacked = unpack(data, max_bytes)
        book = openpyxl.load_workbook(unpacked.file, read_only=True)
    sheets = {}
    for worksheet in book.worksheets:
        sheet = Sheet(iter([]), worksheet.title, hidden=worksheet.sheet_state != "visible")
        sheet.rows = _rows(worksheet, unpacked, sheet.hidden_rows)
        sheets[sheet.title] = sheet
    return sheets


@contextlib.contextmanager
def _readable() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception:  # a damaged workbook can fail anywhere inside openpyxl
        raise InputError("this is not a readable xlsx workbook; save it as xlsx or CSV") from None


def _rows(sheet: Any, unpacked: Unpacked, hidden: set[int]) -> Rows:
    """openpyxl's own rows are padded to the last formatted cell, and do not say what is hidden."""
    from openpyxl.styles.numbers import is_date_format, is_timedelta_format
    from openpyxl.worksheet._reader import ROW_TAG, WorkSheetParser

    formats = unpacked.number_formats
    last = 0
    with _readable(), sheet._get_source() as source:
        parser = WorkSheetParser(
            source,
            sheet._shared_strings,
            data_only=True,
            epoch=sheet.parent.epoch,
            date_formats={style for style in formats if is_date_format(formats[style])},
            timedelta_formats={style for style in formats if is_timedelta_format(formats[style])},
        )
        for _, row in iterparse(source):
            if row.tag != ROW_TAG:
                continue
            number, parsed = parser.parse_row(row)
            cells = {x["column"]: _cell(element, x, unpacked) for element, x in zip(row, parsed)}
            width = max((column for column in cells if cells[column] != ""), default=0)
            if row.get("hidden") in ("1", "true") or row.get("ht") == "0":
                hidden.add(number)
            row.clear()
            if width and number <= MAX_ROWS:
                yield from ([] for _ in range(last + 1, number))
                yield [cells.get(column, "") for column in range(1, width + 1)]
                last = number


def _cell(element: Element, parsed: dict[str, Any], unpacked: Unpacked) -> Cell:
    value = parsed["value"]
    formula = element.findtext("{*}f")
    if formula is not None:
        unsaved = value is None and element.get("t") != "str"
        # Some programs store zero for every formula, and ask the spreadsheet to calculate.
        placeholder = unpacked.stale and value in (0, "0")
        if unsaved or placeholder:
            return Formula(f"={formula}")
    cell = to_cell(value)
    if isinstance(cell, str):
        return ESCAPED_SPACE.sub(" ", cell).strip()
    if isinstance(cell, Hours):
        return cell
    return formatted(cell, unpacked.number_formats.get(parsed["style_id"], "General"))
