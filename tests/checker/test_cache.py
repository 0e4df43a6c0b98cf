"""The cache saves a chapter's run, and never gives a stale answer."""

import json

import pytest
import sympy as sp

import lotsched
from lotbook.checker import cache
from lotsched.errors import BookError

CODE = """
import sympy as sp
from lotbook.claims import *
x = sp.Symbol("x", positive=True)
claim("1.1-it", "It", Formula("y", {0}, {0}, Domain({{x: (1, 9)}})), expect="confirmed")
"""
x = sp.Symbol("x", positive=True)


def write(notebook, *sources):
    cell = {"cell_type": "code", "metadata": {}, "outputs": [], "execution_count": None}
    cells = [cell | {"source": source} for source in sources]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    whole = {"cells": cells, "metadata": {"kernelspec": kernel}, "nbformat": 4, "nbformat_minor": 4}
    notebook.write_text(json.dumps(whole), "utf-8")


@pytest.fixture
def notebook(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv(cache.FOLDER_VARIABLE, str(tmp_path / "cache"))
    for folder in ("lotsched/data", "book/lotbook", "notebooks"):
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "_toc.yml").write_text("root: notebooks/one", "utf-8")
    write(tmp_path / "notebooks" / "one.ipynb", CODE.format("x"))
    return tmp_path / "notebooks" / "one.ipynb"


def test_a_chapter_runs_once_and_again_after_an_edit(notebook, capsys):
    def ask():
        [form] = lotsched.formula("1.1-it")
        return form.derived, "Running notebooks/one.ipynb" in capsys.readouterr().err

    assert [ask(), ask()] == [(x, True), (x, False)]
    write(notebook, CODE.format("x**2"))
    assert ask() == (x**2, True)


@pytest.mark.thorough
def test_a_later_claim_that_fails_does_not_hide_an_earlier_one(notebook):
    write(notebook, CODE.format("x"), "claim('1.1-later', 1 / 0)")
    assert lotsched.formula("1.1-it")[0].derived == x
    with pytest.raises(BookError, match="ZeroDivisionError"):
        lotsched.formula("1.1-later")


def test_the_key_covers_both_packages_their_data_and_the_libraries(notebook, tmp_path, monkeypatch):
    keys = [cache.key_of(notebook)]
    for name in ("lotsched/new.py", "lotsched/data/mill.csv", "book/lotbook/new.py"):
        for content in "ab":
            (tmp_path / name).write_text(content, "utf-8")
            keys.append(cache.key_of(notebook))
    assert cache.key_of(notebook) == keys[-1]
    monkeypatch.setattr(cache.metadata, "version", lambda _: "0")
    keys.append(cache.key_of(notebook))
    assert len(set(keys)) == len(keys)


def test_a_damaged_or_stale_entry_is_not_used(notebook):
    key, packed = cache.key_of(notebook), {"1.1-it": "abc"}
    cache.store(notebook, key, packed)
    assert cache.load(notebook, key) == packed and cache.load(notebook, "other") is None
    [entry] = cache.folder().iterdir()
    whole = entry.read_bytes()
    for damaged in (b"", whole[:-3], whole.replace(b'"abc"', b'"abd"'), b"\xff\n\xff"):
        entry.write_bytes(damaged)
        assert cache.load(notebook, key) is None


def test_nothing_is_kept_of_a_notebook_that_changed_while_it_ran(notebook):
    key = cache.key_of(notebook)
    write(notebook, "1")
    cache.store(notebook, key, {"1.1-it": "abc"})
    assert cache.load(notebook, key) is None


def test_a_cache_that_cannot_be_written_is_no_error(notebook):
    cache.folder().touch()  # a file in the folder's place stops even root
    key = cache.key_of(notebook)
    cache.store(notebook, key, {"1.1-it": "abc"})
    assert cache.load(notebook, key) is None
