"""The whole book: its sources, and what the build writes."""

import csv
import json
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from bs4 import BeautifulSoup

import lotsched
from lotbook.builder.check import check_claims
from lotbook.builder.execute import execute, read_notebooks, records, stated_claims
from lotbook.builder.myst import for_the_book
from lotbook.claims.ledger import to_json
from tests.notebooks.rerun import EACH_NOTEBOOK, rerun

ROOT = Path(__file__).parents[2]
NOTEBOOKS = read_notebooks(ROOT)
CLAIM_IDS = sorted((ROOT / "tests" / "claim_ids.txt").read_text("utf-8").split())
FIGURES = [
    f"fig-{c}-{i + 1}" for c, count in {2: 1, 3: 8, 4: 9, 5: 5}.items() for i in range(count)
]
TABLES = ["baker", "bomberger", "table-5-1", "table-5-2", "table-5-3"]
SLIPS = {
    "original": "#in-the-original",
    "undecided": "#the-author-s-or-the-scan-s",
    "scan": "#losses-of-the-scan",
}


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", [])]


def test_every_claim_is_stated_exactly_once():
    assert sorted(id for x in NOTEBOOKS.values() for id in stated_claims(x)) == CLAIM_IDS


def test_the_api_page_lists_every_public_name():
    listed = re.findall(r":: lotsched\.(\w+)$", (ROOT / "book" / "api.md").read_text("utf-8"), re.M)
    assert sorted(listed) == sorted([*lotsched.__all__, "figures"])


@pytest.mark.thorough
def test_plain_jupyter_book_says_what_to_run(tmp_path):
    command = [
        Path(sys.executable).with_name("jupyter-book"),
        "build",
        ROOT,
        "--path-output",
        tmp_path,
    ]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode and "make book" in run.stderr


def test_the_ledger_is_complete_and_linked(book):
    ledger = json.loads((book / "claims.json").read_text("utf-8"))
    assert sorted(row["id"] for row in ledger) == CLAIM_IDS
    findings = (book / "book" / "findings.html").read_text("utf-8")
    for row in ledger:
        page, anchor = row["page"].split("#")
        assert f'id="{anchor}"' in (book / page).read_text("utf-8")
        assert f'href="../{row["page"]}"' in findings


def test_errors_have_a_cause_and_stand_in_the_thesiss_order(book):
    ledger = json.loads((book / "claims.json").read_text("utf-8"))
    for row in ledger:
        assert bool(row["cause"]) == (row["verdict"] in ("corrected", "conditional"))
    findings = BeautifulSoup((book / "book" / "findings.html").read_text("utf-8"), "html.parser")
    roots = [row for row in ledger if row["cause"] and not row["follows"]]
    lists = {"#rules-that-change-a-decision": [row for row in roots if row["decides"]]}
    for cause, heading in SLIPS.items():
        slips = [row for row in roots if row["cause"] == cause and not row["decides"]]
        lists[f"#slips-that-change-no-decision > {heading}"] = slips
    assert len(findings.select(".finding")) == len(roots) > 0
    for place, rows in lists.items():
        entries = findings.select(f"{place} .finding")
        assert {x.a["href"] for x in entries} == {f"../{row['page']}" for row in rows}, place
        sections = [x.strong.text.partition(" · ")[0].removeprefix("Chapter ") for x in entries]
        assert sections == sorted(sections)


def test_the_figures_command_writes_the_books_bytes_without_the_reports_tools(book, tmp_path):
    code = """import sys, matplotlib.style
sys.modules.update(dict.fromkeys(["sympy", "IPython", "jupyter_book", "lotbook"]))
from lotsched.cli import main
matplotlib.style.use("dark_background")
sys.exit(main(["figures", "--out", "here"]))"""
    run = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0 and "[1/" in run.stderr, run.stderr
    written = {x.relative_to(tmp_path / "here"): x.read_bytes() for x in tmp_path.glob("here/*/*")}
    in_book = [*book.glob("figures/fig-*"), *book.glob("tables/*")]
    assert set(written) == {path.relative_to(book) for path in in_book}
    assert not [name for name in written if written[name] != (book / name).read_bytes()]


@pytest.mark.filterwarnings("ignore:.*columns ignored")
def test_all_figures_and_tables_are_written(book):
    assert sorted(path.stem for path in book.glob("figures/fig-*.svg")) == FIGURES
    assert sorted(path.stem for path in book.glob("tables/*.csv")) == TABLES
    data = [book / "figures" / f"{name}.csv" for name in FIGURES if name.startswith("fig-5")]
    for path in (*data, *book.glob("tables/*.csv")):
        rows = list(csv.reader(path.read_text("utf-8").splitlines()))
        assert len(rows) > 3 and len(set(map(len, rows))) == 1
    for name in ("baker", "bomberger"):
        download = lotsched.lower_bound(book / "tables" / f"{name}.csv")
        assert download == pytest.approx(lotsched.lower_bound(name))


def test_downloads_are_the_plain_notebooks_and_no_local_path_leaks(book):
    for name in NOTEBOOKS:
        path = f"notebooks/{name}.ipynb"
        assert (book / "_sources" / path).read_bytes() == (ROOT / path).read_bytes()
    for page in book.rglob("*.html"):
        assert not re.search(
            f"{re.escape(str(ROOT))}/|lotbook/_sources/|staging-|ipykernel_",
            page.read_text("utf-8"),
        )


def test_the_readme_agrees_with_the_build(book):
    readme = " ".join((ROOT / "README.md").read_text("utf-8").split())
    ledger = json.loads((book / "claims.json").read_text("utf-8"))
    errors = [row for row in ledger if row["cause"] and not row["follows"]]
    causes = Counter(row["cause"] for row in errors)
    verdicts = Counter(row["verdict"] for row in ledger)
    for words in [
        f"{len(ledger)} claims",
        f"{causes['original']} independent errors in the original",
        f"of which {sum(x['decides'] for x in errors if x['cause'] == 'original')} change",
        f"{sum(bool(row['follows']) for row in ledger)} only echo",
        f"{causes['scan']} are losses of our scan",
        f"{causes['undecided']} may be",
        f"{verdicts['confirmed']} are confirmed",
        f"{verdicts['unverifiable']} cannot be verified",
    ]:
        assert words in readme
    [picture] = re.findall(r"\((book/\S+\.svg)\)", readme)
    # Matplotlib keeps each label as a comment. Coordinates may differ between platforms.
    copies = (ROOT / picture, book / "figures" / Path(picture).name)
    shown, built = (re.findall("<!--.*-->", path.read_text("utf-8")) for path in copies)
    assert shown == built


@pytest.mark.thorough
@pytest.mark.parametrize("name", EACH_NOTEBOOK)
def test_the_checkout_with_other_parameters_gives_the_books_claims_and_figures(book, kernels, name):
    """The thorough tests' book comes from a wheel, so this also compares two ways of building."""
    executed = {name: rerun(name, kernels)[1]}
    ledger = json.loads((book / "claims.json").read_text("utf-8"))
    built = [row for row in ledger if row["page"].startswith(f"notebooks/{name}.html")]
    assert json.loads(to_json(records(executed, "claim"))) == built
    for record in records(executed, "figure", "table"):
        if record["id"] in (*FIGURES, *TABLES):
            for suffix in {"svg", "csv"} & set(record):
                path = book / f"{record['kind']}s" / f"{record['id']}.{suffix}"
                assert record[suffix].encode() == path.read_bytes(), path.name


@pytest.mark.thorough
def test_check_perturbs_the_printed_forms_of_a_section():
    claims = check_claims(["a2"], perturb=True)
    assert {caught for claim in claims for _, caught in claim["perturbations"]} == {True}


@pytest.mark.thorough
def test_your_plant_shows_a_users_names_as_text(tmp_path):
    header = (
        "product;demand rate;production rate;setup time;holding cost;raw holding cost;delivery sd"
    )
    path = tmp_path / "plant.csv"
    path.write_text(
        "\n".join([header, *(f"{x};1;5,5;1;2;1;3" for x in ("<b>", "$x_$", "=A1"))]), "utf-8"
    )
    notebook = read_notebooks(ROOT)["your-plant"]
    tagged(notebook, "parameters")[0].source += f"\ntable_path = {str(path)!r}\nsteps = 100"
    page = for_the_book(execute({"your-plant": notebook}, ROOT)["your-plant"])
    outputs = [output for cell in page.cells for output in cell.get("outputs", [])]
    markdown = "".join(output.get("data", {}).get("text/markdown", "") for output in outputs)
    assert "&#60;b&#62;" in markdown and "<b>" not in markdown and "$x_$" not in markdown
    assert "no delivery columns" not in markdown
