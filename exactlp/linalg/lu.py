"""A sparse LU factorisation in any number type, with Forrest-Tomlin updates."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from exactlp.linalg.lines import Lines, Packed, Spread
from exactlp.linalg.markowitz import Pivoting, Sparse, eliminate
from exactlp.model.types import Array


class Factorization:
    """B = L R₁⁻¹ ⋯ Rₖ⁻¹ U for a regular part of the given columns, with one row operation R for
    each column that `replace` has changed since.

    Each column is known by its pivot row, its *slot*, so every vector here is indexed by row.
    The `kept` columns are in the slots `slots`. In each other slot B has `filler` times the unit
    vector. `dtype` is float for Python's floats, and otherwise object.
    """

    def __init__(
        self,
        columns: Sequence[Sparse],
        row_count: int,
        filler: Any,
        dtype: np.dtype[Any],
        pivoting: Pivoting | None,
        poll: Callable[[], None],
    ) -> None:
        steps = eliminate(columns, row_count, pivoting, poll)
        self._size, self._poll, self._zero = row_count, poll, filler - filler
        self._negligible = self._zero if pivoting is None else pivoting.negligible
        self.slots = slots = np.array([step.row for step in steps], np.intp)
        self.kept = np.array([step.column for step in steps], np.intp)
        self._diagonal = np.full(row_count, filler, dtype)
        self._diagonal[slots] = np.fromiter((step.pivot for step in steps), dtype, len(steps))
        uncovered = np.ones(row_count, bool)
        uncovered[slots] = False
        order = np.concatenate([slots, uncovered.nonzero()[0]])

        pivots, rows, values = _flattened(slots, [step.lower for step in steps], dtype)
        self._lower_columns = Lines(row_count, order, pivots, (rows, values))
        self._lower_rows = Lines(row_count, order, rows, (pivots, values))
        self.entries = row_count + len(values)

        slot_of = np.full(len(columns), -1, np.intp)
        slot_of[self.kept] = slots
        rows, others, values = _flattened(slots, [step.upper for step in steps], dtype)
        kept = slot_of[others] >= 0
        rows, others, values = rows[kept], slot_of[others[kept]], values[kept]
        self._upper_rows = Lines(row_count, order, rows, (others, values))
        self._upper_columns = Lines(row_count, order, others, (rows, values))
        self.entries += len(values)

        self._nothing = rows[:0], values[:0]
        self._row_operations = Lines(row_count, order[:0], rows[:0], self._nothing)
        self.updates = self.added_entries = 0

    def solve(self, side: Packed) -> Packed:
        """B⁻¹ side."""
        return self.finish(self.spike(side)).packed()

    def spike(self, side: Packed) -> Spread:
        """The first half of `solve`, which is also what `replace` needs."""
        vector = Spread(self._size, side)
        self._sweep(self._lower_columns, vector, forwards=True)
        if self.updates:
            self._row_operations.collect(vector)
        return vector

    def finish(self, spike: Spread) -> Spread:
        """The second half, in place."""
        self._sweep(self._upper_columns, spike, forwards=False, diagonal=self._diagonal)
        return spike

    def solve_transposed(self, side: Packed) -> Packed:
        """B⁻ᵀ side."""
        vector = Spread(self._size, side)
        self._sweep(self._upper_rows, vector, forwards=True, diagonal=self._diagonal)
        if self.updates:
            self._sweep(self._row_operations, vector, forwards=False)
        self._sweep(self._lower_rows, vector, forwards=False)
        return vector.packed()

    def replace(self, slot: int, spike: Packed) -> Any:
        """Put the column with this spike in `slot`; return the factor by which det B changes.

        The slot moves to the end of U, and a row operation clears what that leaves below the
        diagonal. If the factor is zero, this object is of no further use.
        """
        rows, columns = self._upper_rows, self._upper_columns
        old_row, old_column = rows.pop(slot), columns.pop(slot)
        columns.remove_across(old_row[0], slot)
        rows.remove_across(old_column[0], slot)
        multipliers = Spread(self._size, old_row)
        self._sweep(rows, multipliers, forwards=True, diagonal=self._diagonal)
        operation = multipliers.packed()
        self._row_operations.append(slot, operation)

        above = spike[0] != slot
        column = spike[0][above], -spike[1][above]
        columns.append(slot, column)
        rows.insert_across(column, slot)
        rows.append(slot, self._nothing)
        self.updates += 1
        self.added_entries += len(operation[0]) + len(spike[0])
        self.added_entries -= len(old_row[0]) + len(old_column[0])

        cleared = Spread(self._size, spike)
        self._row_operations.collect(cleared, only_last=True)
        old, new = self._diagonal.item(slot), cleared.get(slot, self._zero)
        self._diagonal[slot] = new
        return new / old

    def _sweep(
        self, lines: Lines, vector: Spread, forwards: bool, diagonal: Array | None = None
    ) -> None:
        lines.sweep(vector, diagonal, forwards, self._negligible, self._poll)


def _flattened(owners: Array, lines: list[Sparse], dtype: Any) -> tuple[Array, Array, Array]:
    """The owner, index and value of every entry."""
    owners = owners.repeat(np.fromiter(map(len, lines), np.intp, len(lines)))
    indices = np.fromiter(chain.from_iterable(lines), np.intp, len(owners))
    values = np.fromiter(chain.from_iterable(map(dict.values, lines)), dtype, len(owners))
    return owners, indices, values
