"""Measure speed and the quality of schedules: make benchmarks

Prints the table of book/measurements.md. Run it on an otherwise idle machine.
"""

import json
import subprocess
import sys
import tempfile
import time
import timeit
import tracemalloc
from pathlib import Path
from statistics import median

import numpy as np
import schedules
from scipy import stats
from tabulate import tabulate

import lotsched
from lotsched.studies.random_plants import random_plant

STOCKPYL_LOOP = """
import json, sys, time
from stockpyl.newsvendor import newsvendor_normal
lots = json.load(sys.stdin)
began = time.perf_counter()
answers = [newsvendor_normal(*lot) for lot in lots]
print(json.dumps([time.perf_counter() - began, answers]))
"""


def seconds(action, repeat=5):
    return median(timeit.repeat(action, number=1, repeat=repeat))


def python(*arguments):
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


def with_deliveries(count):
    plant = random_plant(0, count=count, load=0.9, setup_costs=False)
    return plant.replace(raw_holding_cost=plant.holding_cost / 2, delivery_sd=5 * plant.setup_time)


def commands():
    with tempfile.TemporaryDirectory() as out:
        book = seconds(lambda: python("-m", "lotsched", "book", "--out", out), 1)
        figures = seconds(lambda: python("-m", "lotsched", "figures", "--out", out), 1)
    yield "Build the book", f"{book:.0f} s"
    yield "Write the thesis's figures and tables", f"{figures:.0f} s"
    check = seconds(lambda: python("-m", "lotsched", "check"), 1)
    yield "Check every claim", f"{check:.0f} s"
    start = seconds(lambda: python("-c", "from lotsched import schedule"))
    yield "Start Python and import lotsched's solvers", f"{start:.2f} s"


def aggregate_plans():
    for count in (10_000, 100_000, 1_000_000):
        plant = with_deliveries(count)
        took = seconds(lambda plant=plant: lotsched.plan(plant), 3)
        tracemalloc.start()
        lotsched.plan(plant)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        yield f"Aggregate plan of {count:,} products", f"{took:.2f} s, {peak:.0f} MB"


def periods():
    plant = with_deliveries(20)
    season = 0.95 + 0.25 * np.sin(np.linspace(0, 2 * np.pi, 52))[:, None]
    demand = plant.demand_rate * season * np.random.default_rng(0).uniform(0.8, 1.2, (52, 20))
    took = seconds(lambda: lotsched.plan_periods(plant, demand=demand, backlog_cost=20))
    yield "52 periods of 20 products, with deliveries", f"{took:.2f} s"


def release_times():
    families = {
        "exponential": lambda mean: stats.expon(scale=mean),
        "uniform": lambda mean: stats.uniform(0, 2 * mean),
        "lognormal": lambda mean: stats.lognorm(1, scale=mean),
        "gamma(1/2)": lambda mean: stats.gamma(0.5, scale=2 * mean),
    }
    for name, family in families.items():
        lead, a_wait, *b_wait = map(family, (1, 1.4, 1.25, 2))
        state = dict(ratio=0.9, lead_time=lead, a_wait=[a_wait], a_left=2, b_wait=b_wait, b_left=3)
        took = seconds(lambda state=state: lotsched.release_time(**state), 21)
        yield f"Release time in state (3,4), {name}", f"{1000 * took:.0f} ms"


def newsboy(count=10_000):
    early, late, mean, sd = np.random.default_rng(0).uniform(1, 20, (4, count))

    def solve():
        delays = stats.norm(mean, sd)
        return lotsched.delivery_time(lateness_cost=late, earliness_cost=early, distribution=delays)

    # stockpyl pins an old Sphinx, so it gets an environment of its own.
    with tempfile.TemporaryDirectory() as folder:
        python("-m", "venv", folder)
        other = Path(folder) / ("Scripts" if sys.platform == "win32" else "bin") / "python"
        subprocess.run(
            [other, "-m", "pip", "install", "stockpyl==1.0.2"], check=True, capture_output=True
        )
        lots = json.dumps(np.column_stack([early, late, mean, sd]).tolist())
        output = subprocess.check_output([other, "-c", STOCKPYL_LOOP], input=lots, text=True)
    loop, answers = json.loads(output)
    ours = solve()
    difference = np.abs(np.column_stack([-ours.offset, ours.cost]) - answers).max()
    measured = f"{loop / seconds(solve):,.0f} times faster; answers differ by {difference:.0e}"
    yield f"Newsvendor times of {count:,} lots, against stockpyl", measured


if __name__ == "__main__":
    began, rows = time.perf_counter(), []
    for part in (commands, aggregate_plans, periods, release_times, newsboy, schedules.measure):
        print(f"{time.perf_counter() - began:4.0f} s: {part.__name__}", file=sys.stderr)
        rows += part()
    print(tabulate(rows, ["What", "Measured"], tablefmt="github"))
