"""Wrong versions of printed forms. A check that still passes on one of them does not bite."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any

import sympy as sp

from lotbook.claims.domain import ClaimError
from lotbook.claims.evidence import Condition, Evidence, Formula, Inequality, Numbers, Observation


def perturbations(evidence: Evidence) -> Iterator[tuple[str, Evidence]]:
    """Copies of the evidence with a wrong sign, factor, symbol or digit in the printed form."""
    if not isinstance(evidence, Formula | Condition | Inequality | Observation | Numbers):
        return
    printed: Any = evidence.printed
    wrong: dict[str, Any]
    if isinstance(evidence, Numbers):
        wrong = {
            f"{kind} of {label}": [(label, str(change), value)]
            for label, digits, value in printed
            for kind, change in _wrong_numbers(Decimal(digits)).items()
        }
    elif isinstance(evidence, Formula):
        wrong = _wrong_expressions(sp.sympify(printed))
    else:
        # A one-way bound may stay true under another factor or symbol, so it is only reversed.
        wrong = {"direction": printed.func(printed.rhs, printed.lhs, evaluate=False)}
        if isinstance(evidence, Condition):
            side, other = sorted(printed.args, key=sp.count_ops, reverse=True)
            for kind, change in _wrong_expressions(side).items():
                if kind != "factor" or other != 0:
                    sides = (change, other) if side is printed.lhs else (other, change)
                    wrong[kind] = printed.func(*sides, evaluate=False)
    for kind, form in wrong.items():
        yield kind, replace(evidence, printed=form)


def is_caught(evidence: Evidence) -> bool:
    try:
        return evidence.judge().verdict != "confirmed"
    except ClaimError:
        return True


def _wrong_numbers(number: Decimal) -> dict[str, Decimal]:
    # Two units, because a value can lie halfway between two neighbouring roundings.
    last_digit = number + Decimal(2).scaleb(int(number.as_tuple().exponent))
    wrong = {"sign": -number, "factor": 2 * number, "last digit": last_digit}
    return {kind: change for kind, change in wrong.items() if change != number}


def _wrong_expressions(expr: sp.Expr) -> dict[str, sp.Expr]:
    if expr == 0:
        return {"constant": sp.Integer(1)}
    wrong = {"sign": -expr, "factor": 2 * expr}
    sums = sorted(expr.atoms(sp.Add), key=sp.default_sort_key)
    if sums:
        term = sums[0].args[-1]
        wrong["sign of a term"] = expr.xreplace({sums[0]: sums[0] - 2 * term})
    symbols = sorted(expr.free_symbols, key=str)
    if len(symbols) > 1:
        wrong["symbol"] = expr.subs(symbols[0], symbols[1])
    undefined = (sp.zoo, sp.nan)
    return {kind: x for kind, x in wrong.items() if x != expr and not x.has(*undefined)}
