"""Runs a chapter's open cells so that each result is that of a run from the top."""

import ast
import contextlib
import traceback
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from lotbook.claims import page
from lotbook.inpage.browser.markup import Output
from lotbook.inpage.needs import Usage, library_of, usage

Reply = dict[str, Any]


@dataclass
class State:
    """The names as they stand between two cells."""

    names: dict[str, Any]
    lacking: dict[str, str]  # those of cells that need a library, each with that library
    failed: set[str]  # those of cells that stopped with an error

    def __post_init__(self) -> None:
        self.contents = self._contents()

    def is_intact(self) -> bool:
        """A later cell may have changed a list, say, in place."""
        now = self._contents()
        return len(now) == len(self.contents) and all(
            a is b or isinstance(a, sp.ImmutableMatrix) and a == b
            for a, b in zip(now, self.contents)
        )

    def _contents(self) -> list[Any]:
        values = [x for name, x in self.names.items() if name != "__builtins__"]
        seen: set[int] = set()
        return [part for value in values for part in _flattened(value, seen)]


class Session:
    def __init__(self) -> None:
        self.names: dict[str, Any] = {}  # one dictionary, since the cells' functions refer to it
        self.sources: list[str] = []
        self.states = [State({"__name__": "__main__"}, {}, set())]  # the first is before any cell

    def replies(self, sources: Sequence[str]) -> Iterator[Reply]:
        """Run the last cell, and before it all those whose results are not at hand."""
        start = min(len(sources) - 1, len(self.sources))
        while list(sources[:start]) != self.sources[:start] or not self.states[start].is_intact():
            start -= 1
        del self.sources[start:], self.states[start + 1 :]
        for number in range(start, len(sources)):
            yield {"cell": number, "running": True}
            try:
                cell = usage(sources[number])
            except (SyntaxError, ValueError) as error:
                # What it was to bind is unknown, so no cell below it can be trusted.
                yield {"cell": number, "error": _described(error)}
                return
            yield {"cell": number} | self._step(sources[number], cell)

    def _step(self, source: str, cell: Usage) -> Reply:
        before = self.states[-1]
        self.names.clear()
        self.names.update(before.names)
        if library := cell.lacking(before.lacking):
            reply = {"needs": library}
        elif missing := sorted(cell.reads & before.failed):
            reply = {"error": f"Not run: it needs {missing[0]}, from a cell above that failed."}
        else:
            reply = _execute(source, self.names)
        lacking = {name: x for name, x in before.lacking.items() if name not in cell.binds}
        failed = before.failed - cell.binds
        if "needs" in reply:
            lacking |= dict.fromkeys(cell.binds, reply["needs"])
        elif "error" in reply:
            failed |= cell.binds
        lost = failed.union(lacking)
        kept = {name: x for name, x in self.names.items() if name not in lost}
        self.sources.append(source)
        self.states.append(State(kept, lacking, failed))
        return reply


def _execute(source: str, names: dict[str, Any]) -> Reply:
    output = Output()
    page.display = output.display
    names.setdefault("display", _display)
    steps = ast.parse(source).body
    last = steps.pop() if steps and isinstance(steps[-1], ast.Expr) else None
    try:
        with contextlib.redirect_stdout(output), contextlib.redirect_stderr(output):
            exec(compile(ast.Module(steps, []), "<cell>", "exec"), names)
            if isinstance(last, ast.Expr):
                value = eval(compile(ast.Expression(last.value), "<cell>", "eval"), names)
                if value is not None:
                    output.display(value)
    except ModuleNotFoundError as error:
        if (library := library_of(error.name or "")) in ("NumPy", "SciPy", "lotsched"):
            return {"needs": library}
        return {"html": output.html(), "error": _described(error)}
    except BaseException as error:  # exit() too
        return {"html": output.html(), "error": _described(error)}
    return {"html": output.html()}


def _display(*values: Any, **options: Any) -> None:
    page.display(*values, **options)


def _described(error: BaseException) -> str:
    if isinstance(error, SyntaxError) and error.filename == "<cell>":
        return f"Line {error.lineno}: {type(error).__name__}: {error.msg}"
    lines = [x.lineno for x in traceback.extract_tb(error.__traceback__) if x.filename == "<cell>"]
    place = f"Line {lines[0]}: " if lines else ""
    return f"{place}{type(error).__name__}: {error}"


def _flattened(value: Any, seen: set[int]) -> Iterator[Any]:
    """A value, and everything within it that can be changed in place."""
    if isinstance(value, Iterator):
        yield object()  # nothing tells how far it has been used
    elif isinstance(value, sp.MatrixBase):
        yield sp.ImmutableMatrix(value)
    else:
        yield value
    if id(value) in seen:
        return
    seen.add(id(value))
    parts: list[Any] = []
    if isinstance(value, dict):
        parts = [*value, *value.values()]
    elif isinstance(value, list | tuple | set):
        parts = list(value)
    elif type(value).__module__ == "__main__":
        parts = list(getattr(value, "__dict__", {}).values())
    for part in parts:
        yield from _flattened(part, seen)


replies = Session().replies
