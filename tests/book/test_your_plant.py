"""Runs "Your plant" as its users do, through papermill's command line."""

import html
import os
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture
def run(tmp_path):
    def run(**parameters):
        """The exit status, and all that the notebook shows."""
        command = [sys.executable, "-m", "papermill", ROOT / "notebooks" / "your-plant.ipynb"]
        command += [tmp_path / "out.ipynb", "--kernel", "python3"]
        for name, value in parameters.items():
            command += ["-p", name, str(value)]
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        packages = os.pathsep.join([str(ROOT), str(ROOT / "book")])
        env = os.environ | {"PATH": path, "PYTHONPATH": packages, "JUPYTER_PREFER_ENV_PATH": "1"}
        status = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True).returncode
        cells = nbformat.read(tmp_path / "out.ipynb", 4).cells
        shown = (
            x.get("text") or x.get("evalue") or x.get("data", {}).get("text/markdown", "")
            for cell in cells
            for x in cell.get("outputs", [])
        )
        return status, html.unescape("\n".join(shown))

    return run


def test_a_misspelt_parameter_stops_the_notebook(run):
    status, shown = run(tabel_path="x")
    assert (status, shown) == (1, "this notebook has no parameter 'tabel_path'; check its spelling")


@pytest.mark.thorough
@pytest.mark.parametrize(("text", "verb"), [("false", "would save"), ("true", "saves")])
def test_switches_arrive_as_text(run, text, verb):
    status, shown = run(slowdown=text, early_start=text, sequence="1,2,4,2,3")
    assert status == 0
    assert f"Slowing down {verb}" in " ".join(shown.split())
    assert f"Starting early {verb}" in " ".join(shown.split())


@pytest.mark.thorough
def test_other_text_is_no_switch(run):
    assert run(early_start="no way") == (1, "early_start must be true or false, not 'no way'")


@pytest.mark.thorough
@pytest.mark.parametrize("label", ["day", "8-hour shift"])
def test_the_time_unit_serves_as_a_label(run, label):
    status, shown = run(time_unit=label, steps=100)
    assert status == 0 and "Please check" not in shown
    assert f"| Cost per {label} |" in shown and "| Common cycle | 95.14 |" in shown
    assert "| 4 | 3.469 | 95.14 |" in shown  # among the shorter cycles


@pytest.mark.thorough
def test_a_planners_table_is_converted_aloud(run, tmp_path):
    (tmp_path / "plant.csv").write_text(
        "Item,Bedarf pro Tag,Output/day,Setup (min),Setup ($),Holding cost p.a.,Min lot\n"
        "Oats,200,2500,38.4,75,2.4,9\nRye,250,1000,19.2,30,24,9\nBarley,100,500,9.6,25,9.6,9\n",
        encoding="utf-8",
    )
    options = dict(column="demand_rate=Bedarf pro Tag", hours_per_day=8, days_per_year=240)
    status, shown = run(table_path="plant.csv", steps=100, **options)
    assert status == 0 and "| Common cycle | 78.65 |" in shown
    assert "**Please check:** columns ignored: 'Min lot'; converted to days" in shown
