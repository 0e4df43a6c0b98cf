"""Pyodide and the libraries that run on it, as scripts for the page, kept in the user's cache."""

import base64
import contextlib
import gzip
import hashlib
import importlib.util
import io
import json
import shutil
import subprocess
import tarfile
import tempfile
import zipfile
from collections.abc import Iterator, Mapping
from importlib import metadata
from pathlib import Path

from lotbook.checker import cache

HERE = Path(__file__).parent
PYODIDE = "314.0.7"
# As `npm view pyodide@314.0.7 dist.integrity` gives it.
SHA512 = "0YvXxEhfEdpLfb/XkM2BFAeMROq0iMUX2bzzH9pOttyMcWkwq+HbE5uyuGD82LN7y2q+SNvi/6V5JEsOlD2R1A=="
PYODIDE_FILES = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "pyodide-lock.json")
# Each distribution, with the package that it installs.
LIBRARIES = {
    "sympy": "sympy",
    "mpmath": "mpmath",
    "lark": "lark",
    "markdown-it-py": "markdown_it",
    "mdit-py-plugins": "mdit_py_plugins",
    "mdurl": "mdurl",
}
LEFT_OUT = {"tests", "benchmarks", "__pycache__"}
Files = dict[str, bytes]


class Unavailable(Exception):
    """The runtime cannot be made on this machine. The message says why."""


def folder() -> Path:
    return cache.folder() / "runtime"


def runtime_files() -> Files:
    """The scripts and their licences, by their paths in the book."""
    recipe = [HERE / "runtime.py", HERE / "compile.mjs", HERE / "compile.py"]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in recipe))
    digest.update(json.dumps([metadata.version(name) for name in LIBRARIES]).encode())
    entry = folder() / f"scripts-{digest.hexdigest()[:16]}.zip"
    try:
        with zipfile.ZipFile(entry) as kept:
            scripts = {name: kept.read(name) for name in kept.namelist()}
    except (OSError, zipfile.BadZipFile):
        scripts = {f"{name}.js": as_script(name, x) for name, x in _compiled(download()).items()}
        cache.keep(entry, zipped(scripts))
    return scripts | {f"licences/{name}": text for name, text in _licences()}


def download() -> bytes:
    """Pyodide's package, which its makers publish on npm."""
    entry = folder() / f"pyodide-{PYODIDE}.tgz"
    with contextlib.suppress(OSError):
        if _is_pinned(kept := entry.read_bytes()):
            return kept
    with tempfile.TemporaryDirectory() as place:
        # Without these options, npm takes minutes to find that it is offline.
        options = ["--prefer-offline", "--fetch-retries=0", "--fetch-timeout=60000"]
        _run("npm", ["pack", f"pyodide@{PYODIDE}", *options], place, "could not fetch Pyodide")
        package = b"".join(path.read_bytes() for path in Path(place).glob("*.tgz"))
    if not _is_pinned(package):
        raise Unavailable(f"npm's copy of Pyodide {PYODIDE} does not have the pinned hash")
    cache.keep(entry, package)
    return package


def as_script(name: str, content: bytes) -> bytes:
    """A page on disk may not fetch a file, but it may load a script that holds one."""
    packed = base64.b64encode(gzip.compress(content, compresslevel=6, mtime=0))
    return b'InPage.receive("%s", "%s");\n' % (name.encode(), packed)


def zipped(files: Mapping[str, bytes]) -> bytes:
    """The same files always give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in sorted(files):
            archive.writestr(zipfile.ZipInfo(name), files[name])
    return buffer.getvalue()


def _is_pinned(package: bytes) -> bool:
    return base64.b64encode(hashlib.sha512(package).digest()).decode() == SHA512


def _compiled(package: bytes) -> Files:
    """Compiling SymPy would take the reader ten seconds, so Pyodide does it here, under Node."""
    with tempfile.TemporaryDirectory() as place, tarfile.open(fileobj=io.BytesIO(package)) as tar:
        for name in (*PYODIDE_FILES, "python_stdlib.zip"):
            member = tar.extractfile(f"package/{name}")
            assert member
            Path(place, name).write_bytes(member.read())
        Path(place, "libraries.zip").write_bytes(zipped(dict(_library_sources())))
        _run("node", [str(HERE / "compile.mjs")], place, "could not run Pyodide")
        names = (*PYODIDE_FILES, "python_stdlib.zip", "libraries.zip")
        return {name: Path(place, name).read_bytes() for name in names}


def _run(program: str, words: list[str], place: str, failure: str) -> None:
    path = shutil.which(program)
    if not path:
        raise Unavailable(f"{program} is not installed")
    try:
        subprocess.run([path, *words], cwd=place, capture_output=True, check=True, timeout=600)
    except (OSError, subprocess.SubprocessError) as error:
        raise Unavailable(f"{program} {failure}") from error


def _library_sources() -> Iterator[tuple[str, bytes]]:
    for package in LIBRARIES.values():
        spec = importlib.util.find_spec(package)
        assert spec and spec.origin
        top = Path(spec.origin).parent
        for path in (*top.rglob("*.py"), *top.rglob("*.lark")):
            name = path.relative_to(top.parent)
            if not LEFT_OUT & set(name.parts):
                yield name.as_posix(), path.read_bytes()


def _licences() -> Iterator[tuple[str, bytes]]:
    for path in (HERE / "licences").iterdir():
        yield path.name, path.read_bytes()
    for name in LIBRARIES:
        files = [x for x in metadata.files(name) or [] if x.name.startswith("LICENSE")]
        yield f"{name}.txt", b"\n\n".join(x.read_binary() for x in sorted(files))
