"""Find the book's sources, and execute its notebooks in parallel with papermill."""

import logging
import os
import sys
import tempfile
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import partial
from pathlib import Path

import nbformat
import papermill
from nbformat import NotebookNode

from lotbook.builder.kernels import Kernels, environment
from lotbook.builder.notebooks import notebook_paths, stated_claims
from lotbook.claims.ledger import Record
from lotsched import moved
from lotsched.errors import BookError


def read_notebooks(root: Path) -> dict[str, NotebookNode]:
    notebooks = {}
    for path in notebook_paths(root):
        try:
            notebooks[path.stem] = nbformat.read(path, 4)
        except ValueError as error:
            raise BookError(f"notebooks/{path.name} cannot be read: {error}") from None
    return notebooks


def published(notebook: NotebookNode) -> list[Record]:
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    return [x.metadata.lotsched for x in outputs if "lotsched" in x.get("metadata", {})]


def records(notebooks: Mapping[str, NotebookNode], *kinds: str) -> list[Record]:
    """What the executed notebooks published of these kinds, such as "claim", in order."""
    found: dict[str, Record] = {}
    for name, notebook in notebooks.items():
        for record in published(notebook):
            if record["kind"] not in kinds:
                continue
            id = record["id"]
            if id in found:
                raise BookError(f"notebooks/{name}.ipynb repeats the {record['kind']} {id}")
            found[id] = {**record, "notebook": name}
    return list(found.values())


def execute(
    notebooks: Mapping[str, NotebookNode],
    root: Path,
    variables: Mapping[str, str] | None = None,
    *,
    quiet: bool = False,
    when_done: Callable[[str, NotebookNode], None] | None = None,
) -> dict[str, NotebookNode]:
    """Execute each notebook in a kernel of its own. A failure or Ctrl-C stops them all."""
    workers = min(_cores() + 1, 8)  # one more, as a kernel waits while it starts and ends
    # Long notebooks first, so that the workers finish together.
    order = sorted(notebooks, key=lambda name: -len(str(notebooks[name].cells)))
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    # Windows may still hold the working folder of a kernel that has just been ended.
    working_folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    with working_folder as folder, ThreadPoolExecutor(workers) as pool:
        # Forked kernels share their imports and seldom collect garbage, which repays a long job.
        many = len(order) > 2 or sum(len(x.cells) for x in notebooks.values()) > 80
        kernels = Kernels(folder, environment(root) | dict(variables or {}), many=many)
        try:
            jobs = {pool.submit(_execute_one, x, notebooks[x], kernels): x for x in order}
            for count, job in enumerate(as_completed(jobs), 1):
                executed = job.result()
                if when_done:
                    when_done(jobs[job], executed)
                if not quiet:
                    print(f"[{count}/{len(jobs)}] {jobs[job]}", file=sys.stderr)
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            kernels.stop()
    results = {name: job.result() for job, name in jobs.items()}
    return {name: results[name] for name in notebooks}


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _execute_one(name: str, notebook: NotebookNode, kernels: Kernels) -> NotebookNode:
    try:
        executed = papermill.execute_notebook(
            notebook,
            None,
            kernel_name="python3",
            progress_bar=False,
            request_save_on_cell_execute=False,
            execution_timeout=900,
            shutdown_kernel="immediate",
            kernel_manager_class=kernels.manager,
        )
    except papermill.PapermillExecutionError as error:
        place = f"notebooks/{name}.ipynb, cell {error.cell_index + 1}"
        raise BookError(f"{place}: {error.ename}: {error.evalue}") from None
    except (RuntimeError, OSError, ValueError) as error:  # the kernel did not start, died or hung
        raise BookError(f"notebooks/{name}.ipynb: {error}") from None
    ran = {claim["id"] for claim in records({name: executed}, "claim")}
    stray = ran ^ set(stated_claims(notebook))
    if stray:
        raise BookError(f"notebooks/{name}.ipynb must state and run {', '.join(sorted(stray))}")
    return executed


__getattr__ = partial(moved.forward, __name__)
