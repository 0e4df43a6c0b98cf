"""The ledger of claims, as the boxes, `lotsched check` and claims.json give it."""

import json
import re
import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from tabulate import tabulate

from lotbook.claims.typeset import plain_label
from lotsched import moved

# What a notebook published about one claim, figure or table, and the notebook's name.
Record = dict[str, Any]

# Gravest first.
VERDICTS = ("corrected", "conditional", "unverifiable", "confirmed")
ERRORS = VERDICTS[:2]
IMPACTS = ("decision", "number", "misprint")
CAUSES = {
    "original": "an error of the original",
    "undecided": "the original's error or the scan's",
    "scan": "a loss of the scan",
}
PERTURB_VARIABLE, OBJECTS_VARIABLE = "LOTSCHED_PERTURB", "LOTSCHED_OBJECTS"
# From the thesis's table of contents. A section may run onto the page where the next one starts.
PAGES = {
    "2.1": (6, 10),
    "2.2": (10, 11),
    "3.1": (12, 26),
    "3.2": (26, 34),
    "4.2": (37, 43),
    "4.3": (43, 56),
    "4.4": (56, 59),
    "4.5": (59, 65),
    "4.6": (65, 72),
    "4.7": (65, 72),  # the last part of 4.6 is numbered 4.7.4
    "5.1": (73, 76),
    "5.2": (76, 81),
    "6": (82, 83),
    "Appendix 1": (84, 87),
    "Appendix 2": (88, 89),
}


def anchor(record: Record) -> str:
    name = record["id"].replace(".", "-")
    return name if name.startswith(("fig-", "table-")) else f"{record['kind']}-{name}"


def address(record: Record) -> str:
    return f"notebooks/{record['notebook']}.html#{anchor(record)}"


def pages(section: str) -> tuple[int, int] | None:
    return PAGES.get(".".join(section.split(".")[:2]))


def place(record: Record) -> str:
    """Where the thesis says it."""
    section, equation = record.get("section"), record.get("equation")
    if not (section and (span := pages(section))):
        return ""
    name = section
    if section == "6":
        name = "Chapter 6"
    elif section[0].isdigit():
        name = f"Section {section}"
    if equation:
        name += f", equation {equation}"
    return f"{name}, in pp. {span[0]}–{span[1]}"


def blame(record: Record) -> str:
    if record.get("follows"):
        return f"it follows from {record['follows']}"
    return CAUSES.get(record.get("cause") or "", "")


def heading(record: Record) -> str:
    verdict = "Our result" if record["kind"] == "result" else record["verdict"].capitalize()
    return f"{verdict}: {record['title']}"


def body(record: Record) -> str:
    """A box's Markdown, which JupyterLab and the book both show with its evidence folded."""
    summary = " · ".join(filter(None, ["Evidence", place(record), blame(record)]))
    fold = [f"<details class='evidence'><summary>{summary}</summary>", record["folded"]]
    caution = record.get("caution", "")
    return _paragraphs(record["shown"], caution, *fold, _command(record), "</details>")


def quiet_line(record: Record) -> str:
    """The verdict and the id in one line, which opens to the evidence."""
    verdict, _, title = heading(record).partition(": ")
    source = "; ".join(filter(None, [place(record), blame(record)]))
    return _paragraphs(
        f"<details class='claim quiet {record['verdict']}'><summary>",
        f"**{verdict}:** {title} `{record['id']}`",
        "</summary>",
        record["shown"],
        record["folded"],
        f"{source}." if source else "",
        _command(record),
        "</details>",
        record.get("caution", ""),
    )


def in_a_notebook(record: Record) -> str:
    if record.get("boxed"):
        return f"**{heading(record)}** (`{record['id']}`)\n\n{body(record)}"
    return quiet_line(record)


def _command(record: Record) -> str:
    return f"`lotsched check {record['id']}`" if record["kind"] == "claim" else ""


def _paragraphs(*texts: str) -> str:
    return "\n\n".join(filter(None, texts))


def to_json(claims: Sequence[Record]) -> str:
    rows = [
        {key: claim[key] for key in ("id", "verdict", "method")}
        | {"page": address(claim)}
        | {key: claim[key] for key in ("title", "section", "cause", "follows", "impact", "loss")}
        | {"decides": claim["decides"], "caution": unmarked(claim["caution"])}
        | {"formulas": [{k: v for k, v in x.items() if k != "page"} for x in claim["formulas"]]}
        | ({"perturbations": len(claim["perturbations"])} if claim["perturbations"] else {})
        for claim in claims
    ]
    return json.dumps(rows, indent=2)


def to_text(claims: Sequence[Record], in_full: Sequence[str] = ()) -> str:
    """One line for each claim, then all that is known of those whose ids are `in_full`."""
    rows = [[*map(x.get, ("id", "verdict", "method")), unmarked(x["title"])] for x in claims]
    counts = Counter(claim["verdict"] for claim in claims)
    summary = ", ".join(f"{counts[x]} {x}" for x in (*VERDICTS, "ours") if counts[x])
    if trials := [caught for claim in claims for _, caught in claim["perturbations"]]:
        summary += f"; {sum(trials)} of {len(trials)} perturbed forms were rejected"
    details = ["\n".join(_details(claim)) for claim in claims if claim["id"] in in_full]
    cautions = [_wrap(unmarked(x["caution"]), f"{x['id']}: ") for x in claims if x["caution"]]
    table = tabulate(rows, tablefmt="plain", disable_numparse=True)
    return "\n\n".join([table, *details, *cautions, summary])


def _details(claim: Record) -> Iterator[str]:
    source = place(claim) or "our own result"
    yield "; ".join(filter(None, [f"{claim['id']}: {source}", blame(claim)]))
    for form in claim["formulas"]:
        remark = " (differs from print)" if form["differs"] else ""
        yield f"\n  {form['name']}{remark}"
        lines = [(key, form[key]) for key in ("printed", "derived", "range") if form[key]]
        lines += [("where", f"{name} = {value}") for name, value in form["where"].items()]
        yield from (_wrap(text, f"    {key + ':':9}") for key, text in lines)
    for paragraph in f"{claim['shown']}\n\n{claim['folded']}".split("\n\n"):
        if paragraph.startswith("|"):
            header, _, *rows = (x.strip("| ").split(" | ") for x in unmarked(paragraph).split("\n"))
            yield textwrap.indent("\n" + tabulate(rows, header, disable_numparse=True), "  ")
        elif re.match(r"\*\*(Counter|When|Extra|Missing)|In words|We test", paragraph) or (
            not claim["formulas"] and not paragraph.startswith(("$$", "*Range", "*Here"))
        ):
            yield "\n" + _wrap(unmarked(paragraph), "  ")


def _wrap(text: str, start: str) -> str:
    indent = " " * len(start)
    return textwrap.fill(
        text, 100, initial_indent=start, subsequent_indent=indent, break_long_words=False
    )


def unmarked(markdown: str) -> str:
    """Prose for a terminal."""
    text = re.sub(r"\*\*([A-Za-z][^*]*)\*\*|\[([^]]+)\]\([^)]*[#.][^)]*\)", r"\1\2", markdown)
    return re.sub(r"\$+(.+?)\$+", lambda x: plain_label(x[1]), text, flags=re.S)


__getattr__ = partial(moved.forward, __name__)
