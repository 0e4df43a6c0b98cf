"""The book's MyST for what the notebooks published: boxes, figures and the gallery."""

import platform
import re
from collections.abc import Mapping, Sequence
from importlib.metadata import version

from nbformat import NotebookNode

from lotbook.builder.execute import published, records
from lotbook.builder.overviews import findings, link, quotations
from lotbook.claims.ledger import Record, anchor, body, heading, quiet_line
from lotbook.claims.page import markdown_table
from lotsched.errors import BookError

LIBRARIES = ("lotsched", "numpy", "scipy", "clarabel", "sympy", "matplotlib", "papermill")
BLOCKS = ("claim", "result", "figure", "table")
SHOWN = (*BLOCKS, "equation")


def for_the_book(notebook: NotebookNode) -> NotebookNode:
    """Replace the notebook's plain rendering of claims, figures and tables by the book's."""
    notebook.metadata.pop("papermill", None)
    notebook.metadata.language_info["pygments_lexer"] = "python"  # quicker than IPython's
    for cell in notebook.cells:
        if cell.cell_type == "code":
            _label_fold(cell)
            outputs = [(x, x.get("metadata", {}).pop("lotsched", None)) for x in cell.outputs]
            cell.outputs = [x for x, record in outputs if not record or record["kind"] in SHOWN]
            for output, record in outputs:
                if record and record["kind"] in BLOCKS:
                    output.data["text/markdown"] = _block(record)
    return notebook


def _label_fold(cell: NotebookNode) -> None:
    """A folded cell's first line says its job, which is all that JupyterLab shows of it."""
    tags = cell.metadata.get("tags", [])
    if "hide-input" in tags:
        job = cell.source.partition("\n")[0].removeprefix("# ")
        cell.metadata.mystnb = {"code_prompt_show": job, "code_prompt_hide": job}
    elif "hide-cell" in tags:
        cell.metadata.mystnb = {"code_prompt_show": "Solution", "code_prompt_hide": "Solution"}


def _block(record: Record) -> str:
    name = anchor(record)
    if record["kind"] in ("claim", "result") and not record.get("boxed"):
        return f"````{{div}} statement\n:name: {name}\n\n{quiet_line(record)}\n````"
    if record["kind"] == "claim":
        options = f":class: claim {record['verdict']}\n:name: {name}"
        return f"````{{admonition}} {heading(record)}\n{options}\n\n{body(record)}\n````"
    if record["kind"] == "table":
        caption = f"**{record['title']}.** {record['caption']} {_downloads(record)}"
        return f"({name})=\n{caption}\n\n{record['body']}"
    return _figure(record, f":name: {name}\n\n{' '.join(record['caption'].split())}")


def _figure(record: Record, rest: str) -> str:
    alt = " ".join(record["alt"].replace('"', "'").split())
    return f'````{{figure}} ../figures/{record["id"]}.svg\n:alt: "{alt}"\n{rest}\n````'


def _downloads(record: Record) -> str:
    path = f"../{record['kind']}s/{record['id']}"
    return " · ".join(
        f"{{download}}`{x.upper()} <{path}.{x}>`" for x in ("svg", "csv") if x in record
    )


def _gallery(figures: Sequence[Record]) -> str:
    return "\n\n".join(
        _figure(x, f"\n{' '.join(x['caption'].split())} {link('Code', x)} · {_downloads(x)}")
        for x in figures
    )


def generated_text(notebooks: Mapping[str, NotebookNode]) -> dict[str, str]:
    """What stands for each {{ name }} in the prose pages."""
    figures, tables = records(notebooks, "figure"), records(notebooks, "table")
    numbered = sorted((x for x in figures if x["id"].startswith("fig-")), key=lambda x: x["id"])
    versions = [["Python", platform.python_version()]]
    versions += [[name, version(name)] for name in (*LIBRARIES, "jupyter-book")]
    times = [
        [f"[](../notebooks/{name}.ipynb)", f"{notebook.metadata.papermill.duration:.1f}"]
        for name, notebook in notebooks.items()
    ]
    text = findings(records(notebooks, "claim")) | {
        "thesis figures": _gallery(numbered),
        "own figures": _gallery([x for x in figures if x not in numbered]),
        "tables": "\n".join(f"- {link(x['title'], x)}: {_downloads(x)}" for x in tables),
        "versions": markdown_table(["Software", "Version"], versions),
        "run times": markdown_table(["Notebook", "Seconds"], times),
    }
    everything = (x for notebook in notebooks.values() for x in published(notebook))
    text |= {f"backed {x['name']}": x["words"] for x in everything if x["kind"] == "sentence"}
    for x in records(notebooks, "live"):
        html = f'<div class="live" id="live-{x["id"]}"></div><script>{x["script"]}</script>'
        text[f"live {x['id']}"] = f"```{{raw}} html\n{html}\n```\n\n{x['given']}"
    for x in records(notebooks, "claim", "result"):
        shown = published(notebooks[x["notebook"]])
        text |= quotations(x, {y["plain"]: y for y in shown if y["kind"] == "equation"})
    return {name: str(value) for name, value in text.items()}


def fill(page: str, text: Mapping[str, str]) -> str:
    for name in re.findall(r"\{\{ derived (.+?) \}\}", page):
        if text.get(f"scope {name}") and f"{{{{ scope {name} }}}}" not in page:
            raise BookError(f"a page in book/ shows {name} without its range and abbreviations")
    try:
        return re.sub(r"\{\{ (.+?) \}\}", lambda match: text[match[1]], page)
    except KeyError as error:
        raise BookError(f"a page in book/ asks for {error}, which no notebook gives") from None
