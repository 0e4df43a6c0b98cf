"""Rerun the derivations of some claims, for `lotsched check` and `lotsched.formula`."""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from lotbook.builder.execute import execute, read_notebooks, records
from lotbook.builder.notebooks import nearest, sources, stated_claims
from lotbook.claims.ledger import PERTURB_VARIABLE, Record
from lotsched import moved
from lotsched.arguments import switch
from lotsched.errors import BookError, InputError


def check_claims(wanted: Sequence[str], *, perturb: bool = False) -> list[Record]:
    """The claims with the wanted ids or in the wanted sections; all, if none is named.

    A result of ours is included only if its id is named.
    """
    root, perturb = sources(), switch("perturb", perturb)
    notebooks = read_notebooks(root).values()
    everything = {id for notebook in notebooks for id in stated_claims(notebook)}
    ids = set() if wanted else everything
    ours = {id for notebook in notebooks for id in stated_claims(notebook, "result")}
    for word in wanted:
        ids |= {word.lower()} & ours or _meant_by(word, everything)
    ran = run_up_to(ids, root, {PERTURB_VARIABLE: "1" if perturb else ""})
    checked = [claim for claim in ran if claim["id"] in ids]
    for claim in checked:
        missed = [kind for kind, caught in claim["perturbations"] if not caught]
        if perturb and claim["verdict"] == "confirmed" and (missed or not claim["perturbations"]):
            raise BookError(f"claim {claim['id']} does not notice a wrong {missed or 'form'}")
    return checked


def _meant_by(word: str, ids: set[str]) -> set[str]:
    if word.lower() in ids:  # one id may be the start of another
        return {word.lower()}
    pattern = re.escape(word.lower().rstrip(".-")) + r"($|[.-])"
    matches = {id for id in ids if re.match(pattern, id)}
    if not matches:
        sections = ", ".join(sorted({id.split("-")[0] for id in ids}))
        hint = nearest(word, ids) or f"; the sections are {sections}"
        raise InputError(f"{word!r} is no claim or section{hint}")
    return matches


def run_up_to(
    ids: set[str], root: Path, variables: Mapping[str, str], *, quiet: bool = False
) -> list[Record]:
    """The claims and results of the notebooks that state these ids, up to the last of them."""
    needed = {}
    for name, notebook in read_notebooks(root).items():
        cells = [i for id, i in stated_claims(notebook, "claim|result").items() if id in ids]
        if cells:
            del notebook.cells[max(cells) + 1 :]
            needed[name] = notebook
    return records(execute(needed, root, variables, quiet=quiet), "claim", "result")


__getattr__ = partial(moved.forward, __name__)
