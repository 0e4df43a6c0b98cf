"""Every notebook as a reader uses it: in part, a second time, and with a changed assumption."""

import html
import tomllib
from pathlib import Path

import pytest
from nbclient.exceptions import CellExecutionError
from nbformat.v4 import new_code_cell

from lotbook.builder.execute import stated_claims
from lotbook.claims.stale import NO_LONGER
from tests.notebooks.cells import NOTEBOOKS, code_cells, is_folded, run

pytestmark = [pytest.mark.thorough, pytest.mark.parametrize("name", NOTEBOOKS)]


def test_open_cells_run_alone_and_any_cell_says_the_same_again(name):
    cells = code_cells(name)
    shown = run(cells + cells[::-1])
    first, again = shown[: len(cells)], shown[len(cells) :][::-1]
    for cell, before, after in zip(cells, first, again, strict=True):
        assert before == after, cell.source

    open_ones = [i for i, cell in enumerate(cells) if not is_folded(cell)]
    alone = run([cells[i] for i in open_ones])
    for i, without_folds in zip(open_ones, alone, strict=True):
        assert first[i] == without_folds, cells[i].source


def test_a_changed_assumption_gives_the_new_result_and_fails_only_under_a_program(name):
    """changes/NAME.toml has the `old` and `new` text of an open cell, a condition that must
    hold `then`, and the claims or sentences that go `stale`."""
    path = Path(__file__).parent / "changes" / f"{name}.toml"
    change = tomllib.loads(path.read_text("utf-8"))
    cells = code_cells(name)
    [edited] = [x for x in cells if not is_folded(x) and change["old"] in x.source]
    edited.source = edited.source.replace(change["old"], change["new"])

    shown = run([*cells, new_code_cell(f"assert {change['then']}")], by_a_reader=True)
    notices = [html.unescape(text) for texts in shown for text in texts if NO_LONGER in text]
    assert not any("\n" in notice for notice in notices)
    for statement in change["stale"]:
        assert any(statement in notice for notice in notices), notices

    if change["stale"]:
        with pytest.raises(CellExecutionError):
            run(cells)
    else:
        assert not notices and not stated_claims(NOTEBOOKS[name], "claim|result")
