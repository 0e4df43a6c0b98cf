"""Work out which column a heading names, and in which time unit."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from lotsched.errors import InputError
from lotsched.files.numerals import NO_COST
from lotsched.files.words import WORDS, folded, is_a, unit_named

BRACKETS = re.compile(r"[(\[【].*[)\]】]")
# A number keeps the word after it, since "1000s" and "8 hours" are no time units.
WORD = re.compile(r"[a-z]{0,2}¤|\d+[ -]?[^\W\d_]*|[^\W\d_]+|[/%]")
DURATIONS = ("setup_time", "delivery_sd", "time_per_unit")
COUNTED = ("demand_rate", "production_rate", "holding_cost", "raw_holding_cost")
LONGEST_NAME = 6  # in words
NAMES = {
    "".join(name.split()).removesuffix("s"): (column, order)
    for column, names in WORDS["names"].items()
    for order, name in enumerate(names.split(","))
}
EXACT = {column.replace("_", ""): column for column in WORDS["names"] if column != "time_per_unit"}
MAPPED, OURS, USUAL = range(3)


class Heading:
    """What the heading at a position says. `name` is the user's word for its column, if any.

    `column` is empty for a column that we do not know. Of several, the lowest `rank` is read.
    """

    column: str

    def __init__(self, text: str, at: int = 0, name: str = "") -> None:
        self.text = text
        self.at = at
        self.durations = False
        self.batches = False
        self.units: set[str] = set()
        self.symbols: set[str] = set()
        self.unknown: set[str] = set()
        text = unicodedata.normalize("NFKC", " ".join(text[:200].split()))
        outside = words_of(BRACKETS.sub(" ", text))
        inside = words_of(" ".join(BRACKETS.findall(text)))
        place_in_list = 0
        if name:
            self.origin = MAPPED
            self.column = Heading(name).column
            words = _unit_words(outside)
        elif key(text) in EXACT and "%" not in outside:
            self.origin = OURS
            self.column = EXACT[key(text)]
            words = []
        else:
            self.origin = USUAL
            self.column, place_in_list, words = _usual_name(outside, inside)
        if self.column not in ("", "product"):
            self._read_units(words + inside)
        self.rank = (self.origin, self._order(place_in_list))

    @property
    def slot(self) -> str:
        return "production_rate" if self.column == "time_per_unit" else self.column

    def _order(self, place_in_list: int) -> int:
        """Among headings of one origin, a rate beats a time per unit, and then clear units win."""
        if self.origin == MAPPED:
            return 0  # if the user's word fits two headings, the user must choose
        if self.column == "product":
            return place_in_list
        order = 2 if self.column == "time_per_unit" else 0
        if self.unknown:
            order += 1
        return order

    def _read_units(self, words: list[str]) -> None:
        misfits = set()
        for before, word, after in zip(["", *words], words, [*words[1:], ""]):
            if not self._read_word(before, word, after):
                misfits.add(word)
        self.unknown |= misfits
        if self.origin == USUAL and (misfits or len(self.units) > 1):
            self.column = ""  # "Sales ($)" and "Setup cost per hour" are something else

    def _read_word(self, before: str, word: str, after: str) -> bool:
        """Take note of one word, and tell whether it fits the column."""
        unit = unit_named(word)
        after_per = is_a("per", before)
        before_per = is_a("per", after) and not after_per and not is_a("leading", word)
        if self.slot == "production_rate" and unit:
            if after_per:
                self.column = "production_rate"  # units per hour
            elif before_per:
                self.column = "time_per_unit"  # hours per unit
        is_cost = self.column.endswith("cost")
        is_setup = self.column.startswith("setup")

        if is_a(self.column, word) and not after_per and not before_per:
            self.symbols.add(word)
            return True
        if is_a("cost", word) and (is_cost or not unit):  # "sek" is crowns or seconds
            return is_cost and (is_setup or not after_per)
        if is_setup and after_per and is_a("unit", word):
            return False
        if word == "%" and not is_cost:
            return False
        if unit and self._means_time(word, after_per):
            if not self._fits_time(word, after_per):
                return False
            self.units.add(unit)
        elif self.slot in COUNTED and _means_batch(word, after_per):
            self.batches = True
        elif _kind(word) in ("", "time"):
            self.unknown.add(word)
        return True

    def _means_time(self, word: str, after_per: bool) -> bool:
        """A short word, such as "a" or "h", is a time unit only where one is expected."""
        if after_per or not is_a("short", word):
            return True
        return self.column in DURATIONS and _kind(word) == "time"

    def _fits_time(self, word: str, after_per: bool) -> bool:
        if self.column == "setup_cost":
            return False
        if self.column in DURATIONS:
            return not after_per and not is_a("leading", word)
        if self.origin == USUAL and not after_per:
            return not word.endswith("s")  # "Production hours" are no rate
        return True


def _means_batch(word: str, after_per: bool) -> bool:
    return is_a("batch", word) or (after_per and is_a("batch_after_per", word))


def key(text: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", text).split())
    return re.sub(r"[\W_]", "", BRACKETS.sub("", text)).lower()


def compare(headings: Sequence[Heading], title: str, notices: list[str]) -> None:
    """Settle what only the headings together can tell, and report what stays unclear."""
    for heading in headings:
        _settle_seconds(heading, headings)
        if heading.durations:
            heading.unknown -= {"hh", "mm", "ss"}
    for heading in headings:
        # "At 20% a year" only says how a cost was worked out.
        percentage = "%" in heading.unknown and not re.search(r"\d ?%", heading.text)
        if percentage and heading.column.endswith("cost"):
            raise InputError(f"{heading.text!r} is a percentage; {NO_COST}")
    timed = [heading for heading in headings if heading.slot != "setup_cost"]
    if _states_time_unit(title) and not all(heading.units for heading in timed):
        notices.append("time units above the header are not read; put them in the headings")
    if unclear := _unclear_words(headings):
        notices.append(f"not understood, and so not converted: {', '.join(unclear)}")


def _settle_seconds(heading: Heading, headings: Sequence[Heading]) -> None:
    """A lone (s) is the textbook's setup time if other symbols keep it company."""
    if heading.column not in DURATIONS or heading.symbols != {"s"} or heading.units:
        return
    if any(other.symbols for other in headings if other is not heading):
        return
    if any(other.units for other in headings):
        heading.units.add("second")
    else:
        heading.unknown.add("s")


def _states_time_unit(title: str) -> bool:
    for before, word in pairwise(words_of(title)):
        if (is_a("per", before) or before == "in") and unit_named(word):
            return True
    return False


def _unclear_words(headings: Sequence[Heading]) -> list[str]:
    # A measure such as kg does no harm if demand, production and holding cost all use it.
    measures = [
        {word.rstrip("s") for word in heading.unknown}
        for heading in headings
        if heading.slot in ("demand_rate", "production_rate", "holding_cost")
    ]
    shared = set.intersection(*measures) if measures else set()
    unclear = []
    for heading in headings:
        for word in sorted(heading.unknown):
            shown = word.rstrip("¤") or "currency"
            if shown.rstrip("s") not in shared:
                unclear.append(f"{shown!r} in {heading.text!r}")
    return unclear


def words_of(text: str) -> list[str]:
    text = folded(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text))  # as in "demandPerWeek"
    for spelling, plain in WORDS["spellings"].items():
        text = re.sub(spelling, plain, text)
    return WORD.findall(text)


@lru_cache(1000)
def _kind(word: str) -> str:
    for kind in ("per", "unit", "cost", "filler", "leading"):
        if is_a(kind, word):
            return kind
    return "time" if unit_named(word) else ""


def _unit_words(words: list[str]) -> list[str]:
    """The words of a mapped heading that may be units: those we know, and all from "per" on."""
    per = next((i for i, word in enumerate(words) if is_a("per", word)), len(words))
    kept = []
    for word in words[:per]:
        if is_a("short", word) and word != words[per - 1]:
            continue  # as in "Temps d'arrêt"
        measure = is_a("measure", word) and len(word) > 1
        if _kind(word) or measure or is_a("scale", word) or is_a("batch", word):
            kept.append(word)
    return kept + words[per:]


def _usual_name(outside: list[str], inside: list[str]) -> tuple[str, int, list[str]]:
    """The longest name that starts a heading and leaves only units, and the words for those."""
    words = [word for word in outside if not is_a("leading", word)]
    longest = min(len(words) + 1, LONGEST_NAME)  # a name may end in the brackets: "Setup (min)"
    for end in range(longest, 0, -1):
        start = (words + inside)[:end]
        rest = words[end:]
        for spelling in (start, [_generalised(word) for word in start]):
            name = "".join(spelling).removesuffix("s")
            if name not in NAMES:
                continue
            column, place_in_list = NAMES[name]
            if column == "product" and len(outside) > end:
                continue  # as in "Product cost"
            if all(_kind(word) or is_a("measure", word) or is_a(column, word) for word in rest):
                unit_words = [word for word in outside if word in rest or _kind(word)]
                return column, place_in_list, unit_words
    return "", 0, []


def _generalised(word: str) -> str:
    """The word as the names in words.toml spell it: "time" for "minutes", and so on."""
    kind = _kind(word)
    return kind if kind in ("per", "unit", "cost", "time") else word
