"""The checker's entry point: a reader's lines of working, judged against a claim's derivation."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from lotbook.checker.comparison import Comparison
from lotbook.checker.judging import OUT_OF_TIME, Case
from lotbook.checker.lines import Sides, Statement, statements
from lotbook.checker.matching import NUMBER, questions
from lotbook.checker.names import as_typed, is_a_slope
from lotbook.checker.spelling import check_length
from lotbook.checker.target import Target
from lotbook.checker.vocabulary import ambiguity
from lotsched.errors import InputError

BEST_FIRST = ("proved", "undecided", "refuted")
LETTER = re.compile(r"[A-Za-z]\w*")


@dataclass(frozen=True)
class Derivation:
    """A claim's formulas, and the quantities on the way to them. It needs only SymPy."""

    formulas: tuple[Target, ...]
    steps: tuple[Target, ...] = ()

    @property
    def left_sides(self) -> list[tuple[str, str]]:
        """The quantities that a line may name, in plain text and in LaTeX."""
        targets = [x for x in (*self.formulas, *self.steps) if not x.derived.is_Relational]
        return list({x.name: (as_typed(x.name), x.label) for x in targets}.values())

    @property
    def symbols(self) -> list[tuple[str, str]]:
        """The symbols of the formulas and steps, in plain text and in LaTeX."""
        found = {
            target.show(symbol): target.latex(symbol)
            for target in (*self.formulas, *self.steps)
            for symbol in target.reach(target.derived)
        }
        return sorted(found.items())


def answers(
    derivation: Derivation, text: str, name: str | None = None
) -> Iterator[list[Comparison]]:
    """Ever better verdicts on each line, so that the last list stands if time runs out.

    Args:
        derivation: what the text is compared with.
        text: one formula, or several lines of working.
        name: the only formula of the claim that the text may mean.

    Yields:
        For several lines, one Comparison for each. For one formula, the one that is proved, or
        else one for each formula of the claim that it may mean.

    Raises:
        InputError: if a single formula cannot be read, or can be read in two ways.
    """
    check_length(text)
    names = [x.name for x in (*derivation.formulas, *derivation.steps)]
    name = next((x for x in names if as_typed(x) == name), name)
    if name is not None and name not in names:
        listed = ", ".join(dict.fromkeys(map(as_typed, names)))
        raise InputError(f"no formula is named {name}; the names are {listed}")
    found = statements(text)
    lines: list[_Line] = []
    for statement in found:
        lines.append(_Line(derivation, statement, name, len(found) == 1, tuple(lines)))
    # Numbers first, on every line: they are quick, and leave few formulas to be proved.
    for stage in (_Line.test, _Line.prove, _Line.explain):
        for line in lines:
            for _ in stage(line):
                if all(x.refusal and x.statement.typed == found[0].typed for x in lines):
                    raise InputError(lines[0].refusal)  # the text is one formula
                yield [row for each in lines for row in each.rows]


class _Line:
    """One statement, and the best answer to it so far. Each stage pauses when that improves."""

    def __init__(
        self,
        derivation: Derivation,
        statement: Statement,
        name: str | None,
        is_alone: bool,
        above: tuple["_Line", ...],
    ) -> None:
        self.derivation, self.statement = derivation, statement
        self.name, self.is_alone, self.above = name, is_alone, above
        self.cases: list[Case] = []
        self.refusal = ""
        self.has_two_readings = False

    @property
    def rows(self) -> list[Comparison]:
        line, typed = self.statement.line, " ".join(self.statement.typed.split())
        if self.refusal:
            reason = f"It cannot be checked: {self.refusal}."
            return [Comparison("", "unchecked", reason, read_as=typed, line=line)]
        if not self.cases:
            return [Comparison("", "undecided", OUT_OF_TIME, read_as=typed, line=line)]
        cases = [x for x in self.cases if x.outcome or x.question.is_meant]
        rows = sorted((x.outcome for x in cases), key=lambda x: BEST_FIRST.index(x.verdict))
        if not rows:
            reason = "It names no known quantity, and is not seen to equal one."
            first = self.cases[0].outcome
            rows = [Comparison("", "unchecked", reason, read_as=first.read_as, latex=first.latex)]
        elif self.is_alone and not rows[0] and not any(x.target.is_step for x in cases):
            rows = [x.outcome for x in cases]
        else:
            rows = rows[:1]
        notes = self.statement.notes
        return [replace(x, line=line, reason=" ".join([x.reason, *notes])) for x in rows]

    def test(self) -> Iterator[None]:
        try:
            if self.above:
                self._check_what_it_continues(self.above[-1])
            self.cases = self._cases(self.statement)
        except InputError as refusal:
            self.refusal = str(refusal)
        if not any(case.is_the_very_form() for case in self.cases):
            yield
            for case in self.cases:
                case.test()
            if self.cases and not any(case.agreeing for case in self.cases):
                self.refusal = self._other_reading() or self._special_case()
                self.cases = [] if self.refusal else self.cases
        yield

    def prove(self) -> Iterator[None]:
        for case in self.cases:
            if case.agreeing and not any(x.outcome for x in self.cases):
                case.prove()
                yield

    def explain(self) -> Iterator[None]:
        for case in self.cases:
            if case.question.is_meant and not any(x.outcome for x in self.cases):
                case.recognise_the_misprint()
                yield

    def _cases(self, statement: Statement) -> list[Case]:
        formulas, steps = self.derivation.formulas, self.derivation.steps
        asked = questions(formulas, steps, statement, self.name, self.is_alone)
        return [Case(question) for question in asked]

    def _check_what_it_continues(self, above: "_Line") -> None:
        # In "T = a where b = c", c is no value of T.
        is_a_link = self.statement.before and self.statement.typed == above.statement.typed
        if is_a_link and above.refusal and self.statement.right != "0":
            raise InputError("it continues a formula that was not read")
        if self.statement.may_continue and above.has_two_readings:
            raise InputError("it may continue the line above")

    def _other_reading(self) -> str:
        """A text is not wrong if it is right in a reading that was not taken."""
        for left, right in (*self.statement.others, *self._in_own_letters()):
            try:
                others = self._cases(replace(self.statement, left=left, right=right))
            except InputError:
                continue
            for other in others:
                other.test()
                if other.agreeing:
                    self.has_two_readings = True
                    first, second = self.cases[0].outcome.read_as, other.outcome.read_as
                    return str(ambiguity("the text", first, second))
        return ""

    def _own_letters(self) -> dict[str, str]:
        """What unchecked lines above, such as c = P_B - t_b, say that a letter stands for."""
        given = [x.statement for x in self.above if x.refusal]
        return {x.left: x.right for x in given if x.left and LETTER.fullmatch(x.left)}

    def _in_own_letters(self) -> list[Sides]:
        letters, right = self._own_letters(), self.statement.right
        meant = LETTER.sub(lambda x: f"({letters[x[0]]})" if x[0] in letters else x[0], right)
        return [] if meant == right else [(self.statement.left, meant)]

    def _special_case(self) -> str:
        """Nor is it wrong if it is about an example, or about the best value alone."""
        has_an_example = any(map(NUMBER.fullmatch, self._own_letters().values()))
        if has_an_example and self.cases[0].mine.is_number:
            return "it is a number, and the values that you gave above are not used"
        results = [x for x in self.derivation.formulas if x.name.endswith("*")]
        for case in self.cases:
            step = case.target
            if step.is_step and case.outcome.verdict == "refuted" and not is_a_slope(step.name):
                for best in filter(case.holds_at, results):
                    general = f"in general {step.name} is {case.outcome.derived}"
                    return f"it fits {step.name} at {best.name} only, and {general}"
        return ""
