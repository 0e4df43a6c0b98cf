"""How long pages of the built book take to show their first formulas, from disk, in Chromium."""

import statistics
import sys
import time
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from lotbook.builder.pdf import OFFLINE_FLAGS, find_chromium

PAGES = ["book/index", "notebooks/3-1-idle-time", "notebooks/4-3-states"]
READY = """async () => {
    await window.MathJax?.startup?.promise;
    const frame = () => new Promise(requestAnimationFrame);
    const waiting = () => [...document.querySelectorAll("article .math")]
        .some(x => x.checkVisibility() && x.getBoundingClientRect().top < innerHeight
            && !x.querySelector("mjx-math"));
    do await frame(); while (waiting());
}"""


def seconds_to_open(browser: Browser, path: Path) -> float:
    page = browser.new_page(viewport={"width": 1280, "height": 800})
    start = time.perf_counter()
    page.goto(path.resolve().as_uri())
    page.evaluate(READY)
    elapsed = time.perf_counter() - start
    page.close()
    return elapsed


if __name__ == "__main__":
    html = Path(sys.argv[1] if sys.argv[1:] else "_build/html")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=OFFLINE_FLAGS)
        for name in PAGES:
            times = [seconds_to_open(browser, html / f"{name}.html") for _ in range(5)]
            print(f"| {name} | {statistics.median(times):.2f} s |")
