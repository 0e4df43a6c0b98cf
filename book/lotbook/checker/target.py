"""A derived formula as the checker needs it: in real symbols that have their plain names."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from lotbook.checker import distributions

Show = Callable[[Any], str]
Point = dict[str, Any]
# Loads, chances and shares. Their test ranges alone say that they are below 1.
SHARE = re.compile(r"(rho|alpha)(_(?!.*star)\w+)?|R(_\w)?|F")


@dataclass(frozen=True)
class Fault:
    """A formula that the thesis prints wrongly, in plain text, and the claim that shows it."""

    printed: str
    id: str
    title: str

    @property
    def pointer(self) -> str:
        return f"It has a known fault: {self.title} (lotsched check {self.id})."


@dataclass(frozen=True)
class Target:
    """What a reader's text is compared with.

    Attributes:
        misprint: the printed form, if it is wrong.
        conditions: the range, and `remark` any part of it that is in words.
        symbols: all that the text may use, by name. H_i is an Indexed, and H_1 a Symbol.
        definitions: symbols that stand for expressions in the others.
        functions: an example of each abstract function, by name.
        indices: the length of sums, and the value of a free index, at the test points.
        points: test points, by the symbols' names.
        shares: the names of the symbols that lie between 0 and 1.
        show: writes an expression as plain text, and `typeset` as LaTeX.
        letters: the symbols as the book writes them, by name.
        caution: what a reader whose formula is proved should know.
        faults: printed formulas that a reader might take for this one.
        is_step: whether it is a quantity on the way to the claim's own formulas.
    """

    name: str
    label: str
    derived: Any
    misprint: Any
    conditions: tuple[Any, ...]
    remark: str
    symbols: Mapping[str, Any]
    definitions: Mapping[Any, sp.Expr]
    functions: Mapping[str, sp.Lambda]
    indices: Mapping[str, int]
    points: list[Point]
    shares: frozenset[str]
    show: Show
    typeset: Show = sp.latex
    letters: Mapping[str, sp.Symbol] = field(default_factory=dict)
    caution: str = ""
    faults: tuple[Fault, ...] = ()
    is_step: bool = False

    @property
    def is_about_one_product(self) -> bool:
        names = [name_of(x).replace("_bar", "") for x in symbols_of(self.derived)]
        return self.is_step and {name.partition("_")[2] for name in names} <= {"", "1"}

    def latex(self, expr: Any) -> str:
        letters = {x: self.letters.get(x.name, x) for x in expr.atoms(sp.Symbol)}
        # An Indexed keeps its plain name, since the name of its base cannot be replaced.
        return self.typeset(substitute(expr, {x: x for x in expr.atoms(sp.Indexed)} | letters))

    def spell_out(self, expr: Any) -> Any:
        for _ in self.definitions:
            if not expr.free_symbols & set(self.definitions):
                break
            expr = substitute(expr, self.definitions)
        return expr

    def reach(self, *forms: Any) -> set[Any]:
        """The symbols of these forms, and those of their definitions."""
        found = set().union(*map(symbols_of, forms))
        for _ in self.definitions:
            meanings = [self.definitions[x] for x in found if x in self.definitions]
            found = found.union(*map(symbols_of, meanings))
        return found


def target_of(form: Any, show: Show) -> Target:
    """From a claim's Form."""
    domain = form.domain

    def plain(expr: Any) -> Any:
        return _in_plain_symbols(sp.sympify(expr), show)

    definitions = {plain(x): plain(meaning) for x, meaning in domain.defined.items()}
    conditions: list[Any] = []
    for whole in (domain.where, form.range):
        if isinstance(whole, sp.Basic) and whole != sp.true:
            conditions += map(plain, sp.ordered(sp.And.make_args(whole)))
    conditions = list(dict.fromkeys(conditions))
    for condition in conditions:
        if isinstance(condition, sp.Eq) and condition.lhs.is_Symbol:
            definitions.setdefault(condition.lhs, condition.rhs)

    derived = plain(form.derived)
    printed = [] if form.printed is None else [plain(form.printed)]
    forms = [derived, *printed, *conditions, *definitions, *definitions.values()]
    forms += map(plain, [*domain.ranges, *domain.indices])
    symbols = set().union(*map(symbols_of, forms))
    spans = {show(x): span for x, span in domain.ranges.items()}
    return Target(
        name=form.name,
        label=form.label,
        derived=derived,
        misprint=printed[0] if printed and form.differs else None,
        conditions=tuple(conditions),
        remark=form.range if isinstance(form.range, str) else "",
        symbols={name_of(x): x for x in sorted(symbols, key=name_of)},
        definitions=definitions,
        functions={show(sp.Symbol(x.__name__)): body for x, body in domain.functions.items()},
        indices={show(x): value for x, value in domain.indices.items()},
        points=_by_name(domain.points, {x: show(x) for x in domain.ranges}),
        shares=frozenset(name for name, span in spans.items() if _is_share(name, span)),
        show=show,
        letters={show(x): x for x in (*domain.ranges, *domain.defined) if x.is_Symbol},
    )


def name_of(symbol: Any) -> str:
    if isinstance(symbol, sp.Indexed):
        return re.sub(r"\W+", "_", "_".join(map(str, [symbol.base.label, *symbol.indices])))
    return symbol.name


def symbols_of(expr: sp.Basic) -> set[Any]:
    """Free symbols, and all Indexed ones. The H of H[i] is no symbol."""
    indexed = expr.atoms(sp.Indexed)
    hidden = expr.xreplace({x: sp.Function("indexed")(*x.indices) for x in indexed})
    return hidden.free_symbols | indexed


def substitute(expr: Any, values: Mapping[Any, Any]) -> Any:
    """An inequality that always holds stays an inequality."""
    if isinstance(expr, sp.Rel):
        return expr.func(*(side.xreplace(values) for side in expr.args), evaluate=False)
    return expr.xreplace(values)


def sign_of(symbol: Any) -> dict[str, bool]:
    """The assumptions that make a new symbol like this one."""
    integer = {"integer": True} if symbol.is_integer else {}
    for assumption in ("positive", "nonnegative", "negative", "nonpositive"):
        if getattr(symbol, f"is_{assumption}"):
            return integer | {assumption: True}
    return integer | {"real": True}


def member(indexed: sp.Indexed) -> Any:
    """H[1] is the symbol H_1."""
    if all(index.is_Integer for index in indexed.indices):
        return sp.Symbol(name_of(indexed), **sign_of(indexed))
    return indexed


def margin(relation: sp.Rel) -> sp.Expr:
    return relation.gts - relation.lts


def is_strict(relation: sp.Rel) -> bool:
    return relation.rel_op in ("<", ">")


def _in_plain_symbols(expr: sp.Basic, show: Show) -> Any:
    if isinstance(expr, sp.Rel):
        return expr.func(*(_in_plain_symbols(x, show) for x in expr.args), evaluate=False)
    new = {x: sp.Symbol(show(x), **sign_of(x)) for x in expr.atoms(sp.Symbol)}
    for x in expr.atoms(sp.Indexed):
        family = sp.IndexedBase(show(x.base.label), **sign_of(x))
        new[x] = member(family[tuple(index.xreplace(new) for index in x.indices)])
    expr = expr.xreplace(new)
    for old in {x.func for x in expr.atoms(AppliedUndef)}:
        expr = expr.replace(old, distributions.function(show(sp.Symbol(old.__name__))))
    return expr


def _by_name(points: Iterable[Mapping[Any, float]], names: Mapping[Any, str]) -> list[Point]:
    return [{name: point[x] for x, name in names.items() if x in point} for point in points]


def _is_share(name: str, span: Any) -> bool:
    ends = span if isinstance(span, tuple | list) else [span]
    return bool(SHARE.fullmatch(name)) and min(ends) >= 0 and max(ends) <= 1
