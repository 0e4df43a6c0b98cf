"""The command that writes the thesis's figures and tables."""

import argparse
from collections.abc import Callable
from pathlib import Path

from lotsched.cli.export import load_matplotlib


def add_commands(command: Callable[..., argparse.ArgumentParser]) -> None:
    add = command(figures).add_argument
    add("--out", type=Path, default=Path("_build"), metavar="DIR", help="default: _build")


def figures(args: argparse.Namespace) -> None:
    """Write the thesis's figures to DIR/figures, and its tables to DIR/tables."""
    load_matplotlib()
    from lotsched.figures.write import write_all  # here, because Matplotlib is slow to import

    write_all(args.out)
    print(args.out.resolve())
