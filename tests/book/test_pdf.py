"""Printing, on a book of two tiny chapters."""

import os
import sys

import pytest
from pypdf import PdfReader

from lotbook.builder import pdf
from lotsched.errors import BookError
from tests.book.pages import text_of

PAGE = """<html><head><style>.title-page, .printed-contents, section { break-after: page; }</style>
</head><body><article class="bd-article"><section>Preface</section><div class="toctree-wrapper">
<section><h2>One</h2>
<details class="claim quiet"><summary>Confirmed</summary><p>Unneeded</p></details>
<div class="admonition claim"><details><summary>Evidence</summary><p>Refuted</p></details></div>
</section><section><h2>Two</h2></section></div></article>
<div style="height: 1em"></div></body></html>"""
# Stands between the build and Chromium, and edits its arguments.
WRAPPER = """#!{python}
import os, sys, time
words = sys.argv[1:]
{edit}
os.execv({chromium!r}, [{chromium!r}, *words])
"""


@pytest.fixture
def printed(tmp_path, chromium):
    def printed():
        pdf.print_pdf(tmp_path, tmp_path / "out.pdf")
        return PdfReader(tmp_path / "out.pdf")

    (tmp_path / "book").mkdir()
    (tmp_path / "book" / "index.html").write_text(PAGE, "utf-8")
    return printed


@pytest.mark.thorough
def test_the_contents_have_page_numbers_and_links_and_only_errors_are_unfolded(printed):
    _, contents, preface, one, two, *_ = printed().pages
    assert "".join(text_of(contents).split()) == "ContentsOne4Two5"
    assert {x.get_object()["/Dest"] for x in contents["/Annots"]} == {"/chapter-1", "/chapter-2"}
    assert text_of(preface).strip() == "Preface"
    assert text_of(one).split() == ["One", "Confirmed", "Evidence", "Refuted"]
    assert text_of(two).strip() == "Two"


@pytest.mark.thorough
@pytest.mark.skipif(os.name == "nt", reason="the wrapper is a script")
@pytest.mark.parametrize(
    ("edit", "seconds", "message"),
    [
        ("words[-1] += '.unseen'", 600, "other than the book|could not print"),
        ("words = [x.replace('front.pdf', 'absent/a.pdf') for x in words]", 600, "could not print"),
        ("time.sleep(600)", 0.1, "within 0.1 s"),
    ],
    ids=["unreadable", "unwritable", "hung"],
)
def test_a_failed_printing_is_an_error(
    printed, chromium, tmp_path, monkeypatch, edit, seconds, message
):
    wrapper = tmp_path / "browser"
    wrapper.write_text(WRAPPER.format(python=sys.executable, edit=edit, chromium=chromium), "utf-8")
    wrapper.chmod(0o755)
    monkeypatch.setenv("CHROMIUM", str(wrapper))
    monkeypatch.setattr(pdf, "MOST_SECONDS", seconds)
    with pytest.raises(BookError, match=message):
        printed()
    assert not (tmp_path / "out.pdf").exists()


def test_chrome_is_found_where_windows_installs_it(tmp_path, monkeypatch):
    chrome = tmp_path / "Google" / "Chrome" / "Application" / "chrome.exe"
    chrome.parent.mkdir(parents=True)
    chrome.touch(0o755)
    monkeypatch.delenv("CHROMIUM", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("PROGRAMFILES", str(tmp_path))
    monkeypatch.setattr(pdf, "INSTALLED", [x for x in pdf.INSTALLED if x.endswith(".exe")])
    assert chrome.samefile(pdf.find_chromium())
