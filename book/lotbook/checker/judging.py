"""The verdict: refuted by a point, proved by algebra, or else undecided."""

import contextlib
from dataclasses import replace
from itertools import islice
from typing import Any

import mpmath
import sympy as sp
from sympy.polys.polyerrors import BasePolynomialError

from lotbook.checker import distributions, proving, trials
from lotbook.checker.comparison import Comparison
from lotbook.checker.questions import Question, question
from lotbook.checker.spelling import respell
from lotbook.checker.target import Target, is_strict, name_of, substitute, symbols_of
from lotbook.checker.trials import Difference
from lotsched.errors import InputError

OUT_OF_TIME = "The comparison ran out of time."
WEAKER = (
    "Yours held at each test point where the derived one did, so it may follow from it, "
    "but it is not the same condition."
)


class Case:
    """One question, and the best answer so far."""

    outcome: Comparison

    def __init__(self, question: Question) -> None:
        self.question, self.target, self.mine = question, question.target, question.mine
        self.ours = _written_out(self.target.derived)
        self.agreeing = 0
        self.always_true = False  # even beyond its range
        self.remark = ""
        self._answer("undecided", OUT_OF_TIME)

    def is_the_very_form(self) -> bool:
        if self.mine == self.ours:
            self._accept("It is the derived form.")
        return bool(self.outcome)

    def test(self) -> None:
        self.target = replace(self.target, derived=self.ours)
        if self.question.sign_only:
            self._judge_the_sign()
            return
        found = trials.search(self.target, self.mine, self.ours)
        if self.ours.is_Relational and not isinstance(found, Difference):
            found = self._test_beyond_the_range() or found
        if isinstance(found, Difference):
            self._refute(found)
        elif found:
            self.agreeing = found
            self._answer("undecided", f"They agree at {found} test points. {OUT_OF_TIME}")
        else:
            self._answer("undecided", "Your formula could not be evaluated at any test point.")

    def _judge_the_sign(self) -> None:
        self.mine = _written_out(self.mine)
        self.ours = sp.Gt(1, 0, evaluate=False)
        found = trials.search(self.target, self.mine, self.ours)
        if isinstance(found, Difference):
            used = list(_used_values(self.target, found, self.mine))
            found = trials.rounded(self.target, found, self.mine, self.ours, used)
            point = _used_values(self.target, found, self.mine)
            values = ", ".join(f"{name} = {value:.8g}" for name, value in point.items())
            self._answer("refuted", f"At {values or 'every point'}, it does not hold.", point)
        elif proving.proves_true(self.target, self.mine):
            self._answer("proved", "Algebra shows that it holds on the whole range.")
        else:
            self._answer("undecided", f"It holds at {found} test points, but no proof was found.")

    def _test_beyond_the_range(self) -> Difference | int | None:
        """Where the derived inequality always holds, any other truth would pass for it."""
        if trials.fails_somewhere(self.target, self.ours):
            return None
        wide = trials.widened(self.target)
        if wide is None:
            self.always_true = True
            return None
        self.target = wide
        self.remark = "The derived one holds on all its range, so they are compared beyond it."
        return trials.search(wide, self.mine, self.ours)

    def prove(self) -> None:
        if not self.agreeing:
            return
        if not self._is_proved(self.ours):
            reason = f"They agree at {self.agreeing} test points, but algebra found no proof."
            if self.always_true:
                reason = "Both hold at every test point, but yours is not seen to say the same."
            self._answer("undecided", reason)
        elif self.ours.is_Relational and is_strict(self.mine) != is_strict(self.ours):
            lenient = "the derived one" if is_strict(self.mine) else "yours"
            self._answer("undecided", f"Where its sides are equal, only {lenient} holds.")
            self.outcome = replace(self.outcome, strictness_only=True)
        else:
            self._accept("Algebra shows that it is the same as the derived form.")

    def _accept(self, reason: str) -> None:
        for part in self.question.cancelled:
            if trials.fails_somewhere(self.target, sp.Ge(part, 0, evaluate=False)):
                doubt = f"{self.target.show(part)} can be negative under a root or a logarithm"
                self._answer("undecided", f"Yours cancels to the derived form, but {doubt}.")
                return
        self._answer("proved", reason)

    def recognise_the_misprint(self) -> None:
        """Say so if a refuted formula is one that the thesis prints."""
        if self.outcome.verdict != "refuted" or self.question.sign_only:
            return
        remarks = []
        if self.target.misprint is not None and self._is_the_printed(self.target.misprint):
            remarks.append("Yours is the form printed in our copy.")
        for fault in self.target.faults:
            with contextlib.suppress(InputError):  # its symbols are not this formula's
                printed = question(self.question.target, [], None, respell(fault.printed), False)
                if self._is_the_printed(printed.mine):
                    remarks = ["Yours is the form printed in our copy.", fault.pointer]
                    break
        self.outcome = replace(self.outcome, reason=" ".join([self.outcome.reason, *remarks]))

    def _is_the_printed(self, printed: Any) -> bool:
        printed = _written_out(printed)
        if printed.is_Relational != self.mine.is_Relational:
            return False
        return self.mine == printed or self._is_another_form_of(printed)

    def _is_another_form_of(self, printed: Any) -> bool:
        if isinstance(trials.search(self.target, self.mine, printed), Difference):
            return False
        if printed.is_Relational and not trials.fails_somewhere(self.target, printed):
            return False
        return self._is_proved(printed)

    def _is_proved(self, other: Any) -> bool:
        # SymPy's polynomials give up on some expressions, which is no proof.
        with contextlib.suppress(BasePolynomialError, NotImplementedError, RecursionError):
            if self.always_true:
                return proving.is_rearranged(self.mine, other)
            return proving.proves_same(self.target, self.mine, other)
        return False

    def _refute(self, found: Difference) -> None:
        used = _used_values(self.target, found, self.mine, self.ours)
        found = trials.rounded(self.target, found, self.mine, self.ours, list(used))
        point = _used_values(self.target, found, self.mine, self.ours)
        values = [f"{name} = {value:.8g}" for name, value in point.items()]
        calls = sp.Tuple(self.mine, self.ours).atoms(sp.Function)
        names = sorted({x.func.__name__ for x in calls} & set(found.setting.functions))
        for name in names:
            example = found.setting.functions[name](sp.Symbol("y", real=True))
            values.append(f"{name}(y) = {self.target.show(example)}")
        if found.yours is None:
            outcome = "yours has no real value"
        elif self.ours.is_Relational:
            outcome = f"only {'yours' if found.yours > 0 else 'the derived inequality'} holds"
        else:
            outcome = f"yours gives {_digits(found.yours, found.ours)}"
        if not self.ours.is_Relational:
            outcome += f", and the derived one gives {_digits(found.ours, found.yours)}"
        elif found.yours is None:
            outcome += ", and the derived inequality holds"
        reason = f"At {', '.join(values) or 'every point'}, {outcome}."
        self._answer("refuted", f"{reason} {WEAKER}" if self._is_weaker() else reason, point)

    def _is_weaker(self) -> bool:
        if not self.ours.is_Relational:
            return False
        setting = trials.setting_of(self.target)
        given = replace(self.target, conditions=(*self.target.conditions, self.ours))
        points = list(islice(trials.within(given, setting, given.points), trials.POINTS))
        return bool(points) and all(trials.holds(setting, self.mine, x) for x in points)

    def holds_at(self, best: Target) -> bool:
        """Whether a step's value, such as C = 2 sqrt(A H), is right for the result T = T*."""
        names = {best.name.removesuffix("*"), best.name.removesuffix("_1*")}
        free = [x for x in symbols_of(self.ours) - symbols_of(self.mine) if name_of(x) in names]
        if not free or not symbols_of(best.derived) <= set(self.target.symbols.values()):
            return False
        value = substitute(self.ours, dict.fromkeys(free, best.derived))
        found = trials.search(self.target, self.mine, value)
        return not isinstance(found, Difference) and found > 0

    def _answer(self, verdict: str, reason: str, point: dict[str, float] | None = None) -> None:
        hint = "" if verdict == "proved" else self.question.hint
        self.outcome = Comparison(
            self.target.name,
            verdict,
            " ".join(filter(None, [reason, self.remark, hint])),
            point or {},
            read_as=self.question.read_as,
            derived=self.target.show(self.question.target.derived),
            range=_range(self.target, self.mine),
            latex=self.question.latex,
            caution=self.target.caution if verdict == "proved" else "",
        )


def _written_out(form: Any) -> Any:
    if form.is_Relational:
        return form.func(*map(_written_out, form.args), evaluate=False)
    return distributions.with_normal_written_out(form)


def _digits(value: Any, other: Any) -> str:
    """Enough of them to tell the two values apart."""
    digits = 8
    if other is not None and mpmath.nstr(value, digits) == mpmath.nstr(other, digits):
        digits = 14
    return mpmath.nstr(value, digits).removesuffix(".0")


def _used_values(target: Target, found: Difference, *forms: Any) -> dict[str, float]:
    """The free symbols on which the two values depend."""
    indices = found.setting.indices
    symbols = target.reach(*forms) - set(target.definitions)
    names = {name_of(x) for x in symbols}
    examples = [x for name, x in found.setting.functions.items() if _calls(name, *forms)]
    names |= {target.show(x) for example in examples for x in example.free_symbols}
    for symbol in symbols:
        if isinstance(symbol, sp.Indexed):
            count = max(indices.values(), default=0)
            names |= {f"{symbol.base.label}_{k}" for k in range(1, count + 1)}
    values = {**indices, **found.point}
    return {name: value for name, value in values.items() if name in names}


def _calls(name: str, *forms: Any) -> bool:
    return sp.Tuple(*forms).has(distributions.function(name))


def _range(target: Target, mine: Any) -> str:
    """The conditions, and all that a proof may assume about the symbols."""
    parts = [target.show(condition) for condition in target.conditions]
    symbols = sorted(target.reach(mine, target.derived, *target.conditions), key=name_of)
    symbols = [x for x in symbols if not x.is_integer]
    shares = [x for x in symbols if _first_member(x) in target.shares]
    groups = {
        "> 0": [x for x in symbols if x.is_positive],
        ">= 0": [x for x in symbols if x.is_nonnegative and not x.is_positive],
        "< 1": shares,
    }
    for bound, members in groups.items():
        if members:
            parts.append(f"{', '.join(map(name_of, members))} {bound}")
    if target.remark:
        parts.append(target.remark.rstrip("."))
    return "; ".join(parts) or "all real values"


def _first_member(symbol: Any) -> str:
    return f"{symbol.base.label}_1" if isinstance(symbol, sp.Indexed) else symbol.name
