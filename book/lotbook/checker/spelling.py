r"""Unicode and LaTeX respelt as plain text. Only \frac, \cases and their kin keep a backslash."""

import re
import unicodedata
from collections.abc import Iterable

from lotbook.checker import latex
from lotsched.errors import InputError

LONGEST_TEXT = 10_000
SUPERSCRIPTS, SUBSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿ", "₀₁₂₃₄₅₆₇₈₉ₐᵢⱼₒₘₙ"
SIGNS = {
    **dict.fromkeys("−–‐‑‒—―﹣", "-"),
    **dict.fromkeys("·⋅∙•×∗⋆", "*"),
    **dict.fromkeys("÷∕⁄", "/"),
    **dict.fromkeys("≤⩽≦", "<="),
    **dict.fromkeys("≥⩾≧", ">="),
    **dict.fromkeys("Σ∑", r" \sum "),
    **dict.fromkeys("′’", "'"),
    **dict.fromkeys("\u0304\u0305", "_bar"),
    **dict.fromkeys("\u200b\u200c\u200d\u2060\u2061\ufeff", ""),  # invisible
    **dict.fromkeys("≡≔", "="),
    "\u2062": " ",  # an invisible product
    "ˆ": "^",
    "″": "''",
    "√": " sqrt ",
    "∛": " cbrt ",
    "∫": r" \int ",
    "∞": " oo ",
    "∂": " partial ",
    "ℓ": " ell",
    "ħ": "h_bar",
    "½": r"\frac{1}{2}",
    "⅓": r"\frac{1}{3}",
    "⅔": r"\frac{2}{3}",
    "¼": r"\frac{1}{4}",
    "¾": r"\frac{3}{4}",
}
GREEK = """alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu
nu xi pi rho varrho sigma tau upsilon phi varphi chi psi omega""".split()  # noqa: SIM905
# The commands that mean what their names do. Any other keeps its backslash, and is refused.
WORDS = [*GREEK, *map(str.capitalize, GREEK), "ell", "partial", "prime", "bar", "hat", "overline"]
WORDS += ["sqrt", "exp", "ln", "log", "max", "min", "int", "erf", "erfc", "sinh", "cosh", "tanh"]
WORDS += ["coth", "sech", "csch", "abs", "cbrt", "hbar", "lam", "lamda"]
ENVIRONMENTS = "align(?:ed)?(?:at)?|flalign|equation|eqnarray|split|gather(?:ed)?|multlined?"
# What surrounds a formula in a document, and says nothing about its value.
WRAPPERS = (
    rf"\\begin\{{(?:{ENVIRONMENTS}|subequations|(?:display)?math)\*?\}}(?:\[[tbc]\]|\{{\d\}})?"
    rf"|\\end\{{(?:{ENVIRONMENTS}|subequations|(?:display)?math)\*?\}}"
    r"|\\begin\{array\}\{(?:[rl]cl|rl)\}|\\end\{array\}|\\qedhere"
    r"|\\(?:tag\*?|label)\s*\{(?:[^{}]|\{[^{}]*\})*\}|\\no(?:number|tag)"
    r"|\\(?:display|text)style|\$|`|(?<!\\)\\[][()]"
)
END_OF_COMMAND = r"(?![A-Za-z])"
# Patterns and their replacements, in order.
LAYOUT = (
    (r"\\\\(\[\w+\])?", ";"),
    (WRAPPERS, " "),
    (r"\\(left|right)\s*\.", " "),
    (r"\\(?:[hv]?phantom|hspace\*?)\s*\{[^{}]*\}", " "),
    (r"\\begin\{d?cases\}", r"\\cases "),
    (r";?\s*\\end\{d?cases\}", r"\\endcases "),
    (r"\{\}", " "),
    (r"\\substack\s*\{([^{}]*)\}", r"\1"),
    (r"\\left\s*\||\\lvert", " abs("),
    (r"\\right\s*\||\\rvert", ")"),
    (
        r"\\(left|right|[bB]igg?[lr]?|(no)?limits|q?quad|rm)" + END_OF_COMMAND,
        " ",
    ),
    (r"(?<=[\w)}])~|~(?! *\()", " "),  # SymPy's ~(a < b) is a negation, and no space
    (r"\\[,;:! ]", " "),
    (r"\\\{|\\lbrace|\\lparen", "("),
    (r"\\\}|\\rbrace|\\rparen", ")"),
    (r"\\lbrack", "["),
    (r"\\rbrack", "]"),
    (r"(?<=\d)\{,\}(?=\d)", "."),
    (r"\\(?:text(?:rm|it)?|mbox|math(?:rm|it)|operatorname)\s*\{([^{}]*)\}", r" \1"),
)
COMMANDS = (
    (r"\\(cdot|times|ast|star)" + END_OF_COMMAND, "*"),
    (r":=|\\(equiv|coloneqq)" + END_OF_COMMAND, "="),
    (r"\\div" + END_OF_COMMAND, "/"),
    (r"\\le(q|qslant)?" + END_OF_COMMAND, "<="),
    (r"\\ge(q|qslant)?" + END_OF_COMMAND, ">="),
    (r"\\lt" + END_OF_COMMAND, "<"),
    (r"\\gt" + END_OF_COMMAND, ">"),
    (r"\\neq?" + END_OF_COMMAND + "|≠", "!="),
    (r"\\(wedge|land)" + END_OF_COMMAND, " and "),
    (r"\\(vee|lor)" + END_OF_COMMAND, " or "),
    (r"(\\sum|\\int) *(\^(?:\w|\{[^{}]*\}))(_(?:\w|\{[^{}]*\}))", r"\1\3\2 "),
    (r"\\infty", " oo "),
    (r"\\(sqrt|ln|exp)(?=\d(?![\d.]))", r"\\\1 "),
    (r"\\log(?=\d)", r"\\log "),
    (rf"\\({'|'.join(WORDS)})" + END_OF_COMMAND, r" \1"),
    (r"\bvar(rho|theta)(?![a-z])", r"\1"),
    (r"\boverline\b", "bar"),
    (r"\b(bar|hat)\s*\{\s*([A-Za-z]+)(\w*)\s*\}", r"\2_\1\3 "),
    (r"\b(bar|hat)\s+(theta|Gamma|[A-Za-z])", r"\2_\1 "),
    (r"\b(ln|log) *\^ *\{?(\d)\}? *(\([^()]*\)|\d+)", r"\1(\3)^\2 "),
    (r"\blog *(?:_ *[{(] *(\w+) *[})]|_ *(\d+|[A-Za-z])|(10|2)(?= *[(\[]))", r"log_\1\2\3 "),
    (r"\b(?:W|Lambert)\s*_\s*[{(]\s*-\s*1\s*[})]", "W_minus_1"),
)
SUBSCRIPT = re.compile(r"_\s*\{\s*(\w+(?:\s*,\s*\w+)*)\s*\}")
IN_BRACKETS = re.compile(r"(?<!sum)(?<!int)_\s*\(\s*(\w+)\s*\)")  # as a word processor writes it
POWER_FIRST = re.compile(  # as in rho^2_1
    r"(?<=[A-Za-z])(\^(?:\d|\{[-\d/. ]+\}))_(\{\w+\}|\w(?![a-z\d]))"
)
# SymPy writes a double sum as one, over 1 <= i <= n; 1 <= j <= n.
RANGES = re.compile(r"\\sum *_ *\{((?: *\w+ *<= *\w+ *<= *\w+ *;?)+)\}")


def check_length(text: object) -> None:
    if not isinstance(text, str) or not 0 < len(text.strip()) <= LONGEST_TEXT:
        raise InputError(f"a formula is text of 1 to {LONGEST_TEXT:,} characters")


def check_subscripts(typed: str, names: Iterable[str]) -> None:
    """H_{2T} has one subscript, although H_2T is a product."""
    known = set(names)
    for stem, subscript in re.findall(r"([A-Za-z]+)_[{(]([A-Za-z\d]+[A-Za-z])[})]", typed):
        starts = [f"{stem}_{subscript[:end]}" for end in range(1, len(subscript))]
        if known.intersection(starts) and f"{stem}_{subscript}" not in known:
            raise InputError(f"unknown symbol {stem}_{subscript}")


def respell(text: str) -> str:
    r"""\rho_{1}, ρ₁ and rho_1 all become rho_1."""
    text = latex.with_plain_fractions(latex.without_boxes(_without_unicode(text)))
    for pattern, replacement in (*LAYOUT, *COMMANDS):
        text = re.sub(pattern, replacement, text)
    if r"\cases" not in text and "Piecewise" not in text:
        text = re.sub(r"(?:;\s*)?&", " ", text)  # of an aligned equation
    if "," not in text:  # then sum (x) is no call with limits, and a power after it is the term's
        text = re.sub(r"(?<![\w\\])sum +\(", r"\\sum (", text)
    text = RANGES.sub(_as_sums, text)
    text = POWER_FIRST.sub(r"_\2\1 ", text)
    text = IN_BRACKETS.sub(r"_{\1}", text)
    text = SUBSCRIPT.sub(lambda found: "_" + re.sub(r"[\s,]+", "_", found[1]) + " ", text)
    text = join_subscripts(text.replace("**", "^"))
    return text.strip().rstrip(".,; ")


def _as_sums(found: re.Match[str]) -> str:
    spans = re.findall(r"(\w+) *<= *(\w+) *<= *(\w+)", found[1])
    return " ".join(f"sum_{{{index}={low}}}^{{{high}}}" for low, index, high in spans)


def join_subscripts(text: str) -> str:
    """{H}_i and H _i become H_i."""
    text = re.sub(r"(?<!\^)\{\s*([A-Za-z]\w*)\s*\}(?=\s*_)", r" \1", text)
    return re.sub(r"\s*_\s*", "_", text)


def _without_unicode(text: str) -> str:
    text = re.sub(f"[{SUPERSCRIPTS}]+", lambda found: f"^({_normal(found[0])})", text)
    text = re.sub(f"[{SUBSCRIPTS}]+", lambda found: f"_{_normal(found[0])} ", text)
    return re.sub(r"\s+", " ", "".join(map(_letter, text)))


def _normal(text: str) -> str:
    return unicodedata.normalize("NFKC", text)


def _letter(character: str) -> str:
    if character in SIGNS:
        return SIGNS[character]
    kind = unicodedata.decomposition(character)
    if kind.startswith("<super>"):  # a raised letter is no factor, and is left to be refused
        return character
    # Italic letters and wide signs, as copied from a PDF, become plain ones.
    is_variant = kind.startswith(("<wide>", "<small>", "<font>"))
    plain = _normal(character) if character.isalpha() or is_variant else character
    name = unicodedata.name(plain[0], "")
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", name)
    if not greek:
        return plain
    word = greek[2].lower().replace("lamda", "lambda")
    return " " + (word.capitalize() if greek[1] == "CAPITAL" else word)
