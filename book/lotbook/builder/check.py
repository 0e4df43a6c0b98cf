"""Rerun the derivations of some claims, for `lotsched check` and `lotsched.formula`."""

import base64
import difflib
import pickle
import re
from collections.abc import Sequence

from nbformat import NotebookNode

from lotbook.builder.execute import execute, read_notebooks, records, sources, stated_claims
from lotbook.claims.finding import Form
from lotbook.claims.ledger import OBJECTS_VARIABLE, PERTURB_VARIABLE, Record
from lotsched.arguments import switch
from lotsched.errors import BookError, InputError


def check_claims(wanted: Sequence[str], *, perturb: bool = False) -> list[Record]:
    """The claims with the wanted ids or in the wanted sections; all, if none is named."""
    root, perturb = sources(), switch("perturb", perturb)
    notebooks = read_notebooks(root)
    everything = {id for notebook in notebooks.values() for id in stated_claims(notebook)}
    ids = set() if wanted else everything
    for word in wanted:
        pattern = re.escape(word.lower().rstrip(".-")) + r"($|[.-])"
        if not (matches := {id for id in everything if re.match(pattern, id)}):
            sections = ", ".join(sorted({id.split("-")[0] for id in everything}))
            hint = _nearest(word, everything) or f"; the sections are {sections}"
            raise InputError(f"{word!r} is no claim or section{hint}")
        ids |= {word.lower()} & matches or matches  # one id may be the start of another
    executed = execute(_up_to(ids, notebooks), root, {PERTURB_VARIABLE: "1" * perturb})
    checked = [claim for claim in records(executed, "claim") if claim["id"] in ids]
    for claim in checked:
        missed = [kind for kind, caught in claim["perturbations"] if not caught]
        if perturb and claim["verdict"] == "confirmed" and (missed or not claim["perturbations"]):
            raise BookError(f"claim {claim['id']} does not notice a wrong {missed or 'form'}")
    return checked


def forms_of(id: str) -> list[Form]:
    root, id = sources(), str(id).lower()
    notebooks = read_notebooks(root)
    ids = {x for notebook in notebooks.values() for x in stated_claims(notebook, "claim|result")}
    if id not in ids:
        raise InputError(f"{id!r} is not the id of one claim{_nearest(id, ids)}")
    executed = execute(_up_to({id}, notebooks), root, {OBJECTS_VARIABLE: "1"}, quiet=True)
    [found] = [x for x in records(executed, "claim", "result") if x["id"] == id]
    return pickle.loads(base64.b64decode(found["objects"]))


def _up_to(ids: set[str], notebooks: dict[str, NotebookNode]) -> dict[str, NotebookNode]:
    """The notebooks that state these ids, each cut off after the last of them."""
    needed = {}
    for name, notebook in notebooks.items():
        if cells := [i for id, i in stated_claims(notebook, "claim|result").items() if id in ids]:
            del notebook.cells[max(cells) + 1 :]
            needed[name] = notebook
    return needed


def _nearest(word: str, ids: set[str]) -> str:
    close = difflib.get_close_matches(word, sorted(ids))
    return f"; did you mean {' or '.join(close)}?" if close else ""
