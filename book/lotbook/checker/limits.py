"""Run a job in a child process, which is stopped at its limits of time and memory.

Nothing within a process can interrupt SymPy while it works out a huge number.
"""

import contextlib
import gc
import io
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import IO, Any

import psutil
import sympy as sp

# A copy of this process has its imports done. Only Linux can fork safely once they are.
CAN_FORK = sys.platform == "linux"
MOST_BYTES = 2**30
START_SECONDS = 3  # for the imports of a child that is no copy
PATIENCE = 20  # how many times longer than its processor time a job may take on a busy machine
Job = Callable[[], Iterable[Any]]


@dataclass(frozen=True)
class Outcome:
    """The last thing that a job yielded or raised, and the limit that stopped it, if one did."""

    last: Any
    limit: str | None


def run(job: Job, seconds: float) -> Outcome:
    """`seconds` is processor time, so that a busy machine gives the same answer."""
    with tempfile.TemporaryFile() as results:
        if CAN_FORK:
            child = _forked(job, results, seconds)
        else:
            child, seconds = _spawned(job, results), seconds + START_SECONDS
        try:
            limit = _watch(child, seconds)
        finally:
            with contextlib.suppress(psutil.NoSuchProcess):
                child.kill()
            child.wait()
        results.seek(0)
        yielded = list(_unpickled(results))
    last = yielded[-1] if yielded else None
    if isinstance(last, MemoryError):
        return Outcome(None, "memory")
    return Outcome(last, limit)


def _watch(child: psutil.Process, seconds: float) -> str | None:
    most_bytes = psutil.Process().memory_info().rss + MOST_BYTES
    deadline = time.monotonic() + PATIENCE * seconds
    with contextlib.suppress(psutil.NoSuchProcess):
        while child.status() != psutil.STATUS_ZOMBIE:
            if child.memory_info().rss > most_bytes:
                return "memory"
            if sum(child.cpu_times()[:2]) >= seconds or time.monotonic() > deadline:
                return "time"
            time.sleep(0.005)
    return None


def _forked(job: Job, results: IO[bytes], seconds: float) -> psutil.Process:
    import resource  # here, because Windows lacks it

    with warnings.catch_warnings():
        # A notebook has threads. If the child waits for one of their locks, it runs out of time.
        warnings.simplefilter("ignore", DeprecationWarning)
        child = os.fork()
    if child:
        return psutil.Process(child)
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends us
        with contextlib.suppress(ValueError):  # and if it is killed first, this limit does
            resource.setrlimit(resource.RLIMIT_CPU, (int(seconds) + 2,) * 2)
        _work(job, results)
    finally:
        os._exit(0)


def _spawned(job: Job, results: IO[bytes]) -> psutil.Process:
    variables = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    with tempfile.TemporaryFile() as task:
        task.write(pickled(job))
        task.seek(0)
        command = [sys.executable, "-P", "-c", f"import {__name__} as x; x.serve()"]
        quiet = subprocess.DEVNULL
        return psutil.Popen(command, stdin=task, stdout=results, stderr=quiet, env=variables)


def serve() -> None:
    """The program of a child that is no copy."""
    _work(pickle.load(sys.stdin.buffer), sys.stdout.buffer)


def _work(job: Job, results: IO[bytes]) -> None:
    warnings.simplefilter("ignore")
    gc.freeze()  # collecting the imports' objects would only cost time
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


def pickled(thing: Any) -> bytes:
    """An inequality that always holds must not arrive as True."""

    class Packer(pickle.Pickler):
        def reducer_override(self, part: Any) -> Any:
            if isinstance(part, sp.Rel):
                return partial(part.func, evaluate=False), part.args
            return NotImplemented

    file = io.BytesIO()
    Packer(file).dump(thing)
    return file.getvalue()
