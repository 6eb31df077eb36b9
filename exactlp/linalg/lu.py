"""A sparse LU factorisation in any number type, with Forrest-Tomlin updates."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from exactlp.linalg.markowitz import Pivoting, eliminate
from exactlp.linalg.sparse import Sparse, accumulate, add_multiple, sweep


class Factorization:
    """B = L R₁⁻¹ ⋯ Rₖ⁻¹ U for a regular part of the given columns, with one row operation R for
    each column that `replace` has changed since.

    Each column is known by its pivot row, its *slot*, so every vector here is indexed by row.
    `slots` maps the columns that were kept. Rows left without a pivot are in `uncovered`, and B
    has `filler` times the unit vector in their slots.
    """

    def __init__(
        self,
        columns: Sequence[Sparse],
        row_count: int,
        filler: Any,
        pivoting: Pivoting | None,
        poll: Callable[[], None],
    ) -> None:
        steps = eliminate(columns, row_count, pivoting, poll)
        self.slots = slots = {step.column: step.row for step in steps}
        self.uncovered = sorted(set(range(row_count)).difference(slots.values()))
        self.updates = 0
        self._poll = poll
        self._negligible = None if pivoting is None else pivoting.negligible
        self._order = [step.row for step in steps] + self.uncovered
        self._lower_ranks = [0] * row_count
        for rank, row in enumerate(self._order):
            self._lower_ranks[row] = rank
        self._upper_ranks = list(self._lower_ranks)
        self._diagonal = [filler] * row_count
        self._lower_columns: list[Sparse] = [{} for _ in range(row_count)]
        self._upper_rows: list[Sparse] = [{} for _ in range(row_count)]
        for step in steps:
            self._diagonal[step.row] = step.pivot
            self._lower_columns[step.row] = step.lower
            self._upper_rows[step.row] = {
                slots[column]: value for column, value in step.upper.items() if column in slots
            }
        self._lower_rows = _transposed(self._lower_columns)
        self._upper_columns = _transposed(self._upper_rows)
        self._row_operations: list[tuple[int, Sparse]] = []
        self.entries = row_count + sum(len(step.lower) + len(step.upper) for step in steps)
        self.added_entries = 0

    def solve(self, side: Sparse) -> Sparse:
        """B⁻¹ side."""
        return self.finish(self.spike(side))

    def spike(self, side: Sparse) -> Sparse:
        """The first half of `solve`, which is also what `replace` needs."""
        vector = self._sweep(side, self._lower_columns, self._lower_ranks, True, None)
        for slot, operation in self._row_operations:
            total = accumulate(vector.get(slot), operation, vector)
            if total:
                vector[slot] = total
            else:
                vector.pop(slot, None)
        return vector

    def finish(self, spike: Sparse) -> Sparse:
        return self._sweep(spike, self._upper_columns, self._upper_ranks, False, self._diagonal)

    def solve_transposed(self, side: Sparse) -> Sparse:
        """B⁻ᵀ side."""
        vector = self._sweep(side, self._upper_rows, self._upper_ranks, True, self._diagonal)
        for slot, operation in reversed(self._row_operations):
            value = vector.get(slot)
            if value is not None:
                add_multiple(vector, value, operation)
        return self._sweep(vector, self._lower_rows, self._lower_ranks, False, None)

    def replace(self, slot: int, spike: Sparse) -> Any:
        """Put the column with this spike in `slot`; return the factor by which det B changes.

        The slot moves to the end of U, and a row operation clears what that leaves below the
        diagonal. If the factor is zero, this object is of no further use.
        """
        rows, columns = self._upper_rows, self._upper_columns
        operation = self._sweep(rows[slot], rows, self._upper_ranks, True, self._diagonal)
        self.added_entries += len(operation) + len(spike) - len(rows[slot]) - len(columns[slot])
        for other in rows[slot]:
            del columns[other][slot]
        for other in columns[slot]:
            del rows[other][slot]
        rows[slot] = {}
        columns[slot] = {other: -value for other, value in spike.items() if other != slot}
        for other, value in columns[slot].items():
            rows[other][slot] = value
        if operation:
            self._row_operations.append((slot, operation))
        self._upper_ranks[slot] = len(self._order)
        self._order.append(slot)
        self.updates += 1
        old, new = self._diagonal[slot], accumulate(spike.get(slot), operation, spike)
        self._diagonal[slot] = old - old if new is None else new
        return self._diagonal[slot] / old

    def _sweep(
        self,
        side: Sparse,
        edges: list[Sparse],
        ranks: list[int],
        forwards: bool,
        diagonal: list[Any] | None,
    ) -> Sparse:
        return sweep(
            side, edges, diagonal, self._order, ranks, forwards, self._negligible, self._poll
        )


def _transposed(lines: list[Sparse]) -> list[Sparse]:
    crossing: list[Sparse] = [{} for _ in lines]
    for index, line in enumerate(lines):
        for other, value in line.items():
            crossing[other][index] = value
    return crossing
