"""The parts of LaTeX that need brackets to be matched, which a regular expression cannot do."""

import re

from lotbook.checker.brackets import end_of_group
from lotsched.errors import InputError

ONE_TOKEN = re.compile(r"\\[A-Za-z]+|[A-Za-z\d]")
RELATION = re.compile(r"[=<>≤≥]|\\[lg](eq?|t)(?![A-Za-z])")


def without_boxes(text: str) -> str:
    r"""A \boxed formula, or one that braces enclose as a whole, is just that formula."""
    while found := re.search(r"\\(?:boxed|fbox)\s*(?=\{)|^[\s$]*(?=\{\s*\\displaystyle)", text):
        end = end_of_group(text, found.end())
        if end is None:
            raise InputError("cannot read the formula: a closing } is missing")
        inside = text[found.end() + 1 : end - 1]
        is_factor = found[0].startswith("\\") and not RELATION.search(inside)
        inside = f"({inside})" if is_factor else inside
        text = f"{text[: found.start()]} {inside} {text[end:]}"
    return text


def with_plain_fractions(text: str) -> str:
    r"""\frac x2 and {x \over 2} become \frac{x}{2}."""
    text = re.sub(r"\\[cdt]frac", r"\\frac", text)
    for found in reversed(list(re.finditer(r"\\frac", text))):
        above, rest = _argument(text[found.end() :])
        below, rest = _argument(rest)
        text = f"{text[: found.end()]}{above}{below}{rest}"
    while found_over := re.search(r"\\over(?![A-Za-z])", text):
        text = _without_over(text, found_over)
    return text


def _argument(text: str) -> tuple[str, str]:
    """A command's next argument in braces, and the text after it."""
    text = text.lstrip()
    if text.startswith("{"):
        end = end_of_group(text, 0) or 0
        return text[:end], text[end:]
    token = ONE_TOKEN.match(text)
    if token is None or token[0] in (r"\left", r"\frac"):
        return "", text
    return f"{{{token[0]}}}", text[token.end() :]


def _without_over(text: str, over: re.Match[str]) -> str:
    start, end = -1, len(text) + 1
    for brace in re.finditer(r"(?<!\\)\{", text[: over.start()]):
        closing = end_of_group(text, brace.start()) or 0
        if closing > over.start():
            start, end = brace.start(), closing
    above, below = text[start + 1 : over.start()], text[over.end() : end - 1]
    whole = f"{above} {below}"
    if start < 0 and (RELATION.search(whole) or end_of_group(f"({above})", 0) != len(above) + 2):
        raise InputError(r"put the fraction in braces, as in {a \over b}")
    return rf"{text[: max(start, 0)]}{{\frac{{{above}}}{{{below}}}}}{text[end:]}"
