"""The book's pages in order, and how to read them in a browser tab or in the PDF."""

import re
import unicodedata
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

TOC = (Path(__file__).parents[2] / "_toc.yml").read_text("utf-8")
PAGES = re.findall(r"(?:root|file): (\S+)", TOC)


@contextmanager
def offline_page(browser, width):
    """A page that may ask for nothing outside the book, and may raise no error."""
    page = browser.new_page(viewport={"width": width, "height": 800}, offline=True)
    page.set_default_timeout(120_000)
    faults = []
    page.on("request", lambda x: is_in_the_book(x.url) or faults.append(x.url))
    page.on("pageerror", lambda x: faults.append(x.message))
    try:
        yield page
    finally:
        page.close()
    assert not faults, faults


def is_in_the_book(url):
    link = urlsplit(url)
    if link.scheme == "file":
        return Path(url2pathname(link.path)).exists()
    return link.scheme in ("data", "blob")


def text_of(sheet):
    """Some fonts print "fi" as one character, and which font is used depends on the machine."""
    return unicodedata.normalize("NFKC", sheet.extract_text())
