"""What a check does when a reader has changed the model that it was written for."""

import textwrap
from collections.abc import Iterator
from contextlib import contextmanager

from lotbook.claims.domain import ClaimError
from lotbook.claims.page import plain, publish
from lotsched.errors import InputError

NO_LONGER = "no longer applies"


@contextmanager
def checking(what: str = "This check") -> Iterator[None]:
    """A failure inside takes one line if a reader runs the cell, and is an error for a program."""
    try:
        yield
    except Exception as error:
        if not _run_by_a_reader():
            raise
        reason = _reason(error.__cause__ or error)
        publish(f"*{plain(what)} {NO_LONGER} to the cells above ({plain(reason)}).*")


def _reason(error: BaseException) -> str:
    if not (isinstance(error, ClaimError | InputError | AssertionError) and str(error)):
        return f"it stops with {type(error).__name__}"
    first_line = str(error).partition("\n")[0]
    return textwrap.shorten(first_line, 70, placeholder=" …")


def _run_by_a_reader() -> bool:
    """JupyterLab offers a cell the keyboard. Papermill and other programs do not."""
    from IPython import get_ipython  # here, because the formula checker needs none of it

    request = getattr(get_ipython(), "parent_header", {})
    return bool(request.get("content", {}).get("allow_stdin"))
