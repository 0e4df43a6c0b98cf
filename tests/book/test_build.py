"""The build's safety, on a book of one small notebook."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pytest

from lotbook.builder import myst, rules
from lotbook.builder.build import build_book, publish
from lotbook.builder.reuse import executed_notebooks
from lotsched.cli import main
from lotsched.errors import BookError, InputError

CLAIM = """
from lotbook.claims import Numbers, claim
claim("1.1-third", "A third", Numbers([("x", "{}", 1 / 3)]), expect="confirmed")
"""
WRONG = """
import sympy as sp
from lotbook.claims import *
x, S = sp.symbols("lambda S", positive=True)
wrong = Formula("T^*", x / S, sp.sqrt(x / S), Domain({{x: (1, 9), S: (1, 9)}}), {package})
claim("2.1-root", "A root", wrong, expect="corrected", changes="A root is lost.", {options})
"""
IN_WORDS = "says='No root.', right='A root.'"
SCAN = WRONG.format(
    package=None, options=f"section='2.1.2', equation='(7)', cause='scan', {IN_WORDS}"
)
DEAR = SCAN.replace("cause='scan'", "cause='original', loss=Loss('one case', 1.1, 1)")


def list_notebooks(*names):
    chapters = [{"file": f"notebooks/{name}"} for name in names]
    contents = {"format": "jb-book", "root": "book/index", "chapters": chapters}
    Path("_toc.yml").write_text(json.dumps(contents), "utf-8")


@pytest.fixture
def write_book(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LOTSCHED_CACHE", str(tmp_path / "cache"))
    for folder in ("lotsched", "book/lotbook", "notebooks"):
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "_config.yml").write_text("execute: {execute_notebooks: 'off'}", "utf-8")
    list_notebooks("one")

    def write_book(code, page="# Front", name="one"):
        cells = [nbformat.v4.new_markdown_cell("# One"), nbformat.v4.new_code_cell(code)]
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
        notebook.metadata.runs_last = name == "user"
        nbformat.write(notebook, tmp_path / "notebooks" / f"{name}.ipynb")
        (tmp_path / "book" / "index.md").write_text(page, "utf-8")

    return write_book


def files(folder):
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def test_check_prints_verdicts(write_book, capsys):
    write_book(CLAIM.format("0.33"))
    assert main(["check", "1.1", "--json"]) == 0
    [row] = json.loads(capsys.readouterr().out)
    page = "notebooks/one.html#claim-1-1-third"
    released = {"id": "1.1-third", "verdict": "confirmed", "method": "numeric", "page": page}
    assert row.items() >= (released | {"cause": None, "follows": None, "formulas": []}).items()


def test_check_shows_one_claim_in_full(write_book, capsys):
    write_book(SCAN + CLAIM.format("0.33").replace("1.1-third", "2.1-root-again"))
    assert main(["check", "2.1-root"]) == 0
    text = capsys.readouterr().out
    assert "again" not in text
    for part in ("equation (7)", "printed: lambda/S", "derived: sqrt(lambda/S)", "At lambda = "):
        assert part in text
    assert not set(text) & set("$\\{")


@pytest.mark.parametrize(
    ("mine", "status", "words"),
    [
        ("-(-1)*(S/lambda)^(-1/2)", 0, "proved"),
        ("lambda/S", 1, "Yours is the form printed"),
        ("9**9**9", 2, "too large"),
    ],
)
def test_check_compares_a_readers_formula(write_book, capsys, mine, status, words):
    write_book(SCAN)
    assert main(["check", "2.1-root", "--mine", mine]) == status
    assert words in "".join(capsys.readouterr())


@pytest.mark.thorough
def test_a_build_fills_the_cache_and_a_plain_check_ignores_it(write_book, tmp_path):
    with open(tmp_path / "_config.yml", "a", encoding="utf-8") as config:
        config.write("\nsphinx: {config: {nb_render_markdown_format: myst}}")
    runs = tmp_path / "runs"
    write_book(f"with open({str(runs)!r}, 'ab') as log: log.write(b'x')" + SCAN)
    assert main(["book"]) == 0
    assert main(["check", "2.1-root", "--mine", "(lambda/S)^0.5"]) == 0
    assert runs.read_bytes() == b"x"
    assert main(["check", "2.1-root"]) == 0
    assert runs.read_bytes() == b"xx"


def test_kernels_run_our_interpreter_whatever_is_called_python3(write_book, tmp_path, monkeypatch):
    spec = tmp_path / "jupyter" / "kernels" / "python3"
    spec.mkdir(parents=True)
    other = {"argv": [sys.executable, "-c", "pass"], "display_name": "Other", "language": "python"}
    (spec / "kernel.json").write_text(json.dumps(other), "utf-8")
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    write_book(f"import sys; assert sys.executable == {sys.executable!r}" + CLAIM.format("0.33"))
    assert main(["check"]) == 0


@pytest.mark.skipif(os.name == "nt", reason="Windows has no SIGINT to send")
@pytest.mark.parametrize("copies", [0, pytest.param(3, marks=pytest.mark.thorough)])
def test_ctrl_c_does_not_wait_for_a_notebook(write_book, tmp_path, copies):
    started = tmp_path / "started"
    write_book(f"import os, time; os.makedirs({str(started)!r}, exist_ok=True); time.sleep(800)")
    for copy in range(copies):  # several notebooks share their imports
        shutil.copy("notebooks/one.ipynb", f"notebooks/copy-{copy}.ipynb")
    list_notebooks(*(path.stem for path in tmp_path.glob("notebooks/*")))
    with subprocess.Popen(
        [sys.executable, "-m", "lotsched", "book"],
        stderr=subprocess.PIPE,
        # A shell's background job ignores Ctrl-C, and so would its children.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as build:
        while not started.exists():
            assert build.poll() is None
            time.sleep(0.05)
        build.send_signal(signal.SIGINT)
        assert build.communicate(timeout=100)[1].strip() == b"lotsched: interrupted"
    assert build.returncode == 130 and not files(tmp_path / "_build")


@pytest.mark.thorough
def test_pages_import_the_package_from_the_checkout_that_is_built(write_book, tmp_path):
    (tmp_path / "lotsched" / "__init__.py").write_text('"""Only in this checkout."""', "utf-8")
    with open(tmp_path / "_config.yml", "a", encoding="utf-8") as config:
        config.write("\nsphinx: {extra_extensions: [sphinx.ext.autodoc]}")
    write_book("1", "# Front\n```{eval-rst}\n.. automodule:: lotsched\n```")
    assert main(["book"]) == 0
    assert b"Only in this checkout" in files(tmp_path / "_build")["html/book/index.html"]


@pytest.mark.parametrize(
    ("code", "fault"),
    [
        (SCAN, None),
        (SCAN.replace(IN_WORDS, ""), "what is printed and what is right"),
        (CLAIM.format("0.33"), "one rounding rule"),
        (WRONG.format(package=None, options="impact='number'"), "must name its section"),
        (WRONG.format(package=None, options="impact='number'"), "must give one cause"),
        (WRONG.format(package=None, options="cause='original'"), "must give the loss"),
        (WRONG.format(package=None, options="cause='scan', follows='9-z'"), "follow an earlier"),
        (SCAN.replace("None", "lambda at: (at[x] / at[S]) ** 0.5"), "on a wide domain"),
        (DEAR, "must set decides=True"),
        (DEAR.replace("loss=", "decides=True, loss="), None),
        (DEAR.replace("loss=", "decides=True, quiet=True, loss="), "with a box"),
        (SCAN + "assume(x > S, 'It is large.')", "It is large."),
        (SCAN + "show(x + S, written=lambda: S + x)", None),
        (SCAN + "show(x + S, written=lambda: S - x)", "no longer applies"),
        (SCAN + "backs('A root is lost', True)", None),
        (SCAN + "backs('Nobody says so', True)", "does not say it"),
    ],
)
def test_the_book_requires_what_a_released_notebook_may_lack(monkeypatch, code, fault):
    cell = nbformat.v4.new_code_cell(code)

    def display(data, raw, metadata):
        cell.outputs.append(nbformat.v4.new_output("display_data", data, metadata=metadata))

    monkeypatch.setattr("lotbook.claims.page.display", display)
    exec(code, {})
    faults = "\n".join(rules.faults({"one": nbformat.v4.new_notebook(cells=[cell])}))
    assert fault in faults if fault else not faults


@pytest.mark.parametrize(
    ("shown", "is_zero"), [("0", True), ("[0, (0, 0)]", True), ("[0, x]", False), ("10", False)]
)
def test_an_open_comparison_that_promises_zero_must_show_it(shown, is_zero):
    cell = nbformat.v4.new_code_cell("difference  # 0")
    cell.outputs.append(nbformat.v4.new_output("execute_result", {"text/plain": shown}))
    faults = list(rules.faults({"one": nbformat.v4.new_notebook(cells=[cell])}))
    assert is_zero == (not faults)


@pytest.mark.parametrize(
    ("code", "message"),
    [
        (
            CLAIM.format("0.34"),
            "one.ipynb, cell 2: ClaimError: claim 1.1-third: expected confirmed",
        ),
        ("1 / 0" + CLAIM.format("0.33"), "one.ipynb, cell 2: ZeroDivisionError"),
        ("if False: claim('1.1-skipped')", "must state and run 1.1-skipped"),
    ],
)
def test_a_failure_names_notebook_cell_and_claim(write_book, capsys, code, message):
    write_book(code)
    assert main(["check"]) == 1
    assert message in capsys.readouterr().err


@pytest.mark.thorough
def test_a_failed_build_leaves_the_last_good_book(write_book, tmp_path, capsys):
    write_book("1")
    assert main(["book"]) == 0
    good = files(tmp_path / "_build")
    assert "html/index.html" in good
    for code, page, message in [("1 / 0", "# A", "cell 2"), ("1", "# A\n[b](absent.md)", "absent")]:
        write_book(code, page)
        assert main(["book"]) == 1
        assert message in capsys.readouterr().err
        assert files(tmp_path / "_build") == good


def test_publishing_touches_only_files_that_a_build_made(tmp_path):
    target = tmp_path / "html"
    target.mkdir()
    (target / "CNAME").write_text("mine", "utf-8")

    def build(name, *pages):
        (tmp_path / name).mkdir()
        for page in pages:
            (tmp_path / name / page).write_text(name, "utf-8")
        publish(tmp_path / name, target)

    build("first", "index.html", "old.html")
    build("second", "index.html")
    with pytest.raises(InputError, match="CNAME is not from a build"):
        build("third", "index.html", "CNAME")
    kept = {name: data for name, data in files(target).items() if not name.startswith(".")}
    assert kept == {"CNAME": b"mine", "index.html": b"second"}


@pytest.mark.parametrize("obstacle", ["out", "out/html", "out/html/book"])
def test_a_file_in_the_way_of_the_book_is_named(tmp_path, obstacle):
    (tmp_path / "new" / "book").mkdir(parents=True)
    (tmp_path / "new" / "book" / "index.html").touch()
    (tmp_path / obstacle).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / obstacle).touch()
    with pytest.raises(InputError, match=f"{Path(obstacle).name} is not a folder"):
        publish(tmp_path / "new", tmp_path / "out" / "html")


@pytest.mark.parametrize("locked", ["0.html", "2.html", "new.html"])
def test_a_locked_file_leaves_the_old_book_whole(tmp_path, monkeypatch, locked):
    target, replace = tmp_path / "html", Path.replace
    for version in ("old", "new"):
        (tmp_path / version).mkdir()
        for page in ("0", "1", "2", version):
            (tmp_path / version / f"{page}.html").write_text(version, "utf-8")
    target.mkdir()
    publish(tmp_path / "old", target)
    before = files(target)

    def unless_locked(source, place):  # as Windows treats a file that another program has open
        if target / locked in (source, place):
            raise PermissionError(13, "in use", locked)
        return replace(source, place)

    monkeypatch.setattr(Path, "replace", unless_locked)
    monkeypatch.setattr(shutil, "move", unless_locked)
    with pytest.raises(PermissionError):
        publish(tmp_path / "new", target)
    assert files(target) == before


def test_a_readers_own_files_do_no_harm(write_book, tmp_path):
    write_book(CLAIM.format("0.33"))
    own = tmp_path / "notebooks"
    shutil.copy(own / "one.ipynb", own / "one-Copy1.ipynb")
    (own / "Untitled1.ipynb").touch()
    (own / "random.py").write_text("raise SystemExit('not the library')", "utf-8")
    run = subprocess.run([sys.executable, "-m", "lotsched", "check"], cwd=own, capture_output=True)
    assert run.returncode == 0 and b"1 confirmed" in run.stdout, run.stderr


def counted(tmp_path, name, code):
    """The code, after a line that records each run in the file `runs`."""
    return f"with open({str(tmp_path / 'runs')!r}, 'ab') as log: log.write({name.encode()})\n{code}"


@pytest.mark.thorough
def test_changed_executes_what_an_edit_reaches_and_gives_the_pages_of_a_whole_build(
    write_book, tmp_path
):
    with open(tmp_path / "_config.yml", "a", encoding="utf-8") as config:
        config.write("\nsphinx: {config: {nb_render_markdown_format: myst}}")
    page = "# Front\n\n{{ scan slips }}\n\n{{ formula 2.1-root T* }}\n\n{{ backed it }}"
    chapter = SCAN + "backs('A root is lost', True, name='it')"
    list_notebooks("one", "user", "other")
    fetching = f"import lotsched, os; os.chdir({str(tmp_path)!r})\n"
    fetching += "print(lotsched.formula('2.1-root')[0].derived)"
    write_book(counted(tmp_path, "u", fetching), name="user")
    write_book(counted(tmp_path, "x", "1"), name="other")
    write_book(counted(tmp_path, "o", chapter), page)
    before = files(build_book(tmp_path / "quick").parent)

    (tmp_path / "runs").unlink()
    edited = chapter.replace("sp.sqrt(x / S)", "sp.sqrt(7 * x / S)").replace("A root", "A seven")
    write_book(counted(tmp_path, "o", edited), page)
    quick = files(build_book(tmp_path / "quick", changed=True).parent)
    assert (tmp_path / "runs").read_bytes() == b"ou"
    assert quick == files(build_book(tmp_path / "whole").parent) != before
    assert sorted((tmp_path / "runs").read_text("utf-8")) == sorted("ouoxu")
    assert b"A seven is lost" in quick["book/index.html"]
    assert b"sqrt(7)" in quick["notebooks/user.html"]


@pytest.mark.thorough
def test_changed_notices_a_package_a_library_and_a_named_file(write_book, tmp_path, monkeypatch):
    table = tmp_path / "table.csv"
    table.touch()
    write_book(counted(tmp_path, "o", "1"))
    notebook = nbformat.read("notebooks/one.ipynb", 4)
    parameters = {"tags": ["parameters"]}
    notebook.cells.append(nbformat.v4.new_code_cell(f"path = {str(table)!r}", metadata=parameters))
    nbformat.write(notebook, "notebooks/one.ipynb")

    def runs():
        executed_notebooks(tmp_path, changed=True)
        return len((tmp_path / "runs").read_bytes())

    assert [runs(), runs()] == [1, 1]
    table.write_text("new", "utf-8")
    assert runs() == 2
    (tmp_path / "book" / "lotbook" / "new.txt").touch()
    assert runs() == 3
    monkeypatch.setattr("importlib.metadata.distributions", list)
    assert runs() == 4


def test_no_formula_is_shown_without_its_range_and_abbreviations(monkeypatch):
    code = SCAN.replace("S: (1, 9)}", "m: (1, 9)}, x < m, defined={S: x + m}")
    code = code.replace("wrong =", "m = sp.Symbol('m', positive=True)\nwrong =")

    def notebooks():
        cell = nbformat.v4.new_code_cell(code)

        def display(data, raw, metadata):
            cell.outputs.append(nbformat.v4.new_output("display_data", data, metadata=metadata))

        monkeypatch.setattr("lotbook.claims.page.display", display)
        exec(code, {})
        timed = {"papermill": {"duration": 1}}
        return {"one": nbformat.v4.new_notebook(cells=[cell], metadata=timed)}

    book = notebooks()
    text = myst.generated_text(book)
    box = book["one"].cells[0].outputs[0].metadata.lotsched.shown
    for shown in (box, myst.fill("{{ formula 2.1-root T* }}", text)):
        assert r"\lambda < m" in shown and r"S = \lambda + m" in shown
    assert not list(rules.faults(book))
    with pytest.raises(BookError, match="without its range"):
        myst.fill("{{ derived 2.1-root T* }}", text)
    monkeypatch.setattr("lotbook.claims.evidence._scope", lambda *_: [])
    assert len([fault for fault in rules.faults(notebooks()) if "without" in fault]) == 2
