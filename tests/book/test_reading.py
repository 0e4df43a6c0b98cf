"""What a reader meets in a browser: wide formulas, sliders, downloads, the search, the console."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.thorough
CUT_OFF = """async () => {
    document.querySelectorAll("article details").forEach(fold => fold.open = true);
    await typeset();
    for (let frame = 0; frame < 6; frame++) await new Promise(requestAnimationFrame);
    const edge = document.querySelector("article").getBoundingClientRect().right + 2;
    const formulas = [...document.querySelectorAll("article mjx-math")];
    const wide = formulas.filter(x => x.getBoundingClientRect().right > edge);
    const code = [...document.querySelectorAll("article :is(pre, code)")];
    return {
        unmarked: wide.filter(x => !x.closest(".scrolls")).map(x => x.parentElement.textContent),
        marked_in_vain: [...document.querySelectorAll("mjx-container.scrolls")]
            .filter(x => x.firstElementChild.offsetWidth < 200).map(x => x.textContent),
        small_code: code.filter(x => parseFloat(getComputedStyle(x).fontSize) < 13).length,
    };
}"""


@pytest.fixture
def phone(browser):
    page = browser.new_page(viewport={"width": 390, "height": 800}, offline=True)
    page.set_default_timeout(120_000)
    yield page
    page.close()


@pytest.mark.parametrize("name", ["3-1-idle-time", "4-3-states"])
def test_no_formula_is_cut_off_unseen_and_code_can_be_read(book, phone, name):
    phone.goto((book / "notebooks" / f"{name}.html").as_uri())
    assert not {fault: found for fault, found in phone.evaluate(CUT_OFF).items() if found}


def test_a_page_typesets_only_what_is_near_and_leaves_no_error_in_the_console(book, phone):
    errors = []
    phone.on("pageerror", lambda error: errors.append(error.message))
    phone.on("console", lambda line: line.type == "error" and errors.append(line.text))
    phone.goto((book / "notebooks" / "4-3-states.html").as_uri())
    expect(phone.locator("article mjx-math").first).to_be_attached()
    assert phone.locator("article mjx-math").count() < phone.locator("article .math").count() / 3
    assert not errors


def test_formulas_appear_on_scrolling_and_all_of_them_before_printing(book, phone):
    phone.goto((book / "notebooks" / "2-classical.html").as_uri())
    last = phone.locator("article p > .math:visible").last
    expect(last.locator("mjx-math")).to_have_count(0)
    last.scroll_into_view_if_needed()
    expect(last.locator("mjx-math")).to_have_count(1)
    waiting = phone.locator("article .math:not(:has(mjx-math))")
    assert waiting.count() > 0
    phone.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert waiting.count() == 0


def test_a_link_opens_a_quiet_claim_and_its_formulas_appear(book, phone):
    phone.goto((book / "notebooks" / "4-3-states.html").as_uri() + "#claim-4-3-state32-uniform")
    expect(phone.locator("#claim-4-3-state32-uniform mjx-math").first).to_be_in_viewport()


@pytest.mark.parametrize(
    ("query", "anchor"),
    [("(9)", "claim-3-2-inequality-9"), ("(2, 4)", "claim-4-3-state24-uniform")],
)
def test_the_search_finds_a_claim_by_its_equation_or_state(book, phone, query, anchor):
    phone.goto((book / "search.html").as_uri() + f"?q={query}")
    expect(phone.locator(f"#search-results a[href$='#{anchor}']")).to_be_visible()


def test_a_figure_is_saved_from_disk(book, phone):
    phone.goto((book / "book" / "gallery.html").as_uri())
    with phone.expect_download() as download:
        phone.locator("a.download[href$='fig-2-1.svg']").click()
    assert download.value.suggested_filename == "fig-2-1.svg" and phone.url.endswith(".html")
    assert download.value.path().read_bytes() == (book / "figures" / "fig-2-1.svg").read_bytes()


def test_no_slider_shows_what_rounding_leaves_of_zero(book, phone):
    phone.goto((book / "book" / "tour.html").as_uri())
    shown = phone.evaluate("""() => [...document.querySelectorAll(".live input")].flatMap(input =>
        Array.from({ length: 21 }, (_, k) => {
            const value = +input.min + k * (input.max - input.min) / 19;
            input.value = k < 20 ? value : input.defaultValue;
            input.dispatchEvent(new Event("input", { bubbles: true }));
            return input.closest(".live").querySelector(".numbers").textContent;
        }))""")
    assert len(shown) > 200 and not [text for text in shown if "e-1" in text or "e−1" in text]


def test_a_slider_and_its_figure_agree_after_going_back(book, phone):
    phone.goto((book / "book" / "tour.html").as_uri())
    phone.locator("#live-cycle input").first.press("End")
    phone.goto((book / "book" / "build.html").as_uri())
    phone.go_back()
    phone.wait_for_function("""() => {
        const input = document.querySelector("#live-cycle input");
        return input.value === input.max && input.previousElementSibling.textContent === input.max;
    }""")
