"""Move a finished book into place: all of it or none, and over no file of anyone else."""

import json
import shutil
import tempfile
from pathlib import Path

from lotsched.errors import InputError
from lotsched.files.writing import refuse_a_file_in_the_way

MANIFEST = ".lotsched-files.json"


def publish(html: Path, target: Path) -> None:
    """A manifest tells the last build's files from anyone else's."""
    new = _files(html)
    refuse_to_overwrite(target, new)
    old = _built_files(target) & _files(target)
    (target / MANIFEST).write_text(json.dumps(sorted(old | new)), encoding="utf-8")
    # Windows cannot replace a file that is open, so the old book is kept until the new one is in.
    with tempfile.TemporaryDirectory(dir=target.parent, prefix="staging-") as folder:
        set_aside = {name: Path(folder, str(number)) for number, name in enumerate(sorted(old))}
        try:
            for name, place in set_aside.items():
                (target / name).replace(place)
            for name in sorted(new):
                (target / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.move(html / name, target / name)
        except BaseException:
            for name in new - old:
                if (target / name).is_file():
                    (target / name).unlink()
            for name, place in set_aside.items():
                if place.exists():
                    place.replace(target / name)
            (target / MANIFEST).write_text(json.dumps(sorted(old)), encoding="utf-8")
            raise
    (target / MANIFEST).write_text(json.dumps(sorted(new)), encoding="utf-8")


def refuse_to_overwrite(target: Path, names: set[str]) -> None:
    for folder in sorted({(target / name).parent for name in names}):
        refuse_a_file_in_the_way(folder)
    for name in sorted(names - _built_files(target)):
        if (target / name).exists():
            raise InputError(
                f"{target / name} is not from a build; move it, or choose another --out"
            )


def _files(folder: Path) -> set[str]:
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def _built_files(target: Path) -> set[str]:
    try:
        return set(json.loads((target / MANIFEST).read_text("utf-8")))
    except (FileNotFoundError, ValueError):
        return set()
