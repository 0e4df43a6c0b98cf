import threading

from lotsched import progress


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
