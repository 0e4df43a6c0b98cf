"""Print the single-page book with the system's Chromium."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path

from bs4 import BeautifulSoup
from pypdf import PdfReader, PdfWriter
from pypdf.generic import NameObject

from lotsched.errors import BookError

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
# macOS and Windows keep their browsers off the PATH.
INSTALLED = (
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "${PROGRAMFILES}/Google/Chrome/Application/chrome.exe",
    "${PROGRAMFILES(X86)}/Google/Chrome/Application/chrome.exe",
    "${LOCALAPPDATA}/Google/Chrome/Application/chrome.exe",
)
MOST_SECONDS = 1800  # for one printing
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
# Paper cannot be unfolded, so solutions and the evidence in an error's box are shown.
UNFOLDED = ".tag_hide-cell details:not(.quiet), .admonition.claim details"
LEFT_OUT = (
    "#jb-print-docs-body",  # the theme's contents, which have no page numbers
    "a.headerlink",
    ".tag_hide-input > details",
    "details.quiet > :not(summary)",
    "#figures-and-tables > section",  # the gallery's second copy of each figure
)
# Only these scripts draw anything. The others serve a screen, or would defer the formulas.
DRAWING = re.compile(r"window\.MathJax =|mathjax/tex-|/live\.js|liveFigure\(")
# A second, hidden copy of each formula serves screen readers, and would slow the printing.
NO_HIDDEN_MATH = "MathJax.options.menuOptions = {settings: {assistiveMml: false}};"


def find_chromium() -> str | None:
    usual = (*BROWSERS, *map(os.path.expandvars, INSTALLED))
    names = [os.environ["CHROMIUM"]] if os.environ.get("CHROMIUM") else usual
    return next(filter(None, map(shutil.which, names)), None)


def print_pdf(single: Path, pdf: Path) -> None:
    """Only printing tells on which page a chapter starts, so the contents are printed again."""
    print("Printing the PDF", file=sys.stderr)
    page, chapters = _for_paper((single / "book" / "index.html").read_text(encoding="utf-8"))

    def printed(numbers: Mapping[str, int], name: str) -> PdfReader:
        front = TITLE_PAGE + _contents(chapters, numbers)
        html = str(page).replace("<front-matter></front-matter>", front)
        # Sphinx writes the asset paths of this page as if it stood one folder up.
        (single / "print.html").write_text(html, encoding="utf-8")
        return _print(single / "print.html", single / name)

    book = printed(dict.fromkeys(chapters, 0), "book.pdf")
    numbers = _page_numbers(book, chapters)
    for element in page.select("front-matter ~ *"):
        element.extract()
    front = printed(numbers, "front.pdf")

    writer = PdfWriter(clone_from=book)
    # Only what is drawn is replaced, so that the contents keep their links.
    for sheet, numbered in zip(writer.pages, front.pages):
        if re.search(r"[^\d\s]", numbered.extract_text()):  # a blank sheet may end the contents
            for part in map(NameObject, ("/Contents", "/Resources")):
                sheet[part] = numbered.raw_get(part).clone(writer)
    writer.write(pdf)


def _for_paper(html: str) -> tuple[BeautifulSoup, dict[str, str]]:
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
    for script in page.select("script"):
        if not DRAWING.search(str(script)):
            script.extract()
    # A screen reader then finds a formula's LaTeX in the PDF's tags.
    for formula in page.select(".math"):
        formula["role"], formula["aria-label"] = "img", formula.text.strip()[2:-2].strip()
    page.select("html")[0]["data-theme"] = "light"
    page.select("head")[0].append(page.new_tag("script", string=NO_HIDDEN_MATH))
    chapters = {}
    for number, heading in enumerate(page.select("article .toctree-wrapper > section > h2"), 1):
        heading["id"], heading["class"] = f"chapter-{number}", "chapter"
        chapters[f"chapter-{number}"] = heading.decode_contents()
    page.select("article.bd-article")[0].insert(0, page.new_tag("front-matter"))
    return page, chapters


def _contents(chapters: Mapping[str, str], numbers: Mapping[str, int]) -> str:
    lines = [
        f'<a href="#{anchor}"><span>{title}</span><span>{numbers[anchor]}</span></a>'
        for anchor, title in chapters.items()
    ]
    return f'<div class="printed-contents"><h2>Contents</h2>{"".join(lines)}</div>'


def _page_numbers(book: PdfReader, chapters: Iterable[str]) -> dict[str, int]:
    places = {name.lstrip("/"): place for name, place in book.named_destinations.items()}
    numbers = {}
    for anchor in chapters:
        index = book.get_destination_page_number(places[anchor]) if anchor in places else None
        if index is None:
            raise BookError(
                "Chromium printed something other than the book. If it cannot read the output "
                "folder, as a snap may not, choose another --out or set CHROMIUM"
            )
        numbers[anchor] = index + 1
    return numbers


def _print(page: Path, pdf: Path) -> PdfReader:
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
    pdf.unlink(missing_ok=True)  # Chromium reports success even if it could not write
    try:
        run = subprocess.run(command, capture_output=True, errors="replace", timeout=MOST_SECONDS)
    except subprocess.TimeoutExpired:
        raise BookError(f"Chromium did not print the book within {MOST_SECONDS} s") from None
    if run.returncode or not pdf.exists():
        raise BookError(f"Chromium could not print the book:\n{run.stderr[-1000:]}")
    return PdfReader(pdf)
