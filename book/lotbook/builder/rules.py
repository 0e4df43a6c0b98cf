"""What the book requires of its claims, beyond what a downloaded notebook needs in order to run."""

import re
from collections.abc import Iterator, Mapping

from nbformat import NotebookNode

from lotbook.builder.execute import published, records
from lotbook.claims.ledger import CAUSES, ERRORS, Record, pages


def faults(notebooks: Mapping[str, NotebookNode]) -> Iterator[str]:
    earlier: dict[str, Record] = {}
    for claim in records(notebooks, "claim"):
        yield from (f"claim {claim['id']} {fault}" for fault in _of_claim(claim, earlier))
        earlier[claim["id"]] = claim
        root = earlier.get(claim["follows"], claim)
        if claim["impact"] == "decision" and not root["decides"]:
            yield f"claim {claim['id']} costs 1% or more, so {root['id']} must set decides=True"
    for result in records(notebooks, "result"):
        yield from (f"result {result['id']} {fault}" for fault in result["lax"])
    for x in records(notebooks, "claim", "result"):
        yield from (f"{x['kind']} {x['id']} {fault}" for fault in _bare_formulas(x))
    for name, notebook in notebooks.items():
        yield from (f"notebooks/{name}.ipynb, {fault}" for fault in _false_zeros(notebook))
        prose = " ".join(" ".join(_prose(notebook)).split())
        for record in published(notebook):
            if record["kind"] == "sentence" and " ".join(record["words"].split()) not in prose:
                yield f"notebooks/{name}.ipynb backs {record['words']!r}, but does not say it"
            if record["kind"] == "notice":
                yield f"notebooks/{name}.ipynb says: {record['words']}"


def _of_claim(claim: Record, earlier: Mapping[str, Record]) -> Iterator[str]:
    yield from claim["lax"]
    if claim["decides"] and (claim["verdict"] not in ERRORS or not claim["boxed"]):
        yield "changes a decision, so it must be an independent error with a box"
    if not pages(claim["section"]):
        yield "must name its section of the thesis"
    if claim["verdict"] not in ERRORS:
        if claim["cause"] or claim["follows"] or claim["impact"]:
            yield "is no error, so it has no cause"
    elif claim["cause"] not in CAUSES:
        yield f"must give one cause of {', '.join(CAUSES)}"
    elif claim["follows"]:
        root = earlier.get(claim["follows"], {})
        if root.get("cause") != claim["cause"] or root["follows"]:
            yield "must follow an earlier, independent error with the same cause"
    else:
        if claim["cause"] != "scan" and not claim["priced"]:
            yield "must give the loss from following it, or say why there is none"
        if not (claim["says"] and claim["right"]):
            yield "must say in words what is printed and what is right"


def _bare_formulas(record: Record) -> Iterator[str]:
    """A formula's range and abbreviations must be in view wherever the formula is."""
    for form in record["formulas"]:
        page, text = form["page"], record["shown"]
        if page["derived"] not in text:
            text += record["folded"]
        for part in filter(None, [page["range"], *page["where"]]):
            if part not in text:
                yield f"shows {form['name']} without {part}"


def _false_zeros(notebook: NotebookNode) -> Iterator[str]:
    """An open comparison ends in the comment `# 0`, and must then show nothing but zeros."""
    for number, cell in enumerate(notebook.cells, 1):
        if cell.cell_type == "code" and cell.source.rstrip().endswith("# 0"):
            results = [x for x in cell.outputs if x.output_type == "execute_result"]
            shown = results[0].data["text/plain"] if results else "nothing"
            if set(re.findall(r"[^\s,()\[\]{}]+", shown)) != {"0"}:
                yield f"cell {number} promises 0, but shows {shown}"


def _prose(notebook: NotebookNode) -> Iterator[str]:
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            yield cell.source
        for output in cell.get("outputs", []):
            yield output.get("data", {}).get("text/markdown", "")
