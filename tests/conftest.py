import os
import subprocess
import sys

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
# Two test processes with several BLAS threads each are slower than with one.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that read the book share one process, so that it is built once."""
    for item in items:
        if "book" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.xdist_group("book"))


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """No test reads or writes the user's own cache of formulas."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LOTSCHED_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def book(tmp_path_factory):
    """The html folder of the whole book."""
    out = tmp_path_factory.mktemp("book")
    subprocess.run([sys.executable, "-m", "lotsched", "book", "--out", out], check=True)
    return out / "html"


@pytest.fixture(scope="session")
def needs():
    """Skips a test whose tool is missing, except where everything is required."""

    def needs(present, what):
        if not present:
            (pytest.fail if os.environ.get("LOTSCHED_REQUIRE_ALL") else pytest.skip)(
                f"needs {what}"
            )

    return needs
