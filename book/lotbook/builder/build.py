"""Build the book in a staging folder, and move it into place only when it is complete."""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat

from lotbook.builder import myst, rules
from lotbook.builder.execute import execute, published, read_notebooks, records
from lotbook.builder.finish import finish_pages
from lotbook.builder.formulas import packed_forms
from lotbook.builder.kernels import environment
from lotbook.builder.notebooks import notebook_paths, sources
from lotbook.builder.pdf import find_chromium, print_pdf
from lotbook.checker import cache
from lotbook.claims import ledger
from lotsched.arguments import switch
from lotsched.errors import BookError, InputError

MANIFEST = ".lotsched-files.json"


def build_book(out: Path, *, pdf: bool = False) -> Path:
    """Write the book to out/html, and return its front page or its PDF."""
    root, target, pdf = sources(), out.resolve() / "html", switch("pdf", pdf)
    if pdf and not find_chromium():
        raise InputError("the PDF needs Chromium or Chrome: put it on PATH, or set CHROMIUM")
    _refuse_to_overwrite(target, {"index.html"})
    target.mkdir(parents=True, exist_ok=True)
    # Beside the target, so that moving files is a rename.
    with tempfile.TemporaryDirectory(dir=target.parent, prefix="staging-") as folder:
        stage = Path(folder) / "source"
        _stage(root, stage)
        html = _jupyter_book(root, stage, "html")
        for name in ("figures", "tables"):
            shutil.copytree(stage / name, html / name)
        shutil.copy(stage / "claims.json", html)
        # Readers download the notebooks as written, without the book's markup or papermill's.
        for notebook in notebook_paths(root):
            shutil.copyfile(notebook, html / "_sources" / "notebooks" / notebook.name)
        finish_pages(html)
        if pdf:
            print_pdf(_jupyter_book(root, stage, "singlehtml"), html / "lotsched.pdf")
        publish(html, target)
    return target / ("lotsched.pdf" if pdf else "index.html")


def _stage(root: Path, stage: Path) -> None:
    notebooks = _execute_and_cache(root)
    faults = list(rules.faults(notebooks))
    if faults:
        raise BookError("\n".join(faults))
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
    for page in (stage / "book").glob("*.md"):
        files[page] = myst.fill(page.read_text(encoding="utf-8"), text)
    for name, notebook in notebooks.items():
        files[stage / "notebooks" / f"{name}.ipynb"] = nbformat.writes(myst.for_the_book(notebook))
    for path, content in files.items():
        path.write_text(content, encoding="utf-8", newline="\n")


def _execute_and_cache(root: Path) -> dict[str, nbformat.NotebookNode]:
    """The formulas are kept, so that `--mine` need not run a chapter again."""
    keys = {path: cache.key_of(path) for path in notebook_paths(root)}
    notebooks, variables = read_notebooks(root), {ledger.OBJECTS_VARIABLE: "1"}
    # A notebook that fetches formulas waits for the cache, or it would run their chapters again.
    waiting = {name: x for name, x in notebooks.items() if "lotsched.formula(" in str(x.cells)}
    others = {name: x for name, x in notebooks.items() if name not in waiting}
    executed = execute(others, root, variables)
    for path, key in keys.items():
        packed = packed_forms(published(executed[path.stem])) if path.stem in executed else {}
        if packed:
            cache.store(path, key, packed)
    executed |= execute(waiting, root, variables, quiet=True)
    return {name: executed[name] for name in notebooks}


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


def publish(html: Path, target: Path) -> None:
    """Move a finished book in. A manifest tells the last build's files from anyone else's."""
    new = {path.relative_to(html).as_posix() for path in html.rglob("*") if path.is_file()}
    _refuse_to_overwrite(target, new)
    old = _built_files(target)
    (target / MANIFEST).write_text(json.dumps(sorted(old | new)), encoding="utf-8")
    for name in new:
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.move(html / name, target / name)
    for path in target.rglob("*"):
        if path.relative_to(target).as_posix() in old - new:
            path.unlink()
    (target / MANIFEST).write_text(json.dumps(sorted(new)), encoding="utf-8")


def _built_files(target: Path) -> set[str]:
    try:
        return set(json.loads((target / MANIFEST).read_text("utf-8")))
    except (FileNotFoundError, ValueError):
        return set()


def _refuse_to_overwrite(target: Path, names: set[str]) -> None:
    for name in sorted(names - _built_files(target)):
        if (target / name).exists():
            raise InputError(
                f"{target / name} is not from a build; move it, or choose another --out"
            )
