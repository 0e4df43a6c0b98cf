"""Read a formula that a reader typed, in plain text, Unicode or LaTeX. None of it is run."""

import re
from collections.abc import Mapping
from typing import Any

from lotbook.checker.names import split_equation
from lotbook.checker.reading import read
from lotbook.checker.spelling import check_length, respell
from lotbook.checker.vocabulary import Vocabulary
from lotsched.errors import InputError

# Such as T_1*, C'' or d^*_high, but not 2*T or T^2.
NAME = re.compile(r"[A-Za-z]\w* *(\^? *\{? *[*']+ *\}?)?(_\w+)?")


def parse(text: str, known: Mapping[str, Any] | None = None) -> Any:
    """An expression or inequality in the `known` symbols and functions; in any, if None.

    A left side must be a name, and is left out.
    """
    check_length(text)
    left, right = split_equation(respell(text))
    if left is not None and not NAME.fullmatch(left):
        raise InputError(f"the left side {left} is not a name; solve the equation for one")
    if known is None:
        return read(right, Vocabulary(open=True))
    functions = {name: x for name, x in known.items() if isinstance(x, type)}
    symbols = {name: x for name, x in known.items() if name not in functions}
    return read(right, Vocabulary(symbols, functions))
