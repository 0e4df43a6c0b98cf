"""Read a table's numbers, working out from all of them which decimal mark it uses."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import cast

from lotsched.errors import InputError
from lotsched.files.cells import Cell, Formula
from lotsched.files.words import KINDS, folded


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    in_thousands = rf"[1-9]\d?\d?(?:[{other} '’]\d{{3}})+"
    in_lakhs = r"[1-9]\d?(?:,\d\d)+,\d{3}"
    return re.compile(rf"[+-]?(?:\d*|{in_thousands}|{in_lakhs})(?:[{mark}]\d*)?(?:e[+-]?\d+)?")


PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
TO_PLAIN = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}
# As in 3/4, 1 1/2 and 1-1/2. A leading zero, as in 03/04, marks a date.
FRACTION = re.compile(r"(?:(\d{1,9})(?: +|-))?([1-9]\d{0,8}) ?[/⁄] ?([1-9]\d{0,8})")
MONTH = re.compile(r"(1[0-2]|[1-9])/(19|20)\d\d|(19|20)\d\d/(1[0-2]|[1-9])")
FRACTION_SIGN = re.compile("[¼-¾⅐-⅞]")
TO_ASCII = {wide: wide - 0xFEE0 for wide in range(ord("！"), ord("～"))} | {ord("−"): ord("-")}
NUMBER_AND_WORDS = re.compile(r"\D{0,4}\d[\d.,]*[ /]+[^\d\s]")
NO_COST = "a rate is no cost per unit, so multiply it by the value of one unit"
MONEY = re.compile(
    rf"^(?:rs\.|fr\.|(?:{KINDS['cost']})(?![^\W\d]))|(?:{KINDS['cost']}|kr\.|руб\.)$"
)


def read_numbers(
    cells: Sequence[Cell], place: Callable[[int], str], decimal: str | None, prefer_point: bool
) -> list[float]:
    """The cells' values. `place` names a cell, and `prefer_point` settles "1.234" as a decimal."""
    readings = {mark: [to_number(cell, mark) for cell in cells] for mark in decimal or ".,"}
    complete = [cast(list[float], values) for values in readings.values() if None not in values]
    if not complete:
        for i, options in enumerate(zip(*readings.values())):
            if all(option is None for option in options):
                raise InputError(f"{place(i)}: {fault_of(cells[i])}")
        comma = readings["."].index(None)
        point = readings[","].index(None)
        raise InputError(
            f"{place(comma)} has {cells[comma]!r} but {place(point)} has {cells[point]!r}; "
            "use one decimal mark throughout"
        )
    for i, (first, second) in enumerate(zip(complete[0], complete[-1])):
        settled = prefer_point and "." in str(cells[i])
        if first != second and isinstance(cells[i], str) and not settled:
            raise InputError(
                f"{place(i)}: {cells[i]!r} could mean {first:g} or {second:g}; "
                "name the decimal mark with --decimal (decimal= in Python)"
            )
    return complete[0]


def is_number(cell: Cell) -> bool:
    return to_number(cell, ".") is not None or to_number(cell, ",") is not None


def fault_of(cell: Cell) -> str:
    if isinstance(cell, Formula):
        return f"{cell!r} was never calculated; open the workbook in a spreadsheet and save it"
    if str(cell).endswith("%"):
        return f"{cell!r} is not a finite number but a percentage; {NO_COST}"
    if NUMBER_AND_WORDS.match(str(cell)):
        return f"{cell!r} is not a finite number, or a number in a unit that this column can take"
    return f"{cell!r} is not a finite number" if cell else "the value is missing"


def to_number(cell: Cell, mark: str) -> float | None:
    if not isinstance(cell, str):
        return float(cell)
    if cell.replace(mark, "", 1).isdecimal():  # as most cells are, which saves the search
        return float(cell.replace(mark, "."))
    if cell.strip("0123456789.,"):
        cell = MONEY.sub("", folded(cell).translate(TO_ASCII)).strip("¤ ")
        fraction = _fraction(cell)
        if fraction is not None:
            return fraction
    if not PATTERNS[mark].fullmatch(cell):
        return None
    try:
        return float(cell.translate(TO_PLAIN[mark]))
    except ValueError:  # the pattern also fits a lone sign or mark
        return None


def _fraction(text: str) -> float | None:
    if sign := FRACTION_SIGN.search(text):
        text = text.replace(sign[0], " " + unicodedata.normalize("NFKC", sign[0])).strip()
    parts = FRACTION.fullmatch(text)
    if not parts or MONTH.fullmatch(text):
        return None
    whole, numerator, denominator = map(int, parts.groups("0"))
    if whole and numerator >= denominator:  # "1 200/8" may be 1200/8
        return None
    return whole + numerator / denominator
