"""Show a workbook's number as its format does."""

import re

from lotsched.files.cells import Cell, Percentage, Shown

LITERAL = re.compile(r'".*?"|\\.')
LITERAL_POINT = re.compile(r'\\\.|"\."')
# Colours and conditions, padding, and the marks around literal text.
DECORATION = re.compile(r'\[.*?\]|[_*].|["\\]')
# Text, the places before the point, those after it, and text again. NUL is a literal point.
LAYOUT = re.compile(r"([^0#]*)([0#][-0#, /\0]*)(?:\.(0+))?([^0#?]*)")


def formatted(number: float, style: str) -> Cell:
    """Apply number formats such as 00000, 0.00, "P"-000 and 0%, and leave the others alone."""
    for_positives = LITERAL_POINT.sub("\0", style).split(";")[0]
    if "%" in LITERAL.sub("", for_positives):
        percentage = Percentage(f"{100 * number:g}%")
        percentage.stored = str(number)
        return percentage
    layout = LAYOUT.fullmatch(DECORATION.sub("", for_positives))
    if not layout:
        return number
    before, places, decimals, after = layout.groups("")
    grouping = "," if "," in places else ""
    whole, point, fraction = f"{number:{grouping}.{len(decimals)}f}".partition(".")
    if not grouping:
        whole = _fill(places, whole)
    shown = Shown(number)
    shown.text = (before + whole + point + fraction + after).replace("\0", ".")
    shown.stored = str(number)
    return shown


def _fill(places: str, digits: str) -> str:
    """Put the digits in their places from the right, so that 12034 in 000-000 is 012-034."""
    left, text = list(digits), ""
    for place in reversed(places):
        if place in "0#" and left:
            text = left.pop() + text
        elif place != "#":
            text = place + text
    return "".join(left) + text
