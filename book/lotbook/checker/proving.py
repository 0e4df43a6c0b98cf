"""Proofs that two formulas are equal, or that two inequalities say the same, on a range."""

from collections.abc import Callable, Iterator
from typing import Any

import sympy as sp

from lotbook.checker.facts import Facts, factors_of
from lotbook.checker.shapes import INDEX, Shaper, is_zero, quotient
from lotbook.checker.signs import POSITIVE
from lotbook.checker.target import Target, is_strict, margin, name_of, symbols_of
from lotbook.checker.trials import fixes_the_length

MOST_SQUARINGS = 3
Test = Callable[[Shaper, sp.Expr, sp.Expr], bool]


def proves_same(target: Target, mine: Any, other: Any) -> bool:
    """For inequalities: whether their margins have the same sign, strictness aside."""
    test = _have_one_sign if mine.is_Relational else _are_equal
    sides = [margin(x) if mine.is_Relational else x for x in (mine, other)]
    if sides[0] == sides[1]:
        return True
    spelt = sides if fixes_the_length(target) else [target.spell_out(x) for x in sides]
    shaper = Shaper(Facts(), _has_first_members(target, *spelt), {})
    # Most equalities need neither the definitions nor the range, and are then much quicker.
    if test is _are_equal and (test(shaper, *sides) or test(shaper, *spelt)):
        return True
    for expr, strict in _assumptions(target, *spelt):
        shaper = shaper.given(expr, strict)
    return _in_every_case(test, shaper, *spelt)


def proves_true(target: Target, inequality: sp.Rel) -> bool:
    """Whether it holds on the whole range."""
    gap = target.spell_out(margin(inequality))
    shaper = Shaper(Facts(), _has_first_members(target, gap), {})
    for expr, strict in _assumptions(target, gap):
        shaper = shaper.given(expr, strict)
    sign = shaper.facts.sign(shaper.shape(gap))
    return bool(sign and sign.direction > 0 and (sign.strict or not is_strict(inequality)))


def is_rearranged(mine: sp.Rel, other: sp.Rel) -> bool:
    """Whether one inequality becomes the other by moving terms and clearing denominators.

    This is all that can be asked of one that is always true. Its margin has a positive ratio to
    that of any other truth.
    """
    shaper = Shaper(Facts(), False, {})
    margins = [shaper.shape(margin(x)) for x in (mine, other)]
    if is_zero(margins[0] - margins[1]):
        return True
    cores = []
    for expr in margins:
        sums = [x**power for x, power in factors_of(expr) if x.is_Add and power > 0]
        cores.append(sp.Mul(*sums))
    ratio = sp.factor(margins[0] / margins[1])
    return cores[0] != 1 and cores[0] == cores[1] and shaper.facts.sign(ratio) == POSITIVE


def _has_first_members(target: Target, *forms: sp.Expr) -> bool:
    whole = sp.Tuple(*forms)
    starts = {total.limits[0][1] for total in whole.atoms(sp.Sum)}
    families = {str(x.base.label) for x in sp.Tuple(whole, *target.conditions).atoms(sp.Indexed)}
    names = {name_of(x) for x in symbols_of(whole)}
    return 2 in starts or any(f"{family}_1" in names for family in families)


def _assumptions(target: Target, *forms: sp.Expr) -> Iterator[tuple[sp.Expr, bool]]:
    """What is positive on the range: by being a share, by its definition, or by a condition."""
    whole = sp.Tuple(*forms, *map(target.spell_out, target.conditions))
    for symbol in sorted(symbols_of(whole), key=name_of):
        if isinstance(symbol, sp.Indexed):
            if f"{symbol.base.label}_1" in target.shares and symbol.rank == 1:
                yield from ((1 - symbol.base[index], True) for index in (INDEX, *symbol.indices))
        elif symbol.name in target.shares:
            yield 1 - symbol, True
    if fixes_the_length(target):
        return
    conditions = [x for x in target.conditions if isinstance(x, sp.Lt | sp.Le | sp.Gt | sp.Ge)]
    known = [(x, False) for x in target.definitions if x.is_nonnegative]
    known += [(margin(x), is_strict(x)) for x in conditions]
    known = [(target.spell_out(expr), strict) for expr, strict in known]
    # The simplest first, as they settle the signs of the others' denominators.
    for expr, strict in sorted(known, key=lambda fact: sp.count_ops(fact[0])):
        if not expr.is_positive and expr.free_symbols & whole.free_symbols:
            yield expr, strict


def _where_real(expr: sp.Expr) -> Iterator[tuple[sp.Expr, bool]]:
    """What must be positive for the derived form to have a value, innermost first."""
    if isinstance(expr, sp.Sum | sp.Integral | sp.Piecewise | sp.Indexed):
        return
    for part in expr.args:
        yield from _where_real(part)
    if isinstance(expr, sp.log):
        yield expr.args[0], True
    elif expr.is_Pow and expr.exp.is_Rational and not expr.exp.is_Integer:
        yield expr.base, bool(expr.exp < 0)


def _in_every_case(test: Test, shaper: Shaper, mine: sp.Expr, ours: sp.Expr) -> bool:
    """Decide each Piecewise and absolute value, or prove the claim on both of its sides."""
    choice = _first_choice(sp.Tuple(mine, ours))
    if choice is not None:
        return all(_in_every_case(test, *case) for case in _by_choice(shaper, choice, mine, ours))
    for expr, strict in _where_real(ours):
        if not expr.is_positive:
            shaper = shaper.given(expr, strict)
    return _on_both_sides(test, shaper, mine, ours)


def _on_both_sides(test: Test, shaper: Shaper, mine: sp.Expr, ours: sp.Expr) -> bool:
    mine, ours = shaper.shape(mine), shaper.shape(ours)
    bars = [x for x in sp.Tuple(mine, ours).atoms(sp.Abs) if not x.args[0].has(sp.Abs)]
    if test(shaper, mine, ours):
        return True
    bars = [x for x in sp.ordered(bars) if shaper.facts.is_real(x.args[0])]
    if not bars:
        return False
    for inside in (bars[0].args[0], -bars[0].args[0]):
        forms = [x.xreplace({bars[0]: inside}) for x in (mine, ours)]
        if not _on_both_sides(test, shaper.given(inside, strict=False), *forms):
            return False
    return True


def _first_choice(whole: sp.Tuple) -> sp.Rel | None:
    """A comparison on which a Piecewise outside all sums and integrals turns."""
    walk = sp.preorder_traversal(whole)
    for part in walk:
        if isinstance(part, sp.Sum | sp.Integral):
            walk.skip()
        elif isinstance(part, sp.Rel) and not part.has(sp.Piecewise):
            return part
    return None


def _by_choice(
    shaper: Shaper, choice: sp.Rel, mine: sp.Expr, ours: sp.Expr
) -> Iterator[tuple[Shaper, sp.Expr, sp.Expr]]:
    """The cases in which the left side is greater, less and equal, as far as they can occur."""
    gap = shaper.shape(choice.lhs - choice.rhs)
    sign = shaper.facts.sign(gap)

    def decided(direction: int) -> list[sp.Expr]:
        truth = choice.func(direction, 0)
        return [x.xreplace({choice: truth}) for x in (mine, ours)]

    for direction in (1, -1):
        if gap != 0 and (sign is None or sign.direction == direction):
            first, second = decided(direction)
            yield shaper.given(direction * gap, strict=True), first, second
    if not (sign and sign.strict):
        on_edge = _solved(shaper, gap)
        first, second = (x.xreplace(on_edge) for x in decided(0))
        yield shaper, first, second


def _solved(shaper: Shaper, gap: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """One symbol in terms of the others where the gap is zero, if it is linear in one."""
    above = sp.expand(sp.together(gap).as_numer_denom()[0])
    bound = gap.atoms(sp.Dummy)  # stand for sums, whose symbols cannot be seen
    for symbol in sp.ordered(above.free_symbols - bound):
        slope = above.diff(symbol)
        if symbol.is_Symbol and not slope.has(symbol):
            sign = shaper.facts.sign(slope)
            if sign and sign.strict:
                return {symbol: sp.expand(symbol - above / slope)}
    return {}


def _are_equal(shaper: Shaper, mine: sp.Expr, ours: sp.Expr) -> bool:
    return is_zero(shaper.shape(mine) - shaper.shape(ours))


def _have_one_sign(shaper: Shaper, mine: sp.Expr, ours: sp.Expr) -> bool:
    margins = [shaper.shape(x) for x in (mine, ours)]
    ratio = quotient(*(_core(shaper, x) for x in margins))
    # Both ways round, or a factor of one that can be zero would pass in a denominator.
    if ratio is not None and shaper.facts.sign(ratio) == POSITIVE == shaper.facts.sign(1 / ratio):
        return True
    return ratio is None and is_zero(margins[0] - margins[1])


def _has_roots(expr: sp.Expr) -> bool:
    return any(not power.exp.is_Integer for power in expr.atoms(sp.Pow))


def _core(shaper: Shaper, expr: sp.Expr, squarings: int = MOST_SQUARINGS) -> sp.Expr:
    """An expression with the same sign, and as few denominators and roots as we can manage."""
    above, below = sp.together(expr).as_numer_denom()
    core = sp.S.One
    for factor, power in factors_of(below):
        sign = shaper.facts.sign(factor)
        if sign:
            core *= (sign**power).direction
        elif power % 2 or not shaper.facts.is_real(factor):
            core /= factor**power
    # The numerator is not factored, which can take seconds. Common factors cancel later.
    for factor in sp.Mul.make_args(sp.factor_terms(above)):
        simpler = _without_roots(shaper, factor) if squarings else None
        core *= factor if simpler is None else _core(shaper, simpler, squarings - 1)
    return core


def _without_roots(shaper: Shaper, expr: sp.Expr) -> sp.Expr | None:
    """a - b has the sign of a² - b² if a, b ≥ 0, and log a - log b that of a - b."""
    if expr.has(sp.log):
        terms = [term.as_coeff_Mul()[1] for term in sp.Add.make_args(sp.expand(expr))]
        if all(isinstance(x, sp.log) for x in terms) and shaper.facts.is_real(expr):
            return shaper.shape(sp.exp(expr)) - 1
        return None
    if not _has_roots(expr):
        return None
    factors = [x for term in sp.Add.make_args(expr) for x in sp.Mul.make_args(term)]
    if any(_has_roots(factor.as_base_exp()[0]) for factor in factors):
        expr = sp.expand(expr)
    groups: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(expr):
        parts = sp.Mul.make_args(term)
        roots = sp.Mul(*(x.base ** (x.exp % 1) for x in parts if x.is_Pow and x.exp.is_Rational))
        groups[roots] = groups.get(roots, 0) + term / roots
    if len(groups) < 2:
        return None
    sides = {1: sp.S.Zero, -1: sp.S.Zero}
    for roots, coefficient in groups.items():
        group = roots * sp.factor_terms(coefficient)
        sign = shaper.facts.sign(group)
        if sign is None:
            return None
        sides[sign.direction] += group
    if 0 in sides.values():
        return None
    return sides[1] ** 2 - sides[-1] ** 2
