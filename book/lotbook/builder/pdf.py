"""Print the single-page book with the system's Chromium."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

from bs4 import BeautifulSoup
from pypdf import PdfReader

from lotsched.errors import BookError

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
OFFLINE_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]
TITLE_PAGE = """<div class="title-page">
<p class="book-title">Lot scheduling, rederived</p>
<p>A checked replication of Robert Sheldon,<br>
<em>The Lot Scheduling Problem in the Hierarchy of Decision Models</em>,<br>
Technical Report 697, Cornell University, 1986</p>
<p>The lotsched contributors</p>
</div>"""
# Paper cannot be unfolded, so solutions and the evidence for errors are shown.
UNFOLDED = ".tag_hide-cell details, .claim:not(.confirmed) details"
LEFT_OUT = (
    "#jb-print-docs-body",  # the theme's contents, which have no page numbers
    "a.headerlink",
    "script[src*='page.js']",
    "script[src*='anchor.js']",
    ".tag_hide-input > details",
    ".claim.confirmed details > :not(summary)",
    "#figures-and-tables > section",  # the gallery's second copy of each figure
)
# A second, hidden copy of each formula serves screen readers, and would slow the printing.
NO_HIDDEN_MATH = "MathJax.options.menuOptions = {settings: {assistiveMml: false}};"


def find_chromium() -> str | None:
    names = [os.environ["CHROMIUM"]] if os.environ.get("CHROMIUM") else BROWSERS
    return next(filter(None, map(shutil.which, names)), None)


def print_pdf(single: Path, pdf: Path) -> None:
    """Twice, because only the first printing tells on which page a chapter starts."""
    print("Printing the PDF", file=sys.stderr)
    html, chapters = _for_paper((single / "book" / "index.html").read_text(encoding="utf-8"))

    def print_with(numbers: Mapping[str, int]) -> None:
        # Sphinx writes the asset paths of this page as if it stood one folder up.
        page = single / "print.html"
        front = TITLE_PAGE + _contents(chapters, numbers)
        page.write_text(html.replace("<front-matter></front-matter>", front), encoding="utf-8")
        _print(page, pdf)

    print_with(dict.fromkeys(chapters, 0))
    print_with(_page_numbers(pdf))


def _for_paper(html: str) -> tuple[str, dict[str, str]]:
    """The page without what only a screen can do, and its chapters' titles by their anchors."""
    # Downloads have no place on paper, and their links would point into the staging folder.
    html = re.sub(r'(· )?<a class="reference download.*?</a>', "", html, flags=re.S)
    # Every link between pages becomes one within this page.
    html = re.sub(r'href="[^":#]*#(?:[^"#]*#)?', 'href="#', html)
    page = BeautifulSoup(html, "html.parser")
    for fold in page.select(UNFOLDED):
        fold["open"] = ""
    for screen_only in page.select(", ".join(LEFT_OUT)):
        screen_only.extract()
    page.select("head")[0].append(page.new_tag("script", string=NO_HIDDEN_MATH))
    chapters = {}
    for number, heading in enumerate(page.select("article .toctree-wrapper > section > h2"), 1):
        heading["id"], heading["class"] = f"chapter-{number}", "chapter"
        chapters[f"chapter-{number}"] = heading.decode_contents()
    page.select("article.bd-article")[0].insert(0, page.new_tag("front-matter"))
    return str(page), chapters


def _contents(chapters: Mapping[str, str], numbers: Mapping[str, int]) -> str:
    lines = [
        f'<a href="#{anchor}"><span>{title}</span><span>{numbers[anchor]}</span></a>'
        for anchor, title in chapters.items()
    ]
    return f'<div class="printed-contents"><h2>Contents</h2>{"".join(lines)}</div>'


def _page_numbers(pdf: Path) -> dict[str, int]:
    reader = PdfReader(pdf)
    numbers = {}
    for name, destination in reader.named_destinations.items():
        index = reader.get_destination_page_number(destination)
        if index is not None:
            numbers[name.lstrip("/")] = index + 1
    return numbers


def _print(page: Path, pdf: Path) -> None:
    command = [str(find_chromium()), "--headless", *OFFLINE_FLAGS]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--no-sandbox")  # Chromium does not start as root otherwise
    command += [
        f"--user-data-dir={page.parent / 'profile'}",
        "--virtual-time-budget=120000",
        "--no-pdf-header-footer",
        "--generate-pdf-document-outline",
        f"--print-to-pdf={pdf}",
        page.as_uri(),
    ]
    run = subprocess.run(command, capture_output=True, errors="replace")
    if run.returncode or not pdf.exists():
        raise BookError(f"Chromium could not print the book:\n{run.stderr[-1000:]}")
