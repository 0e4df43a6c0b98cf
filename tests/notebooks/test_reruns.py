"""Every notebook as a reader uses it: in part, a second time, and with a changed assumption."""

import html
import re
import tomllib
from pathlib import Path

import pytest
from nbclient.exceptions import CellExecutionError
from nbformat.v4 import new_code_cell

from lotbook.builder.execute import records, stated_claims
from lotbook.claims.stale import NO_LONGER
from tests.notebooks.cells import NOTEBOOKS, code_cells, fresh_kernel, is_folded, shown
from tests.notebooks.rerun import EACH_NOTEBOOK, rerun

pytestmark = pytest.mark.thorough


@pytest.mark.parametrize("name", EACH_NOTEBOOK)
def test_open_cells_run_alone_and_any_cell_says_the_same_again(name, kernels):
    first, again = rerun(name, kernels)
    for before, after in zip(first.cells, again.cells, strict=True):
        assert shown(before) == shown(after), before.source


@pytest.mark.parametrize("name", EACH_NOTEBOOK)
def test_with_other_parameters_every_claim_holds_and_no_perturbed_form_does(name, kernels):
    first, _ = rerun(name, kernels)
    claims = records({name: first}, "claim")
    assert {claim["id"] for claim in claims} == set(stated_claims(NOTEBOOKS[name]))
    for claim in claims:
        if claim["verdict"] == "confirmed":
            assert {caught for _, caught in claim["perturbations"]} == {True}, claim["id"]


def changes():
    """changes/NAME.toml has the `old` and `new` text of an open cell, a condition that must hold
    `then`, and the claims or sentences that go `stale`. Each table `[[also]]` is another change."""
    for name in NOTEBOOKS:
        path = Path(__file__).parent / "changes" / f"{name}.toml"
        main = tomllib.loads(path.read_text("utf-8"))
        for number, change in enumerate([main, *main.get("also", [])], 1):
            yield pytest.param(name, change, id=f"{name}-{number}")


def notices(cell):
    paragraphs = (part for text in shown(cell) for part in text.split("\n\n"))
    return [html.unescape(text) for text in paragraphs if NO_LONGER in text]


@pytest.mark.parametrize(("name", "change"), list(changes()))
def test_a_changed_assumption_gives_the_new_result_and_fails_only_under_a_program(
    name, change, kernels
):
    cells = code_cells(name)
    [edited] = [x for x in cells if not is_folded(x) and change["old"] in x.source]
    edited.source = edited.source.replace(change["old"], change["new"])

    with fresh_kernel(kernels) as run:
        cells = [run(cell, by_a_reader=True) for cell in cells]
        run(new_code_cell(f"assert {change['then']}"))
        # The notice of a failed check gives a reason. That of an `assume` does not.
        failed = [x for x in cells if f"{NO_LONGER} to the cells above:" in "".join(notices(x))]
        if failed:
            with pytest.raises(CellExecutionError):
                run(failed[0])

    said = [notice for cell in cells for notice in notices(cell)]
    assert not [x for x in said if "\n" in x or re.search(r"[a-z](Error|Exception)\b", x)]
    for statement in change["stale"]:
        assert any(statement in notice for notice in said), said
    assert change["stale"] or not said
