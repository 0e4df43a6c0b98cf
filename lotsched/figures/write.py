"""Write every figure and table of the thesis, with the book's names and bytes."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import matplotlib.style

from lotsched import figures
from lotsched.errors import InputError
from lotsched.figures.tables import columns_to_csv
from lotsched.files.writing import refuse_a_file_in_the_way, write_whole
from lotsched.plots.style import render


def write_all(out: Path) -> list[Path]:
    """Fill out/figures and out/tables. Nothing is written until everything is drawn."""
    makers = {out / name: make for name, make in _files().items()}
    for path in makers:
        if path.is_dir():
            raise InputError(f"{path} is a folder; move it, or choose another --out")
        refuse_a_file_in_the_way(path.parent)
    for path in makers:
        path.parent.mkdir(parents=True, exist_ok=True)
    contents = {}
    with matplotlib.style.context("default"):
        for count, (path, make) in enumerate(makers.items(), 1):
            print(f"[{count}/{len(makers)}] {path.name}", file=sys.stderr)
            contents[path] = make()
    for path, content in contents.items():
        write_whole(path, content)
    return list(contents)


def _files() -> dict[str, Callable[[], bytes]]:
    """A function's name gives its file's: figure_5_2 makes fig-5-2.svg, and data_5_2 its CSV."""
    files: dict[str, Callable[[], bytes]] = {}
    for name in figures.__all__:
        kind, _, label = name.replace("_", "-").partition("-")
        function = getattr(figures, name)
        if kind == "figure":
            files[f"figures/fig-{label}.svg"] = partial(_svg, function)
        elif kind == "data":
            files[f"figures/fig-{label}.csv"] = partial(_csv, function)
        else:
            stem = f"table-{label}" if label[0].isdigit() else label
            files[f"tables/{stem}.csv"] = partial(_csv, function)
    return files


def _svg(draw: Callable) -> bytes:
    return render(draw(), "svg")


def _csv(tabulate: Callable) -> bytes:
    return columns_to_csv(tabulate()).encode()
