"""The book's abstract functions. Phi and phi are definitions, while F is any distribution."""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

NEVER_NEGATIVE = ("F", "f", "g", "tau", "Phi", "phi")
# A distribution function, a density, a partial mean and an expected delay.
OF_A_DISTRIBUTION = ("F", "f", "M", "tau")
STANDARD_NORMAL = {
    "Phi": lambda z: (1 + sp.erf(z / sp.sqrt(2))) / 2,
    "phi": lambda z: sp.exp(-(z**2) / 2) / sp.sqrt(2 * sp.pi),
}


def function(name: str) -> Any:
    if name.partition("_")[0] in NEVER_NEGATIVE:
        return sp.Function(name, nonnegative=True)
    return sp.Function(name, real=True)


def with_normal_written_out(expr: Any) -> Any:
    for name, meaning in STANDARD_NORMAL.items():
        expr = expr.replace(function(name), meaning)
    return expr


def with_known_derivatives(expr: sp.Expr, names: Iterable[str]) -> sp.Expr:
    """F' is f, M'(y) is y f(y), and tau'(d) is the chance of being late."""

    def slope(derivative: sp.Derivative) -> sp.Expr:
        call = derivative.expr
        if not isinstance(call, AppliedUndef) or derivative.variable_count != ((call.args[0], 1),):
            return derivative
        [y], (kind, bar, subscript) = call.args, call.func.__name__.partition("_")
        density, below = (f"{stem}{bar}{subscript}" for stem in "fF")
        if kind in ("F", "M") and density in names:
            return function(density)(y) if kind == "F" else y * function(density)(y)
        return 1 - function(below)(-y) if kind == "tau" and below in names else derivative

    expr = expr.replace(lambda part: isinstance(part, sp.Derivative), slope)
    return expr.replace(lambda part: isinstance(part, sp.Subs), lambda x: x.doit(deep=False))


def skewed(functions: Mapping[str, sp.Lambda], derived: sp.Basic) -> dict[str, sp.Lambda]:
    """The examples, with another skewed distribution for each one that the formula leaves open."""
    open_ones = sorted(_subscripts(x.func.__name__ for x in derived.atoms(AppliedUndef)))
    changed = dict(functions)
    for name in functions:
        kind, _, subscript = name.partition("_")
        if kind in OF_A_DISTRIBUTION and subscript in open_ones:
            changed[name] = _mixture(scale=1 + open_ones.index(subscript))[kind]
    return changed


def _subscripts(names: Iterable[str]) -> set[str]:
    parts = (name.partition("_") for name in names)
    return {subscript for kind, _, subscript in parts if kind in OF_A_DISTRIBUTION}


def _mixture(scale: int) -> dict[str, sp.Lambda]:
    """Two normal peaks. The mean is zero, as that of every error in the thesis."""
    y = sp.Dummy("y", real=True)
    below, density, partial_mean = sp.S.Zero, sp.S.Zero, sp.S.Zero
    for quarters, mean, spread in [(3, -scale, scale), (1, 3 * scale, 2 * scale)]:
        weight, z = sp.Rational(quarters, 4), (y - mean) / spread
        chance, height = sp.erfc(-z / sp.sqrt(2)) / 2, STANDARD_NORMAL["phi"](z)
        below += weight * chance
        density += weight * height / spread
        partial_mean += weight * (mean * chance - spread * height)
    delay = (-y * (1 - below) - partial_mean).xreplace({y: -y})
    bodies = {"F": below, "f": density, "M": partial_mean, "tau": delay}
    return {kind: sp.Lambda(y, body) for kind, body in bodies.items()}
