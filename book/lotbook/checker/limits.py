"""Run a job in a child process, which is stopped at its limits of time and memory.

Nothing within a process can interrupt SymPy while it works out a huge number.
"""

import contextlib
import faulthandler
import gc
import os
import pickle
import signal
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import IO, Any

import psutil

from lotbook.checker.pickling import pickled as pickled
from lotsched.errors import BookError

# A forked child has its imports done. Only Linux can fork safely once they are.
CAN_FORK = sys.platform == "linux"
MOST_BYTES = 2**30
START_SECONDS = 3  # for the imports of a spawned child
PATIENCE = 20  # how many times longer than its processor time a job may take on a busy machine
GRACE_SECONDS = 2  # after which a child ends itself, in case its parent was killed
STARTED = "started"  # a child's first message
Job = Callable[[], Iterable[Any]]


@dataclass(frozen=True)
class Outcome:
    """The last thing that a job yielded or raised, and the limit that stopped it, if one did."""

    last: Any
    limit: str | None


def run(job: Job, seconds: float) -> Outcome:
    """`seconds` is processor time, so that a busy machine gives the same answer.

    Raises:
        BookError: if the child cannot start, or ends before its job does.
    """
    with tempfile.TemporaryFile() as results, tempfile.TemporaryFile() as errors:
        if CAN_FORK:
            child = _forked(job, results, seconds)
        else:
            seconds += START_SECONDS
            child = _spawned(job, results, errors, seconds)
        try:
            limit = _watch(child, seconds)
        finally:
            for process in _family(child):
                with contextlib.suppress(psutil.NoSuchProcess):
                    process.kill()
            status = child.wait()
        results.seek(0)
        yielded = list(_unpickled(results))
        if limit is None and status:
            errors.seek(0)
            lines = errors.read().decode(errors="replace").strip().splitlines()
            causes = [line for line in lines if "error" in line.lower()] or [f"status {status}"]
            what = "stopped early" if yielded else "could not start"
            raise BookError(f"the checker's process {what}: {causes[-1]}")
    last = yielded[-1] if len(yielded) > 1 else None
    if isinstance(last, MemoryError):
        return Outcome(None, "memory")
    return Outcome(last, limit)


def _family(child: psutil.Process) -> list[psutil.Process]:
    """In a virtual environment on Windows, the child only launches the real Python."""
    with contextlib.suppress(psutil.NoSuchProcess):
        if not CAN_FORK:
            return [*child.children(recursive=True), child]
    return [child]


def _watch(child: psutil.Process, seconds: float) -> str | None:
    most_bytes = psutil.Process().memory_info().rss + MOST_BYTES
    deadline = time.monotonic() + PATIENCE * seconds
    while _is_running(child):
        # A process that is just ending may no longer be asked.
        with contextlib.suppress(psutil.NoSuchProcess, psutil.AccessDenied):
            family = _family(child)
            if sum(x.memory_info().rss for x in family) > most_bytes:
                return "memory"
            if sum(sum(x.cpu_times()[:2]) for x in family) >= seconds:
                return "time"
        if time.monotonic() > deadline:
            return "time"
        time.sleep(0.005 if CAN_FORK else 0.03)  # to list a family takes longer
    return None


def _is_running(child: psutil.Process) -> bool:
    if isinstance(child, psutil.Popen):
        return child.poll() is None
    with contextlib.suppress(psutil.NoSuchProcess):
        return child.status() != psutil.STATUS_ZOMBIE
    return False


def _forked(job: Job, results: IO[bytes], seconds: float) -> psutil.Process:
    with warnings.catch_warnings():
        # A notebook has threads. If the child waits for one of their locks, it runs out of time.
        warnings.simplefilter("ignore", DeprecationWarning)
        child = os.fork()
    if child:
        return psutil.Process(child)
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends us
        _limit_myself(seconds)
        _work(job, results)
    finally:
        os._exit(0)


def _spawned(job: Job, results: IO[bytes], errors: IO[bytes], seconds: float) -> psutil.Process:
    variables = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    with tempfile.TemporaryFile() as task:
        task.write(pickled(job))
        task.seek(0)
        command = [sys.executable, "-P", "-c", f"import {__name__} as x; x.serve({seconds})"]
        try:
            return psutil.Popen(command, stdin=task, stdout=results, stderr=errors, env=variables)
        except OSError as error:
            raise BookError(f"the checker's process could not start: {error}") from None


def serve(seconds: float) -> None:
    """The program of a spawned child."""
    _limit_myself(seconds)
    _work(pickle.load(sys.stdin.buffer), sys.stdout.buffer)


def _limit_myself(seconds: float) -> None:
    """The parent enforces the limits. These hold if it is killed first."""
    try:
        import resource
    except ImportError:
        # Windows has no limit of processor time. This watchdog needs no lock of the interpreter.
        faulthandler.dump_traceback_later(PATIENCE * seconds + GRACE_SECONDS, exit=True)
        threading.Thread(target=_exit_after, args=[seconds + GRACE_SECONDS], daemon=True).start()
    else:
        with contextlib.suppress(ValueError):  # a lower limit is already set
            resource.setrlimit(resource.RLIMIT_CPU, (int(seconds) + GRACE_SECONDS,) * 2)


def _exit_after(seconds: float) -> None:
    while time.process_time() < seconds:
        time.sleep(0.1)
    os._exit(1)


def _work(job: Job, results: IO[bytes]) -> None:
    warnings.simplefilter("ignore")
    gc.freeze()  # collecting the imports' objects would only cost time
    results.write(pickle.dumps(STARTED))
    results.flush()
    try:
        for result in job():
            results.write(pickle.dumps(result))
            results.flush()
    except Exception as error:
        results.write(pickle.dumps(error))
        results.flush()


def _unpickled(results: IO[bytes]) -> Iterator[Any]:
    """A child that was stopped may have written only half of its last result."""
    with contextlib.suppress(EOFError, pickle.UnpicklingError):
        while True:
            yield pickle.load(results)
