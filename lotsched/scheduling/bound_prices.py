"""The linear program whose multipliers are the prices of the blocking bound."""

from typing import Any, NamedTuple

import numpy as np
import scipy

from lotsched.products import Array

Entries = list[tuple[Any, Any]]  # rows, and the coefficients in them
NOWHERE = 0  # a row that binds nothing


class Plant(NamedTuple):
    """One row per product, and the lengths from zero up between which all prices are linear."""

    H: Array
    A: Array
    s: Array
    rho: Array
    knots: Array
    slowdown: bool
    early_start: bool


class Prices(NamedTuple):
    """Multipliers, with one row per product."""

    estimate: float  # the program's own value, which its grid makes too high to be a bound
    capacity: float  # theta
    room: Array  # G at the knots
    cover: Array  # of demand, for one unit of time
    absence_setup: Array  # with early starts, the part of a setup's cost that absences bear
    absence_stock: Array  # and their share of the holding cost


def propose(plant: Plant, watched: Any, owner: Any, lots: Array) -> Prices | None:
    """Mix the lots at least cost, so that blocks find room in the watched products' windows."""
    n, knots, slack = len(plant.H), plant.knots, 1 - plant.rho.sum()
    program = _Program()
    cover, capacity = program.rows(n, side=1), program.rows(1, side=1)
    # These count blocks and windows by length. Short ones are left to the capacity row.
    blocks, all_blocks = program.rows(n, len(knots)), program.rows(len(knots))
    room = np.full_like(blocks, NOWHERE)
    room[watched, 2:] = program.rows(len(watched), len(knots) - 2)
    count, balance, excess = program.rows(3, n) if plant.early_start else np.full((3, n), NOWHERE)

    owner, q = np.unique([owner, lots.clip(1e-5, 1e4)], axis=1)
    i = owner.astype(int)
    H, A, s, rho = plant.H[i, 0], plant.A[i, 0], plant.s[i, 0], plant.rho[i, 0]

    def counted(rows: Any, length: Array) -> Entries:
        """Share each length between the two knots around it, or scale it to the last one."""
        k = np.searchsorted(knots, length).clip(1, len(knots) - 1)
        between = (length - knots[k - 1]) / (knots[k] - knots[k - 1])
        upper = np.minimum(between, length / knots[k])
        lower = np.maximum(1 - upper, 0)
        return [(rows[i, k - 1], lower / q), (rows[i, k], upper / q)]

    # A lot's variable is the share of time that lots of its size cover.
    window = (1 - rho) * q - s
    run = [(cover[i], 1), (capacity, s / q / slack), *counted(blocks, s + rho * q)]
    absence, fits = counted(room, window.clip(0)), window > -1e-12
    if plant.early_start:
        # Absences match runs in number and in stock, and the dearer of the two sets the cost.
        link: Entries = [(count[i], 1 / q), (balance[i], 1), (excess[i], H * q)]
        program.columns(run + link, cost=H * q + A / q)
        program.columns(absence + [(row, -value) for row, value in link], where=fits)
        program.columns([(excess, [[1], [-1]])], cost=[[1], [0]])
    else:
        program.columns(run + absence, cost=H * q + A / q, where=fits)
    if plant.slowdown:  # Time at the demand rate lengthens a block to the next knot, or beyond.
        slow = [(cover[:, None], 1), (capacity, (1 - plant.rho) / slack)]
        step = 1 / np.diff(knots)
        program.columns([*slow, (blocks[:, :-1], -step), (blocks[:, 1:], step)])
        program.columns([*slow, (blocks[:, -1:], 1 / knots[-1])])
    program.columns([(capacity, 1)])
    # A product's windows hold all blocks but its own, and a long window may serve as short ones.
    program.columns([(blocks, -1), (room, 1), (all_blocks, -1)])
    program.columns([(all_blocks, 1), *((room[j], -1) for j in watched)])
    program.columns([(room[watched, 2:], -1), (room[watched, 1:-1], knots[2:] / knots[1:-1])])

    found = program.solve()
    if not found.success:
        return None
    y = np.append(0, found.eqlin.marginals)
    return Prices(
        estimate=found.fun,
        capacity=-y[capacity[0]] / slack,
        room=y[room],
        cover=y[cover, None],
        absence_setup=y[count, None],
        absence_stock=y[excess, None],
    )


class _Program:
    """Minimise a linear cost over x >= 0, subject to sparse equations given column by column."""

    def __init__(self) -> None:
        self.sides: list[float] = [0]
        self.costs: list[float] = []
        self.entries: list[tuple[Any, Any, Any]] = []

    def rows(self, *shape: int, side: float = 0) -> Any:
        new = len(self.sides) + np.arange(np.prod(shape)).reshape(shape)
        self.sides += [side] * new.size
        return new

    def columns(self, entries: Entries, cost: Any = 0, where: Any = True) -> None:
        """Add a column for each element of the arguments' common shape, where `where` holds."""
        shapes = [np.shape(part) for entry in entries for part in entry]
        shape = np.broadcast_shapes(np.shape(where), np.shape(cost), *shapes)
        wanted = np.broadcast_to(where, shape)

        def per_column(array: Any) -> Any:
            return np.broadcast_to(array, shape)[wanted]

        new = len(self.costs) + np.arange(np.count_nonzero(wanted))
        self.costs += per_column(cost).tolist()
        for rows, values in entries:
            self.entries.append((per_column(values), per_column(rows), new))

    def solve(self) -> Any:
        value, row, column = map(np.concatenate, zip(*self.entries))
        matrix = scipy.sparse.csr_array((value, (row, column)))[1:]  # without NOWHERE
        # A limit on steps, unlike one on time, gives every machine the same bound.
        options = {"presolve": False, "maxiter": 20_000}
        return scipy.optimize.linprog(self.costs, A_eq=matrix, b_eq=self.sides[1:], options=options)
