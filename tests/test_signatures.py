"""Released functions and classes can still be called as they were. griffe compares them."""

import importlib
import re
from functools import cache
from pathlib import Path

import griffe
import pytest

from tests.releases import RELEASES

ROOT = Path(__file__).parents[1]
ALLOWED = {
    # Inner parts of the search and of the build, which no API page or notebook has named.
    "8ebd2e8": r".*\.(Search|QuickCost|Changes|Finding)\.|lotbook\.builder\.(execute|myst)\.",
    # Only the wording of a notice depends on this default.
    "8c9c8e4": r"lotbook\.claims\.stale\.checking: Parameter default was changed",
}


@cache
def load(root):
    """The packages in a folder, as griffe reads them without running them."""
    loader = griffe.GriffeLoader(search_paths=[root, root / "book"], allow_inspection=False)
    for package in (root / "lotsched", root / "book" / "lotbook"):
        if package.exists():
            loader.load(package.name, try_relative_path=False)
    return loader.modules_collection


def modules_in(module):
    yield module
    for member in module.members.values():
        if not member.is_alias and member.is_module and member.name != "__main__":
            yield from modules_in(member)


def breaks(old):
    """How a released module's public functions and classes differ from those at its path today."""
    running = importlib.import_module(old.path)
    then, now = griffe.Module(old.name), griffe.Module(old.name)
    for name, member in old.members.items():
        if not member.is_public or member.is_alias and not member.is_exported:
            continue
        if member.is_function or member.is_class:
            then.members[name] = member
            if found := getattr(running, name, None):  # perhaps by way of lotsched/moved.py
                now.members[name] = load(ROOT)[f"{found.__module__}.{found.__qualname__}"]
    harmless = griffe.BreakageKind.ATTRIBUTE_CHANGED_VALUE
    faults = (x for x in griffe.find_breaking_changes(then, now) if x.kind != harmless)
    return [f"{x.obj.path}: {x.kind.value}, from {x.old_value} to {x.new_value}" for x in faults]


@pytest.mark.parametrize("release", RELEASES)
def test_released_functions_and_classes_keep_their_names_and_signatures(release, unpacked):
    packages = load(unpacked(release))
    promised = list(modules_in(packages["lotsched"]))
    if "lotbook" in packages:
        promised.append(packages["lotbook.claims"])
    assert len(promised) > 20
    faults = [fault for module in promised for fault in breaks(module)]
    assert not "\n".join(x for x in faults if not re.match(ALLOWED.get(release, "$"), x))


@pytest.mark.parametrize(
    ("source", "fault"),
    [
        ("def lower_bound(table, *, slowdown=False): ...", None),
        ("def lower_bound(products): ...", "Parameter was removed"),
        ("def lower_bound(table, slowdown=False): ...", "Parameter kind was changed"),
        ("def lower_bound(table, *, slowdown=True): ...", "Parameter default was changed"),
        ("def upper_bound(table): ...", "Public object was removed"),
        ("class Schedule:\n    def gone(self): ...", "Public object was removed"),
    ],
)
def test_a_break_would_be_noticed(source, fault):
    with griffe.temporary_visited_module(source, module_name="lotsched") as old:
        faults = "\n".join(breaks(old))
    assert fault in faults if fault else not faults
