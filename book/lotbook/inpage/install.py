"""Add the derivations, the runtime and the controls to a built book."""

import json
import re
import shutil
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

import lotsched
from lotbook.builder.execute import published
from lotbook.inpage import runtime
from lotbook.inpage.derivations import CHAPTERS, derivation, is_open
from lotbook.inpage.formulas import checkable
from lotsched.errors import BookError

PACKAGE = Path(__file__).parents[1]
# The product's own files that run in the page.
LOTBOOK_FILES = """__init__.py checker/*.py inpage/__init__.py inpage/needs.py inpage/browser/*.py
    claims/__init__.py claims/algebra.py claims/page.py claims/typeset.py claims/written.py"""
LOTSCHED_FILES = "__init__.py errors.py moved.py"
SECONDS = 15  # by the clock, for a check. Python is about three times slower in a browser.
ADDED = re.compile(r"<!--inpage-->.*?<!--/inpage-->", re.DOTALL)
OPEN_CELL = re.compile(r'<div class="cell (?![^"]*tag_hide-(?:input|cell))')
HEAD = """<link rel="stylesheet" href="../_static/inpage.css">
<script type="application/json" id="inpage-settings">{}</script>
<script defer src="../_static/inpage.js"></script>"""
LINK = """<p class="derivation"><a download href="../derivations/{}.ipynb">Download the
derivations</a> as a notebook that needs only Jupyter and SymPy.</p>"""


def add_to_book(html: Path, root: Path, notebooks: Mapping[str, NotebookNode]) -> None:
    """`notebooks` are executed, and their outputs still carry the records of their claims."""
    try:
        has_controls = (root / "book" / "static" / "inpage").is_dir()
        files = runtime.runtime_files() | _own_code(root) if has_controls else {}
    except runtime.Unavailable as reason:
        print(
            f'The book is built without "Check" and "Run in this page": {reason}', file=sys.stderr
        )
        files = {}
    for name, notebook in notebooks.items():
        page = html / "notebooks" / f"{name}.html"
        text = ADDED.sub("", page.read_text(encoding="utf-8"))
        sources = [cell.source for cell in notebook.cells if is_open(cell)]
        runs = any("import sympy" in source for source in sources)
        portable = derivation(notebook) if runs else ""
        if runs and name.startswith(CHAPTERS):
            _write(html / "derivations", {f"{name}.ipynb": portable.encode()})
            text = text.replace("</a></h1>", f"</a></h1>{_marked(LINK.format(name))}", 1)
        if files and runs:
            if len(OPEN_CELL.findall(text)) != len(sources):
                raise BookError(f"the page of notebooks/{name}.ipynb does not show each open cell")
            checks = checkable(root / "notebooks" / f"{name}.ipynb", published(notebook))
            data = dict(formulas=checks["formulas"], sources=sources, notebook=portable)
            files[f"{name}.json.js"] = runtime.as_script(f"{name}.json", json.dumps(data).encode())
            head = HEAD.format(
                _as_json(dict(chapter=name, claims=checks["claims"], seconds=SECONDS))
            )
            text = text.replace("</head>", f"{_marked(head)}</head>", 1)
        page.write_text(text, encoding="utf-8", newline="\n")
    shutil.rmtree(html / "_static" / "runtime", ignore_errors=True)
    _write(html / "_static" / "runtime", files)


def _own_code(root: Path) -> runtime.Files:
    packages = {PACKAGE: LOTBOOK_FILES, Path(lotsched.__file__).parent: LOTSCHED_FILES}
    sources = {
        path.relative_to(package.parent).as_posix(): path.read_bytes()
        for package, patterns in packages.items()
        for pattern in patterns.split()
        for path in package.glob(pattern)
    }
    worker = (root / "book" / "static" / "inpage" / "worker.js").read_bytes()
    files = {"lotbook.zip": runtime.zipped(sources), "worker": worker}
    return {f"{name}.js": runtime.as_script(name, content) for name, content in files.items()}


def _as_json(settings: Mapping[str, Any]) -> str:
    return json.dumps(settings).replace("<", r"\u003c")  # or it could end its script element


def _marked(markup: str) -> str:
    return f"<!--inpage-->{markup}<!--/inpage-->"


def _write(folder: Path, files: runtime.Files) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
