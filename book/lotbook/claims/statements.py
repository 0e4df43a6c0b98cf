"""State a result once: the statement is the check, the box on the page and the ledger's row."""

import base64
import io
import os
import pickle
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import sympy as sp

from lotbook.claims import ledger
from lotbook.claims.domain import ClaimError
from lotbook.claims.evidence import Evidence, Numbers, Restricted
from lotbook.claims.finding import Finding, Form, in_prose
from lotbook.claims.ledger import IMPACTS, VERDICTS, Record
from lotbook.claims.page import publish
from lotbook.claims.perturb import is_caught, perturbations
from lotbook.claims.samples import Loss
from lotbook.claims.typeset import plain_text, typeset

DECISIVE_LOSS = 0.01
BRIEF = 520  # characters of LaTeX and text that fill two lines of a box, roughly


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
) -> None:
    """Judge a claim of the thesis on its evidence, and show the result as a box.

    Args:
        id: the claim's identifier, which starts with its section. Write it as a literal.
        title: what is claimed, in a few words.
        evidence: the gravest of their findings is the verdict.
        expect: the verdict that the notebook's text assumes. Any other is an error.
        note: more text for the box's fold.
        impact: a label in place of `cause` and `loss`. The book itself may not use it.
        changes: for an error, one sentence on what it changes, readable on its own.
        section: where the thesis says it, such as "3.1.4" or "Appendix 2".
        equation: its number there, such as "(9)".
        cause: whose error it is: "original", "scan" or "undecided".
        follows: the earlier claim whose error this one only inherits.
        loss: the cost of following the printed rule, or a sentence on why none can be followed.
    """
    try:
        findings = [piece.judge() for piece in evidence]
        verdict = next((v for v in VERDICTS if any(f.verdict == v for f in findings)), None)
        if verdict != expect:
            details = "\n".join(line for finding in findings for line in finding.text)
            raise ClaimError(f"expected {expect}, but the evidence says {verdict}\n{details}")
        if verdict in ledger.ERRORS and not (changes and (cause or impact in IMPACTS)):
            raise ClaimError("say what it changes, and give its cause")
        extra_cost = loss.one_in_ten if isinstance(loss, Loss) else None
    except Exception as error:
        raise ClaimError(f"claim {id}: {error}") from error

    record = _record("claim", id, title, evidence, findings)
    deciding = [finding for finding in findings if finding.verdict == verdict]
    methods = {x.method for x in (findings if verdict == "unverifiable" else deciding)}
    record["method"] = next(m for m in ("symbolic", "numeric", "none") if m in methods)
    if cause:
        decisive = (extra_cost or 0) >= DECISIVE_LOSS
        impact = "misprint" if cause == "scan" else "decision" if decisive else "number"
    record |= dict(verdict=verdict, section=section, equation=equation, changes=changes)
    record |= dict(cause=cause, follows=follows, impact=impact, loss=extra_cost, priced=bool(loss))
    record["perturbations"] = [
        (kind, is_caught(wrong))
        for piece in evidence
        if verdict == "confirmed" and os.environ.get(ledger.PERTURB_VARIABLE)
        for kind, wrong in perturbations(piece)
    ]
    numeric = "*This verdict rests on numbers alone.*" * (record["method"] == "numeric")
    _show(record, findings, changes, [str(loss or ""), note, numeric])


def result(id: str, title: str, *evidence: Evidence, note: str = "") -> None:
    """Check a result of our own as strictly as one of the thesis, and show it as a box."""
    try:
        findings = [piece.judge() for piece in evidence]
        if not findings or any(x.verdict not in (None, "confirmed") for x in findings):
            raise ClaimError("\n".join(["it fails", *(line for x in findings for line in x.text)]))
    except Exception as error:
        raise ClaimError(f"result {id}: {error}") from error
    findings = [replace(x, forms=[replace(y, printed=None) for y in x.forms]) for x in findings]
    record = _record("result", id, title, evidence, findings) | {"verdict": "ours"}
    _show(record, findings, "", [note])


def backs(words: str, *conditions: Any) -> None:
    """Check a general sentence of the chapter. The build makes sure that the words stand there."""
    for position, holds in enumerate(map(np.asarray, conditions or [[]]), 1):
        if not (holds.size and holds.dtype in (bool, object) and holds.all()):
            raise ClaimError(f"condition {position} does not back the sentence {words!r}")
    publish("", {"kind": "sentence", "words": words})


def _record(
    kind: str, id: str, title: str, evidence: Sequence[Evidence], findings: Sequence[Finding]
) -> Record:
    forms = list(_named_apart([form for finding in findings for form in finding.forms]))
    record: Record = dict(kind=kind, id=id, title=title, formulas=list(map(_as_text, forms)))
    if os.environ.get(ledger.OBJECTS_VARIABLE):
        record["objects"] = _packed(forms)
    return record | {"lax": [fault for piece in evidence for fault in _laxities(piece)]}


def _packed(forms: Sequence[Form]) -> str:
    """For the process that asked. An inequality that always holds must not arrive as True."""

    class Packer(pickle.Pickler):
        def reducer_override(self, x: Any) -> Any:
            keep = isinstance(x, sp.Rel)
            return (partial(x.func, evaluate=False), x.args) if keep else NotImplemented

    Packer(file := io.BytesIO()).dump(forms)
    return base64.b64encode(file.getvalue()).decode()


def _named_apart(forms: Sequence[Form]) -> Iterator[Form]:
    seen: Counter[str] = Counter()
    printed = {(x.name, x.derived): x.printed for x in forms if x.printed is not None}
    news = (x for x in forms if x.printed is not None or (x.name, x.derived) not in printed)
    for form in {(x.name, x.printed, x.derived): x for x in news}.values():
        seen[form.name] += 1
        yield replace(form, name=f"{form.name}.{seen[form.name]}") if seen[form.name] > 1 else form


def _as_text(form: Form) -> dict[str, Any]:
    limits, in_words = form.range, isinstance(form.range, str)
    return {
        "name": form.name,
        "printed": None if form.printed is None else plain_text(form.printed),
        "derived": plain_text(form.derived),
        "latex": form.latex,
        "range": ledger.unmarked(limits)
        if in_words
        else None
        if limits is None
        else plain_text(limits),
        "where": {plain_text(x): plain_text(value) for x, value in form.definitions.items()},
        "differs": form.differs,
        "page": {
            "start": (start := form.label and f"{form.label} = "),
            "printed": None if form.printed is None else start + typeset(form.printed),
            "derived": start + typeset(form.derived),
            "range": limits if limits is None or in_words else in_prose(limits),
            "where": [f"${typeset(x)} = {typeset(y)}$" for x, y in form.definitions.items()],
        },
    }


def _laxities(piece: Any) -> Iterator[str]:
    """Where evidence falls short of the book's rules. Only the build refuses it."""
    if isinstance(piece, Restricted):
        yield from (*_laxities(piece.inside), *_laxities(piece.outside))
    if isinstance(piece, Numbers) and piece.within != 1:
        yield "must compare numbers by the one rounding rule, within=1"
    if getattr(piece, "package", None) and piece.domain.spread < 99:
        yield f"must test {piece.name} on a wide domain, over two or more orders of magnitude"


def _show(record: Record, findings: Sequence[Finding], changes: str, notes: list[str]) -> None:
    """An error shows what is wrong. Anything else shows as many formulas as fit two lines."""
    if record["verdict"] in ledger.ERRORS:
        open_ones = [x for x in findings if x.verdict == record["verdict"]][:2]
        shown = [line for finding in open_ones for line in finding.shown]
    else:
        lengths = np.cumsum([len(finding.shown[0]) for finding in findings])
        open_ones = list(findings[: max(1, int(np.sum(lengths <= BRIEF)))])
        shown = [" &emsp;".join(finding.shown[0] for finding in open_ones)]
    shown.append(changes and f"**What it changes.** {changes}")
    folded = [
        line for x in findings for line in (x.folded if any(x is y for y in open_ones) else x.text)
    ]
    record["shown"] = "\n\n".join(filter(None, shown))
    record["folded"] = "\n\n".join(filter(None, [*folded, *notes]))
    heading = f"**{ledger.heading(record)}** (`{record['id']}`)"
    publish(f"{heading}\n\n{ledger.body(record)}", record)
