"""Repairs to the HTML that the theme writes."""

import base64
import json
import re
from collections.abc import Sequence
from pathlib import Path

from lotbook.claims.ledger import Record, address, heading, unmarked

SOURCE_BUTTON = re.compile(
    r'<a href="([^"]+)" target="_blank"(?=\s+class="[^"]*btn-download-source-button)'
)
# These only fill the console: Thebe, whose live cells need a server, and fonts that are preloaded
# in a way that browsers refuse from disk.
UNUSED = re.compile(
    r"<script>const THEBE_JS_URL.*?</script>|<script[^>]*sphinx-thebe[^>]*></script>"
    r'|<script type="text/x-thebe-config">.*?</script>|<link[^>]*sphinx-thebe[^>]*>'
    r'|<link rel="preload" as="font"[^>]*>',
    re.S,
)


def finish_pages(html: Path) -> None:
    for page in (*html.glob("*.html"), *html.glob("book/*.html"), *html.glob("notebooks/*.html")):
        text = UNUSED.sub("", page.read_text(encoding="utf-8"))
        # This label would replace each fold's own for a screen reader.
        text = text.replace(' aria-label="Toggle hidden content"', "")
        page.write_text(_with_its_source(text, page.parent), encoding="utf-8", newline="\n")
    for bundle in list(html.glob("_static/mathjax/*.js")):  # MathJax comes in a dozen editions
        if bundle.name != "tex-chtml.js":
            bundle.unlink()
    for download in list(html.glob("_downloads/*/*")):  # static/page.js loads these from disk
        arguments = json.dumps([download.name, base64.b64encode(download.read_bytes()).decode()])
        Path(f"{download}.js").write_text(f"saveFile(...{arguments});", encoding="utf-8")


def add_claims_to_search(html: Path, claims: Sequence[Record]) -> None:
    entries = []
    for claim in claims:
        label = f"{unmarked(heading(claim))} ({claim['id']})"
        keys = f"{label} section {claim['section']}"
        if claim["equation"]:
            keys += f" equation inequality {claim['equation']}"
        entries.append({"page": address(claim), "label": label, "keys": keys})
    data = json.dumps(entries).replace("<", r"\u003c")
    scripts = (
        f'<script src="_static/claim-search.js"></script><script>searchClaims({data})</script>'
    )
    page = html / "search.html"
    if (html / "_static" / "claim-search.js").exists():
        text = page.read_text(encoding="utf-8").replace("</body>", f"{scripts}</body>")
        page.write_text(text, encoding="utf-8", newline="\n")


def _with_its_source(text: str, folder: Path) -> str:
    """A browser will not save a linked file from disk, so the button carries the file itself."""
    button = SOURCE_BUTTON.search(text)
    if not button:
        return text
    source = folder / button[1]
    content = base64.b64encode(source.read_bytes()).decode()
    link = f'<a download="{source.name}" href="data:application/octet-stream;base64,{content}"'
    return text.replace(button[0], link)
