"""A claim's formulas as objects: from the cache, or else by running their chapter."""

import base64
import contextlib
import json
import os
import pickle
import re
import sys
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from lotbook.builder.notebooks import homes, nearest, sources
from lotbook.checker import cache
from lotbook.checker.names import as_typed
from lotbook.checker.target import Fault
from lotbook.claims.finding import Form
from lotbook.claims.ledger import OBJECTS_VARIABLE, Record, unmarked
from lotbook.claims.page import publish
from lotsched.errors import BookError, InputError

INDEX = "index"  # beside the ids, which all start with their section
PLACE = re.compile(r"(?P<kind>[a-z]{2,}\.?|§)? *(?P<open>\()?(?P<number>a?\d+(?:[-.]\d+)*)\)?\.?")
EQUATIONS = ("eq", "ineq", "formula")  # how the words for one begin


def forms_of(id: str) -> list[Form]:
    id, paths = str(id).lower(), homes(sources())
    if id not in paths:
        raise InputError(f"{id!r} is not the id of one claim{nearest(id, paths)}")
    packed = _packed(paths, id)
    if id not in packed:
        raise BookError(f"notebooks/{paths[id].name} must state and run {id}")
    return unpacked(packed, id)


def packed_forms(records: Iterable[Record]) -> dict[str, str]:
    """What the cache keeps of a notebook that ran with OBJECTS_VARIABLE set."""
    stated = [record for record in records if "objects" in record]
    packed = {record["id"]: record["objects"] for record in stated}
    return packed and packed | {INDEX: json.dumps(list(map(_entry, stated)))}


def _entry(record: Record) -> Record:
    formulas = record["formulas"]
    return {
        "id": record["id"],
        "title": unmarked(record["title"]),
        "section": record.get("section", ""),
        "equation": record.get("equation", ""),
        "left sides": [x["name"] if x["page"]["start"] else "an inequality" for x in formulas],
        "misprints": [x["printed"] if x["differs"] else None for x in formulas],
    }


def unpacked(packed: Mapping[str, str], id: str) -> list[Form]:
    """One claim's Forms, each with the chapter's misprints that have the same left side."""
    faults = [
        (left_side, Fault(printed, entry["id"], entry["title"]))
        for entry in sorted(json.loads(packed[INDEX]), key=lambda entry: entry["id"] != id)
        for left_side, printed in zip(entry["left sides"], entry["misprints"])
        if printed
    ]

    def with_faults(form: Form) -> Form:
        own = form.name if form.label else "an inequality"
        return replace(form, faults=tuple(fault for side, fault in faults if side == own))

    return list(map(with_faults, pickle.loads(base64.b64decode(packed[id]))))


def claims_at(place: str) -> list[str] | None:
    """A line for each id that fits "4.6", "section 3.1.4" or "(9)". None if that is no place."""
    found, paths = PLACE.fullmatch(place.lower().strip()), homes(sources())
    if found is None or place.lower() in paths:
        return None
    number = found["number"]
    is_equation = found["open"] or (found["kind"] or "").startswith(EQUATIONS) or "-" in number
    if not is_equation:
        section = ".".join(number.split(".")[:2])
        ids = [id for id in paths if re.match(rf"{re.escape(section)}[-.]", id)]
        entries = [x for x in _entries(paths, ids) if x["id"] in ids]
        if number.count(".") > 1:
            entries = [x for x in entries if f"{x['section']}.".startswith(f"{number}.")]
    if is_equation or not (entries or found["kind"]):
        cited = re.compile(rf"equation=[^\n]*\({re.escape(number)}\)")
        citing = {path for path in set(paths.values()) if cited.search(path.read_text("utf-8"))}
        ids = [id for id, path in paths.items() if path in citing]
        entries = [x for x in _entries(paths, ids) if f"({number})" in x["equation"]]
    return [
        f"{x['id']}: {x['title']} [{', '.join(dict.fromkeys(map(as_typed, x['left sides'])))}]"
        for x in entries
        if x["left sides"]
    ]


def _entries(paths: Mapping[str, Path], ids: Iterable[str]) -> list[Record]:
    """The indexes of the notebooks that state these ids."""
    one_of_each = {paths[id]: id for id in ids}.values()
    return [x for id in one_of_each for x in json.loads(_packed(paths, id).get(INDEX, "[]"))]


def _packed(paths: Mapping[str, Path], id: str) -> dict[str, str]:
    notebook = paths[id]
    key = cache.key_of(notebook)
    if os.environ.get(OBJECTS_VARIABLE):  # a build must know which chapters a notebook used
        publish("", {"kind": "use", "notebook": notebook.stem, "key": key})
    packed = cache.load(notebook, key) or {}
    if id not in packed:
        chapter = {other for other, path in paths.items() if path == notebook}
        packed = _rerun(notebook, chapter, id)
        cache.store(notebook, key, packed)
    return packed


def _rerun(notebook: Path, chapter: set[str], id: str) -> dict[str, str]:
    from lotbook.builder.check import run_up_to  # here, because Jupyter is slow to import

    if not os.environ.get(OBJECTS_VARIABLE):  # or the line would stand in a page of the book
        print(f"Running notebooks/{notebook.name} for its formulas", file=sys.stderr, flush=True)
    root, variables = notebook.parents[1], {OBJECTS_VARIABLE: "1"}
    # In an edited chapter, a later claim may fail while this one holds.
    with contextlib.suppress(BookError):
        return packed_forms(run_up_to(chapter, root, variables, quiet=True))
    return packed_forms(run_up_to({id}, root, variables, quiet=True))
