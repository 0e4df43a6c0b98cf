"""Checks on arguments, so that every model words its refusals alike."""

from collections.abc import Iterable
from itertools import islice
from numbers import Integral, Real
from typing import Any

import numpy as np

from lotsched.errors import InputError
from lotsched.products import LARGEST, Array, refuse_times


def number(name: str, value: Any) -> float:
    if value is None:
        raise InputError(f"{name} is needed, but was not given")
    refuse_times(name, value)
    if not isinstance(value, Real) or not abs(float(value)) <= LARGEST:
        raise InputError(f"{name} must be a finite number up to {LARGEST:g} in size, not {value!r}")
    return float(value)


def switch(name: str, value: Any) -> bool:
    """A yes or no. Papermill hands over `-p slowdown false` as text, which Python takes as true."""
    if isinstance(value, str) and value.strip().lower() in ("true", "false"):
        return value.strip().lower() == "true"
    if value is None:
        return False
    if isinstance(value, Integral | np.bool_) and value in (0, 1):
        return bool(value)
    raise InputError(f"{name} must be true or false, not {value!r}")


def nonnegative(name: str, value: Any) -> float:
    checked = number(name, value)
    if checked < 0:
        raise InputError(f"{name} must not be negative, but is {checked:g}")
    return checked


def numbers(name: str, values: Any) -> Array:
    refuse_times(name, values)
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must consist of numbers") from None
    if not (np.abs(array) <= LARGEST).all():
        raise InputError(f"{name} must be finite, and at most {LARGEST:g} in size")
    return array


def in_order(name: str, items: Any, most: int = 100_000) -> list[Any]:
    """The items of a list, a generator or the like. The limit also stops an endless one."""
    if isinstance(items, set | frozenset):
        raise InputError(f"{name} must be a list, for a set has no order")
    if not isinstance(items, Iterable):
        raise InputError(f"{name} must be a list, not {items!r}")
    listed = list(islice(items, most + 1))
    if len(listed) > most:
        raise InputError(f"{name} has more than {most:,} items")
    return listed


def positive(name: str, values: Any) -> Array:
    array = numbers(name, values)
    if (array <= 0).any():
        raise InputError(f"{name} must be positive, not {array.min():g}")
    return array
