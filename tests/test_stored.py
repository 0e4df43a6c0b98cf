"""What users stored with a release opens today: their tables, and their pickled results.

Each release is taken from git history, and run in a process of its own.
"""

import copy
import csv
import io
import json
import os
import pickle
import random
import subprocess
import sys
import warnings
from dataclasses import dataclass, field, fields, is_dataclass, replace

import numpy as np
import openpyxl
import pytest

import lotsched
from lotsched.cli import export
from lotsched.simulate.replay import replay
from tests.releases import RELEASES

COLUMNS = ["demand_rate", "production_rate", "setup_time", "setup_cost", "holding_cost"]
OPTIONS = {"hours_per_day": 8, "days_per_year": 240}

READ_TABLES = """
import inspect, json, pickle, sys, warnings
from pathlib import Path
import lotsched

warnings.simplefilter("ignore")
known = inspect.signature(lotsched.read_products).parameters
options = {name: value for name, value in json.loads(sys.argv[2]).items() if name in known}
read = {}
for path in Path(sys.argv[1]).iterdir():
    try:
        read[path.name] = vars(lotsched.read_products(path, **options))
    except lotsched.InputError:
        pass
sys.stdout.buffer.write(pickle.dumps(read))
"""

PICKLE_RESULTS = """
import pickle, sys
from scipy.stats import norm
import lotsched

parts = lotsched.Products(
    names=["Oats", "Rye", "Barley"], demand_rate=[200, 250, 100], production_rate=[2500, 1000, 500],
    setup_time=[0.08, 0.04, 0.02], setup_cost=[75, 30, 25], holding_cost=[0.01, 0.1, 0.04],
    raw_holding_cost=[0.005, 0.05, 0.02], delivery_sd=[0.5, 0.25, 1],
)
order = ["1", "2", "3", "4", "2", "3"]
demand = [[200, 250, 100], [400, 600, 200], [100, 100, 50]]
results = {
    "table": lotsched.read_products("bomberger"),
    "table with deliveries": parts,
    "searched schedule": lotsched.schedule(parts, max_runs=5, steps=50),
    "slowed schedule": lotsched.schedule("baker", sequence=order, slowdown=True),
    "early schedule": lotsched.schedule("baker", sequence=order, early_start=True),
    "plan": lotsched.plan(parts),
    "period plan": lotsched.plan_periods(parts, demand=demand, backlog_cost=20),
    "assembly plan": lotsched.plan_assembly(parts),
    "delivery": lotsched.delivery_time(lateness_cost=9, earliness_cost=1, distribution=norm()),
}
stored = {}
for kind, result in results.items():
    data = result.to_dict() if hasattr(result, "to_dict") else None
    stored[kind] = {"pickle": pickle.dumps(result), "state": list(vars(result)), "data": data}
sys.stdout.buffer.write(pickle.dumps(stored))
"""


@pytest.fixture(scope="module", params=RELEASES)
def release(request, unpacked):
    """Runs a program with the release's package, and returns the plain data that it pickles."""
    folder = unpacked(request.param)
    is_the_release = f"import lotsched; assert lotsched.__file__.startswith({str(folder)!r})"

    def run(program, *arguments):
        command = [sys.executable, "-c", is_the_release + program, *arguments]
        environment = os.environ | {"PYTHONPATH": str(folder)}
        return pickle.loads(subprocess.check_output(command, cwd=folder, env=environment))

    return run


@dataclass
class Table:
    """A plant, and how its owner wrote it down."""

    numbers: list
    header: list
    rows: list
    time_unit: str | None = None
    title: list = field(default_factory=list)
    formats: dict = field(default_factory=dict)

    def add_column(self, heading, cells):
        self.header.append(heading)
        for row, cell in zip(self.rows, cells):
            row.append(cell)


def random_table(rng):
    count = rng.randint(1, 6)
    whole = rng.random() < 0.4
    numbers = []
    for _ in range(count):
        demand = rng.choice([1, 2, 5, 20, 100, 150, 200, 250])
        production = demand * rng.choice([8, 10, 20, 40])
        setup = rng.randint(1, 4) if whole else rng.choice([0.02, 0.125, 0.5, 1.5])
        holding = rng.randint(1, 9) if whole else rng.choice([0.01, 0.04, 0.25, 2.4])
        numbers.append([demand, production, setup, rng.choice([0, 25, 30, 75, 120]), holding])
    rows = [[f"P{i}", *row] for i, row in enumerate(numbers)]
    return Table(numbers, ["product", *COLUMNS], rows)


def named_like_a_total(table, rng):
    names = ["Summa", "Mean", "Average", "Media", "Gesamt", "Total Care", "Max", "Σ", "平均"]
    rng.choice(table.rows)[0] = rng.choice(names)


def named_like_a_note(table, rng):
    rng.choice(table.rows)[0] = rng.choice(["#7", "* special", "(old) rye", "Type: A", "5 kg"])


def numbers_as_names(table, rng):
    step = rng.choice([1, 0.25])
    for i, row in enumerate(table.rows):
        row[0] = 1007 + i * step
    table.formats[0] = rng.choice(["#,##0", "000000", "0.00", '"P-"0', "0%", "General"])


def notes(table, rng):
    cells = [rng.choice(["", "", "rush", 2, 12, 2024, "1/2"]) for _ in table.rows]
    table.add_column(rng.choice(["Notes", "Comment", "Line"]), cells)


def unused_numbers(table, rng):
    heading = rng.choice(["Min lot", "Unit price", "Sales", "Capacity (h/week)", "Cycle time (s)"])
    table.add_column(heading, [rng.choice([1, 40, 500]) for _ in table.rows])


def unused_deliveries(table, rng):
    heading = rng.choice(["Lead time SD (weeks)", "Raw material holding cost p.a."])
    table.add_column(heading, [rng.choice([1, 1, 1, 2, "", "n/a"]) for _ in table.rows])


def units_in_headings(table, rng):
    units = ["(per day)", "(units/day)", "[days]", "($)", "($/unit/day)"]
    for at, unit in enumerate(units, 1):
        table.header[at] = f"{COLUMNS[at - 1]} {unit}"
    table.time_unit = "day"


def other_units(table, rng):
    table.header[1:4] = ["Daily demand", "Output per day", "Changeover (min)"]
    table.header[5] = "Holding cost p.a."
    for row in table.rows:
        row[3] *= 60 * OPTIONS["hours_per_day"]
        row[5] *= OPTIONS["days_per_year"]
    table.time_unit = "day"


def number_formats(table, rng):
    table.formats[rng.randint(1, 5)] = rng.choice(['0"%"', "0.0\\%", "#,##0.00", '0 "pcs"', "0E+0"])


def title(table, rng):
    table.title = [["Plant 1", "week 12"], []]


def totals(table, rng):
    """A last row of sums or averages, rounded, and perhaps with gaps."""
    values = np.array([row[1:6] for row in table.rows], dtype=float)
    name, summary = rng.choice([("Total", values.sum(0)), ("Average", values.mean(0))])
    cells = [float(f"{x:.4g}") for x in summary]
    table.rows.append([name, *cells[: rng.choice([1, 2, 5, 5])]])


HABITS = [
    named_like_a_total,
    named_like_a_note,
    numbers_as_names,
    notes,
    unused_numbers,
    unused_deliveries,
    units_in_headings,
    other_units,
    number_formats,
    title,
    totals,
]


def save(table, stem, rng):
    lines = [*table.title, table.header, *table.rows]
    if table.formats or rng.random() < 0.1:
        book = openpyxl.Workbook()
        for line in lines:
            book.active.append(line)
        for at, style in table.formats.items():
            for row in book.active.iter_rows(min_row=len(table.title) + 2):
                row[at].number_format = style
        path = stem.with_suffix(".xlsx")
        book.save(path)
        return path
    separator = rng.choice(",,,;\t")
    ragged = rng.random() < 0.5
    path = stem.with_suffix(".csv")
    with path.open("w", encoding=rng.choice(["utf-8", "utf-8-sig", "utf-16"]), newline="") as file:
        for line in lines:
            cells = [str(cell) for cell in line]
            if separator == ";":
                cells = [cell.replace(".", ",") for cell in cells]
            while ragged and cells and not cells[-1]:
                cells.pop()
            csv.writer(file, delimiter=separator).writerow(cells)
    return path


def is_right(attributes, table):
    read = np.column_stack([attributes[column] for column in COLUMNS])
    return len(read) == len(table.numbers) and np.allclose(read, table.numbers, rtol=1e-9)


def is_undecidable(table):
    """Among equal rows, one named Mean may be a product as well as their average."""
    return len(table.rows) > 1 and len({tuple(row[1:6]) for row in table.rows}) == 1


@pytest.mark.parametrize("count", [200, pytest.param(1000, marks=pytest.mark.thorough)])
def test_tables_that_were_read_rightly_give_the_same_products(release, tmp_path, count):
    rng = random.Random(count)
    tables = {}
    for i in range(count):
        table = random_table(rng)
        for habit in HABITS:
            if rng.random() < 0.2:
                habit(table, rng)
        if not is_undecidable(table):
            tables[save(table, tmp_path / str(i), rng).name] = table
    then = release(READ_TABLES, tmp_path, json.dumps(OPTIONS))
    right = [name for name in then if is_right(then[name], tables[name])]
    assert len(right) > count / 2

    broken = {}
    for name in right:
        try:
            with warnings.catch_warnings(action="ignore"):
                now = lotsched.read_products(tmp_path / name, **OPTIONS)
        except lotsched.InputError as error:
            broken[name] = str(error)
            continue
        same_names = tuple(map(now.name_of, then[name]["names"])) == now.names
        same_unit = now.time_unit == tables[name].time_unit
        if not (is_right(vars(now), tables[name]) and same_names and same_unit):
            broken[name] = (tables[name], vars(now))
    assert not broken


@pytest.fixture(scope="module")
def stored(release):
    return release(PICKLE_RESULTS)


def loaded(stored, kind):
    results = [pickle.loads(entry["pickle"]) for entry in stored.values()]
    return [result for result in results if isinstance(result, kind)]


def assert_contains(now, then):
    """Today's data may have more keys."""
    if isinstance(then, dict):
        for key in then:
            assert_contains(now[key], then[key])
    elif isinstance(then, list):
        for now_item, then_item in zip(now, then, strict=True):
            assert_contains(now_item, then_item)
    else:
        assert now == pytest.approx(then)


def test_every_pickle_loads_whole_and_prints(stored):
    kinds = set()
    for entry in stored.values():
        result = pickle.loads(entry["pickle"])
        kinds.add(type(result).__name__)
        for name in [*entry["state"], *dir(result)]:
            getattr(result, name)
        assert str(copy.deepcopy(result)) == str(result)
        if is_dataclass(result):
            assert all(hasattr(result, entry.name) for entry in fields(result))
            assert str(replace(result)) == str(result)
        if hasattr(result, "to_dict"):
            data = json.loads(json.dumps(result.to_dict(), allow_nan=False))
            assert_contains(data, entry["data"] or {})
            assert data.keys() == replace(result).to_dict().keys()
    assert kinds == {"Products", "Schedule", "Plan", "PeriodPlan", "AssemblyPlan", "Delivery"}


def test_pickled_tables_serve_every_model(stored):
    bomberger, parts = loaded(stored, lotsched.Products)
    assert lotsched.lower_bound(bomberger) == pytest.approx(31.6208, abs=1e-4)
    assert lotsched.read_products(parts, time_unit="day").time_unit == "day"
    assert parts.replace(setup_cost=1).setup_cost.tolist() == [1, 1, 1]
    assert "Barley" in str(lotsched.schedule(parts, sequence=parts.names))
    [plan] = loaded(stored, lotsched.Plan)
    assert lotsched.plan(parts).cost == pytest.approx(plan.cost, rel=1e-4)
    assert export.to_csv(plan.to_dict()["products"]).count("\n") == 1 + len(parts)
    assert lotsched.plan_assembly(parts).sequence == parts.names
    assert lotsched.plan_periods(parts, demand=[[200, 250, 100]], backlog_cost=1).cost > 0


def test_pickled_schedules_replay_plot_and_export(stored, tmp_path):
    schedules = loaded(stored, lotsched.Schedule)
    assert len(schedules) == 3
    for schedule in schedules:
        replayed = replay(schedule.products, schedule.cycle_time, schedule.runs)
        assert replayed.cost == pytest.approx(schedule.cost, rel=1e-6)
        assert f"{schedule.cost:.6g}" in str(schedule)
        rows = csv.DictReader(io.StringIO(export.to_csv(schedule.to_dict()["runs"])))
        assert [row["product"] for row in rows] == schedule.sequence
    export.save_plot(schedules[1], tmp_path / "slowed.svg")
    assert b"</svg>" in (tmp_path / "slowed.svg").read_bytes()
