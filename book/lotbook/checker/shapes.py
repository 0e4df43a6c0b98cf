"""One shape for equal expressions: a fraction of polynomials in plain roots, logarithms and sums.

A root or a logarithm is split only over factors whose sign is known.
"""

from functools import reduce
from typing import Any

import sympy as sp

from lotbook.checker.facts import Facts, factors_of
from lotbook.checker.target import member

# Every sum is written in this index, so that equal sums look alike.
INDEX = sp.Dummy("k", integer=True, positive=True)
VARIABLE = sp.Dummy("x", real=True)


def is_zero(shaped: sp.Expr) -> bool:
    above, below = sp.together(shaped).as_numer_denom()
    if above.has(sp.nan, sp.zoo) or sp.expand(below) == 0:
        return False
    return sp.expand(above) == 0


def quotient(first: sp.Expr, second: sp.Expr) -> sp.Expr | None:
    """In lowest terms, or None if either is zero. SymPy's `cancel` is many times slower."""
    names: dict[sp.Expr, sp.Dummy] = {}

    def rational(expr: sp.Expr) -> sp.Expr:
        if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
            return expr.func(*map(rational, expr.args))
        return expr if expr.is_Rational else names.setdefault(expr, sp.Dummy())

    if sp.Tuple(first, second).has(sp.nan, sp.zoo):
        return None
    (a, b), (c, d) = (rational(x).as_numer_denom() for x in (first, second))
    ring, *_ = sp.ring([*names.values(), sp.Dummy()], sp.QQ)
    above, below = ring(a) * ring(d), ring(b) * ring(c)
    if not (above and below):
        return None
    above, below = above.cancel(below)
    return (above.as_expr() / below.as_expr()).xreplace({y: x for x, y in names.items()})


class Shaper:
    """If `first_apart`, a sum's first term is written out, to be compared with H_1 and its kin."""

    def __init__(self, facts: Facts, first_apart: bool, totals: dict[Any, Any]) -> None:
        self.facts, self.first_apart = facts, first_apart
        self.totals = totals  # the symbol that stands for each sum or integral
        self._shapes: dict[Any, Any] = {}

    def given(self, expr: sp.Expr, strict: bool) -> "Shaper":
        """A shaper that also knows that the expression is positive."""
        return Shaper(self.facts.given(self.shape(expr), strict), self.first_apart, self.totals)

    def shape(self, expr: Any) -> Any:
        if expr not in self._shapes:
            self._shapes[expr] = self._reshape(expr)
        return self._shapes[expr]

    def _reshape(self, expr: Any) -> Any:
        if expr.is_Float:
            return sp.Rational(str(expr))
        if isinstance(expr, sp.Indexed):
            return member(expr)
        if expr.is_Atom or isinstance(expr, sp.Piecewise | sp.Derivative | sp.Subs):
            return expr
        if isinstance(expr, sp.Sum | sp.Integral):
            return self._total(expr)
        parts = [self.shape(part) for part in expr.args]
        if expr.is_Pow and not parts[1].is_Integer:
            return self._power(*parts)
        if expr.is_Add or expr.is_Mul or expr.is_Pow:
            return expr.func(*parts)
        if isinstance(expr, sp.log):
            return self._logarithm(*parts)
        if isinstance(expr, sp.exp):
            return self._exponential(*parts)
        if isinstance(expr, sp.Abs):
            return self._absolute(*parts)
        if isinstance(expr, sp.Max):
            return reduce(lambda a, b: (a + b + self._absolute(a - b)) / 2, parts)
        if isinstance(expr, sp.Min):
            return reduce(lambda a, b: (a + b - self._absolute(a - b)) / 2, parts)
        if isinstance(expr, sp.erfc):
            return 1 - sp.erf(_as_argument(*parts))
        return expr.func(*map(_as_argument, parts))

    def _split(self, expr: sp.Expr) -> tuple[list[tuple[sp.Expr, int]], sp.Expr]:
        """Factors that are not negative, with their powers, and the rest of the product."""
        known, rest = [], sp.S.One
        for factor, power in factors_of(expr):
            sign = self.facts.sign(factor)
            if sign:
                known.append((sp.expand(sign.direction * factor), power))
                rest *= sp.Integer(sign.direction) ** power
            elif power % 2 == 0 and self.facts.is_real(factor):
                known.append((sp.Abs(factor), power))
            else:
                rest *= factor**power
        return known, rest

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        if not exponent.is_Rational:
            return self._exponential(exponent * self._logarithm(base))
        known, rest = self._split(base)
        roots = [factor ** (power * exponent) for factor, power in known]
        return sp.Mul(*roots, _as_argument(rest) ** exponent)

    def _logarithm(self, argument: sp.Expr) -> sp.Expr:
        known, rest = self._split(argument)
        total = sp.log(_as_argument(rest))
        for factor, power in known:
            if factor.is_Rational:
                primes = sp.factorrat(factor, limit=1000).items()
                total += power * sp.Add(*(count * sp.log(prime) for prime, count in primes))
            elif factor.is_Pow and factor.exp.is_Rational:
                total += power * factor.exp * self._logarithm(factor.base)
            else:
                total += power * sp.log(factor)
        return total

    def _exponential(self, exponent: sp.Expr) -> sp.Expr:
        terms = sp.Add.make_args(sp.expand(sp.cancel(exponent), power_exp=False, log=False))
        return sp.Mul(*map(sp.exp, terms))

    def _absolute(self, argument: sp.Expr) -> sp.Expr:
        known, rest = self._split(argument)
        bars = [sp.Abs(factor) ** power for factor, power in factors_of(rest)]
        return sp.Mul(*(factor**power for factor, power in known), *bars)

    def _total(self, expr: Any) -> sp.Expr:
        """A sum or an integral, as a combination of the simplest ones."""
        *within, outer = expr.limits
        body = expr.func(expr.function, *within) if within else expr.function
        inner = body.atoms(sp.Sum, sp.Integral)
        if len(outer) != 3:
            return self._name(expr, {})
        own, low, high = outer[0], self.shape(outer[1]), self.shape(outer[2])
        if any(own in x.free_symbols for x in inner):
            apart = _apart(body, own)
            if apart is None:
                return self._name(expr, {})
            return self._total(expr.func(apart, outer))
        # The inner ones first, or their variables would be mistaken for this one.
        body = body.xreplace({x: self.shape(x) for x in inner})
        if isinstance(expr, sp.Integral):
            return self._by_terms(body.xreplace({own: VARIABLE}), VARIABLE, low, high)
        if not low.is_positive:
            return self._name(expr, {})
        first = sp.S.Zero
        if self.first_apart and low == 1 and high.is_positive:
            first, low = self.shape(body.xreplace({own: low})), low + 1
        return first + self._by_terms(body.xreplace({own: INDEX}), INDEX, low, high)

    def _by_terms(self, body: sp.Expr, variable: sp.Dummy, low: Any, high: Any) -> sp.Expr:
        total = sp.S.Zero
        for term in sp.Add.make_args(sp.expand(self.shape(body))):
            constant, varying = sp.factor_terms(term).as_independent(variable, as_Add=False)
            if variable == VARIABLE:
                total += constant * self._name((varying, low, high), {})
            elif varying == 1:
                total += constant * (high - low + 1)
            else:
                assumptions = {}
                if varying.is_nonnegative:
                    never_empty = varying.is_positive and low == 1 and high.is_positive
                    assumptions = {"positive" if never_empty else "nonnegative": True}
                total += constant * self._name((varying, low, high), assumptions)
        return total

    def _name(self, key: Any, assumptions: dict[str, bool]) -> sp.Dummy:
        return self.totals.setdefault(key, sp.Dummy(real=True, **assumptions))


def _apart(body: sp.Expr, outer: sp.Symbol) -> sp.Expr | None:
    """The same, with no outer index left within an inner sum, if its terms are such products."""

    def split(total: sp.Sum) -> sp.Expr:
        whole = sp.S.Zero
        for term in sp.Add.make_args(sp.expand(total.function)):
            constant, varying = term.as_independent(*total.variables, as_Add=False)
            whole += constant * sp.Sum(varying, *total.limits)
        return whole

    body = body.replace(lambda x: isinstance(x, sp.Sum), split)
    if any(outer in x.free_symbols for x in body.atoms(sp.Sum, sp.Integral)):
        return None
    return body


def _as_argument(expr: sp.Expr) -> sp.Expr:
    """Equal arguments look alike."""
    above, below = sp.together(expr).as_numer_denom()
    if below.is_Number:
        return sp.expand(expr)
    return sp.factor(sp.expand(above) / sp.expand(below))
