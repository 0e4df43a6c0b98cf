"""What macOS and Windows would meet, imitated here: they do not use `fork`."""

import os
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

ROOT = Path(__file__).parents[2]

WITHOUT_FORK = """
import os, sys
vars(os).pop("fork", None)
from lotbook.builder import kernels
from lotbook.checker import limits
from lotsched.cli import main
kernels.CAN_FORK = limits.CAN_FORK = False
sys.exit(main(sys.argv[1:]))
"""
ORPHANING = """
import os, sys
from nbformat.v4 import new_code_cell
from lotbook.builder.kernels import Kernels, environment
from tests.notebooks.cells import ROOT, fresh_kernel, shown
with fresh_kernel(Kernels(sys.argv[1], environment(ROOT), many=sys.argv[2] == "many")) as run:
    print(*shown(run(new_code_cell("import os; print(os.getpid())"))), flush=True)
    os._exit(0)
"""


@pytest.mark.thorough
def test_a_notebook_and_the_checker_run_without_fork(tmp_path):
    def check(mine):
        command = [sys.executable, "-c", WITHOUT_FORK, "check", "2.1-cycle", "--mine", mine]
        options = dict(cwd=ROOT, env=os.environ | {"LOTSCHED_CACHE": str(tmp_path)})
        return subprocess.run(command, capture_output=True, errors="replace", **options)

    right, wrong = check("sqrt(A_1*H_1)/H_1"), check("A_1/H_1")
    assert "2-classical.ipynb" in right.stderr
    assert (right.returncode, wrong.returncode) == (0, 1), right.stderr + wrong.stderr
    assert "proved" in right.stdout.lower() and "refuted" in wrong.stdout.lower()


@pytest.mark.thorough
@pytest.mark.parametrize("notebooks", ["one", "many"])
def test_a_kernel_ends_when_the_build_is_killed(tmp_path, notebooks):
    command = [sys.executable, "-c", ORPHANING, tmp_path, notebooks]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) as build:
        kernel = int(build.stdout.readline())
    deadline = time.monotonic() + 100
    while is_running(kernel):
        assert time.monotonic() < deadline
        time.sleep(0.1)


def is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
