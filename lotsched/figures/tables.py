"""Columns of numbers, and the CSV in which the book offers them."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

# Each heading with its values.
Columns = Mapping[str, Any]
# A page heads these columns with their symbols, and a CSV file with their names.
HEADINGS = {
    "load": r"$\rho_i$",
    "setup_time": "$s_i$",
    "delivery_sd": r"$\sigma_i$",
    "holding_cost": "$h_i$",
    "raw_holding_cost": r"$\bar h_i$",
}
PLAIN_HEADINGS = {symbol: name for name, symbol in HEADINGS.items()}


def columns_to_csv(columns: Columns) -> str:
    return rows_to_csv(list(columns), zip(*columns.values(), strict=True))


def rows_to_csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(PLAIN_HEADINGS.get(heading, heading) for heading in header)
    for row in rows:
        writer.writerow(f"{x:z.10g}" if isinstance(x, float) else x for x in row)
    return text.getvalue()
