"""From a reader's statement and one derived formula to what is to be compared with what."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import sympy as sp

from lotbook.checker import distributions, notation, trials
from lotbook.checker.names import COSTS, STARRED, is_a_name
from lotbook.checker.reading import DECIMAL_COMMA, RELATIONS, read, under_roots
from lotbook.checker.target import Target, margin, member, name_of, substitute, symbols_of
from lotbook.checker.vocabulary import ambiguity
from lotsched.errors import InputError

ROUNDED = re.compile(r"\d*\.\d{2,}")
OF_PRODUCT_1 = re.compile(r"[A-Za-z](?<![sS]um)_?1(?!\d)")
BARE_ROOT = re.compile(r"\^ *(-?1/\d)")
MOST_TERMS = 100
LEQ, GEQ = r"\leq", r"\geq"
CALLED = "unknown"  # stands for a result such as F(-d*) within an equation


@dataclass(frozen=True)
class Question:
    """Is `mine` the target's formula? `read_as`, `latex` and `hint` are for the reader.

    `cancelled` stood under roots and logarithms of the text that `mine` no longer has. If the
    text need not be meant for the target, only a proof counts. If `sign_only`, the question is
    just whether the inequality `mine` holds.
    """

    target: Target
    mine: Any
    read_as: str
    latex: str
    hint: str = ""
    cancelled: Sequence[sp.Expr] = ()
    is_meant: bool = True
    sign_only: bool = False


class Unfit(InputError):
    """The text can be read, but is not meant for this formula."""


def sign_question(target: Target, sign: str) -> Question:
    """Whether the target's formula is positive, or negative, throughout its range."""
    mine = RELATIONS[sign](target.derived, 0, evaluate=False)
    latex = rf"{target.label} {sign.replace('<=', LEQ).replace('>=', GEQ)} 0"
    return Question(target, mine, f"{target.name} {sign} 0", latex, sign_only=True)


def question(
    target: Target, siblings: Sequence[Target], left: str | None, right: str, names_it: bool
) -> Question:
    """If the left side does not name the target, the two sides are an equation to be solved."""
    target = _with_siblings(target, siblings)
    own = list(target.symbols)
    target = notation.with_model(target)
    vocabulary = notation.vocabulary_of(target, own)
    unknown = sp.Dummy(target.name, real=True)
    names = dict.fromkeys(_names_as_a_symbol(target), unknown)
    sides = [right] if left is None or names_it else [left, right]
    if len(sides) == 2 and (call := _as_a_call(target)):
        sides, names = [re.sub(call, f" {CALLED} ", side) for side in sides], {CALLED: unknown}
    if left is not None:
        vocabulary = replace(vocabulary, symbols={**vocabulary.symbols, **names})
        if target.name.endswith("*") or not target.name.startswith(COSTS):
            sides = [_without_stars(side, names) for side in sides]
    _check_stars(" ".join(sides), [] if left is None else names)
    is_new = re.fullmatch(r"[A-Za-z](_\w+)?", left or "") and left not in vocabulary.known
    if len(sides) == 2 and (is_new or not _is_an_equation_in(names, *sides)):
        raise Unfit(f"the left side {left} names no formula of this claim; leave it out")
    try:
        *before, mine = (read(side, vocabulary) for side in sides)
    except InputError as refusal:  # SymPy prints a Dummy with an underscore
        raise InputError(str(refusal).replace(str(unknown), target.name)) from None
    if mine.is_Relational != target.derived.is_Relational or any(x.is_Relational for x in before):
        kind = "an inequality" if target.derived.is_Relational else "no inequality"
        raise Unfit(f"{target.name} is {kind}: {target.show(target.derived)}")

    def show(expr: Any) -> str:
        text = target.show(substitute(expr, {unknown: sp.Symbol("UNKNOWN", real=True)}))
        return text.replace("UNKNOWN", next(iter(names), "").replace(CALLED, target.name))

    def latex(expr: Any) -> str:
        return target.latex(substitute(expr, {unknown: sp.Symbol(f"{{{target.label}}}")}))

    read_as = show(mine)
    start = latex(before[0]) if before else left and target.label
    as_latex = f"{start} = {latex(mine)}" if start else latex(mine)
    if before or mine.has(unknown):
        first = before[0] if before else unknown
        if _is_an_identity(first - mine, target):
            raise InputError(f"this equation holds whatever {target.name} is")
        solution, given = _solved(target, first - mine, unknown)
        if _divides_by_zero(sp.Tuple(first, mine), unknown, solution):
            raise InputError(f"the equation divides by zero at {show(unknown)} = {show(solution)}")
        read_as = f"{show(first)} = {read_as}, so {show(unknown)} = {show(solution)}{given}"
        mine = solution
    if re.fullmatch(r"\w+_1\*?", target.name) or target.is_about_one_product:
        mine = _for_product_1(mine, left or "", right)
    mine = _ready(mine, target)
    used = sorted(symbols_of(mine) & set(target.definitions), key=name_of)
    for symbol in used:
        if name_of(symbol) not in own or name_of(symbol) in notation.EQUAL.get(target.name, {}):
            read_as += f", where {show(symbol)} = {show(target.definitions[symbol])}"
    mine = _in_defined_families(mine, target)
    typed = [part for side in sides for part in under_roots(side, vocabulary)]
    lost = [part.xreplace({unknown: mine}) for part in _cancelled(typed, mine)]
    cancelled = [_of_product_1(x, target) for x in lost]
    return Question(target, mine, read_as, as_latex, _hint(right), cancelled)


def _cancelled(typed: list[sp.Expr], mine: Any) -> list[sp.Expr]:
    """SymPy drops a root at once if it is squared, or stands on both sides."""
    compared = margin(mine) if mine.is_Relational else mine
    kept = {x.base for x in compared.atoms(sp.Pow) if not x.exp.is_integer}
    kept |= {x.args[0] for x in compared.atoms(sp.log)}
    return [x for x in typed if x not in kept and not x.is_nonnegative]


def _of_product_1(part: sp.Expr, target: Target) -> sp.Expr:
    """A part of a sum has no value until its index has one."""
    indices = [x for x in part.free_symbols if x.is_integer and x.name not in target.indices]
    return _in_defined_families(part, target).subs(dict.fromkeys(indices, 1))


def _with_siblings(target: Target, siblings: Sequence[Target]) -> Target:
    """The claim's other results, such as t_1 and L, may be used by name."""
    symbols, definitions = dict(target.symbols), dict(target.definitions)
    for other in siblings:
        usable = (
            re.fullmatch(r"[A-Za-z]+(_\w+)?", other.name)
            and other.name not in (target.name, *symbols)
            and not other.derived.is_Relational
            and other.remark == target.remark
            and set(other.conditions) <= set(target.conditions)
            and other.definitions.items() <= target.definitions.items()
            and symbols_of(other.derived) <= set(target.symbols.values())
        )
        # p is a chance in section 4.3, and a result such as T_i is no plain symbol.
        if usable and other.name not in ("p", "e") and not other.derived.has(sp.Indexed):
            symbols[other.name] = sp.Symbol(other.name, real=True)
            definitions[symbols[other.name]] = other.derived
    return replace(target, symbols=symbols, definitions=definitions)


def _names_as_a_symbol(target: Target) -> list[str]:
    """What the result may be called within an equation: T_1* as T_1, T or T_i."""
    found = re.fullmatch(r"([A-Za-z]+)(_\w+)?\*?", target.name)
    if not found or target.derived.is_Relational:
        return []
    stem, subscript = found.groups("")
    names = [stem + subscript]
    if target.name.endswith("*") and subscript in ("", "_1", "_i", "_a"):
        names += [stem, f"{stem}_i", *(["d_a"] if stem == "d" else [])]
    taken = {name_of(x) for x in symbols_of(target.derived)}
    return [name for name in dict.fromkeys(names) if name not in taken]


def _as_a_call(target: Target) -> str | None:
    """A pattern for a result such as F(-d*), with or without its star and its product."""
    found = re.fullmatch(r"([A-Za-z])(?:_[ia])?\((-?)([a-z])(?:_[ia])?\*?\)", target.name)
    if found is None or target.name.startswith(COSTS):
        return None
    function, sign, argument = found.groups()
    star = r"(?: *\^? *(?:\*|\{ *\* *\}))?"
    call = rf"(?<![a-z_]){function}(?:_[ia])? *\( *{sign} *{argument}(?:_[ia])?{star} *\)"
    return call if sign else rf"{call}|\b{function}\b(?! *\()"  # p(d*) may be just p


def _as_word(name: str) -> str:
    return rf"(?<![a-z_]){name}(?![a-z\d_])"


def _is_an_equation_in(names: Any, left: str, right: str) -> bool:
    """Not if the left side is a name that we do not know, such as C(2) or C*."""
    if is_a_name(left):
        return False
    return any(re.search(_as_word(name), f"{left} {right}") for name in names)


def _without_stars(text: str, names: Any) -> str:
    """T^* and T* become T, where the star cannot be a product's."""
    for name in names:
        star = r"( *(\^ *(\*|\{ *\* *\})|\*(?= *($|[)}^/+])))|\*(?= +-))"
        text = re.sub(f"({_as_word(name)}){star}", r"\1 ", text)
    return text


def _check_stars(text: str, unknowns: Iterable[str]) -> None:
    """A star that is left before a sign may still mark a best value."""
    patterns = [f"{STARRED}(?= +[-+])", *(rf"{_as_word(x)} *\*(?= *-)" for x in unknowns)]
    if found := re.search("|".join(patterns), text):
        name = found[0].rstrip("* ")
        raise ambiguity(f"{name}* before a sign", f"the best {name}", f"{name} times what follows")


def _is_an_identity(zero: sp.Expr, target: Target) -> bool:
    """Such as H T = h r (1 - rho) T/2, which would otherwise be solved as T = 0."""
    return sp.expand(sp.together(target.spell_out(zero)).as_numer_denom()[0]) == 0


def _solved(target: Target, zero: sp.Expr, unknown: sp.Dummy) -> tuple[sp.Expr, str]:
    """The one solution of an equation of at most the second degree, and what that assumes."""
    powers = [x for x in zero.atoms(sp.exp) if x.has(unknown)]
    if len(powers) == 1:  # as in 1 - exp(-lambda d) = R
        value = sp.Dummy(real=True)
        rest = zero.xreplace({powers[0]: value})
        if not rest.has(unknown) and not rest.diff(value).has(value):
            logarithm = sp.log(_solved(target, rest, value)[0])
            return _solved(target, powers[0].exp - logarithm, unknown)
    polynomial = sp.together(zero).as_numer_denom()[0].as_poly(unknown)
    if polynomial is not None and polynomial.degree() == 1:
        slope, rest = polynomial.all_coeffs()
        return sp.factor(-rest / slope), ""
    if polynomial is not None and polynomial.degree() == 2 and _is_positive(target):
        square, slope, rest = polynomial.all_coeffs()
        if slope == 0:
            return sp.sqrt(sp.factor(-rest / square)), ", the positive root"
    raise InputError(
        f"this equation is not seen to have one solution for {target.name}; "
        f"solve it, and write {target.name} = ..."
    )


def _divides_by_zero(sides: sp.Tuple, unknown: sp.Dummy, solution: sp.Expr) -> bool:
    """Clearing a denominator can add a solution that the equation does not have."""
    divisors = [x.base for x in sides.atoms(sp.Pow) if x.exp.is_negative and x.has(unknown)]
    values = (x.subs(unknown, solution) for x in divisors)
    # A product or a power shows at once whether it is zero, and simplify is slow.
    return any(
        x == 0 or (divisor.is_Add and sp.simplify(x) == 0) for divisor, x in zip(divisors, values)
    )


def _is_positive(target: Target) -> bool:
    setting, positive = trials.setting_of(target), sp.Gt(target.derived, 0, evaluate=False)
    points = islice(trials.within(target, setting, target.points), trials.POINTS)
    return all(trials.holds(setting, positive, point) for point in points)


def _for_product_1(mine: Any, left: str, right: str) -> Any:
    """The thesis states for any i what we do for 1. A text that mixes the two says neither."""
    free = [x for x in mine.free_symbols if x.is_Symbol and x.name == "i"]
    about_i = free or re.search(_as_word("[A-Za-z]_i"), left)
    if about_i and OF_PRODUCT_1.search(right):
        raise InputError("the formula mixes product i with product 1; write it for one of them")
    return mine.subs(dict.fromkeys(free, 1))


def _ready(mine: Any, target: Target) -> Any:
    """With derivatives taken, short sums written out, and no symbol that the claim lacks."""
    if mine.is_Relational:
        return mine.func(*(_ready(side, target) for side in mine.args), evaluate=False)
    mine = distributions.with_normal_written_out(mine)
    mine = mine.replace(lambda x: isinstance(x, sp.Derivative), lambda x: _derivative(x, target))
    mine = mine.replace(lambda x: isinstance(x, sp.Sum), _written_out)
    mine = mine.xreplace({x: member(x) for x in mine.atoms(sp.Indexed)})
    valued = {*target.points[0], *target.indices, *map(name_of, target.definitions)}
    for symbol in sorted(symbols_of(mine), key=name_of):
        if symbol.is_Symbol and symbol.name not in valued:
            if symbol.is_integer and any(symbol in x.variables for x in mine.atoms(sp.Sum)):
                raise InputError(
                    f"{symbol.name} is used outside its sum, which ends at the next + or -; "
                    "put the terms of the sum in brackets"
                )
            raise InputError(
                f"{symbol.name} has no value in {target.name}, which is "
                f"{target.show(target.derived)}"
            )
    # A member of a written-out sum is the claim's own symbol of that name.
    symbols = [x for x in symbols_of(mine) if x.is_Symbol]
    return mine.xreplace({x: target.symbols.get(x.name, x) for x in symbols})


def _derivative(derivative: sp.Derivative, target: Target) -> sp.Expr:
    defined = symbols_of(derivative.expr) & set(target.definitions)
    for symbol in sorted(defined - set(derivative.variables), key=name_of):
        if target.reach(symbol) & set(derivative.variables):
            raise InputError(
                f"{name_of(symbol)} depends on the variable of the derivative; write it out"
            )
    taken = derivative.doit(integrals=False, deep=False)
    return distributions.with_known_derivatives(taken, target.functions)


def _written_out(total: sp.Sum) -> sp.Expr:
    index, first, last = total.limits[0]
    if len(total.limits) > 1 or not (first.is_Integer and last.is_Integer):
        return total
    if last - first > MOST_TERMS:
        raise InputError(f"a sum may have at most {MOST_TERMS} terms")
    return sp.Add(*(total.function.subs(index, k) for k in range(first, last + 1)))


def _in_defined_families(mine: Any, target: Target) -> Any:
    """A definition of h[i] holds for h[j] too."""
    families = {x.base: x for x in target.definitions if isinstance(x, sp.Indexed)}
    for _ in families:
        meanings = {}
        for symbol in mine.atoms(sp.Indexed):
            if symbol.base in families:
                pattern = families[symbol.base]
                indices = dict(zip(pattern.indices, symbol.indices))
                meanings[symbol] = target.definitions[pattern].xreplace(indices)
        mine = substitute(mine, meanings)
    return mine


def _hint(text: str) -> str:
    """For a text that is not proved."""
    for digits in ROUNDED.findall(text):
        exact, unit = sp.Rational(digits), sp.Rational(1, 10 ** len(digits.partition(".")[2]))
        near = exact.limit_denominator(6)
        if near.q in (3, 6) and abs(near - exact) < unit:
            return f"{digits} is read exactly; if you mean {near}, write that."
        if unit <= sp.Rational(1, 1000):
            return f"{digits} is read exactly, and not as a rounded number."
    root = BARE_ROOT.search(text)
    if root:
        return f"^{root[1]} is read as a power and then a division; a root is ^({root[1]})."
    comma = DECIMAL_COMMA.search(text)
    if comma and not re.search("Sum|Integral", text, re.IGNORECASE):
        return f"{comma[0]} is read as two arguments; a decimal number takes a point."
    return ""
