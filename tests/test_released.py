"""What was released keeps working: its module paths and its notebooks."""

import importlib
import pickle
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

import lotsched
from lotbook.builder.execute import execute, stated_claims
from lotsched.moved import MOVED
from tests.releases import RELEASES

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize(("old", "new"), MOVED.items())
def test_an_old_path_is_the_new_module(old, new):
    assert importlib.import_module(f"lotsched.{old}") is importlib.import_module(new)


def test_old_paths_work_in_every_form_of_import_and_stay_light():
    code = """import sys, lotsched
assert lotsched.cycles.independent
import lotsched.timing; from lotsched import idle; from lotsched.reader import Table
from lotsched import *
assert lotsched.timing.Pattern and not {"sympy", "matplotlib"} & set(sys.modules)
import lotsched.book.page; assert lotsched.book.page.say and lotsched.book.formula
import lotsched.claims.samples, lotbook.claims.samples
assert lotsched.claims.samples.Loss is lotsched.claims.Loss is lotbook.claims.samples.Loss"""
    subprocess.run([sys.executable, "-c", code], check=True)
    assert pickle.loads(b"clotsched.aggregate\nPlan\n.") is lotsched.Plan
    for never in ("lotsched.never", "lotsched.claims.never"):
        with pytest.raises(ModuleNotFoundError):
            importlib.import_module(never)


def code_of(notebook):
    return [cell.source for cell in notebook.cells if cell.cell_type == "code"]


@pytest.mark.thorough
@pytest.mark.parametrize("release", RELEASES)
def test_released_notebooks_run_and_keep_their_verdicts(release, unpacked):
    def notebooks(release):
        return {x.stem: nbformat.read(x, 4) for x in unpacked(release).glob("notebooks/*.ipynb")}

    own, later = notebooks(release), RELEASES[RELEASES.index(release) + 1 :]
    assert sum(len(stated_claims(notebook)) for notebook in own.values()) >= 98
    # Code that a later release still holds is run with that release.
    kept = [code_of(notebook) for other in later for notebook in notebooks(other).values()]
    # This raises unless every stated claim runs, and gets the verdict that its notebook expects.
    execute({name: x for name, x in own.items() if code_of(x) not in kept}, ROOT)
