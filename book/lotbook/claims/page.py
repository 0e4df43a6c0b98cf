"""What a notebook puts on its page: prose, equations, tables and figures.

Notebooks write no files. Each output carries a record from which the build makes the book's
version of it, and its download.
"""

import base64
import re
import string
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from lotbook.claims.typeset import scope, typeset
from lotbook.claims.written import as_written, provably_equal

Rows = Iterable[Sequence[Any]]
NO_LONGER = "no longer applies"
_open_folds: list[list[str]] = []  # the paragraphs that each has gathered


def display(*arguments: Any, **options: Any) -> None:
    import IPython.display  # here, because the formula checker needs none of it

    IPython.display.display(*arguments, **options)


def publish(markdown: str, record: Mapping[str, Any] | None = None, svg: str = "") -> None:
    if _open_folds:
        picture = base64.b64encode(svg.encode()).decode()
        image = [f"![](data:image/svg+xml;base64,{picture})"] if svg else []
        _open_folds[-1] += [*image, markdown]
        return
    if svg:
        display({"image/svg+xml": svg}, raw=True, metadata={"lotsched": {"kind": "preview"}})
    metadata = {"lotsched": dict(record)} if record else {}
    display({"text/markdown": markdown}, raw=True, metadata=metadata)


@contextmanager
def folded(label: str) -> Iterator[None]:
    """Gather all that is shown inside into one fold."""
    _open_folds.append([])
    try:
        yield
    finally:
        content = "\n\n".join(filter(None, _open_folds.pop()))
        publish(f"<details><summary>{label}</summary>\n\n{content}\n\n</details>")


def notice(sentence: str) -> None:
    """Tell a reader who has changed the model what that has outdated. The build allows none."""
    publish(f"*{sentence}*", {"kind": "notice", "words": sentence})


def assume(condition: Any, sentence: str) -> None:
    """Say on what the next cells rest, if a reader's change has made that untrue."""
    if condition != True:  # noqa: E712 (an undecided SymPy relation has no truth value)
        notice(f"What follows {NO_LONGER} to the cells above. {' '.join(sentence.split())}")


def say(markdown: str) -> None:
    """Show prose that holds computed numbers."""
    text = "\n".join(line.strip() for line in markdown.strip().splitlines())
    # A number that ends a sentence at the start of a line would otherwise begin a list.
    publish(re.sub(r"(?<=\S)\n(?=\d+[.)]\s)", " ", text))


def equation(*sides: Any) -> str:
    """SymPy expressions or LaTeX strings, joined by equals signs."""
    shown = (x if isinstance(x, str) else typeset(x) for x in sides)
    return f"$$\n{' = '.join(shown)}\n$$"


def show(
    *sides: Any,
    written: Callable[[], Any] | None = None,
    when: Any = None,
    where: Mapping[Any, Any] | None = None,
) -> None:
    """Show one step of a derivation.

    Args:
        sides: SymPy expressions or LaTeX strings, which are joined by equals signs.
        written: gives the last side as one would write it by hand. It is shown as it is typed,
            once algebra has proved that the two are equal.
        when: the range in which the step holds, as a condition or in words.
        where: what each abbreviation stands for.
    """
    record = None
    if written and provably_equal(written(), sides[-1], where or {}):
        by_hand = as_written(written)
        meanings = scope(None, where or {})
        record = dict(kind="equation", plain=typeset(sides[-1]), written=by_hand, where=meanings)
        sides = (*sides[:-1], by_hand)
    publish("\n\n".join([equation(*sides), *scope(when, where or {})]), record)
    if written and not record:
        notice(f"The book's form of this result {NO_LONGER}, so this is the new one from SymPy.")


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
    rows = list(rows)
    body = markdown_table(header, rows)
    if not name:
        publish(f"{caption}\n\n{body}")
        return
    from lotsched.figures.tables import rows_to_csv  # here, as a plain table needs only SymPy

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
