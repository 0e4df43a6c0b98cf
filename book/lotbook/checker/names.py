"""Left sides: which formula `T* = ...` or `dC/dT = ...` names."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from lotbook.checker.spelling import respell
from lotsched.errors import InputError

# C and C* are different quantities, while T and T* both name the best cycle.
COSTS = ("C", "G", "L", "M", "W")
# The quantities that the thesis optimises, whose star need not be a product's.
STARRED = r"(?<![A-Za-z_])(?:[CTbdtw]|alpha)(?:_\w+ ?)?\*"

IN_WORDS = {"average inventory": "I_bar", "average inventory cost": "C"}  # as in the thesis


@dataclass(frozen=True)
class Name:
    """C''(T*) has the core C, the order 2, the argument T, and a star."""

    core: str
    order: int
    argument: str
    starred: bool


def split_equation(text: str) -> tuple[str | None, str]:
    """The left side of a respelt text, if it has one, and the rest."""
    depth, places = 0, []
    for mark in re.finditer(r"[({\[]|[)}\]]|[<>!]=|um_\w=|==?", text):
        if mark[0] in "({[":
            depth += 1
        elif mark[0] in ")}]":
            depth -= 1
        elif mark[0] in ("=", "==") and depth == 0:
            places.append(mark)
    if not places:
        return None, text
    if len(places) > 1:
        raise InputError("give one formula, with one = at most")
    left, right = text[: places[0].start()].strip(), text[places[0].end() :].strip()
    return left or None, right


def named(left: str, spellings: Sequence[Sequence[str]]) -> list[int]:
    """The positions of the formulas that a left side names best. Each has several spellings."""
    given = _name(IN_WORDS.get(left.strip().lower(), left))
    names = [[_name(x) for x in _variants(tuple(ways))] for ways in spellings]
    for fits in (_is_exactly, _is_nearly, _is_for_any_product):
        matches = [i for i, ways in enumerate(names) if any(fits(given, x) for x in ways)]
        if matches:
            return matches
    return []


def as_typed(name: str) -> str:
    """A formula's name as a reader would type it on the left."""
    return re.sub("partial ?", "d", name)


def is_a_name(text: str) -> bool:
    """Such as C(2), C* or dC/dT, whether or not we know it."""
    is_plain = re.fullmatch(r"[\w']+ *(\^? *\{?\*\}?|\( *-?[\w*^, ]*\))", text)
    return bool(is_plain or _name(text).order)


def is_starred(name: str) -> bool:
    return _name(respell(name)).starred


def is_a_slope(name: str) -> bool:
    """Such as dC/dT, C'(T) or L_T."""
    return _name(respell(name)).order == 1 or bool(re.fullmatch(r"[CL]_(T|d|alpha)", name))


def has_the_variable(left: str, name: str, symbols: Iterable[str]) -> bool:
    """Where a name such as C'' does not say, a derivative is in one of the formula's symbols."""
    given, ours = _name(left), _name(respell(name))
    if not (ours.order and given.argument) or ours.argument:
        return True
    return given.argument in {symbol.partition("_")[0] for symbol in symbols}


@lru_cache(500)
def _variants(spellings: tuple[str, ...]) -> list[str]:
    """Also F(-d*) for "uniform errors: F(-d*).2", and the thesis's t_1 for t_j1."""
    plain = [respell(x) for x in spellings if x]
    bare = [re.sub(r"^[a-z ]+: *|\.\d$", "", x) for x in plain]
    return (
        plain
        + bare
        + [re.sub(r"(?<=t_)[ij](?=\d)|(?:(?<=C)|(?<=I_bar))_[ij]", "", x) for x in plain]
    )


@lru_cache(500)
def _name(text: str) -> Name:
    text = re.sub(r"\\frac *\{([^{}]*(?:\{\d\}[^{}]*)?)\} *\{(.*)\}", r"\1/\2", text)
    text = re.sub(r"^(d|partial) */ *(?:d|partial) *(\w+) +(\w+(?:\(\w+\))?)$", r"d\3/d\2", text)
    text = re.sub(r"\^ *[({] *([^(){}]*?) *[)}]", r"^\1", text)
    text = re.sub(r"[\s{}\\]", "", text.replace("partial", "d").replace("prime", "'"))
    text = text.replace("varepsilon", "epsilon")
    text = re.sub(r"rightarrow|→", "to", re.sub(r"\[(.*)\]$", r"\1", text))  # of a limit
    text = re.sub(r"\^(?=[*'])", "", re.sub(r"_?(star|opt)\b", "*", text))
    text = re.sub(r"\^[nj](?=\^?\*|$|\))", "", text)  # the period, as in T_i^n
    text = re.sub(r"_([A-C])\b", lambda found: found[0].lower(), text)
    starless = re.sub(r"\*(?=$|[_()/])", "", text)
    starred = starless != text

    derivative = re.fullmatch(r"d(\^2)?(\w+)(?:\(\w+\))?/d(\w+)(?(1)\^2)", starless)
    if derivative:
        second, core, variable = derivative.groups()
        return Name(core, 2 if second else 1, variable, starred)
    call = re.fullmatch(r"([\w']+)\(([-\w,]+)\)", starless)
    core, argument = call.groups() if call else (starless, "")
    return Name(core.replace("'", ""), core.count("'"), argument, starred)


def _letters(text: str) -> str:
    return text.replace("_", "").replace(",", "")


def _is_exactly(given: Name, name: Name) -> bool:
    return _squeezed(given) == _squeezed(name)


def _squeezed(name: Name) -> Name:
    return replace(name, core=_letters(name.core), argument=_letters(name.argument))


def _is_nearly(given: Name, name: Name) -> bool:
    """With a star, a bar or an argument more or less."""
    given, name = (_squeezed(replace(x, core=x.core.replace("_bar", ""))) for x in (given, name))
    variables = given.argument * given.order
    if variables and name.core == given.core + variables and not name.order:
        return True  # dL/dT for L_T
    if (given.core, given.order) != (name.core, name.order):
        return False
    says_which = given.starred or given.argument
    if name.core.startswith(COSTS) and says_which and given.starred != name.starred:
        return False
    if given.argument and name.argument:
        return given.argument == name.argument
    # C'' is taken in T or d, and not in any other symbol.
    return bool(re.fullmatch("[Tdb]?" if given.order else "(T?[A-Za-z][ij]*1?)?", given.argument))


def _is_for_any_product(given: Name, name: Name) -> bool:
    """The thesis writes T_i* and d_a* where a claim has T_1* or d*."""

    def without(subscripts: str, whole: Name) -> Name:
        pattern = rf"_[{subscripts}](?![A-Za-z\d])"
        core, argument = (re.sub(pattern, "", x) for x in (whole.core, whole.argument))
        return replace(whole, core=core, argument=argument)

    return _is_nearly(without("ia", given), without("ia1", name))
