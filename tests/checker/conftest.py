import os

import pytest

import lotsched
from lotbook.checker.cache import FOLDER_VARIABLE


@pytest.fixture(scope="session", autouse=True)
def cache_of_the_tests(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        if FOLDER_VARIABLE not in os.environ:
            patch.setenv(FOLDER_VARIABLE, str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def forms(book):
    """The formulas of a claim. Building the book has filled the cache."""
    return lotsched.formula
