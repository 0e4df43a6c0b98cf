"""Turn a text file or a workbook into rows of cells, whatever saved it."""

import codecs
import csv
import io
from functools import partial
from pathlib import Path

from lotsched import moved
from lotsched.errors import InputError
from lotsched.files.cells import Rows, Sheet
from lotsched.files.workbooks import read_workbook

MAX_BYTES = 50_000_000
# UTF-32 comes first, because its mark starts like that of UTF-16.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


def read_sheets(path: Path, encoding: str | None) -> tuple[dict[str, Sheet], bool]:
    """The rows of each worksheet, or of a text file under each possible separator.

    Also tells whether the encoding had to be guessed.
    """
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise InputError("no such file; the bundled tables are bomberger, baker and mill") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_BYTES // 10**6} MB")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or password-protected workbook; save it as xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        return read_workbook(data, MAX_BYTES), False
    text, guessed = _decode(data, encoding)
    return {mark: Sheet(_split(text, mark), separator=mark) for mark in ",;\t|"}, guessed


def _unicode_form(data: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16."""
    for mark, name in MARKS.items():
        if data.startswith(mark):
            return name
    start = data[:200]
    if start.count(0) <= len(start) / 4:
        return None
    return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"


def _decode(data: bytes, encoding: str | None) -> tuple[str, bool]:
    encoding = encoding or _unicode_form(data)
    try:
        # DOS programs end a file with Ctrl-Z.
        return data.decode(encoding or "utf-8").lstrip("\ufeff").rstrip("\x1a\0"), False
    except LookupError:
        raise InputError(f"{encoding!r} is not a known text encoding") from None
    except UnicodeError:
        if encoding:
            raise InputError(f"the file is not valid {encoding}; check its encoding") from None
        return data.decode("cp1252", errors="replace"), True


def _split(text: str, separator: str) -> Rows:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        for row in reader:
            yield [_stripped(cell, separator) for cell in row]
    except csv.Error as error:
        raise InputError(f"row {reader.line_num}: {error}; is a quote left open?") from None


def _stripped(cell: str, separator: str) -> str:
    """A line break at a cell's edge stays if it may be the sign of an open quote."""
    if cell.count(separator) > 3:
        return cell.strip(" ")
    return cell.strip()


__getattr__ = partial(moved.forward, __name__)
