"""A notebook's solution in the notation of the boxes and of claims.json. No value changes here."""

from typing import Any, NamedTuple

import sympy as sp

from lotbook.claims.typeset import ValueAt

ALWAYS_WRITTEN_OUT = {"W_0", r"Z_{\max}", "u'", "b"}
WRITTEN_OUT_IF_SHORT = {"varphi", "m", "Q_1", "M_1", "M_2"}
SHORT = 10  # operations


class Forms(NamedTuple):
    chance: sp.Expr
    pieces: dict[str, tuple[sp.Expr, Any]]
    defined: dict[sp.Symbol, sp.Expr]  # each may use the earlier ones


def forms_of(solution: Any) -> Forms:
    """Short abbreviations are written out, and brackets become powers of a maximum."""
    replaced: dict[sp.Expr, sp.Expr] = {}
    defined = {}
    for abbreviation, meaning in reversed(solution.where.items()):
        symbol, meaning = _as_symbol(abbreviation), sp.sympify(meaning).xreplace(replaced)
        if _is_written_out(symbol, meaning):
            replaced[abbreviation] = meaning
        elif symbol != abbreviation:
            replaced[abbreviation] = symbol
        if symbol.name not in ALWAYS_WRITTEN_OUT:
            defined[symbol] = meaning.replace(sp.SingularityFunction, _power_of_maximum)
    pieces = {
        name: (_with_plain_root(start.xreplace(replaced)), limits.xreplace(replaced))
        for name, (start, limits) in solution.pieces.items()
    }
    return Forms(solution.chance.xreplace(replaced), pieces, defined)


def _as_symbol(abbreviation: sp.Expr) -> sp.Symbol:
    if abbreviation.is_Symbol:
        return abbreviation
    [place] = abbreviation.args
    return ValueAt(place.name.replace("s", abbreviation.name), nonnegative=True)


def _is_written_out(symbol: sp.Symbol, meaning: sp.Expr) -> bool:
    if symbol.name in WRITTEN_OUT_IF_SHORT:
        return not meaning.has(sp.SingularityFunction) and sp.count_ops(meaning) <= SHORT
    return symbol.name in ALWAYS_WRITTEN_OUT


def _power_of_maximum(x: sp.Expr, offset: sp.Expr, n: sp.Expr) -> sp.Expr:
    return sp.Max(0, x - offset, evaluate=False) ** n  # SymPy's search for the larger is slow


def _with_plain_root(start: sp.Expr) -> sp.Expr:
    """Without the wrapper that holds a root together, and yet in one piece."""
    rest, wrapped = start.as_independent(sp.UnevaluatedExpr, as_Add=True)
    if wrapped == 0:
        return start
    sign, root = wrapped.as_coeff_Mul()
    plain = sp.Pow(root.base.doit(), root.exp, evaluate=False)
    if sign != 1:
        plain = sp.Mul(sign, plain, evaluate=False)
    return sp.Add(*sp.Add.make_args(rest), plain, evaluate=False)
