"""The pages for every reader: with a screen reader, from disk, and on paper."""

import io
from pathlib import Path

from pypdf import PdfReader

ROOT = Path(__file__).parents[2]


def test_every_fold_is_announced_by_its_own_label(book, desktop):
    desktop.goto((book / "notebooks" / "2-classical.html").as_uri())
    tree = desktop.context.new_cdp_session(desktop).send("Accessibility.getFullAXTree")
    folds = [x for x in tree["nodes"] if x.get("role", {}).get("value") == "DisclosureTriangle"]
    announced = [fold["name"]["value"].removeprefix("▸").strip() for fold in folds]
    # A formula is announced as MathML, and not as the text of its glyphs.
    shown = desktop.locator("article summary:visible:not(:has(.math))").all_inner_texts()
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
