"""What the page needs in order to check a reader's formula against each claim of a chapter."""

import base64
import contextlib
import hashlib
import json
import lzma
import pickle
from pathlib import Path
from typing import Any

from lotbook.builder.formulas import packed_forms, unpacked
from lotbook.checker import cache
from lotbook.checker.pickling import pickled
from lotbook.claims.compare import derivation_of
from lotbook.claims.ledger import Record, anchor
from lotbook.inpage import runtime


def checkable(source: Path, records: list[Record]) -> dict[str, Any]:
    """From the records that a notebook published, or else from the cache.

    Returns:
        Under "claims", what the field of each claim with a formula lists. Under "formulas", the
        pickled `Derivation` of each, in one archive because they share their test points.
    """
    key = hashlib.sha256(json.dumps([cache.key_of(source), records]).encode()).hexdigest()
    entry = runtime.folder() / f"{source.stem}.json"
    with contextlib.suppress(OSError, ValueError, KeyError):
        return json.loads(entry.read_bytes())[key]
    made = _checkable(records)
    cache.keep(entry, json.dumps({key: made}).encode())
    return made


def _checkable(records: list[Record]) -> dict[str, Any]:
    packed = packed_forms(records)
    claims, pickles = [], {}
    for record in records:
        if "objects" in record and (forms := unpacked(packed, record["id"])):
            derivation = derivation_of(forms)
            pickles[record["id"]] = pickled(derivation)
            sides = [plain for plain, _ in derivation.left_sides]
            symbols = [plain for plain, _ in derivation.symbols]
            claims.append(
                dict(id=record["id"], anchor=anchor(record), sides=sides, symbols=symbols)
            )
    archive = lzma.compress(pickle.dumps(pickles), preset=2)
    return {"claims": claims, "formulas": base64.b64encode(archive).decode()}
