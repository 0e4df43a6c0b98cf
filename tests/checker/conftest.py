from functools import cache

import pytest

import lotsched


@pytest.fixture(scope="session")
def forms(book):
    """The formulas of a claim. Building the book has filled the cache."""
    return cache(lotsched.formula)
