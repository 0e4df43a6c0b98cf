"""A line on standard error that shows that work of unknown length is going on."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

DELAY, INTERVAL = 2.0, 0.5  # seconds until the line appears, and between its updates


@contextmanager
def status_line(activity: Callable[[], str]) -> Iterator[None]:
    """Show the present activity and the time taken. Quick work shows nothing."""
    began, done = time.monotonic(), threading.Event()

    def show() -> None:
        width = 0
        while not done.wait(INTERVAL if width else DELAY):
            line = f"{activity()} ({time.monotonic() - began:.0f} s)".ljust(width)
            width = len(line)
            print(line, end="\r", file=sys.stderr, flush=True)
        if width:
            print(" " * width, end="\r", file=sys.stderr, flush=True)

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
