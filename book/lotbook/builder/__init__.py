"""Executes the notebooks, and builds the pages and the PDF from what they published."""

from functools import partial

from lotsched import moved

__getattr__ = partial(moved.forward, __name__)
