"""Print the single-page book with the system's Chromium."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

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


def find_chromium() -> str | None:
    names = [os.environ["CHROMIUM"]] if os.environ.get("CHROMIUM") else BROWSERS
    return next(filter(None, map(shutil.which, names)), None)


def print_pdf(single: Path, pdf: Path) -> None:
    print("Printing the PDF", file=sys.stderr)
    html = (single / "book" / "index.html").read_text(encoding="utf-8")
    # Downloads have no place on paper, and their links would point into the staging folder.
    html = re.sub(r'(· )?<a class="reference download.*?</a>', "", html, flags=re.S)
    # Every link between pages becomes one within this page.
    html = re.sub(r'href="[^":#]*#(?:[^"#]*#)?', 'href="#', html)
    # Paper cannot be unfolded, so solutions are shown. The style sheet leaves folded code out.
    html = re.sub(r"(tag_hide-cell[^>]*>\s*<details)", r"\1 open", html)
    # So is the evidence for an error or a result of ours.
    unfolded = r'(class="claim (?:corrected|conditional|ours|unverifiable)\b.*?<details)'
    html = re.sub(unfolded, r"\1 open", html, flags=re.S)
    html = html.replace("Show the solution", "Solution").replace("Hide the solution", "Solution")
    # Sphinx writes the asset paths of this page as if it stood one folder up.
    page = single / "print.html"
    page.write_text(html, encoding="utf-8")
    command = [str(find_chromium()), "--headless", *OFFLINE_FLAGS]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--no-sandbox")  # Chromium does not start as root otherwise
    command += [
        f"--user-data-dir={single / 'profile'}",
        "--virtual-time-budget=120000",
        "--no-pdf-header-footer",
        "--generate-pdf-document-outline",
        f"--print-to-pdf={pdf}",
        page.as_uri(),
    ]
    run = subprocess.run(command, capture_output=True, errors="replace")
    if run.returncode or not pdf.exists():
        raise BookError(f"Chromium could not print the book:\n{run.stderr[-1000:]}")
