"""The value of an expression at a point, to many digits. No code is generated for it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import mpmath
import sympy as sp

from lotbook.checker.target import Point, name_of

# Plain floats only sift the points. A difference counts if both other precisions show it.
ROUGH, FINE, FINER = 15, 50, 150
# Each takes mpmath's context, for floats or for many digits, and then the arguments.
FUNCTIONS: dict[type, Callable[..., Any]] = {
    sp.Add: lambda _, *terms: sum(terms),
    sp.Mul: lambda _, *factors: math.prod(factors),
    sp.exp: lambda context, x: context.exp(x),
    sp.log: lambda context, x: context.log(x),
    sp.erf: lambda context, x: context.erf(x),
    sp.erfc: lambda context, x: context.erfc(x),
    sp.Abs: lambda _, x: abs(x),
    sp.LambertW: lambda context, x, branch=0: context.lambertw(x, int(branch)),
    sp.Max: lambda _, *values: max(map(real, values)),
    sp.Min: lambda _, *values: min(map(real, values)),
    sp.And: lambda _, *truths: all(truths),
    sp.Or: lambda _, *truths: any(truths),
    sp.Not: lambda _, truth: not truth,
    sp.Eq: lambda _, a, b: a == b,
    sp.Ne: lambda _, a, b: a != b,
    sp.Lt: lambda _, a, b: real(a) < real(b),
    sp.Le: lambda _, a, b: real(a) <= real(b),
    sp.Gt: lambda _, a, b: real(a) > real(b),
    sp.Ge: lambda _, a, b: real(a) >= real(b),
}
CONSTANTS = {sp.pi: "pi", sp.E: "e", sp.I: "j", sp.oo: "inf", -sp.oo: "ninf"}


class NoValue(Exception):
    """The expression has no real value at the point."""


class Unsure(Exception):
    """The value cannot be trusted, so the point says nothing."""


@dataclass(frozen=True)
class Setting:
    """What is fixed for a set of test points: abstract functions, and the lengths of sums."""

    definitions: Mapping[Any, sp.Expr]
    functions: Mapping[str, sp.Lambda]
    indices: Mapping[str, int]

    @cached_property
    def meanings(self) -> dict[str, sp.Expr]:
        return {name_of(x): meaning for x, meaning in self.definitions.items()}

    def value(self, expr: Any, point: Point, digits: int) -> Any:
        """A real number or a truth."""
        with mpmath.workdps(digits):
            try:
                result = _Evaluation(self, point, digits).of(expr, {})
            except (ArithmeticError, ValueError, mpmath.libmp.NoConvergence):
                raise Unsure from None
            if isinstance(result, bool):
                return result
            if mpmath.isnan(result) or (digits == ROUGH and mpmath.isinf(result)):
                raise Unsure
            return real(result)


def real(number: Any) -> Any:
    if abs(number.imag) > abs(number.real) * 1e-30:
        raise NoValue
    return number.real


class _Evaluation:
    def __init__(self, setting: Setting, point: Point, digits: int) -> None:
        self.setting, self.point, self.digits = setting, point, digits
        self.context = mpmath.fp if digits == ROUGH else mpmath.mp
        self.known = {name: self.context.mpf(x) for name, x in setting.indices.items()}

    def of(self, expr: Any, bound: Mapping[Any, Any]) -> Any:
        """`bound` holds the variables of the sums, integrals and functions that enclose it."""
        if expr.is_Symbol:
            return bound[expr] if expr in bound else self._named(expr.name)
        if expr.is_Rational:
            return self.context.mpf(expr.p) / expr.q
        if expr.func in FUNCTIONS:
            arguments = [self.of(part, bound) for part in expr.args]
            return FUNCTIONS[expr.func](self.context, *arguments)
        if expr.is_Pow:
            return self._power(expr, bound)
        if expr.is_Float:
            return self.context.mpf(str(expr))
        if expr in CONSTANTS:
            return +getattr(self.context, CONSTANTS[expr])
        if expr in (sp.true, sp.false):
            return bool(expr)
        if isinstance(expr, sp.Indexed):
            indices = (str(int(self.of(index, bound))) for index in expr.indices)
            return self._named("_".join([str(expr.base.label), *indices]))
        if isinstance(expr, sp.Piecewise):
            return self._case(expr, bound)
        if isinstance(expr, sp.Sum | sp.Integral):
            return self._total(expr, list(expr.limits), bound)
        if expr.func.__name__ in self.setting.functions:
            example = self.setting.functions[expr.func.__name__]
            arguments = [self.of(part, bound) for part in expr.args]
            return self.of(example.expr, dict(zip(example.variables, arguments)))
        raise Unsure

    def _named(self, name: str) -> Any:
        if name not in self.known:
            if name in self.setting.meanings:
                self.known[name] = self.of(self.setting.meanings[name], {})
            elif name in self.point:
                self.known[name] = self.context.mpf(str(self.point[name]))  # as we show it
            else:
                raise Unsure
        return self.known[name]

    def _power(self, expr: sp.Pow, bound: Mapping[Any, Any]) -> Any:
        base = self.of(expr.base, bound)
        if expr.exp.is_Integer:
            return base ** int(expr.exp)
        if expr.exp.is_Rational and expr.exp.q % 2 and base.real < 0:
            raise Unsure  # SymPy's cube root of -8 is complex, and a reader's is -2
        return base ** self.of(expr.exp, bound)

    def _case(self, expr: sp.Piecewise, bound: Mapping[Any, Any]) -> Any:
        for value, condition in expr.args:
            if self.of(condition, bound):
                return self.of(value, bound)
        raise NoValue

    def _total(self, expr: Any, limits: list[Any], bound: Mapping[Any, Any]) -> Any:
        if not limits:
            return self.of(expr.function, bound)
        *inner, outer = limits
        if len(outer) != 3:
            raise Unsure
        low, high = (real(self.of(end, bound)) for end in outer[1:])

        def term(value: Any) -> Any:
            return self._total(expr, inner, {**bound, outer[0]: self.context.mpf(value)})

        if isinstance(expr, sp.Integral):
            return self._integral(term, low, high)
        if not (mpmath.isint(low) and mpmath.isint(high)):
            raise Unsure
        return sum(map(term, range(int(low), int(high) + 1)))

    def _integral(self, integrand: Callable[[Any], Any], low: Any, high: Any) -> Any:
        """To few digits at any precision. The finest differs in where it cuts the interval."""
        cuts = [x for x in (-7, -1, 0, 1, 7) if self.digits == FINER and low < x < high]
        if self.digits == ROUGH:
            raise Unsure  # floats overflow far out in the tails
        with mpmath.workdps(ROUGH):
            area, error = mpmath.quad(integrand, [low, *cuts, high], error=True, maxdegree=5)
        if not error <= abs(area) * 1e-8:
            raise Unsure
        return area
