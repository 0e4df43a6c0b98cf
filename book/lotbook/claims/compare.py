"""Whether a reader's formula is the derived one: proved, refuted with numbers, or undecided."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from lotbook.checker import limits
from lotbook.checker.comparison import Comparison, as_one
from lotbook.checker.derivation import Derivation, answers
from lotbook.checker.reading import parser
from lotbook.checker.spelling import check_length
from lotbook.checker.target import Target, target_of
from lotbook.claims.ledger import unmarked
from lotbook.claims.typeset import plain_text, typeset
from lotsched.errors import InputError

__all__ = ["Comparison", "compare", "compare_with_any", "derivation_of"]

SECONDS = 4.5  # of processor time, for the whole text


def derivation_of(forms: Sequence[Any]) -> Derivation:
    """A claim's Forms and their steps, in a shape that needs only SymPy."""
    steps = {(x.name, x.derived): x for form in forms for x in form.steps}
    return Derivation(
        tuple(_target(form, is_step=False) for form in forms),
        tuple(_target(step, is_step=True) for step in steps.values()),
    )


def _target(form: Any, is_step: bool) -> Target:
    caution = unmarked(form.caution)
    if form.printed is not None and not form.differs:  # right here, but faulted by another claim
        for fault in (x for x in form.faults if x.printed == plain_text(form.printed)):
            caution = f"{caution or 'Yours is the form printed in our copy.'} {fault.pointer}"
    # A step's name is only shown, so \frac{dC}{dT} may lose the brackets of its plain text.
    name = re.sub(r"^\(([^()]+)\)/\(([^()]+)\)$", r"\1/\2", form.name).replace("partial ", "d")
    return replace(
        target_of(form, plain_text),
        name=name if is_step else form.name,
        typeset=partial(typeset, break_lines=False),
        caution=caution,
        faults=form.faults,
        is_step=is_step,
    )


def compare(form: Any, text: str) -> Comparison:
    """With one Form, and its steps."""
    return as_one(compare_with_any([form], text, None))


def compare_with_any(forms: Sequence[Any], text: str, name: str | None) -> list[Comparison]:
    """The last of `derivation.answers` that comes within the limits of time and memory."""
    if not forms:
        raise InputError("this claim has no formula; it rests on numbers alone")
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
        return [Comparison(name or forms[0].name, "undecided", reason)]
    return outcome.last


def _answers(forms: Sequence[Any], text: str, name: str | None) -> Iterator[list[Comparison]]:
    return answers(derivation_of(forms), text, name)
