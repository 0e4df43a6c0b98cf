"""The page's way of running cells. It is plain Python, so these tests need no browser."""

import contextlib
import io
import subprocess
import sys
from html import escape

import pytest
from bs4 import BeautifulSoup
from hypothesis import given
from hypothesis import strategies as st

import lotbook.claims
import lotsched
from lotbook.claims import page
from lotbook.inpage.browser.cells import Session
from lotbook.inpage.needs import HELPERS, lacking

START = "import sympy as sp\nx, xs, d, m, it = 1, [0], {'k': [0]}, sp.zeros(1), iter(range(99))"
STEPS = [
    "x += 1",
    "xs.append(x)",
    "d['k'].append(len(xs))",
    "m[0] += x",
    "x = next(it)",
    "ys = xs\nys += [7]",
    "def double():\n    return 2 * x\nx = double()",
]
REPORT = "\nprint(x, xs, d, m)"


@pytest.fixture(autouse=True, scope="module")
def restore_display():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(page, "display", page.display)
        yield


def run(sources, session=None):
    replies = (session or Session()).replies(sources)
    return {reply.pop("cell"): reply for reply in replies if "running" not in reply}


@given(st.lists(st.lists(st.sampled_from(STEPS), min_size=1, max_size=4), min_size=2, max_size=5))
def test_after_any_edits_a_cell_shows_what_a_run_from_the_top_would(editions):
    session = Session()
    for steps in editions:
        sources = [START, *(step + REPORT for step in steps)]
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec("\n".join(sources), {})
        expected = printed.getvalue().splitlines()[-1]
        assert run(sources, session)[len(steps)] == {"html": f"<pre>{escape(expected)}\n</pre>"}


def test_cells_above_run_only_once_until_they_are_edited():
    session, sources = Session(), ["a = [1]", "b = a[0] + 1", "b"]
    assert list(run(sources, session)) == [0, 1, 2]
    assert list(run(sources, session)) == [2]
    assert list(run(["a = [1]", "b = 5", "b"], session)) == [1, 2]


def test_a_cell_that_fails_leaves_no_old_value_behind():
    session = Session()
    run(["a = 1", "a = 2", "a"], session)
    replies = run(["a = 1", "print('so far')\na = 1 / 0", "a", "3"], session)
    assert "so far" in replies[1]["html"] and replies[1]["error"].startswith("Line 2: ZeroDivision")
    assert "needs a" in replies[2]["error"] and replies[3] == {"html": "<pre>3\n</pre>"}


@pytest.mark.parametrize("source", ["a = (", "return 1", "a = '\0'"])
def test_nothing_runs_below_a_cell_that_cannot_be_read(source):
    replies = run(["a = 1", source, "a"])
    assert list(replies) == [0, 1] and "Error" in replies[1]["error"]


def test_leaving_python_is_only_an_error():
    assert "SystemExit" in run(["raise SystemExit"])[0]["error"]


def test_a_cell_that_needs_a_library_is_left_out_with_those_that_build_on_it():
    cells = {
        "import math\nfrom lotbook.claims import show\nn = 2": "",
        "import numpy as np": "NumPy",
        "def mean(x):\n    return np.mean(x)": "NumPy",
        "n = mean([n])": "NumPy",
        "n + 1": "NumPy",
        "[np for np in range(3)], (lambda n: n)(1)": "",
        "n = 3\nn + 1": "",
        "from scipy.stats import norm": "SciPy",
        "from lotbook.claims import figure": "lotsched",
        "import lotsched": "lotsched",
    }
    assert list(lacking(cells)) == list(cells.values())
    assert [reply.get("needs", "") for reply in run(list(cells)).values()] == list(cells.values())


def test_results_are_typeset_in_the_order_in_which_they_were_shown():
    source = "from lotbook.claims import *"
    assert run([source])[0] == {"needs": "lotsched"}
    source = "import sympy as sp\nfrom lotbook.claims import show\nx = sp.Symbol('x')\n"
    html = run([source + "show('y', 1 - x)\nprint('and')\nsp.sqrt(x)"])[0]["html"]
    shown = BeautifulSoup(html, "html.parser").select(".math, pre")
    assert [x.text.strip() for x in shown] == [
        r"\[y = 1 - x\]",
        "and",
        r"\[\displaystyle \sqrt{x}\]",
    ]


@pytest.mark.parametrize("call", ["print", "say", "show", "display"])
@pytest.mark.parametrize(
    "text", ["<img src=x>", "![a](a.png)", "[a](javascript:a())", "$$a$$ (<b>)", r"$\href{a}{b}$"]
)
def test_what_a_cell_shows_holds_no_markup_of_its_own(call, text):
    html = run([f"from lotbook.claims import say, show\n{call}({text!r})"])[0]["html"]
    soup = BeautifulSoup(html, "html.parser")
    assert soup.text.strip() and not soup.select("img, b, [href^=javascript]")
    assert not [x for x in soup.select(".math") if "href" in x.text and not x.code]


def test_endless_output_is_cut_short():
    html = run(["for k in range(10**4): print('x' * 1000)"])[0]["html"]
    assert len(html) < 10**6 and "too long" in html


def test_all_that_the_page_imports_works_without_numpy_or_jupyter():
    program = f"""
import sys
sys.modules.update(dict.fromkeys(["numpy", "scipy", "matplotlib", "IPython", "psutil", "tabulate"]))
import lotbook.inpage.browser.checking
from lotbook.inpage.browser.cells import replies
print(*replies(["from lotbook.claims import {", ".join(HELPERS)}; table(['a'], [[1]])"]))
"""
    shown = subprocess.run([sys.executable, "-c", program], capture_output=True, encoding="utf-8")
    assert "<td>1</td>" in shown.stdout, shown.stdout + shown.stderr


@pytest.mark.parametrize("package", [lotsched, lotbook.claims])
def test_names_that_load_on_first_use_are_like_any_other(package):
    names = {}
    exec(f"from {package.__name__} import *", names)
    assert set(package.__all__) <= set(dir(package))
    assert all(names[name].__name__ == name for name in package.__all__)
    assert not hasattr(package, "no_such_name")


def test_importing_the_package_alone_gives_its_subpackages():
    program = "import lotsched; lotsched.models.cycles, lotsched.scheduling.MAX_RUNS"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
