"""The command line. Results go to standard output, everything else to standard error."""

import argparse
import errno
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn

import lotsched
from lotsched.errors import BookError, ConvergenceError, InputError


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


@contextmanager
def _deferring_ctrl_c() -> Iterator[None]:
    """Raise KeyboardInterrupt only at the end. NumPy, if interrupted, reports a broken install."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    pressed = []
    signal.signal(signal.SIGINT, lambda *_: pressed.append(True))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if pressed:
        raise KeyboardInterrupt


def parser() -> Parser:
    # These are slow to import. Here, a Ctrl-C in the meantime is handled like any other.
    with _deferring_ctrl_c():
        from importlib.metadata import version

        from lotsched.cli import pictures, plant, thesis

    top = Parser(prog="lotsched", description=lotsched.__doc__)
    top.add_argument("--version", action="version", version=f"lotsched {version('lotsched')}")
    commands = top.add_subparsers(metavar="COMMAND", required=True)

    def command(action: Any) -> Any:
        sub = commands.add_parser(
            action.__name__, help=action.__doc__, description=action.__doc__, allow_abbrev=False
        )
        sub.set_defaults(action=action)
        return sub

    plant.add_commands(command)
    pictures.add_commands(command)
    thesis.add_commands(command)
    return top


def _joined(words: Sequence[str]) -> Iterator[str]:
    """A formula may start with a minus sign, which would pass for an option."""
    rest = iter(words)
    for word in rest:
        yield f"{word}={next(rest, '')}" if word == "--mine" else word


def _is_closed_pipe(error: OSError) -> bool:
    """Whether the reader of our output has left, as `head` does. Windows reports that as EINVAL."""
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or on_windows


def main(argv: Sequence[str] | None = None) -> int:
    def report(message: object, *_: Any, **__: Any) -> None:
        print(f"lotsched: {message}", file=sys.stderr)

    if hasattr(sys.stdout, "reconfigure"):  # a name must not fail on a narrow console encoding
        sys.stdout.reconfigure(errors="backslashreplace")
    status = 0
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("always", category=UserWarning, module="lotsched")
            warnings.showwarning = report
            args = parser().parse_args(_joined(sys.argv[1:] if argv is None else argv))
            status = args.action(args) or 0
            sys.stdout.flush()
    except OSError as error:
        if not _is_closed_pipe(error):
            report(f"{error.filename}: {error.strerror}" if error.filename else error)
            return 2
        # Python flushes standard output once more as it exits, which must not fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except InputError as error:
        report(error)
        return 2
    except (ConvergenceError, BookError) as error:
        report(error)
        return 1
    except KeyboardInterrupt:
        report("interrupted")
        return 130
    return status
