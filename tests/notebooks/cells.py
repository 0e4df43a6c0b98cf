"""Which of a notebook's cells are open, and how to run them as a reader or a program does."""

import copy
from contextlib import contextmanager
from pathlib import Path

from nbclient import NotebookClient
from nbformat.v4 import new_notebook

from lotbook.builder.execute import read_notebooks

ROOT = Path(__file__).parents[2]
NOTEBOOKS = read_notebooks(ROOT)
FOLDS = {"hide-input", "hide-cell", "remove-cell"}


def code_cells(name):
    return [copy.deepcopy(cell) for cell in NOTEBOOKS[name].cells if cell.cell_type == "code"]


def tags(cell):
    return set(cell.metadata.get("tags", []))


def is_folded(cell):
    return bool(FOLDS & tags(cell))


@contextmanager
def fresh_kernel(kernels):
    """A function that returns a cell as it is after running there. Any error is raised."""
    notebook = new_notebook()
    client = NotebookClient(
        notebook, timeout=900, kernel_manager_class=kernels.manager, shutdown_kernel="immediate"
    )

    def run(cell, *, by_a_reader=False):
        client.kc.allow_stdin = by_a_reader  # JupyterLab offers a cell the keyboard
        notebook.cells.append(copy.deepcopy(cell))
        return client.execute_cell(notebook.cells[-1], len(notebook.cells) - 1)

    with client.setup_kernel():
        yield run


def shown(cell):
    printed = "".join(x.text for x in cell.outputs if x.get("name") == "stdout")
    displayed = [str(value) for x in cell.outputs for value in x.get("data", {}).values()]
    scripts = [x.get("metadata", {}).get("lotsched", {}).get("script", "") for x in cell.outputs]
    return [text for text in (printed, *displayed, *scripts) if text]
