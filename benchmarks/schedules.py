"""How good and how fast the search is at default effort: python benchmarks/schedules.py"""

import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from statistics import mean

import numpy as np
from tabulate import tabulate

from lotsched import schedule
from lotsched.studies.random_plants import random_plant

BOMBERGER_AT = "lotsched.studies.bomberger_at"
NAMED = (
    ("Bomberger", "'bomberger'"),
    ("Bomberger at 95% load", f"{BOMBERGER_AT}(0.95)"),
    ("Bomberger at 99% load", f"{BOMBERGER_AT}(0.99)"),
    ("Bomberger with slowdown", "'bomberger', slowdown=True"),
    ("Baker", "'baker'"),
)
LOADS, SIZES = (0.3, 0.6, 0.85, 0.99), (5, 10, 20)


def in_new_process(arguments: str) -> tuple[float, float, float]:
    """Cost, gap and seconds on the clock, start-up included."""
    imports = "import lotsched.studies, lotsched.studies.random_plants"
    code = f"{imports}; best = lotsched.schedule({arguments}); print(best.cost, best.gap)"
    began = time.perf_counter()
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    cost, gap = map(float, printed.split())
    return cost, gap, time.perf_counter() - began


def longest_sequence() -> tuple[str, str]:
    """A given sequence at the limits, in an order so poor that early starts keep on saving."""
    names = np.random.default_rng(0).permutation(np.arange(1000) % 200 + 1).tolist()
    plant = "lotsched.studies.random_plants.random_plant(0, count=200, load=0.9)"
    *_, seconds = in_new_process(f"{plant}, sequence={names}")
    return "Schedule: a given sequence of 1,000 runs of 200 products", f"{seconds:.1f} s"


def measure() -> list[tuple[str, str]]:
    """Rows of (what, measured)."""
    rows = []
    for name, arguments in NAMED:
        cost, gap, seconds = in_new_process(arguments)
        measured = f"{cost:.2f} (gap {gap:.2%}) in {seconds:.1f} s"
        rows.append((f"Schedule: {name}", measured))

    with ThreadPoolExecutor() as pool:
        slower = max(seconds for *_, seconds in pool.map(in_new_process, ["'bomberger'"] * 2))
    rows.append(("Schedule: Bomberger twice, side by side", f"{slower:.1f} s"))

    by_size = {count: [] for count in SIZES}
    for seed, (count, load, costs) in enumerate(product(SIZES, LOADS, (False, True)), 1000):
        best = schedule(random_plant(seed, count=count, load=load, setup_costs=costs))
        by_size[count].append(best.gap)
    gaps = sum(by_size.values(), [])
    parts = ", ".join(f"{count} products {mean(own):.2%}" for count, own in by_size.items())
    what = f"Schedule: {len(gaps)} random plants, loads 0.3 to 0.99"
    rows.append((what, f"{mean(gaps):.2%} ({parts}); worst {max(gaps):.1%}"))

    plant = "lotsched.studies.random_plants.random_plant({}, count={}, load={}, setup_costs={})"
    for count in (100, 200):
        cases = enumerate(product((0.3, 0.99), (False, True)), 2000)
        results = [in_new_process(plant.format(seed, count, *case)) for seed, case in cases]
        _, gaps, seconds = zip(*results)
        measured = f"worst gap {max(gaps):.2%}, slowest {max(seconds):.1f} s"
        what = f"Schedule: {len(gaps)} plants of {count} products"
        rows.append((what, measured))
    return [*rows, longest_sequence()]


if __name__ == "__main__":
    print(tabulate(measure(), headers=["what", "measured"]))
