"""Every page, opened once from disk: wide and narrow, and under axe-core in both themes."""

import re
from functools import cache
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pytest
from axe_playwright_python.sync_playwright import Axe

from tests.book.pages import PAGES, offline_page

WCAG_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
COLOUR_RULES = ["color-contrast", "link-in-text-block"]  # a theme changes nothing but colours
SETTLE = """async () => {
    for (const _ of [1, 2, 3, 4]) await new Promise(requestAnimationFrame); // formulas are fitted
    await Promise.allSettled(document.getAnimations().map(fade => fade.finished));
}"""
UNFOLD = """async () => {
    document.querySelectorAll("article details").forEach(fold => fold.open = true);
    await window.typeset();
}"""
INSPECT = """() => {
    const desktop = window.innerWidth > 1000;
    const all = selector => [...document.querySelectorAll(selector)];
    const prose = document.querySelector("article").cloneNode(true);
    const code = "pre, code, textarea, .sig, .math, .field-list strong"; // the last names arguments
    prose.querySelectorAll(code).forEach(node => node.remove());
    const edge = document.querySelector("article").getBoundingClientRect().right + 2;
    const wide = all("article div.math").filter(x => x.scrollWidth > x.clientWidth + 1);
    return {
        unrendered: all("article .math").filter(x => !x.querySelector("mjx-math")).length,
        failed: all("mjx-merror, [data-mjx-error], mjx-mtext[style*='red']")
            .map(x => x.textContent),
        markup: prose.textContent.match(/.{0,20}(\\$|\\\\[a-z]{2}|\\*\\*|\\{\\{).{0,20}/g) ?? [],
        images: all("article img").filter(x => !x.naturalWidth || x.alt.length < 20)
            .map(x => x.src),
        sideways: document.documentElement.scrollWidth > window.innerWidth,
        // On a phone a formula may scroll, if it says so.
        scrolls: wide.filter(x => desktop || !x.matches(".scrolls")).map(x => x.textContent),
        cut_off: all("article p > span.math mjx-container")
            .filter(x => !x.closest("table") && x.getBoundingClientRect().right > edge)
            .map(x => x.textContent),
    };
}"""
# axe spends minutes on thousands of tokens and glyphs. Code that shows no new kind of token is
# emptied, and so is each formula, which takes the colour of its text. The result undoes that.
THIN_OUT = """() => {
    const seen = new Set();
    const repeats = [...document.querySelectorAll("div.cell_input pre")].filter(code => {
        const before = seen.size;
        code.querySelectorAll("span").forEach(token => seen.add(token.className));
        return seen.size === before;
    });
    const parts = [...repeats, ...document.querySelectorAll("mjx-math, mjx-assistive-mml")];
    const kept = parts.map(x => [x, [...x.childNodes], x.style.cssText, x.offsetWidth]);
    for (const [part, , , width] of kept) {
        if (part.localName === "mjx-math") part.style.width = `${width}px`;
        part.replaceChildren(part.localName === "mjx-assistive-mml" ? "formula" : "");
    }
    return () => kept.forEach(([part, children, style]) => {
        part.style.cssText = style;
        part.replaceChildren(...children);
    });
}"""


@cache
def anchors(path):
    return {"", *re.findall(r'id="([^"]+)"', path.read_text("utf-8"))}


def dead_links(page):
    for link in map(urlsplit, set(page.evaluate("[...document.links].map(a => a.href)"))):
        if link.scheme == "file":
            path = Path(url2pathname(link.path))
            if not path.exists() or link.fragment and link.fragment not in anchors(path):
                yield link.geturl()


def layout_faults(page, width):
    page.set_viewport_size({"width": width, "height": 800})
    page.evaluate(SETTLE)
    return {fault: found for fault, found in page.evaluate(INSPECT).items() if found}


def axe_faults(page, scheme, rules):
    page.emulate_media(color_scheme=scheme)
    page.wait_for_function("x => document.documentElement.dataset.theme === x", arg=scheme)
    page.evaluate(SETTLE)
    options = {"runOnly": rules, "resultTypes": ["violations"], "preload": False}
    context = {"exclude": [["mjx-assistive-mml"]]}  # for screen readers alone
    violations = Axe().run(page, context, options).response["violations"]
    return {fault["id"]: fault["nodes"][0]["html"] for fault in violations}


def faults_of(page):
    page.evaluate(UNFOLD)
    faults = {"links": list(dead_links(page)), "desktop": layout_faults(page, 1280)}
    restore = page.evaluate_handle(THIN_OUT)
    faults["light"] = axe_faults(page, "light", WCAG_AA)
    faults["dark"] = axe_faults(page, "dark", COLOUR_RULES)
    restore.evaluate("restore => restore()")
    faults["phone"] = layout_faults(page, 375)
    return {kind: found for kind, found in faults.items() if found}


@pytest.mark.thorough
@pytest.mark.parametrize("name", PAGES)
def test_page(book, browser, name):
    with offline_page(browser, 1280) as page:
        page.goto((book / f"{name}.html").as_uri())
        faults = faults_of(page)
    assert not faults, str(faults)


@pytest.mark.thorough
def test_a_fault_of_each_kind_would_be_noticed(book, browser):
    spoilt = """<style>
        html[data-theme="dark"] #dim { color: #333; }
        @media (max-width: 400px) { body { min-width: 500px; } }
    </style>
    <p id="dim">Lost **markup**, and <a href="#nowhere">a dead link</a>.</p><input>"""
    with offline_page(browser, 1280) as page:
        page.goto((book / "book" / "build.html").as_uri())
        page.locator("article").evaluate("(x, text) => x.innerHTML += text", spoilt)
        faults = faults_of(page)
    assert "#nowhere" in str(faults["links"]) and set(faults["desktop"]) == {"markup"}
    assert set(faults["light"]) == {"label"} and "color-contrast" in faults["dark"]
    assert "sideways" in faults["phone"]
