"""Build the book in a staging folder, and move it into place only when it is complete."""

import copy
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path

import nbformat

from lotbook.builder import myst, rules
from lotbook.builder.execute import records
from lotbook.builder.finish import add_claims_to_search, finish_pages
from lotbook.builder.kernels import environment
from lotbook.builder.notebooks import listed_pages, notebook_paths, sources
from lotbook.builder.pdf import find_chromium, print_pdf
from lotbook.builder.publishing import publish, refuse_to_overwrite
from lotbook.builder.reuse import executed_notebooks
from lotbook.claims import ledger
from lotbook.inpage.install import add_to_book
from lotsched.arguments import switch
from lotsched.errors import BookError, InputError


def build_book(out: Path, *, pdf: bool = False, changed: bool = False) -> Path:
    """Write the book to out/html, and return its front page or its PDF.

    With `changed`, a notebook is executed only if it, the packages or the libraries have changed.
    """
    root, target, pdf = sources(), out.resolve() / "html", switch("pdf", pdf)
    if pdf and not find_chromium():
        raise InputError("the PDF needs Chromium or Chrome: put it on PATH, or set CHROMIUM")
    refuse_to_overwrite(target, {"index.html"})
    target.mkdir(parents=True, exist_ok=True)
    notebooks = executed_notebooks(root, changed=switch("changed", changed))
    if faults := list(rules.faults(notebooks)):
        raise BookError("\n".join(faults))
    # Beside the target, so that moving files is a rename.
    staging = tempfile.TemporaryDirectory("", "staging-", target.parent, ignore_cleanup_errors=True)
    with staging as folder:
        stage = Path(folder) / "source"
        _stage(root, stage, copy.deepcopy(notebooks))
        html = _jupyter_book(root, stage, "html")
        for name in ("figures", "tables"):
            shutil.copytree(stage / name, html / name)
        shutil.copy(stage / "claims.json", html)
        # Readers download the notebooks as written, without the book's markup or papermill's.
        for notebook in notebook_paths(root):
            shutil.copyfile(notebook, html / "_sources" / "notebooks" / notebook.name)
        finish_pages(html)
        add_claims_to_search(html, records(notebooks, "claim"))
        add_to_book(html, root, notebooks)
        if pdf:
            print_pdf(_jupyter_book(root, stage, "singlehtml"), html / "lotsched.pdf")
        publish(html, target)
    return target / ("lotsched.pdf" if pdf else "index.html")


def _stage(root: Path, stage: Path, notebooks: Mapping[str, nbformat.NotebookNode]) -> None:
    no_code = shutil.ignore_patterns("lotbook")
    shutil.copytree(root / "book", stage / "book", ignore=no_code, copy_function=shutil.copyfile)
    for name in ("notebooks", "figures", "tables"):
        (stage / name).mkdir()
    for name in ("_config.yml", "_toc.yml"):
        shutil.copyfile(root / name, stage / name)

    files = {stage / "claims.json": ledger.to_json(records(notebooks, "claim")) + "\n"}
    for record in records(notebooks, "figure", "table"):
        for suffix in {"svg", "csv"} & set(record):
            files[stage / f"{record['kind']}s" / f"{record['id']}.{suffix}"] = record[suffix]
    text = myst.generated_text(notebooks)
    for page in (stage / f"{name}.md" for name in listed_pages(root)):
        if page.exists():
            files[page] = myst.fill(page.read_text(encoding="utf-8"), text)
    for name, notebook in notebooks.items():
        files[stage / "notebooks" / f"{name}.ipynb"] = nbformat.writes(myst.for_the_book(notebook))
    for path, content in files.items():
        path.write_text(content, encoding="utf-8", newline="\n")


def _jupyter_book(root: Path, stage: Path, builder: str) -> Path:
    print(f"Writing the pages ({builder})", file=sys.stderr)
    # Sphinx keeps nearly all that it makes, so collecting garbage only costs time.
    code = "import gc; gc.disable(); from jupyter_book.cli.main import main; main()"
    program = [sys.executable, "-c", code]
    options = ["--builder", builder, "--path-output", "..", "-q", "-W", "-n", "--keep-going"]
    run = subprocess.run(
        [*program, "build", ".", *options],
        cwd=stage,
        env=environment(root),
        capture_output=True,
        errors="replace",
    )
    if run.returncode:
        warnings = run.stderr.split("Traceback")[0].strip() or run.stderr
        warnings = re.sub(r"\x1b\[[\d;]*m", "", warnings)  # colour codes
        raise BookError(f"Jupyter Book failed:\n{warnings.replace(str(stage), '.')}")
    return stage.parent / "_build" / builder
