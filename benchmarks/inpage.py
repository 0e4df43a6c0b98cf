"""How long a verdict takes in the page: python -m benchmarks.inpage [_build/html]

Run it on an otherwise idle machine, after `make book`. Each chapter is opened from disk in a new
Chromium, and gets its texts of the checker's tests. Times run from the click to the answer.
"""

import sys
from pathlib import Path
from statistics import median, quantiles

from playwright.sync_api import sync_playwright
from tabulate import tabulate

from lotbook.builder.notebooks import homes
from lotbook.builder.pdf import OFFLINE_FLAGS, find_chromium
from tests.inpage import reader

ROOT = Path(__file__).parents[1]
STOPWATCH = """() => {
    addEventListener("click", event => { window.clicked = event.timeStamp; }, true);
    new MutationObserver(() => { window.seconds = (performance.now() - clicked) / 1000; })
        .observe(document.body, { subtree: true, attributeFilter: ["data-state"] });
}"""


def times_of(playwright, page_file, texts):
    browser = playwright.chromium.launch(executable_path=find_chromium(), args=OFFLINE_FLAGS)
    page = browser.new_page(offline=True)
    page.goto(page_file.as_uri())
    page.evaluate(f"window.clicked = 0; ({STOPWATCH})()")
    for id, text in texts:
        reader.check(page, id, text)
        yield page.evaluate("seconds")
    browser.close()


def main(book):
    notebooks, texts = homes(ROOT), {}
    for id, _, text in reader.checker_texts():
        texts.setdefault(book / "notebooks" / f"{notebooks[id].stem}.html", []).append((id, text))
    with sync_playwright() as playwright:
        pages = [list(times_of(playwright, *x)) for x in texts.items()]
    first, later = [x[0] for x in pages], [seconds for x in pages for seconds in x[1:]]
    rows = [
        [name, len(x), median(x), quantiles(x, n=10, method="inclusive")[-1], max(x)]
        for name, x in (("The first of a page", first), ("Later ones", later))
    ]
    header = ["Verdict", "Texts", "Median, seconds", "Nine in ten within", "Longest"]
    print(tabulate(rows, header, tablefmt="github", floatfmt=".2f"))
    size = sum(path.stat().st_size for path in (book / "_static" / "runtime").rglob("*"))
    print(f"\nThe runtime and the chapters' data take {size / 1e6:.1f} MB.")


if __name__ == "__main__":
    main(Path(sys.argv[1] if sys.argv[1:] else "_build/html").resolve())
