"""The checker's answer."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Comparison:
    """The outcome of comparing a reader's formula with a derived one.

    Attributes:
        name: the derived formula's name.
        verdict: "proved", "refuted" or "undecided". Only a proved comparison is true in an `if`.
        reason: one or two sentences on why.
        point: for a refutation, the symbols' values at which the two differ.
        read_as: how the text was read.
        derived: the formula with which it was compared.
        range: the values of the symbols for which the verdict holds.
        strictness_only: whether two inequalities are proved the same, except that just one of
            them allows equality. The verdict is then "undecided".
    """

    name: str
    verdict: str
    reason: str
    point: dict[str, float] = field(default_factory=dict)
    read_as: str = ""
    derived: str = ""
    range: str = ""
    strictness_only: bool = False

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def __str__(self) -> str:
        verdict = "the same but for strictness" if self.strictness_only else self.verdict
        lines = [f"{self.name}: {verdict}. {self.reason}"]
        details = {"read as:": self.read_as, "derived:": self.derived, "range:": self.range}
        for label, text in details.items():
            if text:
                lines.append(f"  {label:9}{text}")
        return "\n".join(lines)
