"""Build the book that the thorough tests read: `python -m tests.wheel OUT`.

It is built with its PDF, from an installed wheel and outside the checkout, so that one build
tests all of these.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from lotbook.builder.notebooks import notebook_paths
from lotbook.builder.pdf import find_chromium
from lotbook.checker import cache

ROOT = Path(__file__).parents[1]


def build(out, folder):
    site = folder / "site"
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "--no-deps", "--target", site, ROOT], check=True)
    sources = site / "lotbook" / "_sources"
    assert (sources / "_toc.yml").exists() and not (sources / "book" / "lotbook").exists()

    command = [sys.executable, "-m", "lotsched", "book", "--out", out]
    command += ["--pdf"] if find_chromium() else []  # the test of the PDF says what is missing
    subprocess.run(command, cwd=folder, env=os.environ | {"PYTHONPATH": str(site)}, check=True)
    runtime = out / "html" / "_static" / "runtime" / "libraries.zip.js"
    assert runtime.exists() or not shutil.which("npm"), "the book lacks its Python for the page"
    share_formulas(sources)


def share_formulas(sources):
    """Cache the wheel's formulas for the checkout too, or the tests would run each chapter again.

    An entry loads only if the wheel has the very files of the checkout.
    """
    shared = 0
    for ours in notebook_paths(ROOT):
        key = cache.key_of(ours)
        if formulas := cache.load(sources / "notebooks" / ours.name, key):
            cache.store(ours, key, formulas)
            shared += 1
    if not shared:
        print("The wheel's files differ from the checkout's, so some tests will be slow.")


if __name__ == "__main__":
    out = Path(sys.argv[1]).resolve()
    os.environ.setdefault(cache.FOLDER_VARIABLE, str(out / "cache"))
    with tempfile.TemporaryDirectory() as folder:
        build(out, Path(folder).resolve())
