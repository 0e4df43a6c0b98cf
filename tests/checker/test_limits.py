"""A comparison ends at its limits, wherever it was asked for."""

import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import psutil
import pytest
import sympy as sp

from lotbook.checker import limits
from lotbook.checker.pickling import pickled
from lotbook.claims import Domain, Inequality
from lotbook.claims.compare import Comparison, derivation_of
from lotsched.errors import BookError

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


# Jobs that any new Python can unpickle. They end by themselves if no limit stops them.
SPIN = "import time\nwhile time.process_time() < 20: pass"
HOG = "import time\nkept = b'x' * {}\ntime.sleep(20)"
LAUNCHER = """#!{0} -S
import subprocess, sys
sys.exit(subprocess.call([{0!r}, *sys.argv[1:]]))
"""


def job(code):
    return partial(map, exec, [code], [{}])


@pytest.mark.thorough
@pytest.mark.skipif(sys.platform == "win32", reason="there the launcher is real")
def test_the_limits_reach_a_python_behind_a_launcher(tmp_path, monkeypatch):
    """As in a virtual environment on Windows."""
    launcher = tmp_path / "python"
    launcher.write_text(LAUNCHER.format(sys.executable), "utf-8")
    launcher.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(launcher))
    monkeypatch.setattr(limits, "CAN_FORK", False)
    monkeypatch.setattr(limits, "START_SECONDS", 0)
    assert limits.run(job(SPIN), 1).limit == "time"
    monkeypatch.setattr(limits, "MOST_BYTES", 150_000_000 - psutil.Process().memory_info().rss)
    assert limits.run(job(HOG.format(200_000_000)), 30).limit == "memory"


def test_a_child_that_cannot_start_is_an_error_and_not_out_of_time(monkeypatch):
    monkeypatch.setattr(limits, "CAN_FORK", False)
    monkeypatch.setenv("PYTHONHASHSEED", "no number")
    with pytest.raises(BookError, match="could not start.*PYTHONHASHSEED"):
        FORM.compare("b > 0")


@pytest.mark.thorough
@pytest.mark.parametrize("start", ["pass", "sys.modules['resource'] = None"])
def test_a_spawned_child_that_nobody_watches_ends_itself(start):
    """As when its parent is killed: by the system's limit, or on Windows by its own."""
    code = f"import sys; from lotbook.checker import limits; {start}; limits.serve(0.5)"
    child = subprocess.run(
        [sys.executable, "-c", code], input=pickled(job(SPIN)), capture_output=True
    )
    assert child.returncode != 0 and pickle.loads(child.stdout) == limits.STARTED


def test_a_derivation_is_checked_without_the_limits_and_their_libraries():
    """As in the book's pages."""
    code = """import pickle, sys
sys.modules.update(dict.fromkeys(["numpy", "psutil", "lotbook.checker.limits"]))
from lotbook.checker.derivation import answers
*_, [row] = answers(pickle.load(sys.stdin.buffer), "b > 0")
print(row.verdict, row.latex)"""
    data = pickled(derivation_of([FORM]))
    child = subprocess.run([sys.executable, "-c", code], input=data, capture_output=True)
    assert child.stdout.strip() == b"proved b > 0", child.stderr


def test_a_released_comparison_still_opens():
    state = pickle.dumps({"name": "T", "verdict": "proved", "reason": "So.", "point": {}}, 0)
    stored = b"clotsched.claims.compare\nComparison\n)\x81" + state[:-1] + b"b."
    assert pickle.loads(stored) == Comparison("T", "proved", "So.")
    assert str(pickle.loads(stored)) == "T: proved. So."


def test_the_checker_stands_below_the_claims_and_loads_no_heavy_library():
    code = """import sys, lotbook.checker.derivation
assert "lotbook.claims" not in sys.modules
import lotbook.builder.formulas
assert not {"IPython", "matplotlib", "nbformat", "papermill", "scipy.stats"} & set(sys.modules)"""
    subprocess.run([sys.executable, "-c", code], check=True)
