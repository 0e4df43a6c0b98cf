"""What surrounds a search: the clock, Ctrl-C, the progress bar and the threads of BLAS."""

import math
import shutil
import signal
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import cache
from typing import Any

from lotsched.progress import status_line

SEARCH_SHARE = 0.8  # of a time limit; the rest is for timing what was found
_LOCK = threading.Lock()


class Watch(ExitStack):
    """Says when to stop. While it is entered, Ctrl-C asks for a stop instead of raising."""

    def __init__(self, time_limit: float | None) -> None:
        super().__init__()
        self.began, self.limit, self.reason = time.monotonic(), time_limit or math.inf, ""
        self.bar: Any = None

    def __enter__(self) -> "Watch":
        # Threads only slow such small matrices down. The limit holds for the whole process, so
        # a search that finds it in force leaves it to its owner.
        with _LOCK:
            if any(library["num_threads"] > 1 for library in _blas().info()):
                self.enter_context(_blas().limit(limits=1))
        in_main_thread = threading.current_thread() is threading.main_thread()
        if in_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, lambda *_: setattr(self, "reason", "interrupted"))
            self.callback(signal.signal, signal.SIGINT, signal.default_int_handler)
        return self

    def show_progress(self, steps: float) -> None:
        from tqdm import tqdm  # slow to import

        layout = "searching {percentage:3.0f}%|{bar}| {elapsed} so far, {remaining} left"
        # Left to ask the terminal, tqdm shows nothing in one that reports no size.
        columns, rows = shutil.get_terminal_size()
        bar = tqdm(
            total=steps, leave=False, bar_format=layout, miniters=0, ncols=columns - 1, nrows=rows
        )
        self.bar = self.enter_context(bar)

    def show_status(self, activity: Callable[[], str]) -> None:
        """From here on the amount of work is unknown, so a status line replaces the bar."""
        if self.bar is not None:
            self.bar.close()
            self.bar = None
        self.enter_context(status_line(activity))

    def stop(self, share: float = 1) -> bool:
        if self.bar is not None:
            self.bar.update(0)  # keeps its clock running while one long sequence is timed
        late = time.monotonic() - self.began > share * self.limit
        if late and not self.reason:
            self.reason = "time limit"
        return late or self.reason == "interrupted"

    def proceed(self, steps: float) -> bool:
        if self.bar is not None:
            self.bar.update(min(steps, self.bar.total - self.bar.n))
        return not self.stop(SEARCH_SHARE)


@cache
def _blas() -> Any:
    import scipy.linalg  # noqa: F401  (its BLAS must be loaded to be found)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")
