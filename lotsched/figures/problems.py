"""Appendix 2: Bomberger's and Baker's problems, with each product's independent cycle."""

import numpy as np

from lotsched.figures.tables import Columns
from lotsched.files.reader import Table, read_products
from lotsched.products import refuse

DATA = ("demand_rate", "production_rate", "setup_time", "setup_cost", "holding_cost")
PRINTED_CYCLES = {
    "bomberger": "167.5 37.7 39.3 19.5 49.7 106.6 204.3 20.5 61.4 39.3",
    "baker": "9.03 1.79 3.95 4.39",
}


def table_bomberger(products: Table = "bomberger") -> Columns:
    """Bomberger's data per day, with the printed cycles and ours. Other data has only ours.

    Args:
        products: the table, as a path, a bundled name, a DataFrame or `Products`.

    Returns:
        Each heading with its column of values.

    Raises:
        InputError: if the table is invalid, or a product has no holding cost.
    """
    return _with_cycles(products)


def table_baker(products: Table = "baker") -> Columns:
    """Baker's data, with the printed cycles and ours. Other data has only ours.

    Args:
        products: the table, as a path, a bundled name, a DataFrame or `Products`.

    Returns:
        Each heading with its column of values.

    Raises:
        InputError: if the table is invalid, or a product has no holding cost.
    """
    return _with_cycles(products)


def _with_cycles(table: Table) -> Columns:
    products = read_products(table)
    refuse(products, products.holding_cost == 0, "has no holding_cost: its cycle is endless")
    columns = {"product": products.names} | {name: getattr(products, name) for name in DATA}
    if isinstance(table, str) and table in PRINTED_CYCLES:
        columns["printed_cycle"] = tuple(PRINTED_CYCLES[table].split())
    columns["recomputed_cycle"] = np.sqrt(products.setup_cost / products.scaled_holding_cost)
    return columns
