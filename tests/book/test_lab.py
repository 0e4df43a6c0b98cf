"""A chapter as a reader reruns it in JupyterLab, in a real browser."""

import importlib.util
import os
import shutil
import socket
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]


@pytest.fixture
def lab(tmp_path, needs):
    """The address at which JupyterLab serves a copy of chapter 2."""
    needs(importlib.util.find_spec("jupyterlab"), "JupyterLab")
    shutil.copy(ROOT / "notebooks" / "2-classical.ipynb", tmp_path)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}"]
    options += ["--IdentityProvider.token=test", "--LabApp.extension_manager=readonly"]
    options += [
        "--LabApp.news_url=",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    folders = dict.fromkeys(["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR"], str(tmp_path / ".jupyter"))
    command = [sys.executable, "-m", "jupyterlab", *options]
    with subprocess.Popen(
        command, cwd=tmp_path, env=os.environ | folders, stderr=subprocess.PIPE
    ) as server:
        assert any(b"is running at" in line for line in server.stderr)
        yield f"http://127.0.0.1:{port}/lab/tree/2-classical.ipynb?token=test"
        server.terminate()
        server.communicate()


def run_all(browser, lab):
    # Tall, because JupyterLab draws only the cells that are in view.
    page = browser.new_page(viewport={"width": 1280, "height": 24000})
    page.set_default_timeout(120_000)
    page.goto(lab)
    page.get_by_text("| Idle").wait_for()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
    return page


@pytest.mark.thorough
def test_a_changed_model_takes_one_line_and_the_notebook_runs_on(browser, lab, tmp_path):
    change = tomllib.loads((ROOT / "tests/notebooks/changes/2-classical.toml").read_text("utf-8"))
    path = tmp_path / "2-classical.ipynb"
    path.write_text(path.read_text("utf-8").replace(change["old"], change["new"]), "utf-8")
    outputs = run_all(browser, lab).locator(".jp-OutputArea-output")
    for claim in ("2.1-cost", "2.1-llb"):
        expect(outputs.filter(has_text=f"Claim {claim} no longer applies")).to_have_count(1)
    expect(outputs.filter(has_text="Traceback")).to_have_count(0)


@pytest.mark.thorough
def test_formulas_figures_and_verdicts_show_and_solutions_stay_folded(browser, lab):
    page = run_all(browser, lab)
    expect(page.get_by_text("# Load the tools that check and draw")).to_be_visible()
    expect(page.get_by_text("from lotbook import claims as check")).to_be_hidden()
    outputs = page.locator(".jp-OutputArea-output")
    box = outputs.filter(has_text="2.1-zero-cost-cycle").first
    expect(box).to_contain_text("Corrected", timeout=120_000)
    expect(box.locator("mjx-container").first).to_be_visible(timeout=120_000)
    expect(box.get_by_text("Counterexample")).to_be_hidden()
    box.locator("summary").click()
    expect(box.get_by_text("Counterexample")).to_be_visible()
    assert outputs.filter(has_text="Confirmed").count() >= 4
    assert outputs.locator("img").first.evaluate("x => x.naturalWidth") > 300
    expect(page.locator("mjx-merror, .jp-RenderedText[data-mime-type*='stderr']")).to_have_count(0)
    solution = outputs.locator("details", has=page.locator("summary", has_text="Solution")).first
    expect(solution).to_be_visible()
    expect(solution.locator("p").first).to_be_hidden()
