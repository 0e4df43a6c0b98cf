"""Read a formula that a reader typed. Its syntax tree is walked, and none of it is run."""

import ast
import math
import operator
import re
import unicodedata
from collections.abc import Mapping
from functools import partial
from typing import Any

import sympy as sp

from lotsched.errors import InputError

LONGEST_TEXT, MOST_DIGITS, LARGEST_EXPONENT = 10_000, 300, 100
SIGNS = {"^": "**", "−": "-", "·": "*", "×": "*", "≤": "<=", "≥": ">=", "√": "sqrt", "\n": " "}
OPERATORS: dict[type, Any] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.BitAnd: sp.And,
    ast.BitOr: sp.Or,
    ast.Lt: partial(sp.Lt, evaluate=False),
    ast.LtE: partial(sp.Le, evaluate=False),
    ast.Gt: partial(sp.Gt, evaluate=False),
    ast.GtE: partial(sp.Ge, evaluate=False),
}
CONSTANTS = {"pi": sp.pi, "oo": sp.oo, "True": sp.true}
FUNCTIONS = {
    name: getattr(sp, name)
    for name in ("sqrt", "exp", "log", "erf", "erfc", "LambertW", "Abs", "Max", "Min", "Eq", "Ne")
    + ("Sum", "Integral", "Derivative", "Piecewise")
} | {"ln": sp.log, "abs": sp.Abs, "max": sp.Max, "min": sp.Min, "sum": sp.Sum}


def parse(text: str, known: Mapping[str, Any] | None = None) -> Any:
    """An expression or inequality in the `known` symbols and functions; in any, if None."""
    if not isinstance(text, str) or not 0 < len(text.strip()) <= LONGEST_TEXT:
        raise InputError(f"a formula is text of 1 to {LONGEST_TEXT:,} characters")
    source = re.sub(r"^[\w\s*^'.]+=(?!=)", "", text)  # a left side, as in T* = ...
    source = "".join(SIGNS.get(c) or _greek(c) for c in source).strip()
    # With a prefix, lambda is a name like any other.
    source = re.sub(r"(?<![\w.])(?=[^\W\d])", "_", source)
    try:
        parsed = _build(ast.parse(source, mode="eval").body, known)
    except InputError:
        raise
    except SyntaxError:
        raise InputError("cannot read the formula: check its brackets, and write 2*x") from None
    except (RecursionError, MemoryError):
        raise InputError("the formula is nested too deeply") from None
    except (TypeError, ValueError, AttributeError, IndexError) as error:
        raise InputError(f"cannot read the formula: {' '.join(str(error).split())}") from None
    if not isinstance(parsed, sp.Expr | sp.Lt | sp.Le | sp.Gt | sp.Ge):
        raise InputError("give one formula or one inequality")
    if parsed.has(sp.zoo, sp.nan):
        raise InputError("the formula divides by zero")
    return parsed


def _greek(letter: str) -> str:
    name = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, ""))
    word = name[2].lower().replace("lamda", "lambda") if name else letter
    return word.capitalize() if letter.isupper() else word


def _build(node: ast.expr, known: Mapping[str, Any] | None) -> Any:
    match node:
        case ast.Constant(int() | float() as number) if abs(number) < 10**MOST_DIGITS:
            return sp.Rational(repr(number))
        case ast.Name(name):
            return _look_up(name[1:], known, CONSTANTS, sp.Symbol)
        case ast.Tuple(parts):
            return sp.Tuple(*(_build(part, known) for part in parts))
        case ast.Call(ast.Name(name), parts, []):
            action = _look_up(name[1:], known, FUNCTIONS, sp.Function)
        case ast.UnaryOp(op, part) if type(op) in OPERATORS:
            action, parts = OPERATORS[type(op)], [part]
        case ast.BinOp(left, op, right) | ast.Compare(left, [op], [right]) if type(op) in OPERATORS:
            action, parts = OPERATORS[type(op)], [left, right]
        case _:
            raise InputError("a formula holds only numbers, symbols, + - * / ^, functions, < or >")
    arguments = [_build(part, known) for part in parts]
    if action in (operator.pow, sp.exp):
        _refuse_absurd_power(*[sp.E, *arguments][-2:])
    elif action in (operator.add, operator.mul) and not isinstance(arguments[0], sp.Expr):
        raise InputError("only numbers and symbols can be added or multiplied")
    return action(*arguments)


def _look_up(name: str, known: Mapping[str, Any] | None, usual: Mapping[str, Any], new: Any) -> Any:
    if known is None:
        return usual[name] if name in usual else new(name)
    wanted = {k: x for k, x in known.items() if isinstance(x, type) == (usual is FUNCTIONS)}
    if name in wanted or name in usual:
        return wanted.get(name, usual.get(name))
    if usual is FUNCTIONS:
        raise InputError(f"unknown function {name}; the known ones are {', '.join(usual | wanted)}")
    raise InputError(f"unknown symbol {name}; the known ones are {', '.join(sorted(wanted))}")


def _refuse_absurd_power(base: sp.Expr, exponent: sp.Expr) -> None:
    """SymPy works out powers of numbers at once, and nothing could interrupt it."""
    size = max((max(abs(x.p), x.q) for x in exponent.atoms(sp.Rational)), default=1)
    inner = [x.exp for x in base.atoms(sp.Pow, sp.exp)]
    reach = max((abs(x) for x in exponent.atoms(sp.Rational)), default=1)
    reach *= max((abs(x) for power in inner for x in power.atoms(sp.Rational)), default=1)
    digits = max((math.log10(max(abs(x.p), x.q)) for x in base.atoms(sp.Rational)), default=0)
    tower = any(not x.exp.is_Rational for x in exponent.atoms(sp.Pow, sp.exp))
    if tower or reach > LARGEST_EXPONENT or size > 10**6 or digits * reach > MOST_DIGITS:
        raise InputError("a power in the formula is too large to be meant")
