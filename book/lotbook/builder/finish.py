"""Repairs to the HTML that the theme writes."""

import base64
import re
from pathlib import Path

SOURCE_BUTTON = re.compile(
    r'<a href="([^"]+)" target="_blank"(?=\s+class="[^"]*btn-download-source-button)'
)


def finish_pages(html: Path) -> None:
    for page in (*html.glob("book/*.html"), *html.glob("notebooks/*.html")):
        text = page.read_text(encoding="utf-8")
        # This label would replace each fold's own for a screen reader.
        text = text.replace(' aria-label="Toggle hidden content"', "")
        page.write_text(_with_its_source(text, page.parent), encoding="utf-8", newline="\n")


def _with_its_source(text: str, folder: Path) -> str:
    """A browser will not save a linked file from disk, so the button carries the file itself."""
    button = SOURCE_BUTTON.search(text)
    if not button:
        return text
    source = folder / button[1]
    content = base64.b64encode(source.read_bytes()).decode()
    link = f'<a download="{source.name}" href="data:application/octet-stream;base64,{content}"'
    return text.replace(button[0], link)
