"""The project's own rules: the direction of imports, stated encodings, and the Makefile."""

import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks import mutate

ROOT = Path(__file__).parents[1]
LAYERS = ["cli", "figures", "plots studies", "scheduling", "models", "simulate"]
LAYERS += ["probability files"]
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names.split()}


def nodes(*folders):
    for path in (path for folder in folders for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            yield path.relative_to(ROOT), node


def test_imports_run_down_the_layers():
    for path, node in nodes("lotsched"):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("lotsched."):
            own, used = path.parts[1], node.module.split(".")[1]
            if own not in ("__init__.py", "__main__.py"):
                assert DEPTH.get(own, len(LAYERS)) <= DEPTH.get(used, len(LAYERS)), (path, used)


def test_the_numerical_package_imports_none_of_the_reports_tools():
    tools = {"sympy", "IPython", "nbformat", "papermill", "sphinx", "jupyter_client", "lotbook"}
    doors = ("lotsched/report.py", "lotsched/cli/thesis.py")
    for path, node in nodes("lotsched"):
        if isinstance(node, ast.Import | ast.ImportFrom) and path.as_posix() not in doors:
            modules = [node.module] if hasattr(node, "module") else [x.name for x in node.names]
            assert not tools & {module.split(".")[0] for module in modules}, path


def test_text_files_are_read_and_written_in_a_stated_encoding():
    faults = []
    for path, node in nodes("lotsched", "book", "tests", "benchmarks"):
        needed = {"read_text": 1, "write_text": 2}.get(getattr(getattr(node, "func", 0), "attr", 0))
        if needed and len(node.args) < needed and "encoding" not in [x.arg for x in node.keywords]:
            faults.append(f"{path}:{node.lineno}")
    assert not faults


@pytest.mark.thorough
def test_make_refuses_an_old_python_and_then_takes_a_new_one(tmp_path, needs):
    needs(shutil.which("make"), "make")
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
