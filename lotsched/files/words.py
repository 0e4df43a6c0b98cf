"""The words that the reader knows, from words.toml, and the wording of its messages."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from functools import cache
from pathlib import Path

WORDS = tomllib.loads(Path(__file__).with_name("words.toml").read_text(encoding="utf-8"))
KINDS = {
    kind: "|".join(words.split())
    for section in ("symbols", "units", "kinds")
    for kind, words in WORDS[section].items()
}


@cache
def _pattern(kind: str) -> re.Pattern[str]:
    return re.compile(KINDS[kind])


def is_a(kind: str, word: str) -> bool:
    return kind in KINDS and bool(_pattern(kind).fullmatch(word))


def unit_named(word: str) -> str | None:
    """The English singular for a time unit's name in any language that we know."""
    return next((unit for unit in WORDS["units"] if is_a(unit, word.strip().lower())), None)


def currency_signs(text: str) -> set[str]:
    return {sign for sign in set(text) if unicodedata.category(sign) == "Sc"}


def folded(text: str) -> str:
    """In lower case, with single spaces, and with ¤ for every currency sign."""
    text = " ".join(unicodedata.normalize("NFC", text).lower().split())
    if text.isascii():  # as most is, which saves looking up each character
        return text.replace("$", "¤")
    return text.translate({ord(sign): "¤" for sign in currency_signs(text)})


def option(*names: str) -> str:
    flags = " and ".join(f"--{name.replace('_', '-')}" for name in names)
    keywords = ", ".join(f"{name}=" for name in names)
    return f"{flags} ({keywords} in Python)"


def listed(items: Iterable[object], most: int = 30) -> str:
    texts = [_shortened(str(item)) for item in items]
    shown = ", ".join(texts[:most])
    if len(texts) > most:
        return f"{shown} and {len(texts) - most} more"
    return shown


def _shortened(text: str) -> str:
    return text if len(text) <= 80 else f"{text[:77]}..."
