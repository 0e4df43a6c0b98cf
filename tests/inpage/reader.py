"""What a reader does with the controls of a page, for the tests and the benchmark."""

import re
import threading
from contextlib import contextmanager
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

PATIENCE = 300_000  # milliseconds; a busy machine must not fail a test
SUB_PATH = "/some/where"


def checker_texts():
    """Each text of the checker's tests, as its claim, the command's verdict and the text."""
    folder = Path(__file__).parents[1] / "checker"
    tables = [(folder / name).read_text("utf-8") for name in ("texts.tsv", "copied.tsv")]
    rows = [line.split("\t") for table in tables for line in table.splitlines()[1:]]
    workings = sorted((folder / "derivations").glob("*.txt"))
    return rows + [[path.stem, "proved", path.read_text("utf-8")] for path in workings]


def check(page, id, text):
    """The element that holds the answer."""
    name = id.replace(".", "-")
    box = page.locator(f"#claim-{name}, #result-{name}")
    box.locator("details").first.evaluate("fold => fold.open = true")
    box.get_by_label("Your formula").fill(text)
    return submitted(box, box.get_by_role("button", name="Check").click)


def submitted(box, submit):
    status = box.get_by_role("status")
    status.evaluate("status => delete status.dataset.state")
    submit()
    box.locator("[data-state=done]").wait_for(timeout=PATIENCE)
    return status


def verdicts(status):
    return status.locator("[data-verdict]").evaluate_all("all => all.map(x => x.dataset.verdict)")


def open_the_cells(page):
    page.get_by_role("button", name="Run in this page").click()
    page.get_by_role("button", name="Run all").wait_for()


def cells(page):
    return page.locator("div.cell:has(.editor)")


def cell_with(page, pattern):
    """The first cell whose code matches."""
    sources = cells(page).locator("textarea").evaluate_all("all => all.map(x => x.value)")
    return cells(page).nth(next(k for k, x in enumerate(sources) if re.search(pattern, x)))


def run(page, cell=None):
    """Run one cell, or all. Gives the toolbar's last words."""
    button = (cell or page).get_by_role("button", name="Run" if cell else "Run all", exact=True)
    button.click()
    return ended(page)


def ended(page):
    status = page.locator(".toolbar [role=status]")
    status.locator("progress").wait_for(state="detached", timeout=PATIENCE)
    return status.inner_text()


@contextmanager
def served(book, on_post=None):
    """The address of a static server that holds the book under a sub-path, and nothing else."""

    class Handler(SimpleHTTPRequestHandler):
        def __init__(self, *arguments):
            super().__init__(*arguments, directory=book)

        def do_GET(self):
            if not self.path.startswith(f"{SUB_PATH}/"):
                return self.send_error(404)
            self.path = self.path.removeprefix(SUB_PATH)
            return super().do_GET()

        def do_POST(self):
            if self.path == "/report":
                on_post(self.rfile.read(int(self.headers["Content-Length"])))
            self.send_error(404)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}{SUB_PATH}"
        finally:
            server.shutdown()
