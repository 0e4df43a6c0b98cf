"""Every page as a reader sees it, from file://, in headless Chromium."""

import re
import subprocess
import sys
from functools import cache
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.book.pages import PAGES

INSPECT = """async () => {
    await window.MathJax?.startup?.promise;
    const desktop = window.innerWidth > 1000;
    document.querySelectorAll("article details").forEach(fold => fold.open = true);
    for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame); // formulas are fitted
    const all = selector => [...document.querySelectorAll(selector)];
    const prose = document.querySelector("article").cloneNode(true);
    prose.querySelectorAll("pre, code, .sig, .math").forEach(node => node.remove());
    const edge = document.querySelector("article").getBoundingClientRect().right + 2;
    return {
        unrendered: all("article .math").filter(x => !x.querySelector("mjx-container")).length,
        failed: all("mjx-merror, [data-mjx-error], mjx-mtext[style*='red']")
            .map(x => x.textContent),
        markup: prose.textContent.match(/.{0,20}(\\$|\\\\[a-z]{2}|\\*\\*|\\{\\{).{0,20}/g) ?? [],
        images: all("article img").filter(x => !x.naturalWidth || x.alt.length < 20)
            .map(x => x.src),
        sideways: document.documentElement.scrollWidth > window.innerWidth,
        scrolls: all("article div.math")
            .filter(x => desktop && x.scrollWidth > x.clientWidth + 1).map(x => x.textContent),
        cut_off: all("article p > span.math mjx-container")
            .filter(x => !x.closest("table") && x.getBoundingClientRect().right > edge).length,
    };
}"""


@cache
def anchors(path):
    return {"", *re.findall(r'id="([^"]+)"', path.read_text("utf-8"))}


@pytest.mark.thorough
@pytest.mark.parametrize("name", PAGES)
def test_page(book, page, name):
    page.goto((book / f"{name}.html").as_uri())
    assert not {fault: found for fault, found in page.evaluate(INSPECT).items() if found}
    for link in map(urlsplit, set(page.evaluate("[...document.links].map(a => a.href)"))):
        if link.scheme == "file":
            path = Path(url2pathname(link.path))
            assert path.exists(), path
            assert not link.fragment or link.fragment in anchors(path), link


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
@pytest.mark.usefixtures("chromium")
def test_the_pdf_has_its_formulas_and_figures(tmp_path):
    command = [sys.executable, "-m", "lotsched", "book", "--pdf", "--out", tmp_path]
    pdf = subprocess.check_output(command, text=True).strip()
    sheets = PdfReader(pdf).pages
    text = " ".join(sheet.extract_text() for sheet in sheets)
    assert sheets[0].extract_text().startswith("Lot scheduling, rederived")
    contents = re.findall(r"^(.+?) (\d+)$", sheets[1].extract_text(), re.M)
    assert len(contents) == len(PAGES) - 1
    for title, number in contents:
        assert sheets[int(number) - 1].extract_text().startswith(f"{number}\n{title}")
    assert not PdfReader(pdf).get_fields()
    assert "Figure 5-5" in text and "Bibliography" in text
    # Unrendered, a formula would show as LaTeX between these delimiters.
    assert "\\[" not in text and "\\(" not in text


def test_a_link_lands_on_its_claim(book, page):
    page.goto((book / "notebooks" / "2-classical.html").as_uri() + "#claim-2-1-power-of-two")
    page.evaluate("window.MathJax.startup.promise")
    expect(page.locator("#claim-2-1-power-of-two .admonition-title")).to_be_in_viewport()
