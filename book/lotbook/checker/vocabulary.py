"""What the words of a formula mean: a claim's symbols, and the usual functions."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any

import sympy as sp

from lotbook.checker.spelling import GREEK
from lotsched.errors import InputError

CONSTANTS = {"pi": sp.pi, "e": sp.E, "E": sp.E, "oo": sp.oo, "inf": sp.oo, "True": sp.true}
ANY = range(1, 100)
# Each function, with the numbers of arguments that it takes.
FUNCTIONS: dict[str, tuple[Callable[..., Any], Any]] = {
    "sqrt": (sp.sqrt, [1]),
    "cbrt": (sp.cbrt, [1]),
    "root": (sp.root, [2]),
    "exp": (sp.exp, [1]),
    "ln": (sp.log, [1, 2]),
    "log": (sp.log, [1, 2]),
    "sinh": (lambda x: (sp.exp(x) - sp.exp(-x)) / 2, [1]),
    "cosh": (lambda x: (sp.exp(x) + sp.exp(-x)) / 2, [1]),
    "tanh": (lambda x: (sp.exp(2 * x) - 1) / (sp.exp(2 * x) + 1), [1]),
    "coth": (lambda x: (sp.exp(2 * x) + 1) / (sp.exp(2 * x) - 1), [1]),
    "sech": (lambda x: 2 / (sp.exp(x) + sp.exp(-x)), [1]),
    "csch": (lambda x: 2 / (sp.exp(x) - sp.exp(-x)), [1]),
    "asinh": (lambda x: sp.log(x + sp.sqrt(x**2 + 1)), [1]),
    "acosh": (lambda x: sp.log(x + sp.sqrt(x**2 - 1)), [1]),
    "atanh": (lambda x: sp.log((1 + x) / (1 - x)) / 2, [1]),
    "erf": (sp.erf, [1]),
    "erfc": (sp.erfc, [1]),
    "LambertW": (sp.LambertW, [1, 2]),
    "W_minus_1": (lambda x: sp.LambertW(x, -1), [1]),
    "Abs": (sp.Abs, [1]),
    "Max": (sp.Max, ANY),
    "Min": (sp.Min, ANY),
    "Eq": (sp.Eq, [2]),
    "Ne": (sp.Ne, [2]),
    "Sum": (sp.Sum, ANY),
    "Integral": (sp.Integral, ANY),
    "Derivative": (sp.Derivative, ANY),
    "Piecewise": (sp.Piecewise, ANY),
}
OTHER_SPELLINGS = {name.lower(): name for name in FUNCTIONS} | {
    "arcsinh": "asinh",
    "arccosh": "acosh",
    "arctanh": "atanh",
    "diff": "Derivative",
    "integrate": "Integral",
}
LONGEST_RUN = 40
# These are never products, although their letters may be symbols.
WORDS = {*GREEK, "sin", "cos", "tan", "cot", "sec", "lg", "lb", "var", "min", "max", "if", "of"}
ABBREVIATIONS = ("lam", "lamda", "l")


@dataclass(frozen=True)
class Vocabulary:
    """`aliases` are understood like `symbols`, but not listed. If `open`, any name is a symbol."""

    symbols: Mapping[str, Any] = field(default_factory=dict)
    functions: Mapping[str, Any] = field(default_factory=dict)
    aliases: Mapping[str, Any] = field(default_factory=dict)
    open: bool = False

    @cached_property
    def known(self) -> dict[str, Any]:
        return {**self.aliases, **self.symbols}

    def function(self, name: str) -> tuple[Callable[..., Any], Any] | None:
        if name in self.functions:
            return self.functions[name], [1]
        if name.startswith("log_"):
            return self._logarithm(name.removeprefix("log_"))
        return FUNCTIONS.get(OTHER_SPELLINGS.get(name.lower(), ""))

    def _logarithm(self, base: str) -> tuple[Callable[..., Any], Any] | None:
        value = sp.Integer(base) if base.isdecimal() else (CONSTANTS | self.known).get(base)
        return None if value is None else (lambda x: sp.log(x) / sp.log(value), [1])

    def names_in(self, word: str, called: bool) -> list[str]:
        """The known names that a word stands for: itself, A_1 for A1, or h and T for hT."""
        if word in self.known or word in CONSTANTS or self.function(word) or self.open:
            return [word]
        if word.endswith("_"):
            raise InputError(f"the subscript of {word[:-1]} must be one number or name")
        readings = [[name] for name in self._by_letters.get(word.replace("_", ""), [])]
        if len(word) <= LONGEST_RUN and word.lower() not in WORDS:
            splits = islice(self._splits(word, called), 20)
            readings += [names for names in splits if _is_a_product(names)]
        meanings = {tuple(self.known.get(x, x) for x in names): names for names in readings}
        if len(meanings) > 1:
            first, second, *_ = ("*".join(names) for names in meanings.values())
            raise ambiguity(word, first, second)
        if not meanings:
            raise self._unknown(word, called)
        return readings[0]

    @cached_property
    def _by_letters(self) -> dict[str, list[str]]:
        """The names by their spelling without underscores."""
        found: dict[str, list[str]] = {}
        for name in (*self.known, *self.functions):
            found.setdefault(name.replace("_", ""), []).append(name)
        return found

    def _splits(self, word: str, called: bool) -> Iterator[list[str]]:
        if word == "e" or (called and self.function(word)):
            yield [word]
        for end in range(1, len(word) + 1):
            start, rest = word[:end], word[end:]
            names = [start] if start in self.known else self._by_letters.get(start, [])
            for name in names:
                # An index, such as i or n, is a subscript more often than a factor.
                if name not in self.known or getattr(self.known[name], "is_integer", False):
                    continue
                if not rest:
                    yield [name]
                    continue
                for others in self._splits(rest, called):
                    yield [name, *others]

    def _unknown(self, word: str, called: bool) -> InputError:
        symbols = ", ".join(sorted(self.symbols))
        if called:
            functions = ", ".join([*FUNCTIONS, *self.functions])
            return InputError(
                f"unknown function {word}; the known ones are {functions}; "
                f"the symbols are {symbols}"
            )
        return InputError(f"unknown symbol {word}; the known ones are {symbols}")


def _is_a_product(names: list[str]) -> bool:
    """Three small letters in a row are a word, such as sin, and dT may be a differential."""
    for name, following in zip(names, names[1:]):
        if name in ABBREVIATIONS and following[0].islower():  # as in lambd or lamda
            return False
    shapes = "".join("x" if re.fullmatch("[a-z]", name) else " " for name in names)
    return len(names) > 1 and "xxx" not in shapes and names[0] != "d"


def ambiguity(what: str, first: Any, second: Any) -> InputError:
    readings = f"{first} or as {second}".replace("**", "^")
    return InputError(f"{what} can be read as {readings}; write the one that you mean")
