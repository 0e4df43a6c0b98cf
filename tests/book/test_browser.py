"""Finding one's way in the book, from file:// in headless Chromium, and in its PDF."""

import re

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.book.pages import PAGES, text_of


def test_the_sidebar_opens_and_closes(book, page):
    page.goto((book / "index.html").as_uri())
    page.wait_for_url("**/book/index.html")
    link = page.locator(".bd-sidebar-primary").get_by_role("link", name="Findings")
    button = page.locator(".bd-header-article .primary-toggle")
    if page.viewport_size["width"] > 1000:
        button.click()
    expect(link).not_to_be_in_viewport()
    button.click()
    link.click()
    page.wait_for_url("**/findings.html")


def test_search_finds_a_chapter(book, page):
    page.goto((book / "search.html").as_uri() + "?q=Dobson")
    expect(page.locator("#search-results a[href*='3-1-idle-time']").first).to_be_visible()


@pytest.mark.thorough
def test_the_pdf_has_its_formulas_and_figures(book, needs):
    needs((book / "lotsched.pdf").exists(), "the PDF, which `make test-thorough` prints")
    reader = PdfReader(book / "lotsched.pdf")
    sheets = [text_of(sheet) for sheet in reader.pages]
    text = " ".join(sheets)
    assert sheets[0].startswith("Lot scheduling, rederived")
    contents = re.findall(r"^(.+?) (\d+)$", sheets[1], re.M)
    assert len(contents) == len(PAGES) - 1
    for title, number in contents:
        assert sheets[int(number) - 1].startswith(f"{number}\n{title}")
    assert len(sheets[2].split()) > 50  # the book's front page follows the contents
    # The prose mentions the controls, but only a control would fill a line with its label.
    assert not re.search("^(Run in this page|Your formula)$", text, re.M)
    assert not reader.get_fields() and len(reader.outline) > 0
    assert "Figure 5-5" in text and "Bibliography" in text
    # A quiet claim is one line, and an error has its evidence.
    assert "2.1-cycle" in text and "Counterexample" in text
    # Unrendered, a formula would show as LaTeX between these delimiters.
    assert "\\[" not in text and "\\(" not in text


def test_a_link_lands_on_its_claim(book, page):
    page.goto((book / "notebooks" / "2-classical.html").as_uri() + "#claim-2-1-power-of-two")
    page.evaluate("window.MathJax.startup.promise")
    page.wait_for_function("document.querySelector('mjx-math')")
    expect(page.locator("#claim-2-1-power-of-two")).to_be_in_viewport()
