"""The door to the report's tools in `lotbook`, which load only when they are called."""

import importlib.util
from typing import TYPE_CHECKING

from lotsched.errors import InputError

if TYPE_CHECKING:
    from lotbook.claims.finding import Form


def require_toolchain() -> None:
    if not all(map(importlib.util.find_spec, ("jupyter_book", "papermill", "sympy"))):
        raise InputError('this needs the extra "book": pip install ".[book]" in a checkout')


def formula(id: str) -> "list[Form]":
    """The formulas of one claim, or of one result of ours, as SymPy objects.

    This reruns the chapter up to that point, which takes a few seconds and needs the extra "book".
    A claim that rests on numbers alone has no formula.

    Example:
        >>> [cycle] = formula("2.1-cycle")
        >>> cycle.name, cycle.derived**2, list(cycle.symbols)
        ('T_1*', A_1/H_1, ['A_1', 'H_1'])
        >>> cycle.compare("(H_1/A_1)^(-1/2)").verdict
        'proved'
    """
    require_toolchain()
    from lotbook.builder.check import forms_of  # here, to keep `import lotsched` light

    return forms_of(id)
