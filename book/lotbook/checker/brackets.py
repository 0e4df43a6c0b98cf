"""Brackets in a text that is not yet parsed."""

import re
from collections.abc import Iterator

OPENING, CLOSING = "([{", ")]}"


def depth(text: str) -> int:
    """How many brackets are left open."""
    return sum(map(text.count, OPENING)) - sum(map(text.count, CLOSING))


def end_of_group(text: str, start: int) -> int | None:
    """The position after the bracket that closes the one at `start`."""
    level = 0
    for position in range(start, len(text)):
        level += (text[position] in OPENING) - (text[position] in CLOSING)
        if level == 0:
            return position + 1
    return None


def outside(pattern: str, text: str) -> Iterator[re.Match[str]]:
    """The matches that stand within no bracket, and not among cases."""
    level = 0
    for found in re.finditer(rf"(?P<wanted>{pattern})|\\(?:end)?cases|[][(){{}}]", text):
        if found["wanted"] is None:
            level += 1 if found[0] in (*OPENING, r"\cases") else -1
        elif level == 0:
            yield found
