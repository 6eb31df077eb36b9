"""Exact solution of a sparse system by LU over the rationals."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from exactlp.linalg.lu import Factorization
from exactlp.linalg.markowitz import Sparse
from exactlp.model.matrix import Matrix
from exactlp.model.numbers import ONE, ZERO
from exactlp.model.types import Array
from exactlp.model.vector import Vector, object_array


def sparse_columns(starts: Array, rows: Array, values: Array) -> list[Sparse]:
    limits, indices, entries = starts.tolist(), rows.tolist(), values.tolist()
    return [
        dict(zip(indices[start:end], entries[start:end])) for start, end in zip(limits, limits[1:])
    ]


class RationalSystem:
    """Solves with a largest regular part of a matrix: its `pivot_rows` and `pivot_columns`."""

    work = 0

    def __init__(self, matrix: Matrix, poll: Callable[[], None]) -> None:
        columns = sparse_columns(matrix.column_starts, matrix.rows, matrix.entries.objects())
        self._factors = Factorization(columns, matrix.row_count, ONE, np.dtype(object), None, poll)
        self.pivot_rows, self.pivot_columns = self._factors.slots, self._factors.kept
        self._size = matrix.row_count

    def solve(self, side: Vector, transposed: bool) -> Vector:
        """M⁻¹b or M⁻ᵀb, with both vectors in pivot order."""
        solve = self._factors.solve_transposed if transposed else self._factors.solve
        slots, values = solve((self.pivot_rows, object_array(side.rationals())))
        solution = np.full(self._size, ZERO, object)
        solution[slots] = values
        return Vector.from_rationals(solution[self.pivot_rows].tolist())
