"""State a result once: the statement is the check, the box on the page and the ledger's row."""

import base64
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from lotbook.checker.limits import pickled
from lotbook.claims import ledger
from lotbook.claims.domain import ClaimError
from lotbook.claims.evidence import Evidence, Numbers, Restricted, Step
from lotbook.claims.finding import Finding, Form
from lotbook.claims.ledger import IMPACTS, VERDICTS, Record
from lotbook.claims.page import publish
from lotbook.claims.perturb import is_caught, perturbations
from lotbook.claims.samples import Loss
from lotbook.claims.stale import checking
from lotbook.claims.typeset import in_prose, plain_text, scope, typeset

DECISIVE_LOSS = 0.01
FINDINGS_IN_VIEW, FAULTS_IN_VIEW = 3, 2
_stated: dict[str, list[Form]] = {}  # the formulas of this notebook so far, for `through`


def claim(
    id: str,
    title: str,
    *evidence: Evidence,
    expect: str,
    note: str = "",
    impact: str | None = None,
    changes: str = "",
    section: str = "",
    equation: str = "",
    cause: str | None = None,
    follows: str | None = None,
    loss: Loss | str | None = None,
    says: str = "",
    right: str = "",
    decides: bool = False,
    quiet: bool = False,
    caution: str = "",
    steps: Sequence[Step] = (),
    through: Sequence[str] = (),
) -> None:
    """Judge a claim of the thesis on its evidence, and show the verdict.

    Args:
        id: the claim's identifier, which starts with its section. Write it as a literal.
        title: what is claimed, in a few words; for an error, the fault.
        evidence: the gravest of their findings is the verdict.
        expect: the verdict that the notebook's text assumes. Any other is an error.
        note: more text for the box's fold.
        impact: a label in place of `cause` and `loss`. The book itself may not use it.
        changes: for an error, when it matters, readable on its own and with at most one number.
        section: where the thesis says it, such as "3.1.4" or "Appendix 2".
        equation: its number there, such as "(9)".
        cause: whose error it is: "original", "scan" or "undecided".
        follows: the earlier claim whose error this one only inherits.
        loss: the cost of following the printed rule, or a sentence on why none can be followed.
        says: for an error's entry in the findings, one sentence on what is printed.
        right: likewise, one sentence on what is right.
        decides: for an independent error, whether the repair changes what a planner would do.
        quiet: show an independent error as one line, like every other claim, and not as a box.
        caution: a warning that stays in view, and goes wherever the formula is given.
        steps: the intermediate quantities with which a reader's working is compared.
        through: earlier claims of the notebook, whose formulas count as such steps too.
    """
    with checking(f"Claim {id}"):
        with _naming(f"claim {id}"):
            findings = [piece.judge() for piece in evidence]
            verdict = _verdict(findings, expect)
            if verdict in ledger.ERRORS and not (changes and (cause or impact in IMPACTS)):
                raise ClaimError("say what it changes, and give its cause")
            extra_cost = loss.one_in_ten if isinstance(loss, Loss) else None

        forms = _forms(id, findings, steps, through, caution)
        record = _record("claim", id, title, evidence, forms)
        record |= dict(decides=decides, caution=caution)
        record["boxed"] = verdict in ledger.ERRORS and not (follows or quiet)
        record |= dict(verdict=verdict, method=_method(findings, verdict))
        record |= dict(section=section, equation=equation, says=says, right=right, changes=changes)
        record |= dict(cause=cause, follows=follows, loss=extra_cost, priced=bool(loss))
        record["impact"] = _impact(cause, extra_cost) if cause else impact
        record["perturbations"] = _perturbations(evidence) if verdict == "confirmed" else []
        notes = [str(loss or ""), note]
        if record["method"] == "numeric":
            notes.append("*This verdict rests on numbers alone.*")
        _show(record, findings, changes, notes)


def result(
    id: str,
    title: str,
    *evidence: Evidence,
    note: str = "",
    steps: Sequence[Step] = (),
    through: Sequence[str] = (),
) -> None:
    """Check a result of our own as strictly as one of the thesis. The arguments are `claim`'s."""
    with checking(f"Our result {id}"):
        with _naming(f"result {id}"):
            findings = [piece.judge() for piece in evidence]
            if not findings or any(x.verdict not in (None, "confirmed") for x in findings):
                raise ClaimError(f"it fails\n{_details(findings)}")
        findings = [_with_nothing_printed(finding) for finding in findings]
        forms = _forms(id, findings, steps, through, "")
        record = _record("result", id, title, evidence, forms) | {"verdict": "ours"}
        # `lotsched check ID` lists a result with the fields of a claim.
        record |= dict(method=_strongest_method(findings), perturbations=[], decides=False)
        record |= dict(section="", caution="", cause=None, follows=None, impact=None, loss=None)
        _show(record, findings, "", [note])


def backs(words: str, *conditions: Any, name: str = "") -> None:
    """Check a general sentence of the chapter. The build makes sure that the words stand there.

    Another page quotes the sentence by its words, or by `name` if it holds computed numbers.
    """
    with checking(f"The sentence “{words}”"):
        if not conditions:
            raise ClaimError(f"an empty list of conditions does not back the sentence {words!r}")
        for position, condition in enumerate(conditions, 1):
            holds = np.asarray(condition)
            if not (holds.size and holds.dtype in (bool, object) and holds.all()):
                raise ClaimError(f"condition {position} does not back the sentence {words!r}")
        publish("", {"kind": "sentence", "words": words, "name": name or words})


@contextmanager
def _naming(statement: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        raise ClaimError(f"{statement}: {error}") from error


def _details(findings: Sequence[Finding]) -> str:
    return "\n".join(line for finding in findings for line in finding.text)


def _verdict(findings: Sequence[Finding], expect: str) -> str:
    found = {finding.verdict for finding in findings}
    gravest = next((verdict for verdict in VERDICTS if verdict in found), None)
    if gravest != expect:
        raise ClaimError(
            f"expected {expect}, but the evidence says {gravest}\n{_details(findings)}"
        )
    return expect


def _method(findings: Sequence[Finding], verdict: str) -> str:
    if verdict != "unverifiable":
        findings = [finding for finding in findings if finding.verdict == verdict]
    return _strongest_method(findings)


def _strongest_method(findings: Sequence[Finding]) -> str:
    used = {finding.method for finding in findings}
    return next(method for method in ("symbolic", "numeric", "none") if method in used)


def _impact(cause: str, extra_cost: float | None) -> str:
    if cause == "scan":
        return "misprint"
    if extra_cost is not None and extra_cost >= DECISIVE_LOSS:
        return "decision"
    return "number"


def _perturbations(evidence: Sequence[Evidence]) -> list[tuple[str, bool]]:
    """If asked for, each way of spoiling the printed forms, and whether the check notices it."""
    if not os.environ.get(ledger.PERTURB_VARIABLE):
        return []
    return [(kind, is_caught(wrong)) for piece in evidence for kind, wrong in perturbations(piece)]


def _with_nothing_printed(finding: Finding) -> Finding:
    return replace(finding, forms=[replace(form, printed=None) for form in finding.forms])


def _forms(
    id: str,
    findings: Sequence[Finding],
    steps: Sequence[Step],
    through: Sequence[str],
    caution: str,
) -> list[Form]:
    on_the_way = [step.form for step in steps]
    for other in through:
        if other not in _stated:
            raise ClaimError(f"{id} passes through {other}, which has not been confirmed above")
        on_the_way += [replace(x, steps=()) for form in _stated[other] for x in (form, *form.steps)]
    once = {(form.name, form.derived): form for form in on_the_way}
    forms = _named_apart([form for finding in findings for form in finding.forms])
    _stated[id] = [replace(form, steps=tuple(once.values()), caution=caution) for form in forms]
    return _stated[id]


def _record(
    kind: str, id: str, title: str, evidence: Sequence[Evidence], forms: Sequence[Form]
) -> Record:
    record: Record = dict(kind=kind, id=id, title=title, formulas=list(map(_as_text, forms)))
    if os.environ.get(ledger.OBJECTS_VARIABLE):
        record["objects"] = base64.b64encode(pickled(forms)).decode()
    return record | {"lax": [fault for piece in evidence for fault in _laxities(piece)]}


def _named_apart(forms: Sequence[Form]) -> Iterator[Form]:
    """Each form once, and numbered if an earlier one has its name."""
    printed = {(form.name, form.derived) for form in forms if form.printed is not None}
    distinct = {}
    for form in forms:
        only_repeats_a_printed_one = form.printed is None and (form.name, form.derived) in printed
        if not only_repeats_a_printed_one:
            distinct[form.name, form.printed, form.derived] = form
    seen: Counter[str] = Counter()
    for form in distinct.values():
        seen[form.name] += 1
        yield replace(form, name=f"{form.name}.{seen[form.name]}") if seen[form.name] > 1 else form


def _as_text(form: Form) -> dict[str, Any]:
    """The fields of claims.json, and under "page" the same for the book."""
    if form.range is None:
        plain_range, page_range = None, None
    elif isinstance(form.range, str):
        plain_range, page_range = ledger.unmarked(form.range), form.range
    else:
        plain_range, page_range = plain_text(form.range), in_prose(form.range)
    start = f"{form.label} = " if form.label else ""
    return {
        "name": form.name,
        "printed": None if form.printed is None else plain_text(form.printed),
        "derived": plain_text(form.derived),
        "latex": form.latex,
        "range": plain_range,
        "where": {plain_text(x): plain_text(value) for x, value in form.definitions.items()},
        "differs": form.differs,
        "page": {
            "start": start,
            "printed": None if form.printed is None else start + typeset(form.printed),
            "derived": start + typeset(form.derived),
            "range": page_range,
            "where": [f"${typeset(x)} = {typeset(y)}$" for x, y in form.definitions.items()],
            "printed scope": _scope_of(form),
            "scope": _scope_of(replace(form, printed=None)),
            "caution": form.caution,
        },
    }


def _scope_of(form: Form) -> list[str]:
    """A range may name the result itself, which needs no second definition."""
    abbreviations = {x: y for x, y in form.definitions.items() if y != form.derived}
    return scope(form.range, abbreviations)


def _laxities(piece: Any) -> Iterator[str]:
    """Where evidence falls short of the book's rules. Only the build refuses it."""
    if isinstance(piece, Restricted):
        yield from (*_laxities(piece.inside), *_laxities(piece.outside))
    if isinstance(piece, Numbers) and piece.within != 1:
        yield "must compare numbers by the one rounding rule, within=1"
    if getattr(piece, "package", None) and piece.domain.spread < 99:
        yield f"must test {piece.name} on a wide domain, over two or more orders of magnitude"


def _show(record: Record, findings: Sequence[Finding], changes: str, notes: list[str]) -> None:
    """An error shows what is wrong, and anything else its first findings. The rest is folded."""
    in_view = list(range(FINDINGS_IN_VIEW))
    if record["verdict"] in ledger.ERRORS:
        faults = [i for i, finding in enumerate(findings) if finding.verdict == record["verdict"]]
        in_view = faults[:FAULTS_IN_VIEW]
    shown, folded = [], []
    for i, finding in enumerate(findings):
        if i in in_view:
            shown += finding.shown
            folded += finding.folded
        else:
            folded += finding.text
    # Two formulas in a row may share their abbreviations.
    shown = [x for i, x in enumerate(shown) if not (x.startswith("*Here*") and x in shown[i + 1 :])]
    if changes:
        shown.append(f"**When it matters.** {changes}")
    record["shown"] = "\n\n".join(filter(None, shown))
    record["folded"] = "\n\n".join(filter(None, [*folded, *notes]))
    publish(ledger.in_a_notebook(record), record)
