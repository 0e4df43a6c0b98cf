"""What was released keeps working: its module paths, its names and its notebooks."""

import importlib
import pickle
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

import lotsched
from lotbook.builder.execute import execute, records
from lotsched.moved import MOVED
from tests.releases import RELEASES

ROOT = Path(__file__).parents[1]


def git(*words):
    run = subprocess.run(["git", *words], cwd=ROOT, capture_output=True, encoding="utf-8")
    return run.stdout


@pytest.fixture(params=RELEASES)
def released(request, needs):
    """The text of the release's files whose paths match a pattern."""
    paths = git("ls-tree", "-r", "--name-only", request.param).split()
    needs(paths, "the repository's full history")
    return lambda pattern: {
        path: git("show", f"{request.param}:{path}")
        for path in paths
        if re.fullmatch(pattern, path)
    }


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


@pytest.mark.thorough
def test_every_released_module_imports_with_its_functions_and_classes(released):
    for path, source in released(r"lotsched/.*\.py").items():
        module = importlib.import_module(re.sub(r"(/__init__)?\.py", "", path).replace("/", "."))
        for name in re.findall(r"^(?:def|class) ([A-Za-z]\w*)", source, re.M):
            assert hasattr(module, name), (path, name)


@pytest.mark.thorough
def test_released_notebooks_run_and_keep_their_verdicts(released):
    texts = released(r"notebooks/.*\.ipynb")
    notebooks = {Path(path).stem: nbformat.reads(text, 4) for path, text in texts.items()}
    # A claim stops its notebook unless it gets the verdict that the notebook expects.
    assert len(records(execute(notebooks, ROOT), "claim")) >= 98
