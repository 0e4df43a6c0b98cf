"""What is known to be positive, and the signs that follow from it."""

import math
from collections.abc import Iterable
from typing import Any

import sympy as sp

from lotbook.checker.signs import (
    NEGATIVE,
    NONNEGATIVE,
    POSITIVE,
    Problem,
    Sign,
    sign_of_polynomial,
)

Factors = list[tuple[sp.Expr, int]]


def factors_of(expr: sp.Expr) -> Factors:
    """With whole powers, which are negative in the denominator."""
    found = []
    for side, direction in zip(sp.fraction(sp.together(expr)), (1, -1)):
        for factor in sp.Mul.make_args(sp.factor(side)):
            base, power = factor.as_base_exp()
            if not (power.is_Integer and factor.is_Pow):
                base, power = factor, 1
            found.append((base, direction * int(power)))
    return found


class Facts:
    """Polynomials that are positive, or if not strictly so, at least zero."""

    def __init__(self, known: Iterable[tuple[sp.Expr, bool]] = ()) -> None:
        self.known = list(dict.fromkeys(known))
        self._signs: dict[sp.Expr, Sign | None] = {}

    def given(self, expr: sp.Expr, strict: bool) -> "Facts":
        """These facts, and that the expression is positive."""
        factors = factors_of(expr)
        unknown = [x for x in factors if x[0].is_Add or not self.sign(x[0])]
        rest, direction = [], 1
        for factor, power in factors:
            # A search is only worth its time if it can separate one factor from others.
            searched = len(unknown) > 1 or (factor, power) not in unknown
            sign = self.sign(factor) if searched else None
            if sign and (sign.strict or strict or power < 0):
                direction *= (sign**power).direction
            elif not self.is_real(factor):
                return self
            elif power % 2 or not (strict or power < 0):
                rest.append((factor, power))
        if not rest:
            return self
        fact = direction * sp.Mul(*(factor ** abs(power) for factor, power in rest))
        in_denominator = all(power < 0 for _, power in rest)
        return Facts([*self.known, (sp.expand(fact), strict or in_denominator)])

    def sign(self, expr: sp.Expr) -> Sign | None:
        """Wherever the expression has a value. None if it is not known."""
        if expr not in self._signs:
            self._signs[expr] = None  # so that no sign is proved from itself
            self._signs[expr] = self._find_sign(expr)
        return self._signs[expr]

    def is_real(self, expr: sp.Expr) -> bool:
        for part in expr.atoms(sp.Pow, sp.log):
            if not (part.is_Pow and part.exp.is_integer):
                sign = self.sign(part.args[0])
                if not sign or sign.direction < 0:
                    return False
        return not expr.has(sp.I, sp.LambertW)

    def _find_sign(self, expr: sp.Expr) -> Sign | None:
        if expr.is_positive:
            return POSITIVE
        if expr.is_negative:
            return NEGATIVE
        if expr.is_Add and len(expr.args) == 2:
            more, less = sorted(expr.args, key=lambda term: term.could_extract_minus_sign())
            exponents = _exponent(more), _exponent(-less)
            if None not in exponents and self.is_real(expr):
                return self.sign(sp.expand(exponents[0] - exponents[1]))
        if expr.is_Add and expr.as_numer_denom()[1].is_Number:
            return self._by_search(sp.expand(expr))
        if not (expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer)):
            return self._of_generator(expr) or self._by_search(expr)
        total = POSITIVE
        for factor, power in factors_of(expr):
            sign = self.sign(factor)
            if sign is None and power % 2 == 0 and self.is_real(factor):
                sign = NONNEGATIVE
            if sign is None:
                return None
            total *= Sign(sign.direction, sign.strict or power < 0) ** power
        return total

    def _of_generator(self, expr: sp.Expr) -> Sign | None:
        if expr.is_positive or expr.is_negative:
            return POSITIVE if expr.is_positive else NEGATIVE
        if expr.is_Pow and expr.exp.is_Rational:
            base = self.sign(expr.base)
            return base if base and base.direction > 0 else None
        if isinstance(expr, sp.exp):
            return POSITIVE if self.is_real(expr) else None
        if isinstance(expr, sp.log):
            return self.sign(expr.args[0] - 1) if self.is_real(expr) else None
        return NONNEGATIVE if expr.is_nonnegative else None

    def _by_search(self, expr: sp.Expr) -> Sign | None:
        facts = [*self._about(expr), *_about_exponentials(expr)]
        exprs = _without_roots_of_symbols([expr, *(fact for fact, _ in facts)])
        ring, (polynomial, *known) = sp.sring(exprs)
        if not (ring.domain.is_ZZ or ring.domain.is_QQ):
            return None
        signs = tuple(map(self._of_generator, ring.symbols))
        pairs = [(fact, strict) for fact, (_, strict) in zip(known, facts)]
        return sign_of_polynomial(Problem(polynomial, signs, pairs))

    def _about(self, expr: sp.Expr) -> list[tuple[sp.Expr, bool]]:
        """The facts that share symbols with the expression, directly or through another fact."""
        near = expr.free_symbols
        near = near.union(*(x.free_symbols for x, _ in self.known if x.free_symbols & near))
        related = [fact for fact in self.known if fact[0].free_symbols & near]
        return sorted(related, key=lambda fact: len(fact[0].free_symbols - expr.free_symbols))


def _exponent(product: sp.Expr) -> Any:
    """x, if the product is exp(x), so that exp(x) - exp(y) has the sign of x - y."""
    factors = [factor for factor in sp.Mul.make_args(product) if factor != 1]
    if all(isinstance(factor, sp.exp) for factor in factors):
        return sp.Add(*(factor.exp for factor in factors))
    return None


def _about_exponentials(expr: sp.Expr) -> list[tuple[sp.Expr, bool]]:
    powers = sp.ordered(expr.atoms(sp.exp))
    return [(x - 1, bool(x.exp.is_positive)) for x in powers if x.exp.is_nonnegative]


def _without_roots_of_symbols(exprs: list[sp.Expr]) -> list[sp.Expr]:
    """With x² for a positive x, so that x and √x are no longer unrelated generators."""
    degrees: dict[sp.Expr, int] = {}
    for root in sp.Tuple(*exprs).atoms(sp.Pow):
        if root.base.is_Symbol and root.base.is_nonnegative and root.exp.is_Rational:
            degrees[root.base] = math.lcm(degrees.get(root.base, 1), root.exp.q)
    if any(not x.base.is_Symbol and not x.exp.is_Integer for x in sp.Tuple(*exprs).atoms(sp.Pow)):
        return exprs
    if sp.Tuple(*exprs).atoms(sp.Function):
        return exprs  # their signs are known only in the old symbols
    return [expr.xreplace({x: x**degree for x, degree in degrees.items()}) for expr in exprs]
