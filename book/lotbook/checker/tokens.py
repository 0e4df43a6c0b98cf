"""Respelt text cut into tokens. The claim's names settle whether `H (1 - x)` is a call."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp
from lark import Token

from lotbook.checker.rivals import PERIOD
from lotbook.checker.spelling import join_subscripts
from lotbook.checker.vocabulary import CONSTANTS, Vocabulary
from lotsched.errors import InputError

ONLY = "a formula holds only numbers, symbols, + - * / ^, functions, and one < or >"
MOST_DIGITS = 300
LIMIT = r"\{[^{}]*\}|\([^()]*\)|-? ?oo|\w(?:[=>]\d)?"
PATTERNS = {
    "number": r"(?:\d+\.?\d*|\.\d+)(?:[eE](?P<scale>[-+]?\d+))?",
    "operator": r"(?P<kind>\\sum|[sS]um(?! *\()|int)(?![A-Za-z])"
    rf"(?:_(?P<low>{LIMIT}))?(?: *\^ *(?P<high>{LIMIT}))?",
    "root": r"sqrt *\[ *(?P<degree>\d) *\](?= *[({])",
    "word": r"[A-Za-z]\w*",
    "sign": r"<=|>=|\\[A-Za-z]+|\S",
}
PIECE = re.compile("|".join(f"(?P<{name}>{x})" for name, x in PATTERNS.items()), re.ASCII)
DIFFERENTIAL = re.compile(r"d ?([a-z])\b(?! *\()")
DERIVATIVE = re.compile(
    r"\\frac *\{ *(d|partial)\b[^{}]*\} *\{ *(d|partial) ?[A-Za-z]|\bd/d[A-Za-z]"
)
AT_AN_OFFSET = re.compile(r"\b(tau|F|f)(_\w)? *\( *(-?) *d(_\w)? *\^?\*? *\)")
KINDS = {
    **dict.fromkeys("+-", "ADD"),
    **dict.fromkeys("*/", "TIMES"),
    **dict.fromkeys(["<", "<=", ">", ">="], "RELATION"),
    "^": "_POWER",
    ",": "_COMMA",
    ";": "_ROW",
    "&": "_AND",
    "and": "_AND",
    "or": "_OR",
    r"\frac": "_FRACTION",
    r"\cases": "_CASES",
    r"\endcases": "_END",
}
BRACKETS = {"(": ")", "[": "]", "{": "}"}
ENDS_A_VALUE = ("NUMBER", "NAME", "_CLOSE")


@dataclass(frozen=True)
class Function:
    name: str
    action: Any
    counts: Any


@dataclass(frozen=True)
class Limits:
    """What is written below and above a sum or an integral."""

    low: str
    high: str


def tokens(text: str, vocabulary: Vocabulary) -> list[Token]:
    return _Scanner(_in_our_names(text, vocabulary), vocabulary).scan()


def _in_our_names(text: str, vocabulary: Vocabulary) -> str:
    """Notations that only the claim's symbols explain."""
    if DERIVATIVE.search(text):
        raise InputError("write a derivative as Derivative(formula, symbol)")
    if any(re.search(r"_n_\d", name) for name in vocabulary.known):
        period = r"(?<!sum)(_\w *)?\^ *(?:[{(] *n *(?:- *(\d))? *[})]|n(?![A-Za-z\d]))"
        text = join_subscripts(re.sub(period, _as_subscript, text))
    elif "N" in vocabulary.symbols:  # then there are N products, and n or j is the one period
        text = PERIOD.sub(" ", text)
    if _has_indices(vocabulary):
        text = re.sub(r"(?<=[A-Za-z])(?<!sqrt)\[(\w)\]", r"_\1 ", text)
    # The page shows the symbol Q_1 as Q(s_1).
    for found in re.finditer(r"\b([QM]) *\( *s_(\d) *\)", text):
        name = f"{found[1]}_{found[2]}"
        if name in vocabulary.known:
            text = text.replace(found[0], f"{name} ")
    # The thesis writes tau_i(d_i) where a claim may have the value alone, and the reverse.
    text = AT_AN_OFFSET.sub(lambda found: _as_value(found, vocabulary), text)
    if "tau" in vocabulary.functions and "d" in vocabulary.known:
        text = re.sub(r"\b(tau(?:_i)?)\b(?! *[({\[])", r"\1(d)", text)
    if r"\cases" in text:
        text = re.sub(r",? *& *(?:(?:for|if|when)\b)?", " @ ", text)
        text = re.sub(r"\b(otherwise|else)\b", "True", text)
    return text


def _as_value(call: re.Match[str], vocabulary: Vocabulary) -> str:
    """The symbol for tau_i(d_i) or F(-d), if the claim has one. No other argument is dropped."""
    stem, of_function, sign, of_offset = call.groups("")
    values = vocabulary.known.keys() - vocabulary.functions.keys()
    subscript = of_function or of_offset
    name = stem + subscript
    # A bare F or f belongs to product i, or in an assembly to part A.
    is_own = subscript in ("_i", "_a") and any(x.endswith(subscript) for x in values)
    if is_own and name not in values:
        name = stem
    if not values & {name, stem + of_function}:
        return call[0]
    right_sign = "" if stem == "tau" else "-"
    if name not in values or sign != right_sign or of_offset not in ("", subscript):
        meant = f"{stem}{of_function}({right_sign}d{of_function})"
        raise InputError(f"this claim has a symbol for {meant}, and none for {call[0]}")
    return f"{name} "


def _has_indices(vocabulary: Vocabulary) -> bool:
    return any(isinstance(x, sp.Indexed) for x in vocabulary.known.values())


def _as_subscript(found: re.Match[str]) -> str:
    """The period in H_i^{n-1}, as in H_n_1_i."""
    product, earlier = found.groups("")
    return f"_n_{earlier}{product} " if earlier else f"_n{product} "


class _Scanner:
    def __init__(self, text: str, vocabulary: Vocabulary) -> None:
        self.text, self.vocabulary = text, vocabulary
        self.found: list[Token] = []
        self.awaited: list[str] = []  # what must close each open bracket, bar or integral

    def scan(self) -> list[Token]:
        position = 0
        while self.text[position:].strip():
            piece = PIECE.search(self.text, position)
            assert piece  # any character is at least a sign
            differential = DIFFERENTIAL.match(self.text, piece.start())
            if differential and self._closes("dx"):
                self.found.append(_token("DIFFERENTIAL", self._symbol(differential[1])))
                position = differential.end()
            else:
                self.found.extend(self._tokens_of(piece))
                position = piece.end()
        if self.awaited:
            raise InputError(f"cannot read the formula: a closing {self.awaited[-1]} is missing")
        return self.found

    def _tokens_of(self, piece: re.Match[str]) -> Iterator[Token]:
        if piece["number"]:
            yield _token("NUMBER", _number(piece))
        elif piece["operator"]:
            limits = Limits(_bare(piece["low"]), _bare(piece["high"]))
            if piece["kind"] == "int":
                self.awaited.append("dx")
            yield _token("INTEGRAL" if piece["kind"] == "int" else "SUM", limits)
        elif piece["root"]:
            degree = int(piece["degree"])
            yield _token("FUNCTION", Function("root", lambda x: sp.root(x, degree), [1]))
        elif piece[0] in KINDS:
            yield _token(KINDS[piece[0]], piece[0])
        elif piece["word"]:
            called = self.text[piece.end() :].lstrip().startswith(tuple(BRACKETS))
            *factors, last = self.vocabulary.names_in(piece[0], called)
            if factors and last == "e" and not self.text[piece.end() :].lstrip().startswith("^"):
                raise InputError(f"unknown symbol {piece[0]}")
            yield from (_token("NAME", self._symbol(name)) for name in factors)
            yield self._name(last, called)
        else:
            yield from self._sign(piece[0])

    def _name(self, name: str, called: bool) -> Token:
        function = self.vocabulary.function(name)
        if function is None and called and self.vocabulary.open and name not in CONSTANTS:
            function = sp.Function(name), range(1, 100)
        if function and called:
            return _token("FUNCTION", Function(name, *function))
        if function and name not in self.vocabulary.known:
            if name in self.vocabulary.functions:
                raise InputError(f"{name} is a function here; give its argument, as in {name}(x)")
            return _token("PREFIX", Function(name, *function))
        return _token("NAME", self._symbol(name))

    def _symbol(self, name: str) -> Any:
        if name in self.vocabulary.known:
            return self.vocabulary.known[name]
        if self.vocabulary.open and name in ("e", "E"):
            return sp.Symbol(name)
        return CONSTANTS[name] if name in CONSTANTS else sp.Symbol(name)

    def _sign(self, sign: str) -> Iterator[Token]:
        after_value = bool(self.found) and self.found[-1].type in ENDS_A_VALUE
        if sign in BRACKETS:
            self.awaited.append(BRACKETS[sign])
            yield _token("_OPEN", sign)
        elif sign in BRACKETS.values():
            if not self._closes(sign):
                raise InputError(f"cannot read the formula: a {sign} closes no bracket of its kind")
            yield _token("_CLOSE", sign)
        elif sign == "@" and r"\cases" in self.text:
            yield _token("_COLUMN", "&")
        elif len(sign) > 1:
            raise InputError(f"the command {sign} is not understood")
        elif sign != "|":
            raise InputError(f"{ONLY}, and no {sign!r}")
        elif "Piecewise" in self.text:
            yield _token("_OR", sign)
        elif after_value and self._closes("|"):
            yield _token("_CLOSE", sign)
        else:
            self.awaited.append("|")
            yield _token("FUNCTION", Function("Abs", sp.Abs, [1]))
            yield _token("_OPEN", sign)

    def _closes(self, mark: str) -> bool:
        if self.awaited[-1:] != [mark]:
            return False
        self.awaited.pop()
        return True


def _token(kind: str, meaning: Any) -> Token:
    token = Token(kind, meaning if isinstance(meaning, str) else kind)
    token.value = meaning
    return token


def _number(piece: re.Match[str]) -> sp.Rational:
    if len(piece[0]) > MOST_DIGITS or abs(int(piece["scale"] or 0)) >= MOST_DIGITS:
        raise InputError(f"a formula holds only numbers of up to {MOST_DIGITS} digits")
    return sp.Rational(piece[0])


def _bare(limit: str | None) -> str:
    if limit is None:
        return ""
    return limit[1:-1].strip() if limit[0] in BRACKETS else limit
