import csv
import errno
import io
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import openpyxl
import pytest

from lotsched.cli import commands, main

NAMES = ["=A1", "$x_$", "<b>", "a,b"]
TABLE = (
    "product,demand,production,setup_time,setup_cost,holding_cost,raw_holding_cost,delivery_sd\n"
)
TABLE += "".join(f'"{name}",1,{6 + i},1,0,{1 + i},{i / 2},2\n' for i, name in enumerate(NAMES))


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plant.csv").write_text(TABLE, encoding="utf-8")

    def run(line):
        status = main(line.split())
        return status, *capsys.readouterr()

    return run


def test_schedule_as_json(run):
    status, out, err = run("schedule bomberger --sequence 1,2,3,4,5,6,7,8,9,10 --json")
    result = json.loads(out)
    assert (status, err) == (0, "")
    assert result["cost"] == pytest.approx(41.1657, abs=1e-4)
    assert result["cycle_time"] == pytest.approx(42.754, abs=1e-3)
    assert result["lower_bound"] == pytest.approx(31.6208, abs=1e-4)
    times = ("setup_start", "start", "full_rate_from", "end")
    in_order = [lot[key] for lot in result["runs"] for key in times]
    assert in_order == sorted(in_order)


def test_plan_as_strict_json_and_as_text(run):
    result = json.loads(run("plan plant.csv --json")[1], parse_constant=pytest.fail)
    assert {"theta", "cost"} <= set(result)
    assert [row["product"] for row in result["products"]] == NAMES
    free, priced, *_ = result["products"]
    assert free["delivery_offset"] is None and priced["delivery_offset"] < 0
    assert {"cycle_time", "lot_size", "expected_delay"} <= set(priced)
    text = run("plan plant.csv")[1]
    assert all(name in text for name in NAMES)


def test_names_stay_text_in_csv_and_plots(run, tmp_path):
    status, out, _ = run('schedule plant.csv --sequence =A1,$x_$,<b>,"a,b" --csv --plot p.svg')
    assert status == 0
    assert [row["product"] for row in csv.DictReader(io.StringIO(out))] == ["'=A1", *NAMES[1:]]
    assert ElementTree.parse(tmp_path / "p.svg").getroot().tag.endswith("svg")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["p.svg", "plant.csv"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "COMMAND"),
        ("schedule absent.csv", "no such file"),
        ("schedule baker --sequence 1,2,3,4,X", "'X'"),
        ("schedule baker --seed x", "--seed"),
        ("schedule baker --max-runs 2", "runs"),
        ("schedule baker --time-limit nan", "time"),
        ("schedule baker --plot p.doc", ".svg"),
        ("schedule baker --plot absent/p.svg", "cannot write"),
        ("schedule baker --json --csv", "not allowed"),
        ("plan baker", "raw_holding_cost"),
        ("plan mill --time-unit fortnight", "one of second"),
        ("plan mill --time-unit hour", "--hours-per-day"),
        ("plan mill --hours-per-day 25", "at most 24"),
        ("plan mill --days-per-year nan", "days_per_year"),
        ("plan mill --column delivery_sd=Streuung", "'Streuung'"),
        ("check 9.9", "no claim or section"),
        ("book --out plant.csv", "plant.csv"),
    ],
)
def test_bad_input_gives_status_2_and_one_message(run, line, cause):
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_the_example_plans_in_silence_and_in_any_unit(run):
    status, out, err = run("plan mill --json")
    assert (status, err) == (0, "")
    _, hourly, err = run("plan mill --json --time-unit hours --hours-per-day 8")
    assert 8 * json.loads(hourly)["cost"] == pytest.approx(json.loads(out)["cost"])
    assert err.startswith("lotsched: mill: converted to hours") and err.count("\n") == 1


def test_a_german_table_gets_a_german_answer(run, tmp_path):
    text = "Artikel;Bedarf;Leistung;Rüstzeit;Lager;MHD\nGrün 1.5;50;400;0,1;20;3\nB;50;400;0,1;20;3"
    (tmp_path / "werk.csv").write_text(text, encoding="utf-8")
    line = "schedule werk.csv --steps 1 --column product=Artikel --column demand_rate=Bedarf "
    line += "--column production_rate=Leistung --column setup_time=Rüstzeit "
    line += "--column holding_cost=Lager --csv"
    _, commas, err = run(line)
    assert "ignored: 'MHD'" in err and "taken as zero" in err
    semicolons = run(f"{line}-semicolon")[1]
    assert semicolons.startswith("\ufeffproduct;") and "Grün 1.5;" in semicolons
    assert semicolons[1:].translate(str.maketrans(",;", ".,")) == commas


@pytest.mark.parametrize("sequence", ["1008,1007", '"1,008","1,007"'])
def test_a_sequence_takes_a_name_as_shown_or_as_stored(run, tmp_path, sequence):
    book = openpyxl.Workbook()
    book.active.append(["product", "demand", "production", "setup_time", "holding_cost"])
    for row, name in enumerate([1007, 1008], 2):
        book.active.append([name, 1, 4, 1, 1])
        book.active.cell(row, 1).number_format = "#,##0"
    book.save(tmp_path / "plant.xlsx")
    out = run(f"schedule plant.xlsx --json --sequence {sequence}")[1]
    assert [lot["product"] for lot in json.loads(out)["runs"]] == ["1,008", "1,007"]


def test_csv_is_utf_8_on_a_narrow_console(tmp_path):
    (tmp_path / "t.csv").write_text(TABLE.replace("<b>", "小麦"), encoding="utf-8")
    command = [sys.executable, "-m", "lotsched", "plan", tmp_path / "t.csv", "--csv"]
    out = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert "小麦" in out.decode("utf-8")


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys; from lotsched import cli, schedule; cli.parser(); "
    code += "print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"pandas", "openpyxl", "sympy", "matplotlib", "scipy.stats", "scipy.optimize"} & set(
        loaded
    )


def test_a_plot_needs_no_backend_of_another_environment(tmp_path):
    command = [sys.executable, "-m", "lotsched", "schedule", "baker", "--sequence", "1,2,3,4"]
    # Matplotlib treats a notebook's backend like this one wherever that is not installed.
    env = os.environ | {"MPLBACKEND": "not_installed"}
    subprocess.run([*command, "--plot", tmp_path / "p.svg"], env=env, check=True)
    assert ElementTree.parse(tmp_path / "p.svg").getroot().tag.endswith("svg")


@pytest.mark.parametrize("obstacle", ["out", "out/tables"])
def test_a_file_in_the_way_of_the_figures_is_named(run, tmp_path, obstacle):
    (tmp_path / obstacle).parent.mkdir(exist_ok=True)
    (tmp_path / obstacle).touch()
    status, _, err = run("figures --out out")
    assert status == 2 and f"{os.path.normpath(obstacle)} is not a folder" in err
    assert not (tmp_path / "out" / "figures").exists()


def test_ctrl_c_while_the_libraries_load_gives_no_traceback():
    code = """
import runpy, signal, sys
class Interrupter:
    def find_spec(self, name, *_):
        if name == "numpy":
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:  # as NumPy's extension modules do
                raise ImportError("a bad install") from None
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, Interrupter())
runpy.run_module("lotsched", run_name="__main__")
"""
    done = subprocess.run([sys.executable, "-c", code, "plan", "mill"], capture_output=True)
    assert (done.returncode, done.stderr.strip()) == (130, b"lotsched: interrupted")


def test_nothing_slow_is_imported_before_ctrl_c_can_be_caught():
    code = """
import signal, sys
class Interrupter:
    def find_spec(self, name, *_):
        if name in ("typing", "argparse", "functools", "contextlib"):
            signal.raise_signal(signal.SIGINT)
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.path.insert(0, sys.argv[1])
sys.meta_path.insert(0, Interrupter())
from lotsched.cli import main
sys.exit(main(["plan", "mill"]))
"""
    # Without `site`, nothing has imported these already.
    folder = Path(commands.__file__).parents[2]
    done = subprocess.run([sys.executable, "-S", "-c", code, folder], capture_output=True)
    assert (done.returncode, done.stderr.strip()) == (130, b"lotsched: interrupted")


@pytest.mark.parametrize(
    ("platform", "error", "status"),
    [
        ("linux", BrokenPipeError(), 0),
        ("win32", OSError(errno.EINVAL, "Invalid argument"), 0),
        ("win32", OSError(errno.EINVAL, "Invalid argument", "a?.svg"), 2),
        ("linux", OSError(errno.EINVAL, "Invalid argument"), 2),
    ],
)
def test_a_closed_pipe_ends_quietly_on_every_system(monkeypatch, capsys, platform, error, status):
    def fail():
        raise error

    with tempfile.TemporaryFile("w") as stdout:
        system = SimpleNamespace(platform=platform, stdout=stdout, stderr=sys.stderr)
        monkeypatch.setattr(commands, "sys", system)
        monkeypatch.setattr(commands, "parser", fail)
        assert main([]) == status
    assert bool(capsys.readouterr().err) == bool(status)
