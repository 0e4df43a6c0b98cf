"""A result as one would write it by hand, with the terms in the order and the groups typed."""

from collections.abc import Callable, Mapping
from typing import Any

import sympy as sp

from lotbook.claims.algebra import REWRITINGS, name_sums
from lotbook.claims.typeset import Printer, in_lines


def as_written(write: Callable[[], Any]) -> str:
    """The LaTeX of what `write` returns when SymPy does not rearrange it."""
    with sp.evaluate(False):
        typed = write()
    printer = _AsTyped({"ln_notation": True})
    if isinstance(typed, sp.Add):
        return in_lines(printer.signed_terms(typed))
    return printer.doprint(typed)


def provably_equal(first: Any, second: Any, abbreviations: Mapping[Any, Any]) -> bool:
    """Whether algebra shows two expressions, or two inequalities, to be the same."""

    def in_full(expr: Any) -> Any:
        for _ in abbreviations:
            expr = expr.subs(abbreviations)
        return name_sums(expr) if expr.has(sp.Sum) else expr

    first, second = sp.sympify(first), sp.sympify(second)
    if first == second:
        return True
    if isinstance(first, sp.Expr) and isinstance(second, sp.Expr):
        difference = in_full(first - second)
        if _plainly_not_zero(difference):
            return False
        return any(rewrite(difference) == 0 for rewrite in REWRITINGS)
    if isinstance(first, sp.Eq) and isinstance(second, sp.Eq):
        return all(provably_equal(x, y, abbreviations) for x, y in zip(first.args, second.args))
    for kinds in (sp.Lt | sp.Gt, sp.Le | sp.Ge):
        if isinstance(first, kinds) and isinstance(second, kinds):
            ratio = in_full((first.gts - first.lts) / (second.gts - second.lts))
            return any(rewrite(ratio).is_positive for rewrite in REWRITINGS)
    return False


def _plainly_not_zero(expr: sp.Expr) -> bool:
    """One test point spares a search for a proof, which need not end if a model was changed."""
    symbols = sorted((x for x in expr.free_symbols if x.is_positive and not x.is_integer), key=str)
    value = expr.xreplace({x: sp.Rational(1, k + 7) for k, x in enumerate(symbols)})
    return bool(value.is_number and abs(value.evalf(30, chop=1e-20)).is_positive)


def _without_sign(expr: Any) -> tuple[bool, Any]:
    """Whether a product begins with a minus sign, and the product without it."""
    if expr.is_Number and expr.is_negative:
        return True, -expr
    if not expr.is_Mul:
        return False, expr
    negative, first = _without_sign(expr.args[0])
    return negative, sp.Mul(first, *expr.args[1:], evaluate=False)


def _is_divisor(factor: Any) -> bool:
    return factor.is_Pow and factor.exp.is_Rational and factor.exp.is_negative


class _AsTyped(Printer):
    def signed_terms(self, total: sp.Add) -> list[str]:
        terms: list[str] = []
        for term in total.args:
            terms += self.signed_terms(term) if term.is_Add else [self._print(term)]
        return terms

    def _print_Add(self, expr: sp.Add, order: Any = None) -> str:
        return in_lines(self.signed_terms(expr), break_lines=False)

    def _print_Mul(self, expr: sp.Expr) -> str:
        negative, product = _without_sign(expr)
        factors = [x for x in sp.Mul.make_args(product) if x != 1]
        # In (1/c) x the first factor is a fraction of its own.
        leading = factors[:1] if len(factors) > 1 else []
        rest = factors[len(leading) :]
        above = leading + [x for x in rest if not _is_divisor(x)]
        below = [
            x.base if x.exp == -1 else sp.Pow(x.base, -x.exp, evaluate=False)
            for x in filter(_is_divisor, rest)
        ]
        if below:
            text = rf"\frac{{{self._product(above)}}}{{{self._product(below)}}}"
        else:
            text = self._product(above, in_brackets=True)
        return f"- {text}" if negative else text

    def _product(self, factors: list[Any], in_brackets: bool = False) -> str:
        """A sum that fills one side of a fraction needs no brackets."""
        in_brackets = in_brackets or len(factors) > 1
        parts: list[str] = []
        for position, factor in enumerate(factors, 1):
            text = self._print(factor)
            runs_on = isinstance(factor, sp.Sum | sp.Integral) and position < len(factors)
            if in_brackets and (factor.is_Add or text.startswith("-") or runs_on):
                text = rf"\left({text}\right)"
            if parts and (text[0].isdigit() or parts[-1].isdigit() and text.startswith(r"\frac")):
                parts.append(r"\cdot")
            parts.append(text)
        return " ".join(parts) or "1"

    def _print_Pow(self, expr: sp.Pow) -> str:
        if _is_divisor(expr):
            return self._print_Mul(expr)
        return super()._print_Pow(expr)
