"""Convex quadratic programs, of which only a fully solved one gives an answer."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import clarabel
import numpy as np
import scipy

from lotsched.products import Array

SHARP, SUFFICIENT = 1e-12, 1e-9  # tolerances of the solver


@dataclass(frozen=True)
class Program:
    """Minimise |`squared` x|^2 / 2 + `linear` x, with dense or sparse matrices.

    The constraints are `equations` x = `sides` and `inequalities` x <= `limits`. The equations
    must fix as many of the first unknowns as they have rows.
    """

    squared: Any
    linear: Array
    equations: Any
    sides: Array
    inequalities: Any
    limits: Array

    def solutions(self) -> Iterator[Array]:
        """The minimum, by each method that reaches its tolerance. Take the first that serves."""
        # Rounding can keep the solver just short of the sharp tolerance.
        for tolerance in (SHARP, SUFFICIENT):
            x = self._solve(tolerance)
            if x is not None:
                yield x
        # Nearly singular equations defeat it at any tolerance. Without them it is slow but sure.
        x = self._solve_by_substitution()
        if x is not None:
            yield x

    def _solve(self, tolerance: float) -> Array | None:
        settings = clarabel.DefaultSettings()
        settings.verbose = False
        settings.direct_solve_method = "qdldl"
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = tolerance
        # Programs come scaled. Clarabel's own scaling spoils those with unknowns that cost nothing.
        settings.equilibrate_enable = False
        # Every program has a minimum. With steep costs, the test for having none would misfire.
        settings.tol_infeas_rel = 0.0

        triu = np.triu if isinstance(self.squared, np.ndarray) else scipy.sparse.triu
        upper = scipy.sparse.csc_array(triu(self.squared.T @ self.squared))
        rows = scipy.sparse.csc_array(stack([self.equations, self.inequalities]))
        right = np.concatenate([self.sides, self.limits])
        cones = [clarabel.ZeroConeT(len(self.sides)), clarabel.NonnegativeConeT(len(self.limits))]
        solution = clarabel.DefaultSolver(upper, self.linear, rows, right, cones, settings).solve()
        if str(solution.status) != "Solved":
            return None
        return np.array(solution.x)

    def _solve_by_substitution(self) -> Array | None:
        """Write x = origin + basis @ free, which meets the equations whatever is free."""
        equations = scipy.sparse.csr_array(self.equations).toarray()
        fixed, free = len(self.sides), len(self.linear) - len(self.sides)
        square, rest = equations[:, :fixed], equations[:, fixed:]
        origin = np.append(np.linalg.solve(square, self.sides), np.zeros(free))
        basis = np.vstack([-np.linalg.solve(square, rest), np.eye(free)])
        # Shrink the directions in which the cost curves steeply, or they drown all others.
        _, steepness, directions = np.linalg.svd(self.squared @ basis)
        steepness = np.pad(steepness, (0, free - len(steepness)))
        basis = basis @ directions.T / np.maximum(steepness, 1)
        squared = self.squared @ basis
        inequalities = self.inequalities @ basis
        lengths = np.linalg.norm(inequalities, axis=1)
        reduced = Program(
            squared=squared,
            linear=basis.T @ self.linear + squared.T @ (self.squared @ origin),
            equations=np.zeros((0, free)),
            sides=np.zeros(0),
            inequalities=inequalities / lengths[:, None],
            limits=(self.limits - self.inequalities @ origin) / lengths,
        )
        x = reduced._solve(SUFFICIENT)
        return None if x is None else origin + basis @ x


def stack(blocks: list[Any]) -> Any:
    """Dense matrices, or sparse ones, one above the other."""
    if isinstance(blocks[0], np.ndarray):
        return np.vstack(blocks)
    return scipy.sparse.vstack(blocks, format="csr")
