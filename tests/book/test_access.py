"""The pages for every reader: with a screen reader, from disk, and on paper."""

import io
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from pypdf import PdfReader

from tests.book.pages import PAGES

ROOT = Path(__file__).parents[2]
WCAG_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
UNFOLD_AND_SETTLE = """async () => {
    await window.MathJax?.startup?.promise;
    // axe takes minutes over thousands of tokens, so keep only code that shows a new kind of them.
    const seen = new Set();
    for (const code of document.querySelectorAll("div.cell_input")) {
        const before = seen.size;
        code.querySelectorAll("span").forEach(token => seen.add(token.className));
        if (seen.size === before) code.remove();
    }
    document.querySelectorAll("article details").forEach(fold => fold.open = true);
    for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame);
    await Promise.allSettled(document.getAnimations().map(fade => fade.finished));
}"""


@pytest.fixture
def desktop(browser):
    page = browser.new_page(viewport={"width": 1280, "height": 800}, offline=True)
    page.set_default_timeout(120_000)
    yield page
    page.close()


@pytest.mark.thorough
@pytest.mark.parametrize("scheme", ["light", "dark"])
@pytest.mark.parametrize("name", PAGES)
def test_axe_finds_no_fault(book, desktop, name, scheme):
    desktop.emulate_media(color_scheme=scheme)
    desktop.goto((book / f"{name}.html").as_uri())
    assert desktop.evaluate("document.documentElement.dataset.theme") == scheme
    desktop.evaluate(UNFOLD_AND_SETTLE)
    # The glyphs of a formula are hidden from screen readers, and would only slow the search.
    context = {"exclude": [["mjx-math"], ["mjx-assistive-mml"]]}
    options = {"runOnly": WCAG_AA, "resultTypes": ["violations"], "preload": False}
    violations = Axe().run(desktop, context, options).response["violations"]
    assert not {fault["id"]: fault["nodes"][0]["html"] for fault in violations}


def test_every_fold_is_announced_by_its_own_label(book, desktop):
    desktop.goto((book / "notebooks" / "2-classical.html").as_uri())
    tree = desktop.context.new_cdp_session(desktop).send("Accessibility.getFullAXTree")
    folds = [x for x in tree["nodes"] if x.get("role", {}).get("value") == "DisclosureTriangle"]
    announced = [fold["name"]["value"].removeprefix("▸").strip() for fold in folds]
    shown = desktop.locator("article summary").all_inner_texts()
    assert len(shown) > 10 and {label.strip() for label in shown} <= set(announced)


def test_the_download_button_saves_the_notebook_from_disk(book, desktop):
    desktop.goto((book / "notebooks" / "a2-test-problems.html").as_uri())
    desktop.locator(".dropdown-download-buttons > button").hover()
    with desktop.expect_download() as download:
        desktop.locator(".btn-download-source-button").click()
    assert download.value.suggested_filename == "a2-test-problems.ipynb"
    notebook = ROOT / "notebooks" / "a2-test-problems.ipynb"
    assert download.value.path().read_bytes() == notebook.read_bytes()


def test_a_page_prints_from_the_dark_theme_as_from_the_light(book, desktop):
    drawn = {}
    for scheme in ("light", "dark"):
        desktop.emulate_media(color_scheme=scheme)
        desktop.goto((book / "book" / "index.html").as_uri())
        first_sheet = PdfReader(io.BytesIO(desktop.pdf())).pages[0]
        operations = first_sheet.get_contents().operations
        drawn[scheme] = {tuple(colour) for colour, operator in operations if operator == b"rg"}
        assert desktop.evaluate("document.documentElement.dataset.theme") == scheme
    assert drawn["dark"] == drawn["light"] != set()
