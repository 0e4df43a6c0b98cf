"""The checker's entry point: a reader's lines of working, judged against a claim's derivation."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from lotbook.checker.comparison import Comparison
from lotbook.checker.judging import OUT_OF_TIME, Case
from lotbook.checker.lines import Statement, statements
from lotbook.checker.matching import questions
from lotbook.checker.spelling import check_length
from lotbook.checker.target import Target
from lotbook.checker.vocabulary import ambiguity
from lotsched.errors import InputError

BEST_FIRST = ("proved", "undecided", "refuted")


@dataclass(frozen=True)
class Derivation:
    """A claim's formulas, and the quantities on the way to them. It needs only SymPy."""

    formulas: tuple[Target, ...]
    steps: tuple[Target, ...] = ()

    @property
    def left_sides(self) -> list[tuple[str, str]]:
        """The quantities that a line may name, in plain text and in LaTeX."""
        targets = [x for x in (*self.formulas, *self.steps) if not x.derived.is_Relational]
        return list({x.name: (x.name, x.label) for x in targets}.values())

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
    if name is not None and name not in names:
        listed = ", ".join(dict.fromkeys(names))
        raise InputError(f"no formula is named {name}; the names are {listed}")
    found = statements(text)
    lines = [_Line(derivation, statement, name, len(found) == 1) for statement in found]
    for above, line in zip(lines, lines[1:]):
        if line.statement.before and line.statement.typed == above.statement.typed:
            line.earlier_link = above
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
        self, derivation: Derivation, statement: Statement, name: str | None, is_alone: bool
    ) -> None:
        self.derivation, self.statement = derivation, statement
        self.name, self.is_alone = name, is_alone
        self.cases: list[Case] = []
        self.refusal = ""
        self.earlier_link: _Line | None = None  # a = b, if this is the c of a = b = c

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
            # In "T = a where b = c", c is no value of T.
            if self.earlier_link and self.earlier_link.refusal and self.statement.right != "0":
                raise InputError("it continues a formula that was not read")
            self.cases = self._cases(self.statement)
        except InputError as refusal:
            self.refusal = str(refusal)
        if not any(case.is_the_very_form() for case in self.cases):
            yield
            for case in self.cases:
                case.test()
            if not any(case.agreeing for case in self.cases):
                self._try_other_readings()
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

    def _try_other_readings(self) -> None:
        """A text is not wrong if it is right in a reading that was not taken."""
        for left, right in self.statement.others if self.cases else ():
            try:
                others = self._cases(replace(self.statement, left=left, right=right))
            except InputError:
                continue
            for other in others:
                other.test()
                if other.agreeing:
                    first, second = self.cases[0].outcome.read_as, other.outcome.read_as
                    self.refusal = str(ambiguity("the text", first, second))
                    self.cases = []
                    return
