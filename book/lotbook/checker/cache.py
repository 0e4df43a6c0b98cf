"""Each chapter's formulas, kept in the user's cache folder under all that they depend on."""

import contextlib
import hashlib
import json
import os
import sys
import tempfile
from collections.abc import Iterator, Mapping
from importlib import metadata
from pathlib import Path

import platformdirs

import lotbook
import lotsched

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
    running = [Path(x.__file__ or "").parent for x in (lotsched, lotbook)]
    packages = {x.resolve() for x in (root / "lotsched", root / "book" / "lotbook", *running)}
    for package in sorted(packages):
        for place, folders, names in os.walk(package):
            folders[:] = sorted(set(folders) - NOT_SOURCES)
            paths = (Path(place, name) for name in sorted(names))
            yield from (path for path in paths if path.is_file())


def load(notebook: Path, key: str) -> dict[str, str] | None:
    """The packed formulas by claim, or None if they are missing, damaged or stale."""
    try:
        seal, _, content = _entry(notebook).read_bytes().partition(b"\n")
    except OSError:
        return None
    return json.loads(content) if seal == _seal(key, content) else None


def store(notebook: Path, key: str, packed: Mapping[str, str]) -> None:
    """`key` is from before the notebook ran. A cache that cannot be written is no error."""
    content = json.dumps(packed).encode()
    with contextlib.suppress(OSError):
        if key_of(notebook) != key:  # something was edited meanwhile
            return
        folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder()) as stage:
            whole = Path(stage, "entry")
            whole.write_bytes(_seal(key, content) + b"\n" + content)
            whole.replace(_entry(notebook))


def _entry(notebook: Path) -> Path:
    """One file for each notebook of each checkout, so that old entries do not pile up."""
    place = hashlib.sha256(os.fsencode(notebook.resolve())).hexdigest()[:12]
    return folder() / f"{notebook.stem}-{place}"


def _seal(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).hexdigest().encode()
