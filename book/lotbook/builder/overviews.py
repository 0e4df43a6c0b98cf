"""The pages that gather all chapters: findings, the ledger and the list of formulas."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from lotbook.claims.ledger import CAUSES, ERRORS, VERDICTS, Record, anchor
from lotbook.claims.page import markdown_table
from lotbook.claims.samples import percent
from lotbook.claims.statements import DECISIVE_LOSS

HEADLINES = 5
# A title says what the thesis claims, which may be wrong.
STATUS = {
    "ours": " (our result)",
    "corrected": " (the thesis's claim, corrected here)",
    "conditional": " (the thesis's claim, true only in a range)",
}


def link(text: str, record: Record) -> str:
    return f"[{text}](#{anchor(record)})"


def findings(claims: Sequence[Record]) -> dict[str, object]:
    """Counts and tables, by the names under which the prose pages ask for them."""
    errors = [claim for claim in claims if claim["verdict"] in ERRORS]
    roots = [_with_echoes(claim, errors) for claim in errors if not claim["follows"]]
    roots.sort(key=lambda root: 1 if root["loss"] is None else -root["loss"])
    by_cause = {cause: [x for x in roots if x["cause"] == cause] for cause in CAUSES}
    decisive = [x for x in by_cause["original"] if _decides(x)]
    counts = Counter(claim["verdict"] for claim in claims)
    rows = [[link(x["id"], x), x["title"], x["verdict"], x["method"]] for x in claims]
    return {
        "claims": len(claims),
        "echoes": len(errors) - len(roots),
        "decisive": len(decisive),
        "decisive loss": f"{DECISIVE_LOSS:.0%}",
        "ledger": markdown_table(["Claim", "Subject", "Verdict", "Method"], rows),
        "headlines": "\n".join(f"- {_error(claim)}" for claim in decisive[:HEADLINES]),
        **{verdict: counts[verdict] for verdict in VERDICTS},
        **{cause: len(found) for cause, found in by_cause.items()},
        **{f"{cause} errors": _errors(found) for cause, found in by_cause.items()},
    }


def _with_echoes(root: Record, errors: Sequence[Record]) -> Record:
    """An error costs the most that it or one of its echoes does."""
    echoes = [x for x in errors if x["follows"] == root["id"]]
    losses = [x["loss"] for x in (root, *echoes) if x["loss"] is not None]
    return root | {"echoes": echoes, "loss": max(losses, default=None)}


def _decides(root: Record) -> bool:
    return (root["loss"] or 0) >= DECISIVE_LOSS


def _error(claim: Record) -> str:
    return f"**{link(claim['title'], claim)}.** {' '.join(claim['changes'].split())}"


def _errors(roots: Sequence[Record]) -> str:
    lines = ["::::{list-table}", ":header-rows: 1", ":widths: 10 76 14", ""]
    lines += ["* - Section", "  - What the thesis claims, and what is right", "  - Extra cost"]
    for root in roots:
        lines += [f"* - {root['section']}", f"  - {_error(root)}"]
        if echoes := [link(x["id"], x) for x in root["echoes"]]:
            lines += ["", f"    *Echoes:* {', '.join(echoes)}"]
        cost = "–" if root["loss"] is None else percent(root["loss"])
        lines += [f"  - **{cost}**" if _decides(root) else f"  - {cost}"]
    return "\n".join([*lines, "::::"]) if roots else "There are none."


def formulas(statements: Sequence[Record], titles: dict[str, str]) -> str:
    """Every formula of the claims and of our results, under the title of its notebook."""
    blocks = []
    for notebook, found in groupby(
        (x for x in statements if x["formulas"]), lambda x: x["notebook"]
    ):
        blocks.append(f"## {titles[notebook]}")
        for record in found:
            status = STATUS.get(record["verdict"], "")
            blocks.append(f"**{link(record['title'], record)}** `{record['id']}`{status}")
            blocks += _formulas_of(record)
    return "\n\n".join(blocks)


def _formulas_of(record: Record) -> Iterator[str]:
    """Neighbours with the same range share one remark."""
    for remarks, group in groupby(record["formulas"], lambda form: _remarks(form, record)):
        for form in (forms := list(group)):
            # An inequality on its own would read as a fact, where it may be a test.
            label = "" if form["page"]["start"] else rf"\textsf{{{form['name']}:}}\quad "
            yield f"$$\n{label}{form['page']['derived']}\n$$"
        last = "*Last formula:* " if len(forms) == 1 else f"*Last {len(forms)} formulas:* "
        yield remarks and last * (forms[0] is not record["formulas"][0]) + remarks
    code = "\n".join(form["page"]["start"] + form["latex"] for form in record["formulas"])
    yield from ("<details class='evidence'><summary>LaTeX</summary>", f"```text\n{code}\n```")
    yield "</details>"


def _remarks(form: Record, record: Record) -> str:
    page = form["page"]
    unstated = record["verdict"] == "conditional" and form["printed"] and form["range"]
    remarks = [
        "**Differs from print.**" * form["differs"],
        "**Printed without its range.**" if unstated else "",
        page["range"] and f"Range: {page['range']}",
        page["where"] and f"(Here {', '.join(page['where'])}.)",
    ]
    return ("\n\n" if "$$" in (page["range"] or "") else " ").join(filter(None, remarks))
