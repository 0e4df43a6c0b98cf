"""Mutation testing of the package's formulas: python benchmarks/mutate.py [MODULE ...]

Each arithmetic operator and sign in a model is changed in turn, in memory, and the module's own
test file must then fail. Survivors are listed. Needs a system with fork.
"""

import ast
import copy
import importlib
import multiprocessing
import os
import sys
from importlib.machinery import SourceFileLoader
from pathlib import Path

import hypothesis
import pytest

ROOT = Path(__file__).parents[1]
FORMULAS = ("models/*", "probability/*", "scheduling/*", "studies/*", "products", "schedules")
# These have no test file of their own, and are tested through their user.
TESTED_WITH = {
    "bound_prices": "bound",
    "frozen": "newer_distributions",
    "quadratic": "extreme_plants",
    "watch": "solve",
}
SWAPS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.Pow: ast.Mult,
    ast.USub: ast.UAdd,
}
CPU_SECONDS = 60


def mutants(path):
    """Pairs of a description and the mutated module."""
    tree = ast.parse(path.read_text("utf-8"))
    # An index such as x[-1] and the wording of an error are not formulas.
    skipped = [node.slice for node in ast.walk(tree) if isinstance(node, ast.Subscript)]
    skipped += [node for node in ast.walk(tree) if isinstance(node, ast.Raise | ast.JoinedStr)]
    skipped += [node.value for node in ast.walk(tree) if getattr(node, "arg", "") == "axis"]
    outside = {id(part) for node in skipped for part in ast.walk(node)}
    for index, node in enumerate(ast.walk(tree)):
        if type(getattr(node, "op", None)) in SWAPS and id(node) not in outside:
            mutated = copy.deepcopy(tree)
            target = list(ast.walk(mutated))[index]
            target.op = SWAPS[type(node.op)]()
            change = f"{ast.unparse(node)}  ->  {ast.unparse(target)}"
            yield f"{path.name}:{node.lineno}: {change}", mutated


def tests_of(path):
    stem = TESTED_WITH.get(path.stem, path.stem)
    return ROOT / "tests" / path.relative_to(ROOT / "lotsched").with_stem(f"test_{stem}")


def modules():
    return sorted(path for name in FORMULAS for path in (ROOT / "lotsched").glob(f"{name}.py"))


def passes(job):
    """Run a module's tests on one version of it, in a fresh process."""
    import resource  # here, because the tests import this module on Windows too

    path, tree = job
    if child := os.fork():
        return os.waitpid(child, 0)[1] == 0
    try:
        resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
        resource.setrlimit(resource.RLIMIT_AS, (8 * 2**30, 8 * 2**30))
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        load = SourceFileLoader.get_code
        SourceFileLoader.get_code = lambda loader, name: (
            compile(tree, path, "exec") if loader.path == str(path) else load(loader, name)
        )
        hypothesis.settings.register_profile(
            "no-shrinking",
            hypothesis.settings.get_profile("seeded"),
            phases=["explicit", "generate"],
        )
        options = ["-x", "--tb=no", "--assert=plain", "--noconftest", "-p", "no:cacheprovider"]
        hypothesis.settings.load_profile("no-shrinking")
        os._exit(pytest.main([*options, str(tests_of(path))]))
    finally:
        os._exit(1)


def main(names):
    sys.path.insert(0, str(ROOT))
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    # Imported once here, and not again in each process.
    for name in ("scipy.stats", "scipy.signal", "clarabel", "tabulate", "tests.conftest"):
        importlib.import_module(name)
    paths = [path for path in modules() if not names or path.stem in names]
    killed = total = 0
    with multiprocessing.get_context("fork").Pool(
        int(os.environ.get("JOBS", os.cpu_count()))
    ) as pool:
        for path in paths:
            if not (versions := list(mutants(path))):
                continue
            if not passes((path, ast.parse(path.read_text("utf-8")))):
                sys.exit(f"{tests_of(path)} must exist and pass before any mutation")
            results = pool.map(passes, [(path, tree) for _, tree in versions], chunksize=1)
            for (description, _), survived in zip(versions, results):
                if survived:
                    print(f"  survived: {description}")
            print(f"{path.name}: {results.count(False)} of {len(results)} killed", flush=True)
            killed, total = killed + results.count(False), total + len(results)
    print(f"{killed} of {total} mutants killed")


if __name__ == "__main__":
    main(sys.argv[1:])
