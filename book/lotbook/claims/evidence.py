"""The kinds of evidence on which a verdict rests.

A test point can refute a printed form. Only algebra can confirm one, unless it is a number.
Evidence that does neither raises ClaimError. Where the thesis speaks in words, `statement` gives
them, and `printed` is our reading of them.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, Protocol

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from lotbook.checker.target import is_strict, margin
from lotbook.claims.domain import ClaimError, Domain, Point
from lotbook.claims.finding import (
    Finding,
    Form,
    as_stated,
    counterexample,
    describe,
    inline,
    row,
    side_by_side,
)
from lotbook.claims.page import markdown_table
from lotbook.claims.typeset import in_prose, plain_label, scope, typeset

FORMULA_POINTS, WIDE_POINTS = 8, 16


class Evidence(Protocol):
    def judge(self) -> Finding: ...


@dataclass(frozen=True)
class Step:
    """An intermediate quantity of a derivation, with which a reader's working can be compared.

    `name` is its left side in LaTeX, and the domain gives a range for each of its symbols.
    """

    name: str
    derived: Any
    domain: Domain

    @property
    def form(self) -> Form:
        return _form(self.name, None, self.derived, self.domain)


@dataclass(frozen=True)
class Derived:
    """A result of ours with no printed form beside it. The package must compute it.

    If it is `valid` only on part of the domain, it must hold up to that edge and fail beyond it.
    """

    name: str
    derived: sp.Expr
    domain: Domain
    package: Callable[[Point], Any]
    tolerance: float = 1e-7
    valid: Any = None

    def judge(self) -> Finding:
        points, shown, beyond = self.domain.points, inline(self.name, self.derived), ""
        count = _count(self.domain)
        if self.valid is not None:
            inside, outside = self.domain.around_edge(self.valid)
            if not (inside and any(self._disagreements(outside))):
                raise ClaimError(f"{self.name} is not seen to fail just outside {self.valid}")
            points = inside + list(filter(self.domain.test(self.valid), points))
            count += len(inside)
            beyond = ", some just inside the range. Just outside it, the formula fails"
        points = points[:count]
        fault = next(self._disagreements(points), None)
        if fault:
            raise ClaimError(fault)
        agrees = f"A separate computation agrees at {len(points)} test points{beyond}."
        form = _form(self.name, None, self.derived, self.domain, self.valid)
        return Finding(None, "symbolic", [shown, *_scope(form)], [agrees], [form])

    def _disagreements(self, points: Sequence[Point]) -> Iterator[str]:
        for point, value in zip(points, self.domain.values(self.derived, points=points)):
            computed = float(self.package(point))
            if not math.isclose(computed, value, rel_tol=self.tolerance, abs_tol=self.tolerance):
                yield f"{self.name} is {value} at {point}; the package gives {computed}"


@dataclass(frozen=True)
class Formula:
    """A printed expression for the quantity `name` (LaTeX), beside the derived one."""

    name: str
    printed: sp.Expr
    derived: sp.Expr
    domain: Domain
    package: Callable[[Point], Any] | None = None
    tolerance: float = 1e-7
    statement: str = ""

    def judge(self) -> Finding:
        agrees, pair = [], (self.printed, self.derived)
        if self.package:
            own = Derived(self.name, self.derived, self.domain, self.package, self.tolerance)
            agrees = own.judge().folded
        form = _form(self.name, None if self.statement else self.printed, self.derived, self.domain)
        values = (self.domain.values(side, _count(self.domain)) for side in pair)
        for point, printed, derived in zip(self.domain.points, *values):
            if not math.isfinite(derived):
                raise ClaimError(f"the derived {self.name} has no value at {point}")
            if not math.isclose(printed, derived, rel_tol=1e-7, abs_tol=1e-12):
                shown = f"gives {printed:.5g}" if math.isfinite(printed) else "has no real value"
                found = f"the printed form {shown}, and the derived one gives {derived:.5g}"
                return _refuted(self, form, [counterexample(point, found, *pair), *agrees])
        if not self.domain.proves(sp.sympify(self.printed - self.derived), lambda x: x == 0):
            raise ClaimError(f"{self.name}: neither a proof nor a counterexample")
        return _confirmed(self, form, agrees)


@dataclass(frozen=True)
class Condition:
    """A printed inequality that should hold exactly when the derived one does."""

    printed: sp.Rel
    derived: sp.Rel
    domain: Domain
    package: Callable[[Point], Any] | None = None
    statement: str = ""
    name: str = "condition"

    def judge(self) -> Finding:
        agrees, points = [], self.domain.points
        derived = list(_truth(self.derived, self.domain))
        if len(set(derived)) < 2:
            raise ClaimError(f"all test points lie on one side of {self.derived}")
        if self.package:
            if any(bool(self.package(point)) != holds for point, holds in zip(points, derived)):
                raise ClaimError(f"the package disagrees with {self.derived}")
            agrees = [f"A separate computation agrees at {len(points)} test points."]
        form = _form(self.name, None if self.statement else self.printed, self.derived, self.domain)
        for point, printed, right in zip(points, _truth(self.printed, self.domain), derived):
            if printed != right:
                found = f"only the {'printed' if printed else 'derived'} condition holds"
                example = counterexample(point, found, self.printed, self.derived)
                return _refuted(self, form, [example, *agrees])
        if not proves_alike(self.printed, self.derived, self.domain):
            raise ClaimError(f"{self.printed}: neither a proof nor a counterexample")
        return _confirmed(self, form, agrees)


@dataclass(frozen=True)
class Inequality:
    """A printed inequality that should hold on the whole domain.

    `derived` gives the derived expression for each symbol that stands for a result.
    """

    printed: sp.Rel
    domain: Domain
    derived: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    statement: str = ""
    name: str = "inequality"

    def judge(self) -> Finding:
        forms = [_form(typeset(x), None, value, self.domain) for x, value in self.derived.items()]
        folded = [row("Derived", form.label, form.derived) for form in forms]
        sides = [side.subs(self.derived) for side in self.printed.args]
        relation = self.printed.func(*sides, evaluate=False)
        limits = _scope(*forms or [_form(self.name, None, relation, self.domain)])
        for i, holds in enumerate(_truth(relation, self.domain)):
            if not holds:
                left, right = (list(self.domain.values(side, i + 1))[i] for side in sides)
                found = f"the left side is {left:.5g} and the right side is {right:.5g}"
                example = counterexample(self.domain.points[i], found, relation, self.domain.where)
                shown = [*as_stated("", self.printed, self.statement), example]
                return Finding("corrected", "symbolic", shown, [*folded, *limits], forms)
        sign = "is_positive" if is_strict(relation) else "is_nonnegative"
        if not self.domain.proves(margin(relation), lambda x: getattr(x, sign)):
            raise ClaimError(f"{self.printed}: neither a proof nor a counterexample")
        if not self.derived:
            forms = [_form(self.name, None if self.statement else relation, relation, self.domain)]
        shown = [f"{_sentence(self.statement)} {inline('', self.printed)}".strip()]
        folded = [*folded, "Algebra proves its sign."]
        return Finding("confirmed", "symbolic", [*shown, *limits], folded, forms)


@dataclass(frozen=True)
class Numbers:
    """Rows of (label, printed digits, recomputed value).

    They must differ by less than `within` units of the last printed digit, or be a rounding tie.
    """

    printed: Sequence[tuple[str, str, Any]]
    within: float = 0.5

    def judge(self) -> Finding:
        rows = []
        for label, digits, value in self.printed:
            places = -int(Decimal(digits).as_tuple().exponent)
            difference = float(value) - float(digits)
            if not math.isfinite(difference):
                raise ClaimError(f"{label} was recomputed as {value}")
            agrees = abs(difference) * 10**places <= max(self.within - 1e-7, 0.5000001)
            shown = [f"{x:z.{max(places, 0) + 2}f}" for x in (float(value), difference)]
            rows.append([label, digits, *shown, "yes" if agrees else "**no**"])
        header = ["Quantity", "Printed", "Recomputed", "Difference", "Agrees"]
        whole = [markdown_table(header, rows)]
        wrong = [cells for cells in rows if cells[-1] != "yes"]
        if wrong:
            folded = [] if wrong == rows else whole
            return Finding("corrected", "numeric", [markdown_table(header, wrong)], folded)
        label, digits, recomputed, *_ = rows[0]
        if len(rows) == 1:
            only = f"{label}: printed {digits}, recomputed {recomputed}."
            return Finding("confirmed", "numeric", [only])
        brief = f"All {len(rows)} printed numbers agree with ours."
        return Finding("confirmed", "numeric", [brief], whole)


@dataclass(frozen=True)
class Observation:
    """A statement made in words, read as an inequality that must hold in every measured case."""

    statement: str
    printed: sp.Rel
    measured: Mapping[sp.Symbol, ArrayLike]

    def judge(self) -> Finding:
        columns = np.broadcast_arrays(*(np.ravel(x).astype(float) for x in self.measured.values()))
        if not columns[0].size or not np.isfinite(columns).all():
            raise ClaimError(f"measurements for {self.printed} are missing or not finite")
        if self.printed.free_symbols != set(self.measured):
            raise ClaimError(f"the symbols of {self.printed} are not the measured ones")
        holds = sp.lambdify(list(self.measured), self.printed)(*columns)
        closest = np.argmin(sp.lambdify(list(self.measured), margin(self.printed))(*columns))
        case = describe({x: column[closest] for x, column in zip(self.measured, columns)})
        test, size = f"We test {inline('', self.printed)}.", holds.size
        if holds.all():
            many = f"It holds in all {size} measured cases. The closest has"
            seen = f"{test} {many if size > 1 else 'Measured:'} {case}."
            return Finding("confirmed", "numeric", [_sentence(self.statement)], [seen])
        many = f"It fails in {(~holds).sum()} of {size} measured cases. The worst has"
        seen = f"**Counterexample.** {many if size > 1 else 'Measured:'} {case}."
        return Finding("corrected", "numeric", [f"In words: {self.statement} {test}", seen])


@dataclass(frozen=True)
class Restricted:
    """One printed result, judged inside and outside a range that the thesis does not state."""

    range: sp.Basic | str
    inside: Evidence
    outside: Evidence

    def judge(self) -> Finding:
        inside, outside = self.inside.judge(), self.outside.judge()
        if outside.verdict != "corrected":
            raise ClaimError(f"no counterexample outside the range {self.range}")
        limits = self.range if isinstance(self.range, str) else in_prose(self.range)
        separator = "\n\n" if limits.startswith("$$") else " "
        limits = f"**Only in the range:**{separator}{limits}"
        folded = [*inside.folded, "**Outside the range**", *outside.text]
        forms = [replace(form, range=self.range) for form in inside.forms]
        forms += [x for x in outside.forms if all(x.derived != y.derived for y in inside.forms)]
        verdict = "conditional" if inside.verdict == "confirmed" else inside.verdict
        # The range comes last, so the formula itself keeps only its other conditions.
        shown = inside.shown
        for form in inside.forms:
            if isinstance(form.range, sp.Basic) and isinstance(self.range, sp.Basic):
                others = sp.And.make_args(form.range) - sp.And.make_args(self.range)
                [whole] = scope(form.range, {})
                rest = f"*Given* {in_prose(sp.And(*others))}." if others else ""
                shown = [rest if paragraph == whole else paragraph for paragraph in shown]
        return Finding(verdict, inside.method, [*shown, limits], folded, forms)


@dataclass(frozen=True)
class Missing:
    """What our copy lacks."""

    what: str

    def judge(self) -> Finding:
        return Finding("unverifiable", "none", [f"**Missing from our copy.** {self.what}"])


def _truth(relation: sp.Rel, domain: Domain) -> Iterator[bool]:
    for value in domain.values(margin(relation)):
        if math.isnan(value):
            raise ClaimError(f"{relation} has no real value at a test point")
        yield value > 0 if is_strict(relation) else value >= -1e-12


def proves_alike(first: sp.Rel, second: sp.Rel, domain: Domain) -> bool:
    """Whether two inequalities are provably the same: their margins have a positive ratio.

    Any two truths have such a ratio, so the second must be seen both to hold and to fail.
    """
    if is_strict(first) != is_strict(second) or len(set(_truth(second, domain))) < 2:
        return False
    return domain.proves(margin(first) / margin(second), lambda x: x.is_positive)


def _count(domain: Domain) -> int:
    return WIDE_POINTS if domain.wide else FORMULA_POINTS


def _sentence(words: str) -> str:
    return words[:1].upper() + words[1:]


def _form(name: str, printed: Any, derived: Any, domain: Domain, valid: Any = None) -> Form:
    limits = domain.where if valid is None else sp.And(domain.where, valid)
    if limits == sp.true:
        limits = None
    if printed is not None:
        printed = sp.sympify(printed)
    derived = sp.sympify(derived)
    label = "" if derived.is_Relational else name
    return Form(label, plain_label(name), printed, derived, domain, limits)


def _scope(*forms: Form) -> list[str]:
    paragraphs = (x for form in forms for x in scope(form.range, form.definitions))
    return list(dict.fromkeys(paragraphs))


def _confirmed(evidence: Formula | Condition, form: Form, agrees: list[str]) -> Finding:
    shown = f"{_sentence(evidence.statement)} {inline(form.label, evidence.printed)}".strip()
    proof = ["The derivation gives this very form."]
    if typeset(evidence.printed) != typeset(form.derived):
        proof = [row("Derived", form.label, form.derived), "Algebra proves it the same."]
    proof[-1] = " ".join([proof[-1], *agrees])
    return Finding("confirmed", "symbolic", [shown, *_scope(form)], proof, [form])


def _refuted(evidence: Formula | Condition, form: Form, folded: list[str]) -> Finding:
    shown = side_by_side(form.label, evidence.printed, form.derived, evidence.statement)
    shown += _scope(form)
    return Finding("corrected", "symbolic", shown, folded, [replace(form, differs=True)])
