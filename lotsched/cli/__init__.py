"""The commands, and their output."""

import sys

from lotsched import moved

# A Ctrl-C cannot be caught until `main` runs, so nothing slow is imported before that.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

__all__ = ["main"]


def main(argv: "Sequence[str] | None" = None) -> int:
    try:
        from lotsched.cli import commands

        return commands.main(argv)
    except KeyboardInterrupt:
        print("lotsched: interrupted", file=sys.stderr)
        return 130


def __getattr__(name: str) -> "Any":
    return moved.forward(__name__, name)
