"""Pickles in which SymPy's inequalities stay as they were written."""

import io
import pickle
from functools import partial
from typing import Any

import sympy as sp


class _Pickler(pickle.Pickler):
    def reducer_override(self, part: Any) -> Any:
        if isinstance(part, sp.Rel):
            return partial(part.func, evaluate=False), part.args
        return NotImplemented


def pickled(thing: Any) -> bytes:
    """An inequality that always holds must not arrive as True."""
    file = io.BytesIO()
    _Pickler(file).dump(thing)
    return file.getvalue()
