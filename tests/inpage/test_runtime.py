"""Fetching the runtime, and the book that is built without it. npm is a script of the test's."""

import base64
import hashlib
import os
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from lotbook.inpage import runtime
from lotbook.inpage.install import add_to_book

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the stand-in for npm is a shell script")
PAGE = '<head></head><h1>Title<a>#</a></h1><div class="cell docutils"></div>'


@pytest.fixture
def install_npm(tmp_path, monkeypatch):
    monkeypatch.setenv("LOTSCHED_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("PATH", str(tmp_path))

    def install_npm(script):
        (tmp_path / "npm").write_text(f"#!/bin/sh\n{script}\n", "utf-8")
        (tmp_path / "npm").chmod(0o755)

    return install_npm


@pytest.mark.parametrize(
    ("script", "reason"),
    [(None, "not installed"), ("exit 1", "could not fetch"), ("echo other > a.tgz", "pinned hash")],
)
def test_without_the_runtime_the_book_has_derivations_but_no_controls(
    tmp_path, install_npm, capsys, script, reason
):
    if script:
        install_npm(script)
    html = tmp_path / "html"
    page = html / "notebooks" / "2-a.html"
    page.parent.mkdir(parents=True)
    page.write_text(PAGE, "utf-8")
    chapter = new_notebook(cells=[new_markdown_cell("# Title"), new_code_cell("import sympy")])
    for _ in range(2):
        add_to_book(html, Path(__file__).parents[2], {"2-a": chapter})
        [line] = capsys.readouterr().err.splitlines()
        assert reason in line and "Run in this page" in line
    text = page.read_text("utf-8")
    assert "<script" not in text and text.count("../derivations/2-a.ipynb") == 1
    assert nbformat.read(html / "derivations" / "2-a.ipynb", 4).cells[-1].source == "import sympy"
    assert not (html / "_static").exists() and not (tmp_path / "cache").exists()


def test_the_download_is_kept_and_a_damaged_copy_is_fetched_again(install_npm, monkeypatch):
    pin = base64.b64encode(hashlib.sha512(b"right\n").digest()).decode()
    monkeypatch.setattr(runtime, "SHA512", pin)
    install_npm("echo right > a.tgz")
    assert runtime.download() == b"right\n"
    install_npm("exit 1")
    assert runtime.download() == b"right\n"
    [kept] = runtime.folder().iterdir()
    kept.write_bytes(b"wrong\n")
    with pytest.raises(runtime.Unavailable):
        runtime.download()
    install_npm("echo right > a.tgz")
    assert runtime.download() == kept.read_bytes() == b"right\n"
