"""Whether a reader's formula is the derived one: proved, refuted with numbers, or undecided."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from lotbook.checker import limits
from lotbook.checker.comparison import Comparison
from lotbook.checker.judging import verdicts
from lotbook.checker.questions import questions
from lotbook.checker.reading import parser
from lotbook.checker.spelling import check_length
from lotbook.checker.target import target_of
from lotbook.claims.typeset import plain_text
from lotsched.errors import InputError

__all__ = ["Comparison", "compare", "compare_with_any"]

SECONDS = 4.5  # of processor time


def compare(form: Any, text: str) -> Comparison:
    """With one Form."""
    [outcome] = compare_with_any([form], text, None)
    return outcome


def compare_with_any(forms: Sequence[Any], text: str, name: str | None) -> list[Comparison]:
    """With the Form that `name` or the text's left side names, or else with each that can read it.

    If one is proved, it is the only outcome.
    """
    names = [form.name for form in forms]
    if not forms:
        raise InputError("this claim has no formula; it rests on numbers alone")
    if name is not None and name not in names:
        raise InputError(f"no formula is named {name}; the names are {', '.join(names)}")
    check_length(text)
    parser()  # built here, so that every child inherits it
    outcome = limits.run(partial(_answers, forms, text, name), SECONDS)
    if isinstance(outcome.last, InputError):
        raise InputError(str(outcome.last))
    if outcome.limit == "memory":
        raise InputError("the formula is too large to be worked out")
    if isinstance(outcome.last, Exception):
        cause = " ".join(str(outcome.last).split()) or type(outcome.last).__name__
        raise InputError(f"the formula cannot be evaluated: {cause}")
    if outcome.last is None:
        reason = f"The text could not even be read in {SECONDS} seconds."
        return [Comparison(name or names[0], "undecided", reason)]
    return outcome.last


def _answers(forms: Sequence[Any], text: str, name: str | None) -> Iterator[list[Comparison]]:
    targets = [target_of(form, plain_text) for form in forms]
    return verdicts(questions(targets, text, name))
