"""Exact solution of a sparse system by LU over the rationals."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from exactlp.linalg.lu import Factorization
from exactlp.linalg.sparse import Sparse
from exactlp.model.matrix import Matrix
from exactlp.model.numbers import ONE, ZERO
from exactlp.model.types import Array
from exactlp.model.vector import Vector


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
        self._factors = Factorization(columns, matrix.row_count, ONE, None, poll)
        self._slots = list(self._factors.slots.values())
        self.pivot_rows = np.array(self._slots, dtype=np.intp)
        self.pivot_columns = np.array(list(self._factors.slots), dtype=np.intp)

    def solve(self, side: Vector, transposed: bool) -> Vector:
        """M⁻¹b or M⁻ᵀb, with both vectors in pivot order."""
        given = {slot: value for slot, value in zip(self._slots, side.rationals()) if value}
        solution = (self._factors.solve_transposed if transposed else self._factors.solve)(given)
        return Vector.from_rationals([solution.get(slot, ZERO) for slot in self._slots])
