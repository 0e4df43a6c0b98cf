"""The pages that gather all chapters: the findings, the ledger and the sheet of formulas."""

from collections import Counter
from collections.abc import Sequence

from lotbook.claims.ledger import CAUSES, ERRORS, VERDICTS, Record, anchor
from lotbook.claims.page import markdown_table


def link(text: str, record: Record) -> str:
    return f"[{text}](#{anchor(record)})"


def findings(claims: Sequence[Record]) -> dict[str, object]:
    """Counts and lists, by the names under which the prose pages ask for them."""
    errors = [claim for claim in claims if claim["verdict"] in ERRORS]
    roots = sorted((claim for claim in errors if not claim["follows"]), key=_place_in_thesis)
    counts = Counter(claim["verdict"] for claim in claims)
    rows = [[link(x["id"], x), x["title"], x["verdict"], x["method"]] for x in claims]
    text: dict[str, object] = {
        "claims": len(claims),
        "echoes": len(errors) - len(roots),
        "ledger": markdown_table(["Claim", "Subject", "Verdict", "Method"], rows),
    }
    text |= {verdict: counts[verdict] for verdict in VERDICTS}
    for cause in CAUSES:
        entries = [_entry(root, errors) for root in roots if root["cause"] == cause]
        text[cause] = len(entries)
        text[f"{cause} errors"] = "\n\n".join(entries) or "There are none."
    return text


def _place_in_thesis(claim: Record) -> tuple[bool, str]:
    return claim["section"].startswith("Appendix"), claim["section"]


def _entry(root: Record, errors: Sequence[Record]) -> str:
    parts = {"Printed": root["says"], "Right": root["right"], "When it matters": root["changes"]}
    echoes = [link(claim["id"], claim) for claim in errors if claim["follows"] == root["id"]]
    if echoes:
        parts["Echoes"] = ", ".join(echoes)
    lines = [f"- *{name}:* {' '.join(words.split())}" for name, words in parts.items()]
    section = "Chapter 6" if root["section"] == "6" else root["section"]
    title = f"**{section} · {link(root['title'], root)}**"
    return "\n".join([":::{div} finding", title, "", *lines, ":::"])


def sheet_formula(form: Record) -> str:
    """A formula with its LaTeX to copy. Where the author's own form is right, it is his."""
    confirmed = form["printed"] is not None and not form["differs"]
    latex = form["page"]["printed" if confirmed else "derived"]
    fold = (
        f"<details class='evidence'><summary>LaTeX</summary>\n\n```text\n{latex}\n```\n\n</details>"
    )
    return f"$$\n{latex}\n$$\n\n{fold}"


def formulas(statements: Sequence[Record], titles: dict[str, str]) -> str:
    """Every formula of these claims and results, under the title of its notebook."""
    blocks = []
    for notebook, title in titles.items():
        found = [x for x in statements if x["notebook"] == notebook and x["formulas"]]
        if found:
            blocks.append(f"## {title}")
        for record in found:
            blocks.append(f"**{link(record['title'], record)}**")
            blocks += map(sheet_formula, record["formulas"])
    return "\n\n".join(blocks)
