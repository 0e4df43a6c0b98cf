"""A claim's formulas as objects: from the cache, or else by running their chapter."""

import base64
import contextlib
import os
import pickle
import sys
from collections.abc import Iterable
from pathlib import Path

from lotbook.builder.notebooks import homes, nearest, sources
from lotbook.checker import cache
from lotbook.claims.finding import Form
from lotbook.claims.ledger import OBJECTS_VARIABLE, Record
from lotsched.errors import BookError, InputError


def forms_of(id: str) -> list[Form]:
    root, id = sources(), str(id).lower()
    paths = homes(root)
    if id not in paths:
        raise InputError(f"{id!r} is not the id of one claim{nearest(id, paths)}")
    notebook = paths[id]
    key = cache.key_of(notebook)
    packed = cache.load(notebook, key) or {}
    if id not in packed:
        chapter = {other for other, path in paths.items() if path == notebook}
        packed = _rerun(notebook, chapter, id)
        cache.store(notebook, key, packed)
    if id not in packed:
        raise BookError(f"notebooks/{notebook.name} must state and run {id}")
    return pickle.loads(base64.b64decode(packed[id]))


def packed_forms(records: Iterable[Record]) -> dict[str, str]:
    """What the cache keeps of a notebook that ran with OBJECTS_VARIABLE set."""
    return {record["id"]: record["objects"] for record in records if "objects" in record}


def _rerun(notebook: Path, chapter: set[str], id: str) -> dict[str, str]:
    from lotbook.builder.check import run_up_to  # here, because Jupyter is slow to import

    if not os.environ.get(OBJECTS_VARIABLE):  # or the line would stand in a page of the book
        print(f"Running notebooks/{notebook.name} for its formulas", file=sys.stderr, flush=True)
    root, variables = notebook.parents[1], {OBJECTS_VARIABLE: "1"}
    # In an edited chapter, a later claim may fail while this one holds.
    with contextlib.suppress(BookError):
        return packed_forms(run_up_to(chapter, root, variables, quiet=True))
    return packed_forms(run_up_to({id}, root, variables, quiet=True))
