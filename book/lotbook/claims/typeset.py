"""SymPy expressions as a person writes them, in LaTeX and plain text: 1 - x, and one root."""

import re
from collections.abc import Mapping
from difflib import SequenceMatcher
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

LINE = 230  # characters of LaTeX that fit the page's width, roughly
MARK = r"\bbox[background:#e69f0055]"


def typeset(expr: Any, *, break_lines: bool = True) -> str:
    """A long sum is broken into lines between its terms."""
    printer = Printer({"ln_notation": True})
    if isinstance(expr, sp.Basic):
        expr, whole = _in_one_line(expr)
    else:  # a matrix or a list cannot be a key of the cache
        expr, whole = _in_one_line.__wrapped__(expr)
    if not break_lines or len(whole) <= 1.25 * LINE or not isinstance(expr, sp.Add):
        return whole
    return in_lines(list(map(printer.doprint, printer._as_ordered_terms(expr))))


def in_lines(terms: list[str], *, break_lines: bool = True) -> str:
    """The sum of terms in LaTeX, over several lines if it is long."""
    break_lines = break_lines and len(" + ".join(terms)) > 1.25 * LINE
    lines = terms[:1]
    for term in terms[1:]:
        if break_lines and len(lines[-1] + term) > LINE and len(term) > 20:
            lines.append("{}")
        lines[-1] += f" {term}" if term.startswith("-") else f" + {term}"
    if len(lines) == 1:
        return lines[0]
    return r"\begin{aligned}[t] &" + r" \\ &".join(lines) + r" \end{aligned}"


def in_prose(condition: Any) -> str:
    """Conditions joined by "and", so that a line can break between them."""
    return " and ".join(f"${typeset(part)}$" for part in sp.ordered(sp.And.make_args(condition)))


def scope(condition: Any, abbreviations: Mapping[Any, Any]) -> list[str]:
    """The paragraphs that must go with a formula: its range, and what its abbreviations mean."""
    paragraphs = []
    if condition is not None:
        limits = condition if isinstance(condition, str) else in_prose(condition)
        separator = "\n\n" if limits.startswith("$$") else " "
        paragraphs.append(f"*Range:*{separator}{limits}")
    meanings = [f"${typeset(x)} = {typeset(y)}$" for x, y in abbreviations.items()]
    if any(len(meaning) > LINE / 3 for meaning in meanings):
        paragraphs.append("\n\n".join(["*Here*", *(f"${meaning}$" for meaning in meanings)]))
    elif meanings:
        paragraphs.append(f"*Here* {' and '.join(meanings)}.")
    return paragraphs


@lru_cache(500)
def _in_one_line(expr: Any) -> tuple[Any, str]:
    expr = natural_signs(expr)
    return expr, Printer({"ln_notation": True}).doprint(expr)


def mark_differences(first: sp.Basic, second: sp.Basic) -> tuple[str, ...]:
    """LaTeX for both, with the symbols, numbers, signs and roots that only one has highlighted."""
    atoms = first.atoms(sp.Symbol, sp.Indexed) | second.atoms(sp.Symbol, sp.Indexed)
    names = sorted(map(typeset, atoms), key=lambda name: (-len(name), name))
    whole_names = [re.escape(name) + "(?![a-z_])" for name in names]
    leaf = "|".join([*whole_names, r"[\d.]+|[-+<>]|\\[lg]eq"])
    fixed = r"\\(?:begin|end|text|operatorname)\{[^}]*\}(?:\[t\])?|\\sqrt\[[^]]*\]"
    one, other = (
        re.findall(rf"{fixed}|{leaf}|\\[a-zA-Z]+|\\.|.", typeset(x)) for x in (first, second)
    )

    def content(tokens: list[str]) -> list[int]:
        return [i for i, x in enumerate(tokens) if x == r"\sqrt" or re.fullmatch(leaf, x)]

    places = content(one), content(other)
    leaves = [one[i] for i in places[0]], [other[i] for i in places[1]]
    matcher = SequenceMatcher(None, *leaves, autojunk=False)
    changed = [spans for kind, *spans in matcher.get_opcodes() if kind != "equal"]
    if not changed:  # the same symbols in the same order, so a root must reach further
        return _highlight(one, _roots(one)), _highlight(other, _roots(other))
    return (
        _highlight(one, {i for a, b, _, _ in changed for i in places[0][a:b]}),
        _highlight(other, {i for _, _, a, b in changed for i in places[1][a:b]}),
    )


def _roots(tokens: list[str]) -> set[int]:
    return {i for i, token in enumerate(tokens) if token == r"\sqrt"}


def _highlight(tokens: list[str], marked: set[int]) -> str:
    out, i = [], 0
    while i < len(tokens):
        end = i + 1
        if i in marked and tokens[i] == r"\sqrt":
            end += 1
            while tokens[i:end].count("{") > tokens[i:end].count("}"):
                end += 1
        text = "".join(tokens[i:end])
        spaced = f"{{}}{text}{{}}" if text in ("+", "-", "<", ">", r"\leq", r"\geq") else text
        out.append(f"{{{MARK}{{{spaced}}}}}" if i in marked else text)
        i = end
    return "".join(out)


def plain_text(expr: Any) -> str:
    """Text that `lotsched check --mine` reads back, such as sqrt(A_1/H_1)."""
    return _PlainPrinter().doprint(natural_signs(expr))


def plain_label(latex: str) -> str:
    r"""A name or a short formula without its markup: \alpha_{a}^* becomes alpha_a*."""
    text = re.sub(r"\\(bar|hat|tilde)\s*\{?\\?([A-Za-z]+)\}?", r"\2_\1", latex)
    text = re.sub(r"\\(displaystyle|left|right|text\w*|math\w+|operatorname)\b|\\[,;!]", "", text)
    for word, sign in {r"\\leq?\b": "<=", r"\\geq?\b": ">=", r"\^\{?\*\}?": "*"}.items():
        text = re.sub(word, sign, text)
    text = re.sub(r"_\{(\w+)\}", r"_\1", re.sub(r"\^\{(\w)\}", r"^\1", text))
    for _ in range(3):  # from the inside out
        text = re.sub(r"\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}", r"(\1)/(\2)", text)
        text = re.sub(r"(\\sqrt|\^)\{([^{}]*)\}", r"\1(\2)", text)
    return " ".join(re.sub(r"[\\{}]", "", text).split())


def natural_signs(expr: Any) -> Any:
    """The same value, with factors such as x - 1 turned round where that adds no minus sign."""
    if isinstance(expr, sp.Rel):
        return expr.func(*map(natural_signs, expr.args), evaluate=False)
    if not isinstance(expr, sp.Expr):
        return expr
    return expr.replace(lambda part: part.is_Mul or part.is_Pow, _turn_factors)


def _turn_factors(product: sp.Expr) -> sp.Expr:
    factors = list(sp.Mul.make_args(product))
    powers = [factor.as_base_exp() for factor in factors]
    backward = [i for i, (x, n) in enumerate(powers) if n.is_Integer and _is_backward(x)]
    odd = [i for i in backward if powers[i][1] % 2]
    if len(odd) % 2 and not product.as_coeff_Mul()[0].is_negative:
        backward.remove(odd.pop())
    for i in backward:
        factors[i] = (-powers[i][0]) ** powers[i][1]
    return sp.Mul((-1) ** len(odd), *factors) if backward else product


def _is_backward(expr: sp.Expr) -> bool:
    if not expr.is_Add:
        return False
    negative = all(term.could_extract_minus_sign() for term in expr.args)
    return negative or bool(expr.as_coeff_Add()[0].is_negative)


def _one_root(product: sp.Expr) -> tuple[sp.Expr, list[sp.Expr]] | None:
    """What stands under a product's roots when they are joined, and its other factors."""
    halves = (sp.S.Half, -sp.S.Half)
    roots = [x for x in product.args if x.is_Pow and x.exp in halves and x.base.is_positive]
    if len(roots) < 2 or all(root.exp < 0 for root in roots):
        return None
    radicand = sp.Mul(*(root.base ** (2 * root.exp) for root in roots))
    return radicand, [x for x in product.args if x not in roots]


def _positive_first(_printer: Any, expr: sp.Expr, order: Any = None) -> list[sp.Expr]:
    terms = expr.as_ordered_terms(order)
    if len(terms) == 2 and terms[1] == 1:  # 1 + x, to match 1 - x
        terms.reverse()
    return sorted(terms, key=lambda term: term.could_extract_minus_sign())


class ValueAt(sp.Symbol):
    """Q(s_1) as one symbol, which is Q_1 in plain text."""

    def _latex(self, printer: Any) -> str:
        letter, index = self.name.split("_")
        return f"{letter}(s_{index})"


class _Verbatim(sp.Symbol):
    """Text that is already printed."""


class _PlainPrinter(StrPrinter):
    printmethod = ""
    _as_ordered_terms = _positive_first

    def _print_Symbol(self, expr: sp.Symbol) -> str:
        name = plain_label(expr.name).replace("*", "_star").replace("'", "_prime")
        return re.sub(r"[\W_]+", "_", name).strip("_")

    _print_Dummy = _print_Symbol

    def _print__Verbatim(self, expr: _Verbatim) -> str:
        return expr.name

    def _print_Indexed(self, expr: sp.Indexed) -> str:
        parts = "_".join(map(self._print, (expr.base.label, *expr.indices)))
        return re.sub(r"\W+", "_", parts.replace(" - ", "_minus_").replace(" + ", "_plus_"))

    def _print_Function(self, expr: sp.Function) -> str:
        return f"{self._print(sp.Symbol(expr.func.__name__))}({self.stringify(expr.args, ', ')})"

    def _print_Exp1(self, expr: sp.Expr) -> str:
        return "exp(1)"

    def _print_Float(self, expr: sp.Float) -> str:
        return f"{float(expr):.15g}"

    def _print_Mul(self, expr: sp.Expr) -> str:
        if not (joined := _one_root(expr)):
            return super()._print_Mul(expr)
        return self._print(sp.Mul(_Verbatim(f"sqrt({self._print(joined[0])})"), *joined[1]))


class Printer(LatexPrinter):
    _as_ordered_terms = _positive_first

    def _print_Float(self, expr: sp.Float) -> str:
        return super()._print_Float(expr).removeprefix(r"1.0 \cdot ")

    def _print_LambertW(self, expr: sp.LambertW, exp: Any = None) -> str:
        """By name, because the chapter that uses it has another meaning for W."""
        return r"\operatorname{Lambert}" + super()._print_LambertW(expr, exp).removeprefix("W")

    def _print_Indexed(self, expr: sp.Indexed) -> str:
        base = self._print(expr.base)
        if "^" in base and "_" not in base:  # the index goes under the superscript, not after it
            return f"{base}_{{{','.join(map(self._print, expr.indices))}}}"
        return super()._print_Indexed(expr)

    def _print_Mul(self, expr: sp.Expr) -> str:
        if not (joined := _one_root(expr)):
            return super()._print_Mul(expr)
        merged = sp.Symbol(rf"{{\sqrt{{{self._print(joined[0])}}}}}")
        return self._print(sp.Mul(merged, *joined[1]))
