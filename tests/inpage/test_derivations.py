"""The notebooks that a reader takes away."""

import json
import re
import sys
import sysconfig
from pathlib import Path

import nbformat
import papermill
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from lotbook.builder.notebooks import homes, stated_claims
from lotbook.inpage.derivations import derivation, is_open
from lotbook.inpage.needs import lacking, usage

ROOT = Path(__file__).parents[2]
CHAPTERS = sorted(path.stem for path in (ROOT / "notebooks").glob("[2-5]*.ipynb"))
MAIN_RESULTS = """2.1-cycle 3.1-two-cycle 3.1-two-condition 3.2-right-test 4.3-general 4.4-cycle
    4.4-delivery 4.6-alpha"""
ABSENT = ("lotsched", "lotbook", "numpy", "scipy", "matplotlib")


def test_a_derivation_keeps_the_prose_and_the_cells_that_need_only_sympy():
    cells = [
        new_markdown_cell("See [the $[a]$ case](#claim-x), $[a](b)$ and [it](https://a.example)."),
        new_code_cell("import sympy as sp\n\nfrom lotbook.claims import (\n    show,\n)"),
        new_code_cell("check()", metadata={"tags": ["hide-input"]}),
        new_code_cell("import numpy as np"),
        new_code_cell("show(1)"),
    ]
    made = nbformat.reads(derivation(new_notebook(cells=cells)), 4)
    nbformat.validate(made)
    prose, imports, left_out, step = made.cells[2:]
    assert prose.source == "See the $[a]$ case, $[a](b)$ and [it](https://a.example)."
    assert (imports.source, step.source) == ("import sympy as sp", "show(1)")
    assert left_out.cell_type == "markdown" and "NumPy" in left_out.source


@pytest.mark.parametrize("id", MAIN_RESULTS.split())
def test_a_main_result_rests_on_cells_that_need_only_sympy(id):
    notebook = nbformat.read(homes(ROOT)[id], 4)
    position = stated_claims(notebook, "claim|result")[id]
    above = [cell.source for cell in notebook.cells[:position] if is_open(cell)]
    runs = {
        name: not library
        for source, library in zip(above, lacking(above))
        for name in usage(source).binds
    }
    taken = usage(notebook.cells[position].source).reads & set(runs)
    assert taken and not [name for name in taken if not runs[name]]


@pytest.fixture
def bare_kernel(tmp_path, monkeypatch):
    """Jupyter and SymPy as installed here, without our packages or the numerical libraries."""
    site, spec = tmp_path / "site", tmp_path / "kernels" / "bare" / "kernel.json"
    site.mkdir()
    for path in Path(sysconfig.get_path("purelib")).iterdir():
        if re.split(r"[-.]", path.name)[0] not in ABSENT:
            (site / path.name).symlink_to(path)
    argv = [sys.executable, "-S", "-P", "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    kernel = dict(argv=argv, display_name="bare", language="python", env={"PYTHONPATH": str(site)})
    spec.parent.mkdir(parents=True)
    spec.write_text(json.dumps(kernel), "utf-8")
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    return "bare"


@pytest.mark.thorough
@pytest.mark.parametrize("name", CHAPTERS)
def test_a_derivation_runs_without_our_packages_and_gives_the_books_results(
    book, bare_kernel, tmp_path, name
):
    page = BeautifulSoup((book / "notebooks" / f"{name}.html").read_text("utf-8"), "html.parser")
    notebook = nbformat.read(book / "notebooks" / page.select_one(".derivation a")["href"], 4)
    lacks = f"import importlib.util\nassert not any(map(importlib.util.find_spec, {ABSENT}))"
    notebook.cells.append(new_code_cell(lacks))
    executed = papermill.execute_notebook(
        notebook, None, kernel_name=bare_kernel, cwd=tmp_path, progress_bar=False
    )
    outputs = [x for cell in executed.cells for x in cell.get("outputs", [])]
    shown = "\n".join(x.get("data", {}).get("text/markdown", "") for x in outputs)
    formulas = re.findall(r"\$\$(.+?)\$\$", shown, re.DOTALL)
    in_the_book = "".join(page.text.split())
    assert len(formulas) > 5
    assert not [x for x in formulas if "".join(x.split()) not in in_the_book]
