import os
import subprocess
import sys
import time
from functools import cache
from pathlib import Path

import pytest
from hypothesis import settings

from tests import releases

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
# Two test processes with several BLAS threads each are slower than with one.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

ROOT = Path(__file__).parents[1]
KEPT = ROOT / "_build" / "tests"  # from run to run, so that only changed notebooks are executed


@pytest.hookimpl(trylast=True)  # after the choice by markers and names
def pytest_collection_modifyitems(items):
    """One test starts the book's build. Its other readers come last, so that no worker waits."""
    if not os.environ.get("LOTSCHED_BOOK"):
        readers = [x for x in items if "book" in getattr(x, "fixturenames", ())]
        others = [x for x in items if x not in readers]
        items[:] = readers[:1] + others + readers[1:]


@pytest.fixture(scope="session", autouse=True)
def own_cache():
    """No test reads or writes the user's own cache, unless LOTSCHED_CACHE asks for that."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LOTSCHED_CACHE", os.environ.get("LOTSCHED_CACHE") or str(KEPT / "cache"))
        yield


@pytest.fixture(scope="session")
def book(tmp_path_factory, own_cache):
    """The html folder of the whole book: the one that LOTSCHED_BOOK names, or a current one."""
    if os.environ.get("LOTSCHED_BOOK"):
        return Path(os.environ["LOTSCHED_BOOK"]).resolve(strict=True)
    own = tmp_path_factory.getbasetemp()
    shared = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
    try:
        (shared / "building").mkdir()
    except FileExistsError:  # another worker came first
        while not (shared / "ended").exists():
            time.sleep(0.2)
    else:
        try:
            command = [sys.executable, "-m", "lotsched", "book", "--changed", "--out", KEPT]
            subprocess.run(command, cwd=ROOT, check=True)
            (shared / "built").touch()
        finally:
            (shared / "ended").touch()
    assert (shared / "built").exists(), "the book could not be built"
    return KEPT / "html"


@pytest.fixture(scope="session")
def kernels(tmp_path_factory, own_cache):
    """Starts fresh kernels, which share the work of importing the libraries."""
    from lotbook.builder.kernels import Kernels, environment  # here, as Jupyter is slow to import

    kernels = Kernels(str(tmp_path_factory.mktemp("kernels")), environment(ROOT), many=True)
    yield kernels
    kernels.stop()


@pytest.fixture(scope="session")
def needs():
    """Skips a test whose tool is missing, except where everything is required."""

    def needs(present, what):
        if not present:
            (pytest.fail if os.environ.get("LOTSCHED_REQUIRE_ALL") else pytest.skip)(
                f"needs {what}"
            )

    return needs


@pytest.fixture(scope="session")
def unpacked(needs, tmp_path_factory):
    """Gives the folder that holds a release's files."""

    @cache
    def unpacked(release):
        folder = tmp_path_factory.mktemp(release).resolve()
        needs(releases.unpack(release, folder), "the repository's full history")
        return folder

    return unpacked
