"""The shape of every notebook: open cells that take the steps, and folded ones that do one job."""

import ast

import pytest

from tests.notebooks.cells import NOTEBOOKS, ROOT, code_cells, is_folded, tags

pytestmark = pytest.mark.parametrize("name", NOTEBOOKS)
SCREEN = 40  # lines
SCOPES = (ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
DISPLAY_ONLY = {"assume", "figure", "plain", "say", "show", "table"}
DECLARATIONS = {"Dummy", "Function", "IndexedBase", "Symbol", "symbols"}


def bound_names(node):
    """The global names that running this code binds."""
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return {node.name}
    if isinstance(node, ast.alias):
        return {node.asname or node.name.split(".")[0]}
    if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
        return {node.id} - {"_"}
    if isinstance(node, SCOPES):
        return set()
    return set().union(*map(bound_names, ast.iter_child_nodes(node)))


def only_declares(statement):
    if isinstance(statement, ast.Assign) and isinstance(statement.value, ast.Call):
        return getattr(statement.value.func, "attr", None) in DECLARATIONS
    return isinstance(statement, ast.Import | ast.ImportFrom | ast.FunctionDef)


def tagged(name, tag):
    return [cell for cell in code_cells(name) if tag in tags(cell)]


def open_cells(name):
    return [cell for cell in code_cells(name) if not is_folded(cell)]


def test_it_is_in_the_book_with_parameters_and_exercises_and_without_outputs(name):
    assert f"notebooks/{name}\n" in (ROOT / "_toc.yml").read_text("utf-8")
    assert len(tagged(name, "parameters")) == 1
    assert len(tagged(name, "hide-cell")) >= 2
    assert not any(cell.outputs for cell in code_cells(name))


def test_every_cell_fits_on_a_screen(name):
    for cell in code_cells(name):
        assert len(cell.source.splitlines()) <= SCREEN, cell.source


def test_a_folded_cell_is_folded_in_jupyterlab_under_a_line_that_says_its_job(name):
    for cell in code_cells(name):
        hidden = cell.metadata.get("jupyter", {}).get("source_hidden", False)
        assert hidden == is_folded(cell), cell.source
        if hidden:
            assert cell.source.startswith("# ") and "noqa" not in cell.source.splitlines()[0]


def test_a_folded_cell_cannot_stop_a_reader(name):
    for cell in filter(is_folded, code_cells(name)):
        for statement in ast.parse(cell.source).body:
            guarded = ast.unparse(statement).startswith(("with checking(", "with solution("))
            assert guarded or isinstance(statement, ast.Import | ast.ImportFrom), cell.source


def test_a_solution_stays_folded_after_it_has_run(name):
    """`solution` folds only what our own functions show."""
    for cell in code_cells(name):
        calls = [x.func for x in ast.walk(ast.parse(cell.source)) if isinstance(x, ast.Call)]
        called = set(map(ast.unparse, calls))
        assert ("solution" in called) == ("hide-cell" in tags(cell)), cell.source
        if "solution" in called:
            assert not called & {"checking", "display", "print"}, cell.source


def test_no_other_cell_rebinds_a_name_of_an_open_cell(name):
    cells = code_cells(name)
    bound = [bound_names(ast.parse(cell.source)) for cell in cells]
    for i, cell in enumerate(cells):
        if not is_folded(cell):
            elsewhere = set().union(*bound[:i], *bound[i + 1 :])
            assert not bound[i] & elsewhere, cell.source


def test_open_cells_take_nothing_from_the_reports_tools_but_displays(name):
    for cell in open_cells(name):
        for node in ast.walk(ast.parse(cell.source)):
            if isinstance(node, ast.Import | ast.ImportFrom) and "lotbook" in ast.unparse(node):
                assert {alias.name for alias in node.names} <= DISPLAY_ONLY, cell.source


def test_an_open_cell_that_takes_a_step_ends_by_showing_something(name):
    for cell in open_cells(name):
        statements = ast.parse(cell.source).body
        if cell not in tagged(name, "parameters") and not all(map(only_declares, statements)):
            assert isinstance(statements[-1], ast.Expr | ast.For | ast.If), cell.source
