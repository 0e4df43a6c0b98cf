"""Read a formula that a reader typed. Its syntax tree is walked, and none of it is run."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import sympy as sp
from lark import Lark, Token, Tree, UnexpectedToken
from lark.lexer import Lexer

from lotbook.checker.spelling import respell
from lotbook.checker.tokens import MOST_DIGITS, ONLY, Function, Limits, tokens
from lotbook.checker.vocabulary import Vocabulary, ambiguity
from lotsched.errors import InputError

# A product stays a flat list, so that `a/b c` can be told from `a/b*c` and refused.
GRAMMAR = r"""
?start: items
?items: either | either (_COMMA either)+
?either: both | both (_OR both)+
?both: relation | relation (_AND relation)+
?relation: terms | terms RELATION terms
?terms: product | product (ADD product)+
product: ADD* _piece (TIMES ADD* _piece | _piece)*
_piece: factor | SUM | PREFIX
?factor: atom | atom _POWER ADD* factor -> power
?atom: NUMBER | NAME | group
    | FUNCTION group -> call
    | _FRACTION group group -> fraction
    | INTEGRAL terms DIFFERENTIAL -> integral
    | _CASES case (_ROW case)* _END -> cases
group: _OPEN items _CLOSE
case: terms _COLUMN either
%declare NUMBER NAME FUNCTION PREFIX SUM INTEGRAL DIFFERENTIAL ADD TIMES RELATION
%declare _POWER _OPEN _CLOSE _COMMA _AND _OR _FRACTION _CASES _COLUMN _ROW _END
"""
RELATIONS = {"<": sp.Lt, "<=": sp.Le, ">": sp.Gt, ">=": sp.Ge}
LARGEST_EXPONENT = 100
DECIMAL_COMMA = re.compile(r"(?<![\w.])(\d+),(\d+)")
Node = Any  # a Tree or a Token


def read(text: str, vocabulary: Vocabulary) -> Any:
    """The expression or inequality that a respelt text without a left side means."""
    try:
        parsed = _Reader(text, _with_bound_names(text, vocabulary)).whole()
    except InputError as refusal:
        raise InputError(f"{refusal}{_comma_hint(text)}") from None
    except (RecursionError, MemoryError):
        raise InputError("the formula is nested too deeply") from None
    except (TypeError, ValueError, AttributeError, IndexError, NotImplementedError) as error:
        raise InputError(f"cannot read the formula: {' '.join(str(error).split())}") from None
    if not isinstance(parsed, sp.Expr | sp.Lt | sp.Le | sp.Gt | sp.Ge):
        raise InputError(f"give one formula or one inequality{_comma_hint(text)}")
    if parsed.has(sp.zoo, sp.nan):
        raise InputError(f"the formula divides by zero{_comma_hint(text)}")
    return parsed


def under_roots(text: str, vocabulary: Vocabulary) -> list[sp.Expr]:
    """What was typed under a root or a logarithm, in a text that `read` accepts."""
    reader = _Reader(text, _with_bound_names(text, vocabulary))
    reader.whole()
    return reader.under_roots


def _comma_hint(text: str) -> str:
    found = DECIMAL_COMMA.search(text)
    if found is None:
        return ""
    thousands = f"{found[1]}{found[2]} or " if len(found[2]) == 3 and int(found[1]) else ""
    return f"; if {found[0]} is one number, write {thousands}{found[1]}.{found[2]}"


def _with_bound_names(text: str, vocabulary: Vocabulary) -> Vocabulary:
    """A reader may call the variable of a sum or an integral anything."""
    if vocabulary.open:
        return vocabulary
    new = {}
    if re.search(r"\bint(?![A-Za-z])|[iI]ntegra", text):
        for pair in re.findall(r"\bd ?([a-z])\b|, *\( *([a-z]) *,", text):
            name = "".join(pair)
            new[name] = sp.Symbol(name, real=True)
    return replace(vocabulary, aliases=new | dict(vocabulary.aliases))


class _Given(Lexer):
    """Hands lark the tokens that we cut ourselves."""

    def __init__(self, _: Any) -> None:
        pass

    def lex(self, given: Any) -> Iterator[Token]:  # type: ignore[override]
        return iter(given)


@cache
def parser() -> Any:
    return Lark(GRAMMAR, parser="lalr", lexer=_Given)


class _Reader:
    """Has a method for each rule of the grammar."""

    def __init__(self, text: str, vocabulary: Vocabulary) -> None:
        self.text, self.vocabulary = text, vocabulary
        self.under_roots: list[sp.Expr] = []  # and under logarithms

    def whole(self) -> Any:
        try:
            tree = parser().parse(tokens(self.text, self.vocabulary))
        except UnexpectedToken as error:
            if error.token.type == "RELATION":
                raise InputError(ONLY) from None
            if error.token.type == "$END":
                raise InputError("cannot read the formula: it ends too early") from None
            what = str(error.token).lower()
            raise InputError(f"cannot read the formula: a {what!r} is out of place") from None
        return self.value(tree)

    def value(self, node: Node) -> Any:
        if isinstance(node, Token):
            return node.value
        # A plain string: getattr hides a RecursionError that strikes while it compares a Token.
        return getattr(self, str(node.data))(*node.children)

    def number(self, node: Node) -> sp.Expr:
        value = self.value(node)
        if not isinstance(value, sp.Expr):
            raise InputError("only numbers and symbols can be added or multiplied")
        return value

    def group(self, inside: Node) -> Any:
        return self.value(inside)

    def items(self, *parts: Node) -> sp.Tuple:
        return sp.Tuple(*map(self.value, parts))

    def either(self, *parts: Node) -> Any:
        return sp.Or(*map(self.value, parts))

    def both(self, *parts: Node) -> Any:
        return sp.And(*map(self.value, parts))

    def relation(self, left: Node, sign: Token, right: Node) -> Any:
        return RELATIONS[sign.value](self.number(left), self.number(right), evaluate=False)

    def terms(self, first: Node, *rest: Node) -> sp.Expr:
        total = [self.number(first)]
        for sign, term in zip(rest[::2], rest[1::2]):
            total.append(_signed([sign], self.number(term)))
        return sp.Add(*total)

    def fraction(self, above: Node, below: Node) -> sp.Expr:
        return self.number(above) / self.number(below)

    def power(self, base: Node, *rest: Node) -> sp.Expr:
        *signs, exponent = rest
        return self._power_of(self.number(base), _signed(signs, self.number(exponent)))

    def _power_of(self, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        if not exponent.is_integer:
            self.under_roots.append(base)
        return _raised(base, exponent)

    def cases(self, *rows: Tree) -> sp.Expr:
        return sp.Piecewise(*(tuple(map(self.value, row.children)) for row in rows))

    def integral(self, sign: Token, body: Node, variable: Token) -> sp.Expr:
        limits: Limits = sign.value
        if not (limits.low and limits.high):
            raise InputError("an integral needs both its limits")
        ends = self._limit(limits.low), self._limit(limits.high)
        return sp.Integral(self.number(body), (variable.value, *ends))

    def call(self, name: Token, group: Node) -> Any:
        function: Function = name.value
        inside = self.value(group)
        # A Piecewise of one case holds one pair, which is not two arguments.
        single = function.action is sp.Piecewise and not isinstance(inside[0], sp.Tuple)
        arguments = list(inside) if isinstance(inside, sp.Tuple) and not single else [inside]
        if len(arguments) not in function.counts:
            raise InputError(f"{function.name} cannot take {len(arguments)} arguments")
        if function.action is sp.log and len(arguments) == 2 and DECIMAL_COMMA.search(self.text):
            raise InputError("put a space before the base of a logarithm")
        if function.action is sp.exp:
            return _raised(sp.E, arguments[0])
        if function.action is sp.root:
            return self._power_of(arguments[0], 1 / arguments[1])
        if function.action in (sp.sqrt, sp.log) or function.name.startswith(("root", "log_")):
            self.under_roots += arguments
        if function.action is sp.Sum:
            return self._called_sum(*arguments)
        return function.action(*arguments)

    def product(self, *nodes: Node) -> Any:
        if len(nodes) == 1 and not _is(nodes[0], "SUM", "PREFIX"):
            return self.value(nodes[0])
        total, divisor, rest = sp.S.One, None, list(nodes)
        while rest:
            divides = _is(rest[0], "TIMES") and rest[0].value == "/"
            if _is(rest[0], "TIMES"):
                rest.pop(0)
            elif divisor is not None:
                following, _ = self._factor(rest, divides=False)
                raise ambiguity("a/b c", total * following, total / following)
            factor, rest = self._factor(rest, divides)
            total = total / factor if divides else total * factor
            divisor = factor if divides else None
        return total

    def _factor(self, nodes: list[Node], divides: bool) -> tuple[sp.Expr, list[Node]]:
        """The first factor of a product with its signs, and what follows it."""
        count = next(i for i, node in enumerate(nodes) if not _is(node, "ADD"))
        signs, (first, *rest) = nodes[:count], nodes[count:]
        if _is(first, "SUM", "PREFIX") and (not rest or _is(rest[0], "TIMES")):
            raise InputError("cannot read the formula: a sum or a function lacks its argument")
        if _is(first, "SUM"):
            return _signed(signs, self._written_sum(first.value, rest, divides)), []
        if _is(first, "PREFIX"):
            value, rest = self._without_brackets(first, rest)
        else:
            value = self.number(first)
            if rest and not _is(rest[0], "TIMES"):
                self._check_neighbours(first, value, rest)
        return _signed(signs, value), rest

    def _check_neighbours(self, first: Node, value: sp.Expr, rest: list[Node]) -> None:
        """Refuse two factors side by side that may not be meant as a product."""
        start = rest[0].children[0] if _is(rest[0], "power") else rest[0]
        if _is(start, "NUMBER"):
            raise InputError(f"write * or ^ or _ before the number {start.value}")
        if _is(first, "NUMBER") and _is(rest[0], "fraction"):
            share = self.number(rest[0])
            if share.is_Rational:
                raise ambiguity("a number before a fraction", value * share, value + share)
        if _is(first, "power") and not _is(first.children[-1], "group"):
            base, *signs, last = first.children
            base, exponent = self.number(base), _signed(signs, self.number(last))
            if base == sp.E or not exponent.is_number:
                following, _ = self._factor(rest, divides=False)
                raise ambiguity("a^b c", value * following, _raised(base, exponent * following))

    def _without_brackets(self, name: Token, nodes: list[Node]) -> tuple[sp.Expr, list[Node]]:
        """A function such as √x or ln x takes one factor, if nothing else could belong to it."""
        function: Function = name.value
        if _is(nodes[0], "SUM", "PREFIX") or 1 not in function.counts or function.counts[-1] > 2:
            raise InputError(f"put the argument of {function.name} in brackets")
        value, rest = self.call(name, nodes[0]), nodes[1:]
        if not rest or (_is(rest[0], "TIMES") and rest[0].value == "*"):
            return value, rest
        divides = _is(rest[0], "TIMES")
        after = rest[1:] if divides else rest
        if _is(after[0], "PREFIX"):
            return value, rest
        following, _ = self._factor(after, divides)
        following = 1 / following if divides else following
        wider = function.action(self.number(nodes[0]) * following)
        raise ambiguity(f"{function.name} without brackets", value * following, wider)

    def _written_sum(self, limits: Limits, nodes: list[Node], divides: bool) -> sp.Expr:
        """A sum's sign reaches to the end of its product."""
        body = self.product(*nodes)
        low = re.fullmatch(r"(\w*) *(?:(=|>=|>|!=) *(.+))?", limits.low)
        if not low or (low[2] == "!=" and low[3] != "1"):
            raise InputError("write the limits of a sum as in sum_{i=1}^n")
        index = self._limit(low[1]) if low[1] else self._index_of(body)
        first = self._limit(low[3]) if low[3] else sp.S.One
        if low[2] in (">", "!="):
            first += 1
        span = (index, first, self._limit(limits.high) if limits.high else self._count())
        if len(nodes) == 1 and _is(nodes[0], "power") and not limits.high:
            base, exponent = nodes[0].children[0], nodes[0].children[-1]
            if _is(base, "group") and self.number(exponent).is_Integer:
                outside = sp.Sum(self.number(base), span) ** self.number(exponent)
                raise ambiguity("a power after a sum", sp.Sum(body, span), outside)
        constant, varying = body.as_independent(index, as_Add=False)
        if divides and len(nodes) > 1 and constant != 1:
            outside = constant / sp.Sum(varying, span)
            raise ambiguity("a sum after /", 1 / sp.Sum(body, span), outside)
        return _summed(body, span)

    def _called_sum(self, body: sp.Expr, *limits: Any) -> sp.Expr:
        if not limits:
            return _summed(body, (self._index_of(body), 1, self._count()))
        if isinstance(limits[0], sp.Tuple):
            return _summed(body, *limits)
        if len(limits) == 1 and limits[0].is_integer:  # Excel's SUM(a, b) is a + b
            return _summed(body, (limits[0], 1, self._count()))
        return _summed(body, limits)

    def _index_of(self, body: sp.Expr) -> sp.Symbol:
        indices = {x for x in body.free_symbols if x.is_integer} - {self._count()}
        if len(indices) != 1:
            raise InputError("name the index of the sum, as in Sum(H_i, (i, 1, n))")
        return indices.pop()

    def _count(self) -> sp.Symbol:
        """Where a sum without limits ends."""
        for name in ("N", "n", "m"):
            symbol = self.vocabulary.symbols.get(name)
            if symbol is not None and symbol.is_integer:
                return symbol
        raise InputError("give the limits of the sum, as in Sum(H_i, (i, 1, 3))")

    def _limit(self, text: str) -> Any:
        return _Reader(respell(text), self.vocabulary).whole()


def _is(node: Node, *kinds: str) -> bool:
    return (node.type if isinstance(node, Token) else node.data) in kinds


def _signed(signs: Sequence[Token], value: sp.Expr) -> sp.Expr:
    minuses = [sign for sign in signs if sign.value == "-"]
    return -value if len(minuses) % 2 else value


def _summed(body: sp.Expr, *spans: Any) -> sp.Expr:
    for span in spans:
        if len(span) != 3 or not (span[0].is_Symbol and span[0].is_integer is not False):
            raise InputError("write the limits of a sum as in Sum(H_i, (i, 1, n))")
    return sp.Sum(body, *spans)


def _raised(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """SymPy works out powers of numbers at once, so absurd ones are refused first."""
    numbers = exponent.atoms(sp.Rational)
    if any(max(abs(x.p), x.q) > 10**6 for x in numbers if abs(x) <= LARGEST_EXPONENT):
        raise InputError("a power has too many digits; write a fraction such as 1/3 exactly")
    inner = [x for power in base.atoms(sp.Pow, sp.exp) for x in power.exp.atoms(sp.Rational)]
    reach = max(map(abs, numbers), default=1) * max(map(abs, inner), default=1)
    digits = max((math.log10(max(abs(x.p), x.q)) for x in base.atoms(sp.Rational)), default=0)
    tower = any(not x.exp.is_Rational for x in exponent.atoms(sp.Pow, sp.exp))
    if tower or reach > LARGEST_EXPONENT or digits * reach > MOST_DIGITS:
        raise InputError("a power in the formula is too large to be meant")
    return base**exponent
