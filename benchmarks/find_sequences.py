"""Search for the sequences that chapter 7 times and replays, and store them in the package.

`python benchmarks/find_sequences.py` takes about twenty minutes, and keeps a stored sequence
unless it finds a better one. It ends with a table of gaps, which `--gaps` prints without a search.
For a sample of the plants it also stores the prices that prove their bounds, for the tests to
check. `--prices` renews only those.
"""

import argparse
import json
from pathlib import Path

import numpy as np
from tabulate import tabulate
from tqdm import tqdm

from lotsched import Products, lower_bound, read_products, schedule, studies
from lotsched.scheduling.bound import best_prices
from lotsched.scheduling.search import Search
from lotsched.scheduling.sequences import merged
from lotsched.scheduling.timing import best_timing

TARGET = Path(__file__).parents[1] / "lotsched" / "data" / "sequences.json"
PRICES = Path(__file__).parents[1] / "tests" / "studies" / "prices.json"
OPTIONS = {"plain": {}, "slowdown": {"slowdown": True}, "early start": {"early_start": True}}
STEPS, MAX_RUNS = 8000, 40  # for a random plant
LIMITS = {"baker": range(4, 13), "bomberger": (10, 12, 14, 17, 20, 24, 28, 33, 40)}  # on the runs


class WithoutRepeats(Search):
    """A search that never sets up the product that is on the machine."""

    def tidy(self, sequence: list[int]) -> list[int]:
        return merged(sequence)

    def time(self, sequence: list[int], limit: float = np.inf) -> float:
        return super().time(merged(sequence), limit)


def rows(products: Products, sequence: str) -> list[int]:
    return [products.names.index(name) for name in sequence.split()]


def text(products: Products, order: list[int]) -> str:
    return " ".join(products.names[i] for i in order)


def cost(products: Products, sequence: str, **options: bool) -> float:
    return best_timing(products, np.array(rows(products, sequence)), **options).cost


def cheapest(products: Products, sequences: list[str], **options: bool) -> str:
    """Of equally cheap sequences, the shortest and then the first."""
    costs = {runs: cost(products, runs, **options) for runs in dict.fromkeys(sequences)}
    best = [runs for runs in costs if costs[runs] <= min(costs.values()) * (1 + 1e-7)]
    return min(best, key=lambda runs: len(runs.split()))


def search(products: Products, **options: int) -> str:
    return " ".join(schedule(products, **options).sequence)


def by_variant(products: Products, old: dict, **effort: int) -> dict:
    """One search for each variant. Each then takes the best of all, so that luck favours none."""
    found = [runs for runs in old.values() if isinstance(runs, str)]
    found += [search(products, **options, **effort) for options in OPTIONS.values()]
    unrepeated = [text(products, merged(rows(products, runs))) for runs in found]
    if cheapest(products, found + unrepeated) not in unrepeated:
        other = WithoutRepeats(products, slowdown=False, seed=0, max_runs=MAX_RUNS)
        unrepeated.append(text(products, other.run(STEPS)[0]))
    return {
        "plain": cheapest(products, unrepeated + found),
        "no repeats": cheapest(products, unrepeated),
        "slowdown": cheapest(products, unrepeated, slowdown=True),
        "early start": cheapest(products, unrepeated + found, early_start=True),
    }


def classical(name: str, old: dict) -> dict:
    products, known, shorter = read_products(name), old.get("shorter", []), []
    for limit in LIMITS[name]:
        known = [*known, search(products, max_runs=limit)]
        shorter.append(cheapest(products, [runs for runs in known if len(runs.split()) <= limit]))
    return by_variant(products, old) | {"shorter": list(dict.fromkeys(shorter))}


def with_deliveries(products: Products, old: dict) -> dict:
    plants = {"plain": products, "padded": studies.padded(products)}
    found = {key: [*([old[key]] if old else []), search(plant)] for key, plant in plants.items()}
    return {key: cheapest(plant, found[key]) for key, plant in plants.items()}


def rounded(value: float) -> float:
    return float(f"{value:.9g}")


def times(products: Products, sequence: str, variant: str) -> list[list[float]]:
    """The place, spare time and early start of each run that has either."""
    timing = best_timing(products, np.array(rows(products, sequence)), **OPTIONS.get(variant, {}))
    runs = enumerate(zip(timing.spare, timing.early))
    return [[k, *map(rounded, both)] for k, both in runs if any(both)]


def random(products: Products, old: dict) -> dict:
    found = by_variant(products, old, steps=STEPS, max_runs=MAX_RUNS)
    bounds = {key: lower_bound(products, blocking=True, **OPTIONS[key]) for key in OPTIONS}
    return found | {
        "times": {variant: times(products, runs, variant) for variant, runs in found.items()},
        "bounds": {variant: rounded(bound) for variant, bound in bounds.items()},
    }


def renew(stored: dict) -> None:
    """Search plant by plant, and save after each, so that an interruption loses nothing."""
    jobs = [(name, classical, name) for name in LIMITS]
    jobs += [(name, with_deliveries, p) for name, p in studies.plants_with_deliveries().items()]
    jobs += [(name, random, products) for name, products in studies.experiment().items()]
    for name, job, plant in tqdm(jobs, disable=None):
        stored[name] = job(plant, stored.get(name, {}))
        save(stored, TARGET)


def save(by_plant: dict, path: Path) -> None:
    lines = (f"{json.dumps(name)}: {json.dumps(found)}" for name, found in by_plant.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def sample_of_plants() -> dict[str, Products]:
    """Two seeded plants of each family and size."""
    rng, plants, groups = np.random.default_rng(0), studies.experiment(), {}
    for name, products in plants.items():
        groups.setdefault((name.split()[0], len(products)), []).append(name)
    chosen = [rng.choice(names, 2, replace=False) for names in groups.values()]
    return {str(name): plants[name] for name in np.concatenate(chosen)}


def prices(products: Products) -> dict:
    found = {variant: best_prices(products, **options) for variant, options in OPTIONS.items()}
    short = np.vectorize(lambda value: float(f"{value:.11g}"))
    return {variant: x and [short(part).tolist() for part in x] for variant, x in found.items()}


def gap_table(stored: dict) -> str:
    """The first batch of plants, against bounds that are computed afresh."""
    plants, lines = studies.experiment(batches=1), []
    for variant, options in OPTIONS.items():
        costs = np.array([cost(p, stored[name][variant], **options) for name, p in plants.items()])
        lines.append([variant])
        for blocking in (False, True):
            bounds = [lower_bound(p, blocking=blocking, **options) for p in plants.values()]
            gaps = costs / bounds - 1
            lines[-1] += [f"{gaps.mean():.2%}", f"{gaps.max():.1%}"]
    headers = [f"{len(plants)} plants", "classical: mean", "worst", "blocking: mean", "worst"]
    return tabulate(lines, headers)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gaps", action="store_true", help="only print the table of gaps")
    parser.add_argument("--prices", action="store_true", help="only renew the sample's prices")
    only, stored = parser.parse_args(), json.loads(TARGET.read_text(encoding="utf-8"))
    if not (only.gaps or only.prices):
        renew(stored)
    if not only.gaps:
        save({name: prices(products) for name, products in sample_of_plants().items()}, PRICES)
    if not only.prices:
        print(gap_table(stored))
