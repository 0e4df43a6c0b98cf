"""A cell's output as HTML. It comes from the reader's code, so it may hold no markup of its own."""

import io
import re
from collections.abc import Mapping
from html import escape
from typing import Any

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

MOST_CHARACTERS = 200_000
# With these, a formula could make a link, ask for a file, or redefine the book's own commands.
ACTIVE_TEX = re.compile(
    r"\\(href|style|class|cssId|data|bbox|fcolorbox|enclose|mmlToken|unicode|require|def|let"
    r"|(re)?new(command|environment)|DeclareMathOperator)(?![a-zA-Z])"
)


def _formula(tex: str, options: Mapping[str, Any]) -> str:
    if ACTIVE_TEX.search(tex):
        return f"<code>{escape(tex)}</code>"
    return rf"\[{escape(tex)}\]" if options["display_mode"] else rf"\({escape(tex)}\)"


MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
MARKDOWN.use(dollarmath_plugin, allow_labels=False, renderer=_formula)


class Output(io.TextIOBase):
    """All that one cell prints and displays, in order."""

    def __init__(self) -> None:
        self.parts: list[tuple[bool, str]] = []  # whether each is Markdown, and its text
        self.size = 0

    def write(self, text: str) -> int:
        if text and self._has_room_for(text):
            printed = self.parts.pop()[1] if self.parts and not self.parts[-1][0] else ""
            self.parts.append((False, printed + text))
        return len(text)

    def display(self, *values: Any, raw: bool = False, **_: Any) -> None:
        """Takes the arguments of IPython's function of this name."""
        for value in values:
            markdown = value.get("text/markdown", "") if raw else _rich(value)
            if markdown is None:
                self.write(f"{value!r}\n")
            elif self._has_room_for(markdown):
                self.parts.append((True, markdown))

    def html(self) -> str:
        blocks = [
            MARKDOWN.render(text) if is_markdown else f"<pre>{escape(text)}</pre>"
            for is_markdown, text in self.parts
        ]
        if self.size > MOST_CHARACTERS:
            blocks.append("<p>The rest of the output is too long to show.</p>")
        return "".join(blocks).replace("<table>", '<table class="table">')

    def _has_room_for(self, text: str) -> bool:
        self.size += len(text)
        return self.size <= MOST_CHARACTERS


def _rich(value: Any) -> str | None:
    if hasattr(type(value), "_repr_markdown_"):
        return value._repr_markdown_()
    latex = value._repr_latex_() if hasattr(type(value), "_repr_latex_") else None
    return latex and f"$$\n{latex.strip('$')}\n$$"
