"""Read units that stand in the cells, as in "38.4 min", as if the heading stated them."""

import copy
import re
from collections.abc import Mapping
from functools import lru_cache

from lotsched.files.cells import Cell, Formula, Measured, Row
from lotsched.files.faults import Faults
from lotsched.files.headings import COUNTED, DURATIONS, Heading, words_of
from lotsched.files.numerals import is_number, to_number
from lotsched.files.units import fixed_ratio
from lotsched.files.words import folded, is_a, unit_named

NUMBER_AND_UNIT = re.compile(r"(.{0,40}[\d¼-¾⅐-⅞])\s*(\D{1,40})")
ARTICLE = re.compile(r"(|.* )(?<!per )(?:an?|each|every) (\w{3,})", re.IGNORECASE)
TWO_UNITS = re.compile(r"(\d{1,9}) ?([^\W\d]{1,20})\.? ?(\d{1,9}) ?([^\W\d]{1,20})\.?")


def split_units(rows: Mapping[int, Row], heading: Heading) -> None:
    """Turn each of a column's cells that holds a number and a fitting unit into a Measured."""
    for row in rows.values():
        cell = row[heading.at]
        if not isinstance(cell, str) or isinstance(cell, Formula | Measured):
            continue
        if cell[-1:].isdigit():  # as most are, which saves the search
            continue
        if heading.column in DURATIONS:
            cell = _in_one_unit(cell)
        parts = NUMBER_AND_UNIT.fullmatch(cell)
        if not parts or not is_number(parts[1]):
            continue
        unit = _with_per(parts[2])
        if _meaning(unit, heading.column):
            measured = Measured(parts[1])
            measured.unit = unit
            row[heading.at] = measured


def _with_per(unit: str) -> str:
    """Write "units a day" as "units per day", and "a setup" as "per setup"."""
    parts = ARTICLE.fullmatch(unit)
    if parts and (unit_named(parts[2]) or is_a("one_setup", parts[2].lower())):
        return f"{parts[1]}per {parts[2]}"
    return unit


def _in_one_unit(text: str) -> str:
    """Write "1 h 30 min" as "90 min", and leave any other text alone."""
    parts = TWO_UNITS.fullmatch(text)
    if not parts:
        return text
    count, unit, rest, small_unit = parts.groups()
    large, small = unit_named(unit), unit_named(small_unit)
    ratio = fixed_ratio(large, small) if large and small else None
    if ratio is None or ratio <= 1:
        return text
    return f"{int(count) * round(ratio) + int(rest)} {small_unit}"


@lru_cache(1000)
def _meaning(unit: str, column: str) -> Heading | None:
    """What a unit says about a number in this column. None if there is any doubt."""
    if column in DURATIONS:  # after a number, "s" is no textbook symbol, and "sek" no currency
        unit = unit_named(unit.rstrip(".")) or unit
    unit = re.sub(r"(?i)\b(set|change)[- ](up|over)", r"\1\2", unit)
    if not re.sub(r"[¤/. ]", "", folded(unit)).isalpha():
        return None
    words = words_of(unit)
    if any(is_a("scale", word) or word in ("k", "m") for word in words):
        return None
    meaning = Heading(f"({unit})", name=column)
    if meaning.symbols or len(meaning.units) > 1:
        return None
    # In a rate, one word that we do not know is what is counted, as in "900 widgets per day".
    strange = [word for word in meaning.unknown if not is_a("measure", word)]
    if strange and not (meaning.units and column in COUNTED and len(meaning.unknown) == 1):
        return None
    if meaning.column in DURATIONS and not meaning.units:
        return None  # "30 kg" is no setup time
    is_rate = any(is_a("per", word) or is_a("leading", word) for word in words)
    if meaning.units and meaning.column not in DURATIONS and not is_rate:
        return None  # "5 min" is no production rate
    if column == "setup_cost" and is_rate and meaning.unknown:
        return None  # nor is "$5 per kg" a setup cost
    counts = any(is_a("unit", word) for word in words)
    per_setup = column == "setup_cost" and is_rate and is_a("one_setup", words[-1])
    if meaning.units or meaning.unknown or meaning.batches or counts or per_setup:
        return meaning
    return None


def absorb_cell_units(
    rows: Mapping[int, Row], heading: Heading, faults: Faults
) -> tuple[Heading, list[float]]:
    """The heading with its cells' unit, and the factor that brings each cell to that unit."""
    cells = {number: row[heading.at] for number, row in rows.items()}
    stated = [cell.unit for cell in cells.values() if isinstance(cell, Measured)]
    meanings = {}
    for unit in dict.fromkeys(stated):
        if meaning := _meaning(unit, heading.column):
            meanings[unit] = meaning
    if not meanings:
        return heading, [1.0] * len(rows)
    unit = next((unit for unit in meanings if meanings[unit].units), stated[0])
    merged = copy.copy(heading)
    merged.unknown = heading.unknown | meanings[unit].unknown
    merged.batches = heading.batches or meanings[unit].batches
    if not heading.units:
        merged.column = meanings[unit].column
        merged.units = set(meanings[unit].units)
    if unit not in heading.text:
        merged.text = f"{heading.text} ({unit})"

    factors = dict.fromkeys(cells, 1.0)
    for number, cell in cells.items():
        place = f"row {number}, column {heading.column}"
        own = meanings[cell.unit] if isinstance(cell, Measured) else None
        if own and _counted(own) != _counted(meanings[unit]):
            faults.append(f"{place}: {_quoted(cell)} is not in {unit!r}; use one unit throughout")
        elif own and own.units:
            factor = _factor(own, merged)
            if factor is None:
                faults.append(f"{place}: give {_quoted(cell)} in the unit of {merged.text!r}")
            else:
                factors[number] = factor
        elif merged.units and not heading.units and _needs_unit(cell):
            faults.append(f"{place}: {_quoted(cell)} has no time unit, though other cells do")
    return merged, list(factors.values())


def _counted(meaning: Heading) -> tuple[bool, set[str]]:
    return meaning.batches, {word.rstrip("s") for word in meaning.unknown}


def _needs_unit(cell: Cell) -> bool:
    return bool(to_number(cell, ".") or to_number(cell, ","))


def _quoted(cell: Cell) -> str:
    return repr(f"{cell} {cell.unit}" if isinstance(cell, Measured) else str(cell))


def _factor(own: Heading, column: Heading) -> float | None:
    """What turns a cell's unit into its column's, where that needs no working time."""
    if own.column != column.column:
        return None
    ratio = fixed_ratio(min(own.units), min(column.units))
    if ratio is None or column.column in DURATIONS:
        return ratio
    return 1 / ratio
