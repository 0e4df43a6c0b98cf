"""The one rule for values that carry labels, as a pandas Series or a mapping does.

Labelled values are matched to the products by their labels, or refused. A plain array, a Series
with the default index, and the columns of one DataFrame go by position.
"""

import unicodedata
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import chain
from numbers import Integral
from typing import Any

import numpy as np

from lotsched.errors import InputError

Labels = tuple[str, ...]
MOST_NAMED = 10  # labels in one message


def as_labels(labels: Iterable[Any]) -> Labels:
    """Labels as text, so that 101, 101.0 and "101" are one and the same."""
    plain = (int(x) if isinstance(x, float) and x.is_integer() else x for x in labels)
    return tuple(unicodedata.normalize("NFC", " ".join(str(x).split())) for x in plain)


def is_labelled(values: Any) -> bool:
    return hasattr(values, "keys")


def has_default_index(values: Any) -> bool:
    keys = list(values.keys())
    return all(isinstance(key, Integral) for key in keys) and keys == list(range(len(keys)))


def has_row_numbers(values: Any) -> bool:
    """Whether this is a DataFrame's column, with the index that sorting or filtering leaves."""
    if not _is_column(values) or values.index.name is not None:
        return False
    return all(isinstance(key, Integral) for key in values.index)


def by_name(
    what: str, values: Any, names: Iterable[Any], aliases: Mapping[str, str] | None = None
) -> Any:
    """One argument's values in the order of the names. `aliases` are other spellings of those."""
    if not is_labelled(values):
        return values
    wanted = as_labels(names)
    labels = _labels(values, wanted, aliases)
    if has_default_index(values) and not _names_them(values, labels, wanted):
        return _reordered(what, values, labels, labels)
    return _reordered(what, values, labels, wanted)


def aligned(
    columns: Mapping[Any, Any], names: Any = None, aliases: Mapping[str, str] | None = None
) -> tuple[dict[Any, Any], Labels]:
    """Several arguments' values in one order, and the labels of that order.

    The order is that of `names`, which may itself be a column of a DataFrame. Without names it is
    the order of the first labelled argument.
    """
    own_rows = as_labels(names.keys()) if is_labelled(names) else ()
    wanted = () if names is None else as_labels(_values(names) if own_rows else names)
    labels = {key: _labels(x, wanted, aliases) for key, x in columns.items() if is_labelled(x)}
    named = {
        key
        for key, own in labels.items()
        if own != own_rows and _names_them(columns[key], own, wanted)
    }
    others = [(columns[key], own) for key, own in labels.items() if key not in named]
    rows = own_rows or _shared_rows(others, wanted)

    result = dict(columns)
    for key, own in labels.items():
        values, order = columns[key], wanted or rows
        if key in named:
            _refuse_repeats(key, own)
            if own != wanted and has_row_numbers(values):
                _warn(f"{key} is matched to the products by its index, which holds their names")
        elif has_default_index(values) and not _is_reordered(own, rows):
            order = own
        elif has_default_index(values) and hasattr(values, "index") and not _is_column(values):
            _warn(f"{key} goes by position, though other arguments have its index in another order")
            order = own
        elif sorted(own) == sorted(rows):
            order = rows
        result[key] = _reordered(key, values, own, order)

    # A plain list does not say which of several orders it follows.
    unlabelled = [x for key, x in columns.items() if key not in labels and not isinstance(x, str)]
    plain = bool(wanted) or any(map(np.iterable, unlabelled))
    if plain and not own_rows and any(_is_reordered(own, rows) for _, own in others):
        leader = next(key for key, own in labels.items() if own == rows)
        _warn(
            f"the arguments' labels come in different orders, and plain lists are taken to follow "
            f"that of {leader}",
            remedy="one order for all",
        )
    return result, wanted or rows


def _labels(values: Any, wanted: Labels, aliases: Mapping[str, str] | None) -> Labels:
    labels = as_labels(values.keys())
    if not aliases:
        return labels
    names = set(wanted)
    return as_labels(x if x in names else aliases.get(x, x) for x in labels)


def _is_column(values: Any) -> bool:
    """A Series that was taken from a DataFrame bears its column's heading as a name."""
    return getattr(values, "ndim", 0) == 1 and getattr(values, "name", None) is not None


def _is_reordered(labels: Labels, others: Labels) -> bool:
    return labels != others and sorted(labels) == sorted(others)


def _names_them(values: Any, labels: Labels, wanted: Labels) -> bool:
    """Whether the labels are the products' names. The default index never counts as names."""
    if sorted(labels) != sorted(wanted):
        return False
    index = values.keys()
    # pandas also makes a RangeIndex of labels 0, 1, 2, but `set_index` gives it a name.
    automatic = type(index).__name__ == "RangeIndex" and index.name is None
    if not (automatic and has_default_index(values)):
        return True
    if labels != wanted:
        _warn("the index 0, 1, ... goes by position, though the products have these names")
    return False


def _shared_rows(arguments: list[tuple[Any, Labels]], wanted: Labels) -> Labels:
    """The labels that give the order for arguments which do not name the products, if any do."""
    stated = [sorted(own) for values, own in arguments if not has_default_index(values)]
    arguments = [(values, own) for values, own in arguments if sorted(own) in stated]
    if not arguments:
        return ()
    if not wanted:
        return arguments[0][1]
    for values, own in arguments:
        if has_default_index(values):
            return own
    [(rows, count)] = Counter(own for _, own in arguments).most_common(1)
    sharing = [values for values, own in arguments if own == rows]
    names = set(wanted)
    row_numbers = any(map(has_row_numbers, sharing))
    one_frame = count > 1 and any(map(_is_column, sharing))
    # Row numbers can hardly avoid the names of products that are called 1, 2, ...
    numbered = wanted == as_labels(range(1, len(wanted) + 1))
    if not one_frame and not (row_numbers and (numbered or names.isdisjoint(rows))):
        return ()
    misplaced = any(label != name and label in names for label, name in zip(rows, wanted))
    if misplaced and not row_numbers:
        return ()
    if _hints_at_other_order(sharing[0].keys(), wanted):
        _warn("the columns go by position, though their index holds some of the products' names")
    return rows


def _hints_at_other_order(index: Iterable[Any], wanted: Labels) -> bool:
    """Whether an index holds names, but not each in its place.

    A name counts in any level of a MultiIndex, and whatever its case and leading zeros.
    """

    def loosely(labels: Iterable[Any]) -> list[str]:
        return [label.casefold().lstrip("0") for label in as_labels(labels)]

    names = loosely(wanted)
    held = [loosely(key if isinstance(key, tuple) else [key]) for key in index]
    in_place = all(name in own for name, own in zip(names, held))
    return not in_place and not set(names).isdisjoint(chain.from_iterable(held))


def _reordered(what: str, values: Any, labels: Labels, wanted: Labels) -> Any:
    if sorted(labels) != sorted(wanted):
        raise InputError(_mismatch(what, labels, wanted))
    place = {label: i for i, label in enumerate(labels)}
    if labels != wanted:
        _refuse_repeats(what, labels)
    order = range(len(labels)) if labels == wanted else [place[label] for label in wanted]
    if hasattr(values, "iloc"):  # a DataFrame is labelled by its columns
        return values.take(list(order), axis=values.ndim - 1).to_numpy()
    listed = _values(values)
    return [listed[i] for i in order]


def _refuse_repeats(what: str, labels: Labels) -> None:
    for label, count in Counter(labels).items():
        if count > 1:
            raise InputError(f"{what} cannot be matched by its labels, as {label!r} is repeated")


def _values(labelled: Any) -> list[Any]:
    return [value for _, value in labelled.items()]


def _mismatch(what: str, labels: Labels, wanted: Labels) -> str:
    faults = []
    if extra := Counter(labels) - Counter(wanted):
        faults.append(f"there is no place for {_quoted(extra)}")
    if missing := Counter(wanted) - Counter(labels):
        faults.append(f"there is no value for {_quoted(missing)}")
    return (
        f"the labels of {what} do not fit: {' and '.join(faults)}. Correct them, or give a plain "
        "list or array to match by position"
    )


def _quoted(labels: Iterable[str]) -> str:
    shown = list(map(repr, labels))
    return ", ".join(shown[:MOST_NAMED]) + (", ..." if len(shown) > MOST_NAMED else "")


def _warn(message: str, remedy: str = "plain lists or arrays") -> None:
    warnings.warn(f"{message}; {remedy} would leave no doubt", stacklevel=4)
