"""Every cyclic sequence of a given length, each in one rotation only."""

from math import comb

import numpy as np

from lotsched.scheduling.timing import Order


def about_how_many(products: int, runs: int, repeats: bool) -> int:
    """The sequences that make every product, divided by their number of rotations."""

    def using_at_most(k: int) -> int:
        if repeats:
            return int(k**runs)
        return int((k - 1) ** runs + (-1) ** runs * (k - 1))

    # Inclusion and exclusion leave the sequences that use every product.
    sequences = 0
    for k in range(1, products + 1):
        sequences += (-1) ** (products - k) * comb(products, k) * using_at_most(k)
    return int(sequences // runs)


def all_cycles(products: int, runs: int, repeats: bool) -> Order:
    """One row for each cycle that makes every product and is no repetition of a shorter one.

    Each row is its cycle's first rotation in dictionary order. Without `repeats`, no product
    follows itself.
    """
    rows, period = np.zeros((1, 1), dtype=np.intp), np.ones(1, dtype=np.intp)
    choices = np.arange(products)
    missing = choices[None, :] > 0
    for done in range(1, runs):
        # A first rotation never falls below the continuation of its own period.
        least = rows[np.arange(len(rows)), done - period]
        allowed = choices >= least[:, None]
        missing_now = np.count_nonzero(missing, axis=1, keepdims=True)
        missing_after = np.where(missing, missing_now - 1, missing_now)
        allowed &= missing_after < runs - done
        if not repeats:
            allowed &= choices != rows[:, -1:]
        parent, chosen = np.nonzero(allowed)
        rows = np.column_stack([rows[parent], chosen])
        period = np.where(chosen == least[parent], period[parent], done + 1)
        missing = missing[parent] & (choices != chosen[:, None])
    return rows[(period == runs) & ~missing.any(axis=1)]
