"""Notations that mean one thing to some readers, and another thing to others.

Where one reading is the usual one, it is taken. But a formula that is wrong in that reading and
right in another is not refuted: it is refused, with both.
"""

import re
from collections.abc import Iterator

from lotbook.checker.brackets import CLOSING, OPENING, end_of_group
from lotbook.checker.names import STARRED
from lotbook.checker.vocabulary import ambiguity
from lotsched.errors import InputError

SPACED = r"\*"  # TeX's optional multiplication sign, which we put for a space
# As in d/2 (1 + x): no space beside the slash, and one before a bracket or a call.
DIVISOR = r"(?<=\S)/(\d+|sqrt\([^()]*\))"
LOGARITHM = re.compile(r"\b(?:ln|log)(?:_?\w+)? *(?=[(\[{])")
EXPONENT = re.compile(r" *\^ *(?:\\frac|(?=[({])|\w+)")
BEFORE_A_MINUS = re.compile(rf"{STARRED}(?=-)")
BARE_ROOT = re.compile(r"\bsqrt +(?=\w)")
# A copy from a PDF loses the raising of an exponent, and has a true minus sign.
FLAT_POWER = re.compile(r"(?<![A-Za-z_\\])[e𝑒](?: ?-(?=[^\d\s])| *[−–](?! *\d+\b))")
# The thesis writes H_i^n or T_i^{j} for a quantity in period n or j.
PERIOD = re.compile(r"(?<=_\w) *\^ *(?:[nj](?!\w)|\{ *[nj] *\})")
IN_CAPITALS = r"\b(?:SQRT|EXP|LN|LOG\d*|ABS|MAX|MIN|SUM|ERFC?|COSH|SINH|TANH)\("


def check_dialect(typed: str, is_first: bool) -> None:
    """Refuse what Excel, Mathematica or a copy from a PDF means otherwise than we read it."""
    if FLAT_POWER.search(typed):
        raise ambiguity("e-x", "exp(-x)", "exp(1) - x")
    starts_as_a_cell = is_first and re.match(r"=\S", typed) and not re.search(r"[\\{]", typed)
    from_excel = starts_as_a_cell or re.search(IN_CAPITALS, typed)
    for call in re.finditer(r"(?i)(?<![a-z\\])log *(?=[(\[])", typed):
        arguments = typed[call.end() + 1 : (end_of_group(typed, call.end()) or 0) - 1]
        has_a_base = "," in _without_groups(arguments)
        if has_a_base and typed[call.end()] == "[":
            raise InputError(
                "Log[a, b] can be read as ln(a)/ln(b) or, as in Mathematica, as ln(b)/ln(a); "
                "write the one that you mean"
            )
        if not has_a_base and (from_excel or call[0].startswith("LOG")):
            raise InputError(
                f"{call[0]}(x) can be read as ln(x) or, as in Excel, as log10(x); "
                "write the one that you mean"
            )
    if from_excel:
        _check_powers(typed)


def _check_powers(typed: str) -> None:
    """Excel negates before it raises, and raises from left to right."""
    for sign in re.finditer(r"(?:^|[=(,*/^<>+-]) *- *[\w.]*|\^ *-?[\w.]*", typed):
        end = sign.end()
        if typed[end : end + 1] == "(":
            end = end_of_group(typed, end) or end
        if typed[end:].lstrip().startswith("^"):
            piece, ours, excels = "-a^b", "-(a^b)", "(-a)^b"
            if sign[0].startswith("^"):
                piece, ours, excels = "a^b^c", "a^(b^c)", "(a^b)^c"
            raise InputError(
                f"{piece} can be read as {ours} or, as in Excel, as {excels}; "
                "write the one that you mean"
            )


def _without_groups(text: str) -> str:
    count = 1
    while count:
        text, count = re.subn(r"[(\[{][^][(){}]*[)\]}]", "", text)
    return text


def with_spaces_marked(typed: str) -> str:
    """Respelling adds spaces, so one that ends a divisor is marked first."""
    return re.sub(rf"{DIVISOR} +(?=\(|exp\()", lambda x: f"/{x[1]}{SPACED}", typed)


def with_powers_raised(typed: str) -> str:
    """T−2, with a true minus sign, may be what a copy from a PDF leaves of T^(-2)."""
    return re.sub(r"(?<=[\w)]) ?−(\d)(?![\d.])", r"^(-\1)", typed)


def usual_reading(text: str) -> str:
    return text.replace(SPACED, "*")


def other_readings(text: str, typed: str) -> Iterator[str]:
    """Of a respelt text."""
    others = list(_wider_divisors(text))
    if "**" not in typed:  # which is Python, and so leaves no doubt
        others += _powers_within_logarithms(text)
    if BEFORE_A_MINUS.search(text):  # T*-x as the best T, less x
        others.append(BEFORE_A_MINUS.sub(lambda x: f"{x[0][:-1]}^* ", text))
    if "√" in typed:
        others += _wider_roots(text)
    if PERIOD.search(text):
        others.append(PERIOD.sub(" ", text))
    return map(usual_reading, others)


def _wider_divisors(text: str) -> Iterator[str]:
    """d/2 (1 + x) as d/(2 (1 + x)): in each place alone, and then in all."""
    everywhere = text
    for found in reversed(list(re.finditer(rf"{DIVISOR}\\\*(?:exp)?(?=\()", text))):
        yield _enclosed(text, found)
        everywhere = _enclosed(everywhere, found)
    if text.count(SPACED) > 1:
        yield everywhere


def _enclosed(text: str, divisor: re.Match[str]) -> str:
    start, end = divisor.start(1), end_of_group(text, divisor.end()) or len(text)
    end = _end_of_power(text, end) or end
    return f"{text[:start]}({text[start:end]}){text[end:]}"


def _wider_roots(text: str) -> Iterator[str]:
    """√a + b as √(a + b), since a copy loses the bar that shows where a root ends."""
    for root in BARE_ROOT.finditer(text):
        start, level = root.end(), 0
        for end, character in enumerate(f"{text[start:]})", start):
            if level == 0 and character in f"+-/<>{CLOSING}" and re.search("[-+]", text[start:end]):
                yield f"{text[:start]}({text[start:end]}){text[end:]}"
            level += (character in OPENING) - (character in CLOSING)
            if level < 0:
                break


def _powers_within_logarithms(text: str) -> Iterator[str]:
    """ln(x)^p as ln(x^p)."""
    for found in LOGARITHM.finditer(text):
        end = _end_of_power(text, end_of_group(text, found.end()) or len(text))
        if end:
            yield f"{text[: found.end()]}({text[found.end() : end]}){text[end:]}"


def _end_of_power(text: str, start: int) -> int | None:
    power = EXPONENT.match(text, start)
    if power is None:
        return None
    if power[0].endswith(r"\frac"):
        return end_of_group(text, end_of_group(text, power.end()) or len(text))
    return power.end() if power[0][-1].isalnum() else end_of_group(text, power.end())
