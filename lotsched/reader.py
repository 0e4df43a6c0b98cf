"""Read a product table."""

import csv
import os
from pathlib import Path

from lotsched.products import Products

Table = Products | str | os.PathLike[str]


def read_products(table: Table) -> Products:
    """Read a product table from a CSV file, or a bundled one by its name."""
    if isinstance(table, Products):
        return table
    path = Path(__file__).parent / "data" / f"{table}.csv"
    with open(path if path.exists() else table) as file:
        rows = list(csv.DictReader(file))
    columns = {key: [float(row[key]) for row in rows] for key in rows[0] if key != "product"}
    return Products(names=[row["product"] for row in rows], **columns)
