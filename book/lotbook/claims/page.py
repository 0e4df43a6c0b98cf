"""What a notebook puts on its page: prose, equations, tables and figures.

Notebooks write no files. Each output carries a record from which the build makes the book's
version of it, and its download.
"""

import re
import string
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from lotbook.claims.typeset import typeset

Rows = Iterable[Sequence[Any]]


def display(*arguments: Any, **options: Any) -> None:
    import IPython.display  # here, because the formula checker needs none of it

    IPython.display.display(*arguments, **options)


def publish(markdown: str, record: Mapping[str, Any] | None = None, svg: str = "") -> None:
    if svg:
        display({"image/svg+xml": svg}, raw=True, metadata={"lotsched": {"kind": "preview"}})
    metadata = {"lotsched": dict(record)} if record else {}
    display({"text/markdown": markdown}, raw=True, metadata=metadata)


def say(markdown: str) -> None:
    """Show prose that holds computed numbers."""
    text = "\n".join(line.strip() for line in markdown.strip().splitlines())
    # A number that ends a sentence at the start of a line would otherwise begin a list.
    publish(re.sub(r"(?<=\S)\n(?=\d+[.)]\s)", " ", text))


def equation(*sides: Any) -> str:
    """SymPy expressions or LaTeX strings, joined by equals signs."""
    shown = (x if isinstance(x, str) else typeset(x) for x in sides)
    return f"$$\n{' = '.join(shown)}\n$$"


def show(*sides: Any) -> None:
    """Show one step of a derivation."""
    publish(equation(*sides))


def plain(text: str) -> str:
    """Escape a user's text so that Markdown shows it as it is."""
    return "".join(f"&#{ord(c)};" if c in string.punctuation or c < " " else c for c in text)


def markdown_table(header: Sequence[str], rows: Rows) -> str:
    lines = [header, ["---"] * len(header), *([_short(x) for x in row] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def table(
    header: Sequence[str],
    rows: Rows,
    *,
    name: str = "",
    caption: str = "",
    csv_header: Sequence[str] = (),
) -> None:
    """Show a table. One of the thesis's has a name, "5-1" or "baker", and becomes a download."""
    from lotsched.figures.tables import rows_to_csv  # here, as Matplotlib is slow to import

    rows = list(rows)
    body = markdown_table(header, rows)
    if not name:
        publish(f"{caption}\n\n{body}")
        return
    numbered = name[0].isdigit()
    title = f"Table {name}" if numbered else f"{name.capitalize()}'s problem (Appendix 2)"
    stem = f"table-{name}" if numbered else name
    record = dict(kind="table", id=stem, title=title, caption=caption, body=body)
    record["csv"] = rows_to_csv(csv_header or header, rows)
    publish(f"**{title}.** {caption}\n\n{body}", record)


def figure(
    fig: Any, name: str, *, caption: str, alt: str, data: Mapping[str, Any] | None = None
) -> None:
    """Show a figure. Its name is the thesis's number, "3-1", or a word for one of our own.

    `data` holds the plotted columns, which become a download.
    """
    from lotsched.figures.tables import columns_to_csv  # here, as Matplotlib is slow to import
    from lotsched.plots.style import render

    numbered = name[0].isdigit()
    if numbered:
        caption = f"**Figure {name}** (reconstruction). {caption}"
    svg = render(fig, "svg").decode()
    record = dict(kind="figure", id=f"fig-{name}" if numbered else name, caption=caption, alt=alt)
    if data:
        record["csv"] = columns_to_csv(data)
    publish(caption, record | {"svg": svg}, svg)


def _short(value: Any) -> str:
    if not isinstance(value, float):
        return str(value)
    return f"{value:,.0f}" if 1e4 <= abs(value) < 1e12 else f"{value:z.4g}"
