"""Results as CSV and as picture files."""

import csv
import io
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from lotsched.arguments import switch
from lotsched.errors import InputError
from lotsched.files.writing import write_whole
from lotsched.schedules import Schedule

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def split_names(text: str) -> list[str]:
    """The names in one line of CSV."""
    rows = csv.reader(io.StringIO(text, newline=""), skipinitialspace=True)
    return [name.strip() for row in rows for name in row]


def to_csv(rows: Sequence[Mapping[str, Any]], *, semicolon: bool = False) -> str:
    """With `semicolon`, also decimal commas, and the mark by which spreadsheets know UTF-8."""
    semicolon = switch("semicolon", semicolon)
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if semicolon else ",", lineterminator="\n")
    writer.writerow(rows[0])
    for row in rows:
        writer.writerow([_cell(value, semicolon) for value in row.values()])
    mark = "\ufeff" if semicolon else ""
    return mark + text.getvalue()


def _cell(cell: Any, decimal_comma: bool) -> Any:
    if isinstance(cell, float) and decimal_comma:
        return str(cell).replace(".", ",")
    if isinstance(cell, str) and cell.startswith(FORMULA_STARTS):
        return f"'{cell}"  # the apostrophe stops a spreadsheet from running a name as a formula
    return cell


def check_plot_path(path: Path) -> None:
    """Fail before the search, not after it."""
    if path.suffix.lower() not in (".svg", ".png", ".pdf"):
        raise InputError(f"{path}: a plot's name ends in .svg, .png or .pdf")
    if path.is_dir() or not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
        raise InputError(f"{path}: cannot write a file there")


def load_matplotlib() -> None:
    """Import Matplotlib without the backend that the environment names.

    A notebook passes its own on to the commands that it starts, where it may not be installed.
    Writing files needs none.
    """
    backend = os.environ.pop("MPLBACKEND", None)
    try:
        import matplotlib  # noqa: F401
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend


def save_plot(schedule: Schedule, path: Path) -> None:
    load_matplotlib()
    from lotsched.plots.schedule import plot_schedule  # here, because Matplotlib is slow to import
    from lotsched.plots.style import render

    picture = render(plot_schedule(schedule), path.suffix[1:].lower())
    write_whole(path, picture)
