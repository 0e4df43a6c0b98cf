"""The pages that gather all chapters: the findings, the ledger and the sheet of formulas."""

from collections import Counter
from collections.abc import Mapping, Sequence

from lotbook.claims.ledger import CAUSES, ERRORS, VERDICTS, Record, anchor
from lotbook.claims.page import markdown_table


def link(text: str, record: Record) -> str:
    return f"[{text}](#{anchor(record)})"


def findings(claims: Sequence[Record]) -> dict[str, object]:
    """Counts and lists, by the names under which the prose pages ask for them."""
    errors = [claim for claim in claims if claim["verdict"] in ERRORS]
    roots = sorted((claim for claim in errors if not claim["follows"]), key=_place_in_thesis)
    counts = Counter(claim["verdict"] for claim in claims)
    rows = [[link(x["id"], x), _subject(x), x["verdict"], x["method"]] for x in claims]
    text: dict[str, object] = {
        "claims": len(claims),
        "echoes": len(errors) - len(roots),
        "ledger": markdown_table(["Claim", "Subject", "Verdict", "Method"], rows),
    }
    text |= {verdict: counts[verdict] for verdict in VERDICTS}
    deciding = [root for root in roots if root["decides"]]
    text["decisions"], text["slips"] = len(deciding), len(roots) - len(deciding)
    text["decision errors"] = _entries(deciding, errors)
    for cause in CAUSES:
        own = [root for root in roots if root["cause"] == cause]
        text[cause] = len(own)
        text[f"{cause} decisions"] = sum(root["decides"] for root in own)
        text[f"{cause} slips"] = _entries([x for x in own if not x["decides"]], errors)
    return text


def _subject(claim: Record) -> str:
    return f"{claim['title']}. {claim['caution']}" if claim["caution"] else claim["title"]


def _entries(roots: Sequence[Record], errors: Sequence[Record]) -> str:
    return "\n\n".join(_entry(root, errors) for root in roots) or "There are none."


def _place_in_thesis(claim: Record) -> tuple[bool, str]:
    return claim["section"].startswith("Appendix"), claim["section"]


def _entry(root: Record, errors: Sequence[Record]) -> str:
    parts = {"Printed": root["says"], "Right": root["right"], "When it matters": root["changes"]}
    echoes = [link(claim["id"], claim) for claim in errors if claim["follows"] == root["id"]]
    if echoes:
        parts["Echoes"] = ", ".join(echoes)
    if root["decides"]:  # the others are listed under their causes
        parts["Cause"] = f"This is {CAUSES[root['cause']]}."
    lines = [f"- *{name}:* {' '.join(words.split())}" for name, words in parts.items()]
    section = "Chapter 6" if root["section"] == "6" else root["section"]
    title = f"**{section} · {link(root['title'], root)}**"
    return "\n".join([":::{div} finding", title, "", *lines, ":::"])


def quotations(record: Record, by_hand: Mapping[str, Record]) -> dict[str, str]:
    """The ways in which a page can quote the formulas of a claim or result.

    `by_hand` holds the forms that its chapter sets by hand, under SymPy's LaTeX for each.
    """
    text = {}
    for form in record["formulas"]:
        page, name = form["page"], f"{record['id']} {form['name']}"
        derived = page["derived"], page["scope"]
        if written := by_hand.get(page["derived"].removeprefix(page["start"])):
            derived = page["start"] + written["written"], [*page["scope"], *written["where"]]
        # Where the author's own form is right, and we have set none by hand, the sheet has his.
        his = form["printed"] and not (form["differs"] or written)
        latex, scope = (page["printed"], page["printed scope"]) if his else derived
        text[f"printed {name}"], text[f"derived {name}"] = page["printed"], derived[0]
        text[f"scope {name}"] = _once_each(*derived[1], page["caution"])
        text[f"formula {name}"] = _with_latex_to_copy(latex, _once_each(*scope, page["caution"]))
    return text


def _once_each(*paragraphs: str) -> str:
    return "\n\n".join(dict.fromkeys(filter(None, paragraphs)))


def formulas(statements: Sequence[Record], titles: dict[str, str]) -> str:
    """Every formula under its notebook's title. The book no longer asks, but this was released."""
    blocks = []
    for notebook, title in titles.items():
        found = [x for x in statements if x["notebook"] == notebook and x["formulas"]]
        blocks += [f"## {title}"] if found else []
        for record in found:
            blocks.append(f"**{link(record['title'], record)}**")
            blocks += [x for key, x in quotations(record, {}).items() if key.startswith("formula")]
    return "\n\n".join(blocks)


def _with_latex_to_copy(latex: str, notes: str) -> str:
    fold = ["<details class='evidence'><summary>LaTeX</summary>", f"```text\n{latex}\n```"]
    return "\n\n".join([f"$$\n{latex}\n$$", notes, *fold, "</details>"])
