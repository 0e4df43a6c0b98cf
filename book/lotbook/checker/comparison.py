"""The checker's answer."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Comparison:
    """The outcome of comparing a reader's formula with a derived one.

    Attributes:
        name: the derived formula's name; empty for an unchecked line.
        verdict: "proved", "refuted" or "undecided". One line among several is "unchecked" if it
            names no known quantity or cannot be read. Only a proved comparison is true in an `if`.
        reason: one or two sentences on why.
        point: for a refutation, the symbols' values at which the two differ.
        read_as: how the text was read.
        derived: the formula with which it was compared.
        range: the values of the symbols for which the verdict holds.
        strictness_only: whether two inequalities are proved the same, except that just one of
            them allows equality. The verdict is then "undecided".
        line: the line of the text on which the formula starts, counted from 1.
        latex: the line as it was read, in LaTeX; empty if it could not be read.
        caution: what one should know before using a formula that is proved.
        lines: where `Form.compare` was given several lines, the outcome of each.
    """

    name: str
    verdict: str
    reason: str
    point: dict[str, float] = field(default_factory=dict)
    read_as: str = ""
    derived: str = ""
    range: str = ""
    strictness_only: bool = False
    line: int = 1
    latex: str = ""
    caution: str = ""
    lines: tuple["Comparison", ...] = field(default=(), repr=False)

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def __str__(self) -> str:
        if self.lines:
            return report(self.lines)
        verdict = "the same but for strictness" if self.strictness_only else self.verdict
        lines = [f"{self.name}: {verdict}. {self.reason}".removeprefix(": ")]
        details = {
            "read as:" if self.latex or self.derived else "text:": self.read_as,
            "derived:": self.derived,
            "range:": self.range,
            "caution:": self.caution,
        }
        for label, text in details.items():
            if text:
                lines.append(f"  {label:9}{text}")
        return "\n".join(lines)


def all_proved(rows: Sequence[Comparison]) -> bool:
    return bool(rows) and all(rows)


def first_wrong(rows: Sequence[Comparison]) -> Comparison | None:
    return next((row for row in rows if row.verdict == "refuted"), None)


def as_one(rows: Sequence[Comparison]) -> Comparison:
    """The first line that is wrong, or else the first that is not proved, or else the last."""
    if len(rows) == 1:
        return rows[0]
    wrong = [row for row in rows if row.verdict == "refuted"]
    unproved = [row for row in rows if not row]
    return replace((wrong or unproved or rows[-1:])[0], lines=tuple(rows))


def summary(rows: Sequence[Comparison]) -> str:
    """The closing sentences on a text of several lines. A text of one line needs none."""
    if len({row.line for row in rows}) < 2:
        return ""
    wrong = first_wrong(rows)
    sentences = [] if wrong is None else [f"The first wrong line is line {wrong.line}."]
    for verdict in ("undecided", "unchecked"):
        numbers = list(dict.fromkeys(str(row.line) for row in rows if row.verdict == verdict))
        if len(numbers) == 1:
            sentences.append(f"Line {numbers[0]} is {verdict}.")
        elif numbers:
            sentences.append(f"Lines {', '.join(numbers[:-1])} and {numbers[-1]} are {verdict}.")
    return " ".join(sentences) or "Every line is proved."


def report(rows: Sequence[Comparison]) -> str:
    """The whole answer, as the command prints it."""
    closing = summary(rows)
    if not closing:
        return "\n".join(map(str, rows))
    return "\n\n".join([*(f"Line {row.line}, {row}" for row in rows), closing])
