"""Columns of numbers, and the CSV in which the book offers them."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

# Each heading with its values.
Columns = Mapping[str, Any]


def columns_to_csv(columns: Columns) -> str:
    return rows_to_csv(list(columns), zip(*columns.values(), strict=True))


def rows_to_csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    for row in rows:
        writer.writerow(f"{x:z.10g}" if isinstance(x, float) else x for x in row)
    return text.getvalue()
