"""What comes along with a copied formula: its number, and the words before and after it."""

import re
from dataclasses import dataclass

from lotbook.checker.spelling import GREEK, respell
from lotbook.checker.vocabulary import OTHER_SPELLINGS

# Such as (7), [4-1], (2.3a) or (A.1).
BARE_NUMBER = r"[(（\[](?:[A-Z]\.)?[1-9]\d?(?:[-−–‐‑‒—.]\d\d?){0,2}[a-z]?'?[)）\]]"
NUMBER = rf"{BARE_NUMBER}|\\(?:text|mathrm)\s*\{{\s*{BARE_NUMBER}\s*\}}"
GAP = r"(?:\\q?quad|\\hfill|\\l?eqno|\\hspace\*?\{[^{}]*\}|&&|\t|   |\.\.\.|…)"
SPACE = r"(?:\s|\\[,;: ]|~)"
LINK = r"(?i:or|and|so|thus|hence|then|therefore|let|giving|i\.e\.)"
FIRST_WORD = re.compile(
    rf"^(?:\s|&|{GAP})*(?:\\(?:text|mbox)\s*\{{\s*{LINK},?\s*(?P<number>\(\d\))?\s*\}}"
    rf"|{LINK}(?:[,:]|\s|$)|∴|\\therefore|•\s|(?i:step|eq\.|equation) \(?\d+\)?:)"
)
LAST_WORDS = re.compile(
    rf"(?:{GAP}\s*(?:\\\{{|\()?\\(?:text|mbox)\s*\{{(?P<remark>[^{{}}]*)\}}(?:\\\}}|\))?"
    rf"|\\text\s*\{{\s*{LINK}\s*\}}|(?<=[,.])\s+{LINK})[\s.,]*$"
)
FIRST_NUMBER = re.compile(
    rf"^(?:&|{SPACE}|\\q?quad)*(?P<number>{NUMBER}|\d\d?[.):](?=\s))(?P<gap>(?:{GAP}|{SPACE})+|$)"
)
LAST_NUMBER = re.compile(rf"(?P<number>{NUMBER})[\s.,]*$")
LAST_GAP = re.compile(rf"(?:{GAP}|{SPACE}|[.,])*$")
NOTE = "{} is taken as the equation's number."
# After these, a number in brackets is an operand or an argument.
AWAITS_A_NUMBER = re.compile(
    rf"(?:[-+*/^_<>=(]|\b(?i:{'|'.join(OTHER_SPELLINGS)}|f|g|tau|phi|log\d+)(?:_\w+|\^\d)?)$"
)


@dataclass(frozen=True)
class Row:
    """One line of text, without its wrapping.

    A number in brackets may be the equation's, or a factor. Where only a space tells which,
    `other` is the text in the other reading, and `note` says which one was taken.
    """

    text: str
    other: str
    note: str = ""


def unwrapped(text: str) -> Row:
    text = FIRST_WORD.sub(" ", text)
    words = LAST_WORDS.search(text)
    if words and (words["remark"] is None or prose_in(words["remark"], 2)):
        text = text[: words.start()]
    return _without_last_number(_without_first_number(text))


def _without_first_number(text: str) -> Row:
    found = FIRST_NUMBER.match(text)
    if found is None:  # a dash before an equation may be a list's
        return Row(text, re.sub(r"^[-–] (?=.*=)", "", text))
    rest = FIRST_WORD.sub(" ", text[found.end() :])
    if re.search(GAP, found["gap"]):
        return Row(rest, rest)
    if re.match(r"[-−+*/^·×<>=]", rest):
        return Row(text, rest)
    return Row(rest, text, NOTE.format(found["number"]))


def _without_last_number(row: Row) -> Row:
    found = LAST_NUMBER.search(row.text)
    if found is None:
        return row
    start = row.text[: found.start()]
    gap = LAST_GAP.search(start[-100:])
    assert gap  # it may be empty
    before = start.removesuffix(gap[0])
    ending = respell(before)
    if re.search(rf"{GAP}|(?<!\\)[.,]", gap[0]) and not ending.endswith(tuple("+-*/")):
        return Row(before, row.other.removesuffix(row.text[len(before) :]), row.note)
    if not gap[0] or AWAITS_A_NUMBER.search(ending):
        return Row(row.text, before, row.note)
    return Row(before, row.other, NOTE.format(found["number"]))


def prose_in(text: str, letters: int = 4) -> list[str]:
    """The words of so many small letters that are no part of a formula."""
    words = re.findall(rf"(?<![\w\\])[A-Za-z][a-z]{{{letters - 1},}}(?!\w)", text)
    of_formulas = (*GREEK, *OTHER_SPELLINGS, "ell", "lamda", "true")
    return [word for word in words if word.lower() not in of_formulas]
