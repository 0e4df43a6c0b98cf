"""Checking a formula and rerunning a chapter in the page, in Chromium."""

import json
import re
import tomllib
from contextlib import ExitStack
from pathlib import Path

import nbformat
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from lotbook.builder.notebooks import homes
from lotbook.inpage.derivations import is_open
from lotbook.inpage.needs import lacking
from tests.inpage import reader

ROOT = Path(__file__).parents[2]
HOMES = {id: path.stem for id, path in homes(ROOT).items()}
TEXTS = reader.checker_texts()
CHAPTERS = sorted(path.stem for path in (ROOT / "notebooks").glob("[0-9a]*.ipynb"))
MARKUP = '<img src="x" onerror="document.title = 1">'
WCAG_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]


@pytest.fixture
def visit(book, browser, needs):
    """Opens a chapter. It may ask for nothing outside the book, and may raise no error."""
    needs((book / "_static" / "runtime").exists(), "a book that was built with npm")
    faults = []

    def visit(name, *, base=None, typeset=True, width=1280, **options):
        viewport = {"width": width, "height": 800}
        page = browser.new_page(viewport=viewport, offline=not base, **options)
        stack.callback(page.close)
        page.set_default_timeout(120_000)
        allowed = (f"{base or book.as_uri()}/", "data:", "blob:")
        page.requested = []
        page.on("request", lambda x: page.requested.append(x.url))
        page.on("request", lambda x: x.url.startswith(allowed) or faults.append(x.url))
        # The theme declares one constant twice, which does no harm.
        page.on("pageerror", lambda x: "THEBE_JS_URL" in x.message or faults.append(x.message))
        if not typeset:  # which leaves the LaTeX in the page, and saves time
            page.route(re.compile("/mathjax/"), lambda route: route.abort())
        page.goto(f"{allowed[0]}notebooks/{name}.html")
        if options.get("java_script_enabled", True):
            page.evaluate("InPage.settings.seconds *= 4")  # for a busy machine
        return page

    with ExitStack() as stack:
        yield visit
    assert not faults


def loaded_python(page):
    return [url for url in page.requested if "pyodide" in url or "libraries" in url]


def test_a_formula_is_checked_from_disk_and_nothing_loads_before(visit):
    page = visit("2-classical")
    assert not [url for url in page.requested if re.search("/(runtime|inpage)/", url)]
    status = reader.check(page, "2.1-cycle", "(H_1/A_1)^(-1/2)")
    assert reader.verdicts(status) == ["proved"] and loaded_python(page)
    expect(status.locator("mjx-math")).to_have_count(1)
    expect(status).to_contain_text("Range:")
    status = reader.check(page, "2.1-cycle", "C = A_1/T + H_1 T\nT^* = sqrt(2 A_1/H_1)")
    assert reader.verdicts(status) == ["proved", "refuted"]
    expect(status).to_contain_text(re.compile(r"Counterexample: .*A_1 = \d"))
    for text in (MARKUP, "C = A_1/T + H_1 T\nC = foo(<img>)"):
        assert reader.verdicts(reader.check(page, "2.1-cycle", text))[-1] == "unchecked"
        assert not status.locator("img").count()
    expect(status).to_contain_text("<img")


def test_the_runtime_is_small_and_carries_its_licences(book, visit):
    runtime = book / "_static" / "runtime"
    added = [*runtime.rglob("*"), *book.glob("derivations/*"), *book.glob("_static/inpage*/*")]
    assert sum(path.stat().st_size for path in added) < 25e6
    for name in ("pyodide", "python", "sympy", "mpmath", "lark", "markdown-it-py"):
        assert "copyright" in (runtime / "licences" / f"{name}.txt").read_text("utf-8").lower()


@pytest.mark.thorough
def test_there_are_no_controls_without_javascript_or_on_paper(visit):
    assert not visit("2-classical", java_script_enabled=False).locator(".inpage").count()
    page = visit("2-classical", typeset=False)
    page.locator("article details").evaluate_all("all => all.forEach(fold => fold.open = true)")
    assert page.locator(".inpage:visible").count() > 5
    page.emulate_media(media="print")
    assert not page.locator(".inpage:visible").count()


@pytest.mark.thorough
def test_the_derivations_are_saved_from_disk(book, visit):
    page = visit("2-classical", typeset=False)
    with page.expect_download() as download:
        page.locator(".derivation a").click()
    built = book / "derivations" / download.value.suggested_filename
    assert download.value.path().read_bytes() == built.read_bytes() and not loaded_python(page)


@pytest.mark.thorough
@pytest.mark.parametrize("name", sorted({HOMES[id] for id, _, _ in TEXTS}))
def test_every_text_gets_the_commands_verdict(book, visit, name):
    page = visit(name, typeset=False)
    claims = json.loads((book / "claims.json").read_text("utf-8"))
    for claim in (x for x in claims if HOMES[x["id"]] == name):
        field = page.locator(f"#{claim['page'].partition('#')[2]} details textarea")
        assert field.count() == bool(claim["formulas"]), claim["id"]
    wrong = []
    for id, right, text in (row for row in TEXTS if HOMES[row[0]] == name):
        found = set(reader.verdicts(reader.check(page, id, text)))
        verdict = next((x for x in ("strictness", "undecided", "refuted") if x in found), "refused")
        if right != (" and ".join(sorted(found)) if "proved" in found else verdict):
            wrong.append((id, text, right, found))
    assert not wrong


@pytest.mark.thorough
def test_a_text_that_runs_too_long_is_stopped_and_the_next_one_works(visit):
    page = visit("2-classical", typeset=False)
    page.evaluate("InPage.settings.seconds = 3")
    endless = "sqrt(A_1/H_1) + 1e-99/(1 + A_1 + A_2 + A_3 + H_1 + H_2 + s_1)^90"
    status = reader.check(page, "2.1-cycle", endless)
    assert reader.verdicts(status) == ["undecided"] and "was stopped" in status.inner_text()
    page.evaluate("InPage.settings.seconds = 60")
    assert reader.verdicts(reader.check(page, "2.1-cycle", "sqrt(A_1/H_1)")) == ["proved"]


@pytest.mark.thorough
@pytest.mark.parametrize("name", CHAPTERS)
def test_the_open_cells_show_what_they_show_in_the_book(book, visit, name):
    notebook = nbformat.read(book / "_sources" / "notebooks" / f"{name}.ipynb", 4)
    sources = [cell.source for cell in notebook.cells if is_open(cell)]
    page = visit(name, typeset=False)
    page.locator(".copybtn").evaluate_all("all => all.forEach(button => button.remove())")
    reader.open_the_cells(page)
    assert (reader.run(page), page.locator("pre.error").all_inner_texts()) == ("Done.", [])
    parts = [".cell_input pre", ".editor .help", ".cell_output:not(.rerun)", ".cell_output.rerun"]
    read = (
        "(all, parts) => all.map(cell => parts.map(x => cell.querySelector(x)?.textContent ?? ''))"
    )
    shown = reader.cells(page).evaluate_all(read, parts)
    assert [code.strip() for code, *_ in shown] == [source.strip() for source in sources]
    for library, (code, note, old, new) in zip(lacking(sources), shown):
        if library:
            assert f"needs {library}" in note and not new, code
        else:
            assert _bare(new) == _bare(old), code
    assert not page.locator(".outdated, mjx-container").count()


def _bare(text):
    """Sphinx curls quotes, and puts a formula of several lines into an environment."""
    text = re.sub(r"\s|\\(begin|end)\{split\}", "", text)
    return text.translate(str.maketrans("‘’“”", "''\"\""))


@pytest.mark.thorough
def test_a_setup_cost_gives_the_new_cycle_and_the_edit_is_kept(visit):
    change = tomllib.loads((ROOT / "tests/notebooks/changes/3-1-idle-time.toml").read_text("utf-8"))
    page = visit("3-1-idle-time")
    reader.open_the_cells(page)
    edited = reader.cell_with(page, re.escape(change["old"]))
    result = reader.cell_with(page, r'show\(\s*r?"T\^\*"')
    claim = page.locator(".cell_output:has(#claim-3-1-two-cycle)")
    assert reader.run(page, result) == "Done." and not page.locator(".outdated").count()

    model = edited.locator("textarea").input_value().replace(change["old"], change["new"])
    edited.locator("textarea").fill(model)
    for output in (claim, result.locator(".rerun"), page.locator(".cell_output:has(figure)").last):
        expect(output).to_contain_text("belongs to the book's model")
    step = result.locator("textarea").input_value()
    result.locator("textarea").fill(f"{step}\nprint('as expected:', {change['then']})")
    assert reader.run(page, result) == "Done."
    expect(result.locator(".rerun")).to_contain_text("as expected: True")
    expect(result.locator(".rerun mjx-assistive-mml").first).to_contain_text("K")
    assert not result.locator(".outdated:visible").count()
    expect(claim).to_contain_text("belongs to the book's model")
    edited.locator("textarea").fill(f"{model}\n# and more")
    expect(result.locator(".rerun")).to_contain_text("before your last edit")

    page.requested.clear()
    page.reload()
    expect(edited.locator("textarea")).to_have_value(f"{model}\n# and more")
    expect(claim).to_contain_text("belongs to the book's model")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download", exact=True).click()
    notebook = nbformat.read(download.value.path(), 4)
    nbformat.validate(notebook)
    assert f"{model}\n# and more" in [x.source for x in notebook.cells if x.cell_type == "code"]
    assert not loaded_python(page) and not page.locator(".rerun:visible").count()

    page.get_by_role("button", name="Reset").click()
    expect(page.locator(".outdated")).to_have_count(0)
    assert change["new"] not in edited.locator("textarea").input_value()
    assert page.evaluate("InPage.storedEdits()") == []


@pytest.mark.thorough
def test_on_a_server_an_endless_cell_is_stopped_and_an_error_stays_text(book, visit):
    with reader.served(book) as address:
        page = visit("2-classical", base=address, typeset=False)
        reader.open_the_cells(page)
        first, second = reader.cells(page).all()[:2]
        second.locator("textarea").fill("while True: pass")
        second.locator("textarea").press("Shift+Enter")
        expect(second).to_contain_text("Running", timeout=reader.PATIENCE)
        page.get_by_role("button", name="Stop").click()
        assert reader.ended(page) == "Stopped."
        second.locator("textarea").fill(f"print({MARKUP!r})\nraise ValueError(sp.pi, {MARKUP!r})")
        assert reader.run(page, second) == "Done, with an error in cell 2."
        expect(second.locator("pre.error")).to_contain_text(f"Line 2: ValueError: (pi, '{MARKUP}')")
        assert not second.locator(".rerun img").count() and not first.locator(".error").count()
        assert not second.locator(".cell_output:not(.rerun):visible").count()


@pytest.mark.thorough
def test_the_controls_work_by_keyboard_on_a_phone_in_both_themes(visit):
    page = visit("2-classical", width=390)
    box, press = page.locator("#claim-2-1-cycle"), page.keyboard.press
    box.locator("summary").press("Enter")
    box.get_by_label("Your formula").focus()
    page.keyboard.type(
        "C = A_1/T + H_1 T\nT^* = A_1 + A_2 + A_3 + H_1 + H_2 + H_3 + s_1 + s_2 + s_3"
    )
    press("Tab")
    assert reader.verdicts(reader.submitted(box, lambda: press("Enter"))) == ["proved", "refuted"]
    page.get_by_role("button", name="Run in this page").press("Enter")
    cell = reader.cells(page).nth(1)
    cell.locator("textarea").fill("show(sp.expand((1 + sp.Symbol('x'))**12))\n1 / 0")
    press("Tab")
    press("Enter")
    assert reader.ended(page) == "Done, with an error in cell 2."
    expect(cell.locator(".rerun mjx-math")).to_have_count(1)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    context = {
        "include": [[".inpage"], [".rerun"], [".outdated-note"]],
        "exclude": [["mjx-math"], ["mjx-assistive-mml"]],
    }
    for scheme in ("light", "dark"):
        page.emulate_media(color_scheme=scheme)
        expect(page.locator("html")).to_have_attribute("data-theme", scheme)
        page.evaluate("Promise.allSettled(document.getAnimations().map(fade => fade.finished))")
        options = {"runOnly": WCAG_AA, "resultTypes": ["violations"], "preload": False}
        violations = Axe().run(page, context, options).response["violations"]
        assert not {fault["id"]: fault["nodes"][0]["html"] for fault in violations}
