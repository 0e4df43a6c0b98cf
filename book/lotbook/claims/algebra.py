"""Rewritings that make a proof evident, cheapest first."""

from collections.abc import Callable

import sympy as sp


def split_sums(expr: sp.Expr) -> sp.Expr:
    """The same value, with each sum split into terms and constant factors taken out of them."""

    def split(summand: sp.Expr, limits: sp.Tuple, *outer: sp.Tuple) -> sp.Expr:
        index, first, last = limits
        total = sp.S.Zero
        for term in sp.Add.make_args(sp.expand(summand)):
            factors = sp.Mul.make_args(sp.factor_terms(term))
            varying = sp.Mul(*(x for x in factors if index in x.free_symbols))
            constant = sp.Mul(*(x for x in factors if index not in x.free_symbols))
            if varying == 1:
                total += constant * (last - first + 1)
            else:
                total += constant * sp.Sum(varying, limits)
        return split(total, *outer) if outer else total

    return sp.sympify(expr).replace(sp.Sum, split)


def name_sums(expr: sp.Expr) -> sp.Expr:
    """Put one symbol for all equal sums, so that what is then proved holds for any length."""
    expr, index = split_sums(expr), sp.Dummy(integer=True)
    names: dict[sp.Basic, sp.Dummy] = {}

    def name(total: sp.Sum) -> sp.Dummy:
        [(own, *ends)] = total.limits
        key = sp.Tuple(total.function.subs(own, index), *ends)
        sign = {"positive": True} if total.function.is_positive else {"real": True}
        return names.setdefault(key, sp.Dummy(**sign))

    return expr.xreplace({total: name(total) for total in expr.atoms(sp.Sum)})


def _factor_radicands(expr: sp.Expr) -> sp.Expr:
    return expr.replace(
        lambda part: part.is_Pow and not part.exp.is_integer,
        lambda part: sp.factor(part.base) ** part.exp,
    )


def _split_logarithms(expr: sp.Expr) -> sp.Expr:
    return sp.expand(expr.replace(sp.log, lambda x: sp.expand_log(sp.log(sp.factor(x)))))


REWRITINGS: tuple[Callable[[sp.Expr], sp.Expr], ...] = (
    lambda expr: expr,
    lambda expr: sp.factor(_factor_radicands(expr)),
    _split_logarithms,
    sp.simplify,
)
