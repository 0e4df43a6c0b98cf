"""The project's own rules: the direction of imports, stated encodings, tests and the Makefile."""

import ast
import os
import re
import shutil
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

from benchmarks import mutate

ROOT = Path(__file__).parents[1]
LAYERS = ["cli", "figures", "plots studies", "scheduling", "models", "simulate"]
LAYERS += ["probability files"]
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names.split()}
MODULES = {path.stem for path in (ROOT / "lotsched").iterdir()}


def nodes(*folders):
    for path in (path for folder in folders for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            yield path.relative_to(ROOT), node


def imported(node, package="lotsched"):
    """The full names that a statement imports, in any of its forms."""
    if isinstance(node, ast.Import):
        return [x.name for x in node.names]
    if isinstance(node, ast.ImportFrom):
        module = resolve_name("." * node.level + (node.module or ""), package)
        return [f"{module}.{x.name}" for x in node.names]
    return []


def runs_upwards(path, node):
    """Whether a module imports from a layer above its own, or from the top of the package."""
    own = DEPTH.get(path.parts[1], len(LAYERS))
    for name in imported(node, ".".join(path.parts[:-1])):
        package, used, *_ = *name.split("."), ""
        if package == "lotsched":
            # The package itself imports every layer, so only the command line may use it.
            depth = DEPTH.get(used, len(LAYERS)) if used in MODULES else DEPTH["cli"]
            if depth < own:
                return True
    return False


def test_imports_run_down_the_layers():
    for path, node in nodes("lotsched"):
        if path.parts[1] not in ("__init__.py", "__main__.py"):
            assert not runs_upwards(path, node), f"{path}:{node.lineno}"


@pytest.mark.parametrize(
    "statement",
    [
        "from lotsched import cli",
        "import lotsched.cli",
        "from lotsched.scheduling.solve import schedule",
        "from lotsched import schedule",
        "import lotsched",
        "from .. import plots",
    ],
)
def test_an_import_up_the_layers_would_be_noticed(statement):
    [node] = ast.parse(statement).body
    assert runs_upwards(Path("lotsched/models/cycles.py"), node)
    assert not runs_upwards(Path("lotsched/cli/plant.py"), node)


def test_the_numerical_package_imports_none_of_the_reports_tools():
    tools = {"sympy", "IPython", "nbformat", "papermill", "sphinx", "jupyter_client", "lotbook"}
    entry_points = ("lotsched/report.py", "lotsched/cli/thesis.py")
    for path, node in nodes("lotsched"):
        if path.as_posix() not in entry_points:
            assert not tools & {name.split(".")[0] for name in imported(node)}, path


def test_loading_a_file_needs_no_module_that_windows_lacks():
    unix_only = {"fcntl", "grp", "pty", "pwd", "resource", "termios", "tty"}
    for path, node in nodes("lotsched", "book", "tests", "benchmarks"):
        if isinstance(node, ast.Module):
            assert not unix_only & {x.split(".")[0] for y in node.body for x in imported(y)}, path


def test_text_files_are_read_and_written_in_a_stated_encoding():
    faults = []
    for path, node in nodes("lotsched", "book", "tests", "benchmarks"):
        needed = {"read_text": 1, "write_text": 2}.get(getattr(getattr(node, "func", 0), "attr", 0))
        if needed and len(node.args) < needed and "encoding" not in [x.arg for x in node.keywords]:
            faults.append(f"{path}:{node.lineno}")
    assert not faults


@pytest.mark.thorough
def test_make_refuses_an_old_python_and_then_takes_a_new_one(tmp_path, needs):
    needs(shutil.which("make") and os.name == "posix", "make and a POSIX shell")
    shutil.copy(ROOT / "Makefile", tmp_path)
    old = tmp_path / "old-python"
    pretend = "import sys; sys.version_info = (3, 10); exec(sys.argv[1])"
    script = f'[ "$1" = -c ] && exec "{sys.executable}" -c "{pretend}" "$2"; echo Python 3.10'
    old.write_text(f"#!/bin/sh\n{script}\n", "utf-8")
    old.chmod(0o755)

    def make(*words):
        alone = {"PATH": os.environ["PATH"]}  # without the settings of the make that runs the tests
        return subprocess.run(["make", *words], cwd=tmp_path, env=alone, capture_output=True)

    refused = make(".venv/pyvenv.cfg", f"PYTHON={old}")
    assert refused.returncode and b"3.11 or later" in refused.stderr and b"3.10" in refused.stderr
    assert not (tmp_path / ".venv").exists()
    # Nor does an environment that an old Python left behind stand in the way.
    (tmp_path / ".venv" / "bin").mkdir(parents=True)
    for name in ("bin/python", "bin/pip", "pyvenv.cfg"):
        shutil.copy(old, tmp_path / ".venv" / name)
    assert make(".venv/pyvenv.cfg", f"PYTHON={sys.executable}").returncode == 0
    assert (tmp_path / ".venv" / "bin" / "python").resolve() == Path(sys.executable).resolve()
    assert b"up to date" in make(".venv/pyvenv.cfg").stdout


def test_every_module_that_is_mutated_has_tests_to_run():
    mutated = [path for path in mutate.modules() if next(mutate.mutants(path), None)]
    assert mutated and [path for path in mutated if not mutate.tests_of(path).exists()] == []


def test_every_test_checks_something():
    """A test asserts, expects, or calls a helper of its own file that does."""
    idle = []
    for path in ROOT.glob("tests/**/test_*.py"):
        functions = [x for x in ast.parse(path.read_text("utf-8")).body if hasattr(x, "args")]
        words = r"assert|raises|warns|expect\(|wait_for|check=True"
        helpers = [x.name for x in functions if re.search(words, ast.unparse(x.body))]
        words = "|".join([words, *(rf"\b{name}\(" for name in helpers)])
        tests = [x for x in functions if x.name.startswith("test_")]
        idle += [
            f"{path.name}: {x.name}" for x in tests if not re.search(words, ast.unparse(x.body))
        ]
    assert not idle
