"""What a folded cell does for a reader: it survives a changed model, and keeps answers folded."""

import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from lotbook.claims.domain import ClaimError
from lotbook.claims.page import NO_LONGER, folded, notice, plain
from lotsched.errors import InputError


@contextmanager
def checking(what: str = "") -> Iterator[None]:
    """A failure inside takes one line if a reader runs the cell, and is an error for a program.

    Args:
        what: the thing that then no longer applies. By default the cell's first comment names it.
    """
    try:
        yield
    except Exception as error:
        if not _run_by_a_reader():
            raise
        reason = _reason(error.__cause__ or error)
        notice(f"{plain(what or _this_cell())} {NO_LONGER} to the cells above: {plain(reason)}.")


@contextmanager
def solution() -> Iterator[None]:
    """Like `checking`, and what is shown inside stays folded until the reader opens it."""
    if not _run_by_a_reader():  # the book folds the whole cell
        yield
        return
    with folded("Solution"), checking("This solution"):
        yield


def _reason(error: BaseException) -> str:
    if not (isinstance(error, ClaimError | InputError | AssertionError) and str(error)):
        return "it was written for the model as the book states it"
    first_line = str(error).partition("\n")[0]
    return textwrap.shorten(first_line, 90, placeholder=" …").rstrip(".")


def _this_cell() -> str:
    first_line = _request().get("code", "").partition("\n")[0]
    return f"The cell “{first_line[2:]}”" if first_line.startswith("# ") else "This check"


def _run_by_a_reader() -> bool:
    """JupyterLab offers a cell the keyboard. Papermill and other programs do not."""
    return bool(_request().get("allow_stdin"))


def _request() -> dict[str, Any]:
    from IPython import get_ipython  # here, because the formula checker needs none of it

    return getattr(get_ipython(), "parent_header", {}).get("content", {})
