"""One second run of each notebook, which serves several tests because running is slow."""

import json
import re
from functools import cache

import pytest
from nbformat.v4 import new_code_cell, new_notebook

from lotbook.claims.ledger import PERTURB_VARIABLE
from tests.notebooks.cells import NOTEBOOKS, ROOT, code_cells, fresh_kernel, is_folded, tags

OTHER_PARAMETERS = json.loads((ROOT / "tests" / "other_parameters.json").read_text("utf-8"))
# The tests of one notebook go to one worker, which remembers the run.
EACH_NOTEBOOK = [pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in NOTEBOOKS]


@cache
def rerun(name, kernels):
    """The notebook after a first pass and after a second, in one kernel and with other parameters.

    The first pass runs all open cells before any folded one, and perturbs the printed forms. The
    second runs from the last cell back to the first.
    """
    cells = _with_other_parameters(name)
    positions = range(len(cells))
    with fresh_kernel(kernels) as run:
        run(_perturbing("1"))
        first = {i: run(cells[i]) for i in sorted(positions, key=lambda i: is_folded(cells[i]))}
        run(_perturbing(""))
        again = {i: run(cells[i]) for i in reversed(positions)}
    return [new_notebook(cells=[ran[i] for i in positions]) for ran in (first, again)]


def _with_other_parameters(name):
    cells = code_cells(name)
    [cell] = [x for x in cells if "parameters" in tags(x)]
    for parameter, value in OTHER_PARAMETERS[name].items():
        assert re.search(rf"^{parameter} =", cell.source, re.M), (name, parameter)
        cell.source += f"\n{parameter} = {value!r}"
    return cells


def _perturbing(value):
    return new_code_cell(f"__import__('os').environ[{PERTURB_VARIABLE!r}] = {value!r}")
