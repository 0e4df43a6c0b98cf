"""What a piece of evidence shows: its verdict, its formulas and the paragraphs for its box."""

from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from lotbook.checker.target import Fault
from lotbook.claims.compare import Comparison, compare
from lotbook.claims.domain import Domain, Point
from lotbook.claims.typeset import in_prose as in_prose
from lotbook.claims.typeset import mark_differences, plain_text, typeset


@dataclass(frozen=True)
class Form:
    """One derived formula or inequality, beside the printed one if the thesis has it.

    Attributes:
        label: the quantity, in LaTeX; empty for an inequality.
        name: the same in plain text, which tells it from the claim's other formulas.
        printed: as it stands in our copy of the thesis, or None.
        derived: as the book derives it.
        domain: the values of the symbols for which it was tested.
        range: where it holds, as a condition or in words; None if the model alone limits it.
        differs: whether the printed form was refuted.
        steps: the quantities through which its derivation passes, such as the cost and its slope.
        caution: what someone who uses the formula must know, in Markdown; mostly empty.
        faults: the chapter's wrongly printed formulas that a reader might take for this one.
    """

    label: str
    name: str
    printed: Any
    derived: Any
    domain: Domain = field(repr=False)
    range: Any = None
    differs: bool = False
    steps: tuple["Form", ...] = field(default=(), repr=False)
    caution: str = ""
    faults: tuple[Fault, ...] = field(default=(), repr=False)

    @property
    def latex(self) -> str:
        """The derived form in LaTeX."""
        return typeset(self.derived, break_lines=False)

    @property
    def definitions(self) -> dict[sp.Symbol, sp.Expr]:
        """What the abbreviations in these forms stand for."""
        used, found = self._free_symbols(self.printed, self.derived, self.range), {}
        for symbol, meaning in reversed(list(self.domain.defined.items())):
            if symbol in used:
                found[symbol] = meaning
                used |= self._free_symbols(meaning)
        return found

    @property
    def symbols(self) -> dict[str, sp.Basic]:
        """The symbols by their names in plain text. One that takes an index is named `H_i`."""
        forms = [self.printed, self.derived, *self.definitions.values()]
        atoms = [x.atoms(sp.Symbol, sp.Indexed) for x in forms if isinstance(x, sp.Basic)]
        found = set().union(*atoms)
        found -= {x.base.label for x in found if isinstance(x, sp.Indexed)}
        return {plain_text(x): x for x in sorted(found, key=plain_text)}

    def compare(self, text: str) -> Comparison:
        """Whether your formula or inequality, such as "(A_1/H_1)^(1/2)", is the derived one.

        Args:
            text: in plain text, Unicode or LaTeX. It may hold several lines of working, each of
                which is compared with the quantity that its left side names.

        Returns:
            The verdict. For several lines it is that of the first wrong one, or else of the first
            that is not proved, and its `lines` holds them all.

        Raises:
            InputError: if a single formula cannot be read, or can be read in two ways.
            BookError: if the process in which the comparison runs cannot start.
        """
        return compare(self, text)

    @staticmethod
    def _free_symbols(*forms: Any) -> set[sp.Basic]:
        return set().union(*(x.free_symbols for x in forms if isinstance(x, sp.Basic)))


@dataclass(frozen=True)
class Finding:
    """`shown` holds the paragraphs that a reader sees at once, and `folded` the rest."""

    verdict: str | None
    method: str
    shown: list[str]
    folded: list[str] = field(default_factory=list)
    forms: list[Form] = field(default_factory=list)

    @property
    def text(self) -> list[str]:
        return self.shown + self.folded


def inline(name: str, form: Any) -> str:
    return rf"$\displaystyle {_left_side(name)}{typeset(form)}$"


def _left_side(name: str) -> str:
    return f"{name} = " if name else ""


def row(label: str, name: str, form: Any) -> str:
    latex = form if isinstance(form, str) else typeset(form)
    return f"$$\n\\textsf{{{label}:}}\\quad {_left_side(name)}{latex}\n$$"


def side_by_side(name: str, printed: Any, derived: Any, statement: str) -> list[str]:
    """Both forms with their difference marked. A statement says that the first is our reading."""
    first, second = mark_differences(sp.sympify(printed), sp.sympify(derived))
    return [*as_stated(name, first, statement), row("Derived", name, second)]


def as_stated(name: str, form: Any, statement: str) -> list[str]:
    if statement:
        return [f"In words: {statement}", row("We test", name, form)]
    return [row("Printed", name, form)]


def describe(point: Point, *forms: Any) -> str:
    """The point's values; if forms are given, only those that they use."""
    used = {plain_text(x) for form in forms for x in sp.sympify(form).free_symbols}
    whole = not forms or any(sp.sympify(form).has(sp.Indexed) for form in forms)
    shown = {x: value for x, value in point.items() if whole or plain_text(x) in used}
    return ", ".join(f"${sp.latex(x)}$ = {value:.5g}" for x, value in shown.items())


def counterexample(point: Point, found: str, *forms: Any) -> str:
    at = describe(point, *forms)
    where = f"At {at}" if at else "Always"
    return f"**Counterexample.** {where}, {found}."
