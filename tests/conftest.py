import subprocess
import sys

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def book(tmp_path_factory):
    """The html folder of the whole book, built once."""
    out = tmp_path_factory.mktemp("book")
    subprocess.run([sys.executable, "-m", "lotsched", "book", "--out", out], check=True)
    return out / "html"
