import os
import sys
import threading

import pytest

from lotsched import progress
from lotsched.scheduling.watch import Watch


def test_quick_work_shows_nothing(capsys, monkeypatch):
    monkeypatch.setattr(progress, "DELAY", 1000)
    with progress.status_line(lambda: "working"):
        pass
    assert capsys.readouterr() == ("", "")


def test_long_work_is_shown_and_then_wiped(capsys, monkeypatch):
    monkeypatch.setattr(progress, "DELAY", 0)
    shown = threading.Event()
    with progress.status_line(lambda: shown.set() or "working"):
        assert shown.wait(60)
    out, err = capsys.readouterr()
    *_, line, wipe, rest = err.split("\r")
    assert line.startswith("working (") and wipe == " " * len(line) and out == rest == ""


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_the_bar_shows_in_a_terminal_that_reports_no_size(monkeypatch):
    screen, terminal = os.openpty()
    with open(screen, "rb", buffering=0) as shown, open(terminal, "w") as stream:
        monkeypatch.setattr(sys, "stderr", stream)
        with Watch(None) as watch:
            watch.show_progress(10)
        print("end", file=stream, flush=True)
        assert b"searching" in shown.readline()
