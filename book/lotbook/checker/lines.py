"""A text of several lines, cut into statements that each have one left side and one right."""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from lotbook.checker import latex, rivals
from lotbook.checker.brackets import depth, outside
from lotbook.checker.names import STARRED
from lotbook.checker.spelling import WRAPPERS, respell
from lotbook.checker.wrapping import Row, prose_in, unwrapped
from lotsched.errors import InputError

BREAK = r"\\\\(?:\[[\w.]+\])?"
UNBROKEN = r"\\begin\{d?cases\}.*?\\end\{d?cases\}|\\substack\s*\{[^{}]*\}"
ARROW = (
    r"\\(?:(?:Long)?[Rr]ightarrow|(?:Long)?[Ll]eftrightarrow|implies|iff)(?![A-Za-z])"
    r"|<?=+>|[⇒⇔⟹⟺]|\\q?quad\s*\\text\s*\{\s*(?:or|so|and)\s*\}\s*\\q?quad|,\s+so\s"
)
SEPARATOR = r"(?<!\\)[,;]|\\q?quad|\s(?:and|->|→)\s|\\text\s*\{\s*and\s*\}"
SIGN = r"(?<!um_\w)(?:[<>]=?|(?<!!)==?)"
CLAUSE = r"\b(?:where|with|for|if|when)\b"
RULE = r"^\s*[-=_—─]{3,}\s*$"
GAP_NOTE = "A line break is read as a space, and not as the bar of a fraction."
MOST_STATEMENTS = 100
Sides = tuple[str | None, str]


@dataclass(frozen=True)
class Statement:
    """One respelt equation, or one expression or inequality, which has no left side.

    Attributes:
        line: where it starts, counted from 1.
        typed: the text that it came from.
        before: in a chain such as `a = b = c`, the expression that it continues.
        notes: where one of two readings was taken, a sentence that says which.
        others: the readings that were not taken.
        may_continue: whether its minus sign may carry on the formula above.
        refusal: why it cannot be read, if that is already clear.
    """

    line: int
    typed: str
    left: str | None = None
    right: str = ""
    before: str | None = None
    notes: tuple[str, ...] = ()
    others: tuple[Sides, ...] = ()
    may_continue: bool = False
    refusal: str = ""


@dataclass
class _Formula:
    """The rows over which one formula is wrapped, and where no operator joins two of them.

    If the next equation starts with a minus sign, `sequel` is its left side, which may belong here.
    """

    line: int
    rows: list[Row]
    gaps: list[int] = field(default_factory=list)
    sequel: str = ""
    may_continue: bool = False

    @property
    def text(self) -> str:
        return _joined(self.rows)


def _joined(rows: list[Row]) -> str:
    return " ".join(row.text for row in rows)


def statements(text: str) -> list[Statement]:
    found: list[Statement] = []
    for formula in _formulas(text):
        try:
            found += _statements(formula, found[-1] if found else None)
        except InputError as refusal:
            found.append(Statement(formula.line, formula.text.strip(), refusal=str(refusal)))
    if not found:
        raise InputError("the text holds no formula")
    if len(found) > MOST_STATEMENTS:
        raise InputError(f"a text may hold at most {MOST_STATEMENTS} formulas")
    return found


def _rows(text: str) -> Iterator[tuple[int, Row, bool]]:
    """Each with the number of its line, and whether another stands before it there.

    A line that only opens or closes an environment is not counted.
    """
    text = re.sub(r"\r\n?", "\n", latex.without_boxes(text.strip()))
    text = re.sub(UNBROKEN, lambda x: re.sub(BREAK, ";", x[0]).replace("\n", " "), text, flags=re.S)
    number = 0
    for line in re.split(rf"{BREAK}[ \t]*\n?|\n|(?<=\$\$) *(?=\$\$)", text):
        line = re.sub(RULE, "", line)
        bare = re.sub(WRAPPERS, " ", line)
        if not bare.strip():
            number += bool(number and not line.strip())
            continue
        number += 1
        for position, part in enumerate(_parts(bare)):
            yield number, unwrapped(part.strip().lstrip("& ")), position > 0


def _parts(line: str) -> Iterator[str]:
    """A line may hold several equations, with arrows, commas or wide spaces between them."""
    start = 0
    for mark in outside(f"(?P<arrow>{ARROW})|{SEPARATOR}", line):
        sides = line[start : mark.start()], line[mark.end() :]
        has_a_clause = re.search(CLAUSE, sides[1][:20])
        if mark["arrow"] or (all(map(_is_an_equation, sides)) and not has_a_clause):
            yield sides[0]
            start = mark.end()
    yield line[start:]


def _is_an_equation(text: str) -> bool:
    text = _plain(text) if "=" in text else ""
    is_whole = not (_is_open(text) or text.startswith(tuple("=+*/<>")))
    return is_whole and next(outside(SIGN, text), None) is not None


def _formulas(text: str) -> list[_Formula]:
    found: list[_Formula] = []
    is_finished = True
    for number, row, starts_anew in _rows(text):
        is_finished = is_finished or starts_anew
        plain = _plain(row.text)
        if not plain:
            if found and row.note:  # a number on a line of its own
                found[-1].rows.append(row)
            continue
        above = "" if is_finished else _plain(found[-1].text)
        if is_finished or _is_a_sentence(row.text):
            found.append(_Formula(number, [row]))
        elif not _continues(above, plain):
            if plain.startswith("-"):
                found[-1].sequel = plain[: next(outside(SIGN, plain)).start()]
            found.append(_Formula(number, [row], may_continue=plain.startswith("-")))
        else:
            if re.search(r"[^-+*/^=<>,([{]$", above) and re.match(r"[^-+*/^=<>,)\]}]", plain):
                found[-1].gaps.append(len(found[-1].rows))
            found[-1].rows.append(row)
        is_finished = _is_a_sentence(row.text)
    return found


def _plain(text: str) -> str:
    """Respelt, if it can be. A fault is reported once its formula is whole."""
    try:
        return respell(text)
    except InputError:
        return text


def _is_a_sentence(text: str) -> bool:
    words = re.sub(r"\\text\s*\{([^{}]*)\}", r"\1", text)
    words = words.strip()
    if re.search(r"[=<>^*+\\]", words):
        return False
    if words.endswith(":") or len(prose_in(words)) > 1:
        return True
    is_worded = " " in words or words.istitle()
    return is_worded and bool(prose_in(words)) and not re.search(r"\w\(", words)


def _is_open(text: str) -> bool:
    return depth(text) > 0 or text.endswith(tuple("+-*/^=<>"))


def _continues(above: str, row: str) -> bool:
    """Whether a row belongs to the formula above, which was too long for its line."""
    sign = next(outside(SIGN, row), None)
    if sign is None or next(outside(SIGN, above), None) is None:
        return True
    if depth(above) > 0:  # unless its closing bracket was forgotten
        return depth(row) != 0 or "=" not in sign[0]
    if row[0] in "+*/" and row[0] != above[0]:  # or else they mark the items of a list
        return True
    is_open = _is_open(above) and not re.search(f"{STARRED}$", above)
    return is_open or (sign.start() == 0 and sign[0] != "=")


def _statements(formula: _Formula, last: Statement | None) -> Iterator[Statement]:
    typed = formula.text.strip()
    if _is_a_sentence(typed) and last is not None:
        raise InputError("it is a sentence, and no formula")
    if re.search(CLAUSE, re.sub(UNBROKEN, "", typed).split("=", 1)[-1]):
        raise InputError("a clause with where, for or if is not read; leave it out")
    rivals.check_dialect(typed, is_first=last is None)
    chain = _chain(rivals.with_spaces_marked(typed), last)
    other_chains = []
    for text in _other_texts(formula):
        with contextlib.suppress(InputError):
            other_chains += [_chain(text, last)] if text.strip() not in ("", typed) else []
    notes = [row.note for row in formula.rows if row.note] + [GAP_NOTE] * bool(formula.gaps)
    for position, (left, right, before) in enumerate(chain):
        others = [x[position][:2] for x in other_chains if len(x) == len(chain)]
        others += [(left, x) for x in rivals.other_readings(right, typed)]
        yield Statement(
            formula.line,
            typed,
            left and rivals.usual_reading(left),
            rivals.usual_reading(right),
            before and rivals.usual_reading(before),
            tuple(notes),
            tuple(others),
            formula.may_continue,
        )


def _other_texts(formula: _Formula) -> Iterator[str]:
    yield " ".join(row.other for row in formula.rows)
    yield f"{formula.text} {formula.sequel}"
    yield rivals.with_powers_raised(formula.text)
    for gap in formula.gaps:
        above, below = _joined(formula.rows[:gap]), _joined(formula.rows[gap:])
        start = max((sign.end() for sign in outside(SIGN, above)), default=0)
        end = min((sign.start() for sign in outside(SIGN, below)), default=len(below))
        yield from [above] if start else [above, below]  # each may be a formula of its own
        # A copy from a PDF has a fraction's two parts on two lines, and no bar.
        yield f"{above} / {below}"
        yield f"{above[:start]} ({above[start:]})/({below[:end]}) {below[end:]}"


def _chain(text: str, last: Statement | None) -> list[tuple[str | None, str, str | None]]:
    """The left side, the right side and the expression before it, for each link of a = b = c."""
    text = respell(text)
    signs = list(outside(SIGN, text))
    starts, ends = [0, *(x.end() for x in signs)], [*(x.start() for x in signs), len(text)]
    first, *parts = (text[start:end].strip() for start, end in zip(starts, ends))
    if not signs or signs[0][0] not in ("=", "=="):
        return [(None, text, None)]
    left, before = first or None, None
    if left is None and last is not None:
        if last.refusal or last.left is None:
            raise InputError("it continues a line that has no left side, or was not read")
        left, before = last.left, last.right
    links: list[tuple[str | None, str, str | None]] = []
    for sign, part in zip(signs, parts):
        is_equality = sign[0] in ("=", "==")
        if is_equality and links and links[-1][1].startswith(("<", ">")):
            raise InputError("write an equation that follows an inequality on a line of its own")
        links.append((left, part if is_equality else f"{sign[0]} {part}", before))
        before = part
    return links
