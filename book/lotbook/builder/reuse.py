"""Execute the book's notebooks, or take from the cache those on which nothing has changed."""

import ast
import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from importlib import metadata
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from lotbook.builder.execute import execute, published, read_notebooks
from lotbook.builder.formulas import packed_forms
from lotbook.builder.notebooks import notebook_paths, stated_claims
from lotbook.checker import cache
from lotbook.claims import ledger

EXECUTED = "executed"


def executed_notebooks(root: Path, *, changed: bool) -> dict[str, NotebookNode]:
    """Every notebook with its outputs. Each run is kept, and so are its formulas, for `--mine`."""
    paths = {path.stem: path for path in notebook_paths(root)}
    keys = {name: cache.key_of(path) for name, path in paths.items()}
    notebooks, software = read_notebooks(root), _software()
    inputs = {name: _digest(software, notebook) for name, notebook in notebooks.items()}
    done = {}
    for name in paths if changed else ():
        kept = cache.load(paths[name], keys[name], EXECUTED)
        if kept and kept["inputs"] == inputs[name]:
            notebook = nbformat.from_dict(json.loads(kept["notebook"]))
            if _used_todays_formulas(notebook, keys):
                done[name] = notebook

    def keep(name: str, notebook: NotebookNode) -> None:
        done[name] = notebook
        entry = {"inputs": inputs[name], "notebook": json.dumps(notebook)}
        cache.store(paths[name], keys[name], entry, EXECUTED)
        if stated_claims(notebook, "claim|result"):
            cache.store(paths[name], keys[name], packed_forms(published(notebook)))

    # One that asks for the chapters' formulas says so, and waits until they are in the cache.
    due = {name: x for name, x in notebooks.items() if name not in done}
    last = {name: x for name, x in due.items() if x.metadata.get("runs_last")}
    for batch in ({name: x for name, x in due.items() if name not in last}, last):
        execute(batch, root, {ledger.OBJECTS_VARIABLE: "1"}, when_done=keep)
    return {name: done[name] for name in notebooks}


def _software() -> str:
    installed = sorted(f"{x.name} {x.version}" for x in metadata.distributions())
    return "\n".join([*installed, os.environ.get(ledger.PERTURB_VARIABLE, "")])


def _digest(software: str, notebook: NotebookNode) -> str:
    """Covers what a run depends on beyond the key of its formulas."""
    digest = hashlib.sha256(software.encode())
    for path in _named_files(notebook):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _named_files(notebook: NotebookNode) -> Iterator[Path]:
    """The files that its parameters name, such as a reader's own table."""
    for cell in notebook.cells:
        if "parameters" in cell.metadata.get("tags", []):
            try:
                nodes = ast.walk(ast.parse(cell.source))
            except SyntaxError:  # executing the cell reports it
                continue
            texts = [str(x.value) for x in nodes if isinstance(x, ast.Constant)]
            yield from map(Path, filter(os.path.isfile, map(os.path.expanduser, texts)))


def _used_todays_formulas(notebook: NotebookNode, keys: Mapping[str, str]) -> bool:
    used = (record for record in published(notebook) if record["kind"] == "use")
    return all(keys.get(record["notebook"]) == record["key"] for record in used)
