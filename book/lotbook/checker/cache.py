"""What each chapter gave, kept in the user's cache folder under all that it depends on."""

import contextlib
import hashlib
import json
import os
import sys
import tempfile
from collections.abc import Iterator, Mapping
from importlib import metadata, util
from pathlib import Path

import platformdirs

FOLDER_VARIABLE = "LOTSCHED_CACHE"
LIBRARIES = ("clarabel", "matplotlib", "mpmath", "numpy", "openpyxl", "scipy", "sympy")
NOT_SOURCES = {"__pycache__", "_sources", ".ipynb_checkpoints"}


def folder() -> Path:
    return Path(os.environ.get(FOLDER_VARIABLE) or platformdirs.user_cache_dir("lotsched"))


def key_of(notebook: Path) -> str:
    """Changes with the notebook, with any file of either package, and with the libraries."""
    digest = hashlib.sha256(sys.version.encode())
    for library in LIBRARIES:
        digest.update(metadata.version(library).encode() + b"\0")
    for path in (notebook, *_package_files(notebook.parents[1])):
        digest.update(path.name.encode() + hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()


def _package_files(root: Path) -> Iterator[Path]:
    """A notebook imports the packages beside it, which need not be the ones that are running."""
    specs = filter(None, map(util.find_spec, ("lotsched", "lotbook")))
    running = [Path(spec.origin or "").parent for spec in specs]
    packages = {x.resolve() for x in (root / "lotsched", root / "book" / "lotbook", *running)}
    for package in sorted(packages):
        for place, folders, names in os.walk(package):
            folders[:] = sorted(set(folders) - NOT_SOURCES)
            paths = (Path(place, name) for name in sorted(names))
            yield from (path for path in paths if path.is_file())


def load(notebook: Path, key: str, kind: str = "formulas") -> dict[str, str] | None:
    """What was stored of this kind, or None if it is missing, damaged or stale."""
    try:
        seal, _, content = _entry(notebook, kind).read_bytes().partition(b"\n")
    except OSError:
        return None
    return json.loads(content) if seal == _seal(key, content) else None


def store(notebook: Path, key: str, packed: Mapping[str, str], kind: str = "formulas") -> None:
    """`key` is from before the notebook ran."""
    content = json.dumps(packed).encode()
    with contextlib.suppress(OSError):
        if key_of(notebook) == key:  # or else something was edited meanwhile
            keep(_entry(notebook, kind), _seal(key, content) + b"\n" + content)


def keep(entry: Path, content: bytes) -> None:
    """Write a file of the cache whole or not at all. A cache that cannot be written is no error."""
    with contextlib.suppress(OSError):
        entry.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=entry.parent) as stage:
            Path(stage, "entry").write_bytes(content)
            Path(stage, "entry").replace(entry)


def _entry(notebook: Path, kind: str) -> Path:
    """One file of a kind for each notebook of each checkout, so that old entries do not pile up."""
    place = hashlib.sha256(os.fsencode(notebook.resolve())).hexdigest()[:12]
    return folder() / f"{notebook.stem}-{place}.{kind}"


def _seal(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).hexdigest().encode()
