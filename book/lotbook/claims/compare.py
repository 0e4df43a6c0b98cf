"""Whether a reader's formula is the derived one: proved, refuted with numbers, or undecided."""

import contextlib
import math
import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import mpmath
import sympy as sp
from sympy.core.function import AppliedUndef

from lotbook.claims.domain import ClaimError, Point
from lotbook.claims.evidence import margin, proves_alike
from lotbook.claims.finding import Form
from lotbook.claims.parse import parse
from lotbook.claims.typeset import plain_text
from lotsched.errors import InputError

SECONDS = 20
DIGITS = 40  # so that cancellation in either form cannot pass for a difference


@dataclass(frozen=True)
class Comparison:
    """The outcome of comparing a reader's formula with a derived one.

    Attributes:
        name: the derived formula's name.
        verdict: "proved", "refuted" or "undecided". Only a proved comparison is true in an `if`.
        reason: one or two sentences on why.
        point: for a refutation, the symbols' values at which the two differ.
    """

    name: str
    verdict: str
    reason: str
    point: dict[str, float] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def __str__(self) -> str:
        return f"{self.name}: {self.verdict}. {self.reason}"


def compare(form: Form, text: str) -> Comparison:
    try:
        with _deadline(SECONDS):
            mine = parse(text, _vocabulary(form))
            if mine.is_Relational != form.derived.is_Relational:
                kind = "an inequality" if form.derived.is_Relational else "no inequality"
                raise InputError(f"{form.name} is {kind}: {plain_text(form.derived)}")
            outcome = _judge(form, mine, form.derived)
            if outcome.verdict == "refuted" and form.differs and form.printed is not None:
                echo = " Yours is the form printed in our copy." * bool(
                    _judge(form, mine, form.printed)
                )
                return replace(outcome, reason=outcome.reason + echo)
            return outcome
    except _OutOfTime:
        return Comparison(form.name, "undecided", f"Nothing was settled in {SECONDS} seconds.")
    except ClaimError as error:
        raise InputError(f"the formula cannot be evaluated: {error}") from None


def compare_with_any(forms: Sequence[Form], text: str, name: str | None) -> list[Comparison]:
    """With the named formula; or else with each that can read the text, up to the first match."""
    names = [form.name for form in forms]
    if name is not None and name not in names:
        raise InputError(f"no formula is named {name}; the names are {', '.join(names)}")
    outcomes, refusals = [], [InputError("this claim has no formula; it rests on numbers alone")]
    for form in (form for form in forms if name in (None, form.name)):
        try:
            outcomes.append(compare(form, text))
        except InputError as refusal:
            refusals.insert(-1, refusal)
        if any(outcomes):
            return outcomes[-1:]
    if not outcomes:
        raise refusals[0]
    return outcomes


def _vocabulary(form: Form) -> dict[str, Any]:
    known = {plain_text(x): x for x in (*form.domain.ranges, *form.domain.defined)} | form.symbols
    whole = sp.Tuple(
        form.derived, *form.domain.defined.values(), *[form.printed] * (form.printed is not None)
    )
    known |= {plain_text(sp.Symbol(x.func.__name__)): x.func for x in whole.atoms(AppliedUndef)}
    for indexed in whole.atoms(sp.Indexed):
        for letter in "ijk" * (indexed.rank == 1):
            index = known.setdefault(letter, sp.Symbol(letter, integer=True, positive=True))
            if index.is_integer:
                known.setdefault(plain_text(indexed.base[index]), indexed.base[index])
    return known


def _judge(form: Form, mine: Any, other: Any) -> Comparison:
    domain, inequality = form.domain, mine.is_Relational
    if mine == other:
        return Comparison(form.name, "proved", "It is the derived form.")
    points = _points(form, other)
    sides = [domain.spell_out(margin(x) if inequality else x) for x in (mine, other)]
    precise = [{x: mpmath.mpf(value) for x, value in point.items()} for point in points]
    with mpmath.workdps(15 if other.has(sp.Integral) else DIGITS):
        values = [list(domain.values(side, len(points), precise)) for side in sides]
    for point, yours, ours in zip(points, *values):
        shown = f"gives {yours:.8g}" if math.isfinite(yours) else "has no real value"
        found = f"yours {shown}, and the derived one gives {ours:.8g}"
        same = math.isclose(
            yours, ours, rel_tol=1e-7 if other.has(sp.Integral) else 1e-11, abs_tol=1e-25
        )
        if inequality and math.isfinite(yours):
            same = yours * ours >= 0
            found = f"only {'yours' if yours > 0 else 'the derived inequality'} holds"
        if not same and math.isfinite(ours):
            used = {plain_text(x) for side in sides for x in domain.concrete(side).free_symbols}
            at = {plain_text(x): value for x, value in point.items() if plain_text(x) in used}
            where = ", ".join(f"{x} = {value:.6g}" for x, value in at.items())
            return Comparison(form.name, "refuted", f"At {where or 'every point'}, {found}.", at)
    if (
        proves_alike(mine, other, domain)
        if inequality
        else domain.proves(mine - other, lambda x: x == 0)
    ):
        return Comparison(
            form.name, "proved", "Algebra shows that it is the same as the derived form."
        )
    reason = f"They agree at {len(points)} test points, but algebra found no proof."
    return Comparison(form.name, "undecided", reason)


def _points(form: Form, other: Any) -> list[Point]:
    """Test points within the formula's range, for an inequality also some beside its edge."""
    points = form.domain.points[: 8 if other.has(sp.Integral) else None]
    # Special functions have no quick test, and then the drawn points must do.
    with contextlib.suppress(NameError, ValueError, TypeError, ArithmeticError):
        if other.is_Relational:
            points += [point for side in form.domain.around_edge(other) for point in side]
    if isinstance(form.range, sp.Basic):
        with contextlib.suppress(KeyError):  # a range such as K = 0 may have removed its symbol
            return list(filter(form.domain.test(form.range), points))
    return points


class _OutOfTime(BaseException):
    """Not an Exception, which SymPy would catch."""


@contextlib.contextmanager
def _deadline(seconds: float) -> Iterator[None]:
    """A profiler's hook can stop SymPy on any system and in any thread, as no signal can."""
    end, before = time.monotonic() + seconds, sys.getprofile()

    def watch(*_: object) -> None:
        if time.monotonic() > end:
            raise _OutOfTime

    sys.setprofile(watch)
    try:
        yield
    finally:
        sys.setprofile(before)
