"""Find the header among a file's sheets and rows, and choose the columns to read."""

import difflib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice, zip_longest

from lotsched.errors import InputError
from lotsched.files.cells import Cell, Row, Sheet, Shown
from lotsched.files.faults import Faults
from lotsched.files.headings import MAPPED, USUAL, Heading, key
from lotsched.files.numerals import is_number
from lotsched.files.words import WORDS, folded, is_a, listed, unit_named

MAX_TITLE_ROWS = 100
MAX_LABEL_COLUMNS = 10
MAP = "--column NAME=HEADING (column= in Python)"
LEAST_STOCK = ". To ask for the least stock, add a column holding_cost that is 1 for every product"


def find_columns(cells: Row, mapped: Mapping[str, str]) -> list[Heading]:
    """The headings that name one of our columns, the best first."""
    texts = {at: str(cell) for at, cell in cells.items()}
    names: dict[int, str] = {}
    for name, text in mapped.items():
        matches = [at for at in texts if folded(texts[at]) == folded(text)]
        if not matches and key(text):
            matches = [at for at in texts if key(texts[at]) == key(text)]
        names |= dict.fromkeys(matches, name)
    headings = (Heading(text, at, names.get(at, "")) for at, text in texts.items())
    return sorted((x for x in headings if x.column), key=lambda x: x.rank)


class MissingColumns(InputError):
    """The best header lacks a column. The rest of its table can still be checked."""

    header: "Header"


@dataclass
class Header:
    """A row that may be the header. Of several, the lowest `rank` is."""

    sheet: Sheet
    number: int
    cells: Row
    needed: Sequence[str]
    mapped: Mapping[str, str]
    above: str = ""

    def __post_init__(self) -> None:
        self._assess()

    def _assess(self) -> None:
        origins = {heading.slot: heading.origin for heading in self.best()}
        wanted = {Heading(name).slot: text for name, text in self.mapped.items()}
        self.missing = [repr(text) for slot, text in wanted.items() if origins.get(slot) != MAPPED]
        self.missing += [slot for slot in self.needed if slot not in origins | wanted]
        usual = any(origins.get(slot, USUAL) == USUAL for slot in self.needed)
        # Of rows that lack as much, the one with the most text is likely the header.
        texts = []
        if self.missing:
            texts = [cell for cell in self.cells.values() if not is_number(cell)]
        self.rank = (len(self.missing), self.sheet.hidden, usual, -len(texts))

    def absorb_units(self, rows: dict[int, Row]) -> None:
        """Units in the row right under the headings, or in number formats, become part of them."""
        places = [x.at for x in find_columns(self.cells, self.mapped) if x.column != "product"]
        below = rows.get(self.number + 1, Row([]))
        if _are_units([str(below[at]) for at in places if at in below]):
            for at, unit in rows.pop(self.number + 1).items():
                self._append(at, str(unit).strip("()[]"))
        for at in places:
            shown = {str(row[at]) for row in rows.values() if isinstance(row[at], Shown)}
            after_digits = {re.sub(r".*\d ?", "", text) for text in shown}
            for unit in sorted(after_digits):
                if any(unit_named(word) for word in re.findall(r"\w+", unit)):
                    self._append(at, unit)
        self._assess()  # under "$/day", "Sales" is no demand

    def _append(self, at: int, unit: str) -> None:
        self.cells[at] = f"{self.cells[at]} ({unit})"

    def check(self) -> None:
        if not self.missing:
            return
        header_row = f"the header in row {self.number}" if self.number else "the table"
        message = (
            f"{header_row} lacks the column {', '.join(self.missing)}; its headings are "
            f"{listed(map(repr, self.cells.values()))}. Say which is which with {MAP}"
        )
        if self.missing == ["holding_cost"]:
            message += LEAST_STOCK
        error = MissingColumns(message)
        error.header = self
        raise error

    def best(self, unwanted: Sequence[str] = ()) -> list[Heading]:
        """The best heading for each column that has one, in the order of words.toml."""
        return [rivals[0] for rivals in self._rivals(unwanted)]

    def choose(self, unwanted: Sequence[str]) -> list[Heading]:
        """The best headings, provided that the choice is beyond doubt."""
        faults = Faults()
        for first, *others in self._rivals(unwanted):
            if others and others[0].rank == first.rank:
                both = f"{first.text!r} and {others[0].text!r}"
                faults.append(
                    f"the column {first.slot} appears twice, as {both}; choose with {MAP}"
                )
        chosen = self.best(unwanted)
        if all(heading.column != "setup_cost" for heading in chosen):
            texts = {key(str(cell)): cell for cell in self.cells.values()}
            for match in difflib.get_close_matches("setupcost", texts, n=1, cutoff=0.85):
                faults.append(f"does {texts[match]!r} mean setup_cost? Rename it, or use {MAP}")
        faults.refuse()
        return chosen

    def _rivals(self, unwanted: Sequence[str]) -> list[list[Heading]]:
        found = find_columns(self.cells, self.mapped)
        slots = [slot for slot in WORDS["names"] if slot not in unwanted]
        rivals = [[heading for heading in found if heading.slot == slot] for slot in slots]
        return [headings for headings in rivals if headings]


def _are_units(cells: list[str]) -> bool:
    """Whether these cells, which stand under the headings, are units and not a first product."""
    if any(is_number(cell) or is_number(cell.split(" ")[0]) for cell in cells):
        return False
    if all(re.search(r"\d", cell) for cell in cells) and len(cells) > 3:
        return False  # as in "200/day" and "30min"
    words = re.findall(r"\w+|¤", folded(" ".join(cells)))
    return any(unit_named(word) or is_a("cost", word) for word in words)


def find_header(
    sheets: Sequence[Sheet], needed: Sequence[str], mapped: Mapping[str, str], notices: list[str]
) -> Header:
    """Find the best header, and leave its sheet's rows positioned after it."""
    headers = []
    tops = [list(islice(sheet, MAX_TITLE_ROWS)) for sheet in sheets]
    for sheet, top in zip(sheets, tops):
        numbered = enumerate(top, sheet.first_row)
        options = [Header(sheet, i, Row(row), needed, mapped) for i, row in numbered if any(row)]
        if options:
            header = min(options, key=lambda option: option.rank)
            at = header.number - sheet.first_row
            header.above = " ".join(str(cell) for row in top[:at] for cell in row if cell)
            sheet.rows = chain(top[at + 1 :], sheet.rows)
            headers.append(header)
    if not headers:
        raise InputError(f"found no header row with the columns {', '.join(needed)}")
    best, *others = sorted(headers, key=lambda header: header.rank)
    if best.missing and any(_on_its_side(top, best) for top in tops):
        raise InputError(
            "the products seem to be in columns, but must be in rows, under one row of headings; "
            "transpose the table"
        )
    best.check()
    for other in others:
        if other.missing:
            continue
        if other.rank == best.rank:
            both = f"sheets {best.sheet.title!r} and {other.sheet.title!r}"
            raise InputError(f"{both} each hold a product table; keep one, or save it as CSV")
        kind = "hidden sheet" if other.sheet.hidden else "sheet"
        notices.append(f"ignored the table in the {kind} {other.sheet.title!r}")
    if best.sheet.hidden:
        notices.append(f"the table comes from the hidden sheet {best.sheet.title!r}")
    return best


def _on_its_side(rows: list[list[Cell]], header: Header) -> bool:
    """Whether one of the first columns names more of our columns than the best row does."""
    columns = list(islice(zip_longest(*rows, fillvalue=""), MAX_LABEL_COLUMNS))
    for column in columns[:-1]:  # products need a column to the right of the labels
        slots = {heading.slot for heading in find_columns(Row(column), header.mapped)}
        if len(slots) > max(len(header.best()), 2):
            return True
    return False
