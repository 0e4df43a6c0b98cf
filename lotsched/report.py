"""The interface to the book's tools in `lotbook`, which load only when they are called."""

import importlib.util
from typing import TYPE_CHECKING

from lotsched.errors import InputError

if TYPE_CHECKING:
    from lotbook.claims.finding import Form

TOOLCHAIN = ("jupyter_book", "lark", "papermill", "platformdirs", "sympy")


def require_toolchain() -> None:
    if not all(map(importlib.util.find_spec, TOOLCHAIN)):
        raise InputError('this needs the extra "book": pip install ".[book]" in a checkout')


def formula(id: str) -> "list[Form]":
    """The formulas of one claim, or of one result of ours, as SymPy objects.

    This needs the extra "book". The first call runs the chapter, and later ones use the cache
    until something that it depends on changes.

    Args:
        id: as the book and `lotsched check` show it, such as "2.1-cycle".

    Returns:
        One Form for each formula or inequality. A claim that rests on numbers alone has none.

    Raises:
        InputError: if no claim has this id, or the extra "book" is not installed.
        BookError: if the chapter fails before it reaches the claim.

    Example:
        >>> [cycle] = formula("2.1-cycle")
        >>> cycle.name, cycle.derived**2, list(cycle.symbols)
        ('T_1*', A_1/H_1, ['A_1', 'H_1'])
        >>> cycle.compare("(H_1/A_1)^(-1/2)").verdict
        'proved'
    """
    require_toolchain()
    from lotbook.builder.formulas import forms_of  # here, to keep `import lotsched` light

    return forms_of(id)
