"""A comparison ends at its limits, wherever it was asked for."""

import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
import sympy as sp

from lotbook.checker import limits
from lotbook.claims import Domain, Inequality
from lotbook.claims.compare import Comparison

a, b = sp.symbols("a b", positive=True)
ALWAYS = sp.Gt(a + b, a, evaluate=False)
[FORM] = Inequality(ALWAYS, Domain({a: (1, 9), b: (1, 9)})).judge().forms
needs_fork = pytest.mark.skipif(not limits.CAN_FORK, reason="these jobs cannot be pickled")


@needs_fork
def test_one_endless_operation_is_stopped_and_the_last_answer_stands():
    def job():
        yield "so far"
        yield pow(3, 2**10**7, 10**9999 + 1)

    before = psutil.Process().children()
    with ThreadPoolExecutor() as pool:  # where no signal would arrive
        assert pool.submit(limits.run, job, 0.3).result() == limits.Outcome("so far", "time")
    assert psutil.Process().children() == before


@needs_fork
def test_a_job_that_fills_the_memory_is_stopped(monkeypatch):
    def job():
        kept = b"x" * 200_000_000
        while kept:
            pass
        yield

    monkeypatch.setattr(limits, "MOST_BYTES", 50_000_000)
    assert limits.run(job, 30).limit == "memory"


def test_a_system_that_cannot_fork_gives_the_same_answer(monkeypatch):
    expected = FORM.compare("b > 0")
    monkeypatch.setattr(limits, "CAN_FORK", False)
    monkeypatch.setattr(limits, "START_SECONDS", 60)
    assert expected and FORM.compare("b > 0") == expected


def test_a_released_comparison_still_opens():
    state = pickle.dumps({"name": "T", "verdict": "proved", "reason": "So.", "point": {}}, 0)
    stored = b"clotsched.claims.compare\nComparison\n)\x81" + state[:-1] + b"b."
    assert pickle.loads(stored) == Comparison("T", "proved", "So.")
    assert str(pickle.loads(stored)) == "T: proved. So."


def test_the_checker_stands_below_the_claims_and_loads_no_heavy_library():
    code = """import sys, lotbook.checker.judging
assert "lotbook.claims" not in sys.modules
import lotbook.builder.formulas
assert not {"IPython", "matplotlib", "nbformat", "papermill", "scipy.stats"} & set(sys.modules)"""
    subprocess.run([sys.executable, "-c", code], check=True)
