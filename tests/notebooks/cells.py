"""Which of a notebook's cells are open, and how to run them as a reader or a program does."""

import copy
import tempfile
from pathlib import Path

from nbclient import NotebookClient
from nbformat.v4 import new_notebook

from lotbook.builder.execute import read_notebooks
from lotbook.builder.kernels import Kernels, environment

ROOT = Path(__file__).parents[2]
NOTEBOOKS = read_notebooks(ROOT)
FOLDS = {"hide-input", "hide-cell", "remove-cell"}


def code_cells(name):
    return [copy.deepcopy(cell) for cell in NOTEBOOKS[name].cells if cell.cell_type == "code"]


def is_folded(cell):
    return bool(FOLDS & set(cell.metadata.get("tags", [])))


def run(cells, *, by_a_reader=False):
    """What each cell shows, in one fresh kernel. Any error is raised."""
    notebook = new_notebook()
    notebook.cells = [copy.deepcopy(cell) for cell in cells]
    with tempfile.TemporaryDirectory() as folder:
        kernels = Kernels(folder, environment(ROOT), many=False)
        client = NotebookClient(notebook, timeout=900, kernel_manager_class=kernels.manager)

        def offer_the_keyboard(notebook):
            client.kc.allow_stdin = by_a_reader

        client.on_notebook_start = offer_the_keyboard
        try:
            client.execute()
        finally:
            kernels.stop()
    return [_shown(cell) for cell in notebook.cells]


def _shown(cell):
    printed = "".join(x.text for x in cell.outputs if x.get("name") == "stdout")
    displayed = [str(value) for x in cell.outputs for value in x.get("data", {}).values()]
    scripts = [x.get("metadata", {}).get("lotsched", {}).get("script", "") for x in cell.outputs]
    return [text for text in (printed, *displayed, *scripts) if text]
