"""A sparse LU factorisation in any number type, with Forrest-Tomlin updates."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from heapq import heapify, heappop, heappush
from typing import Any

from exactlp.linalg.markowitz import Pivoting, Sparse, eliminate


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
        vector = self._sweep(side, self._lower_columns, self._lower_ranks, 1, None)
        for slot, operation in self._row_operations:
            total = _accumulate(vector.get(slot), operation, vector)
            if total:
                vector[slot] = total
            else:
                vector.pop(slot, None)
        return vector

    def finish(self, spike: Sparse) -> Sparse:
        return self._sweep(spike, self._upper_columns, self._upper_ranks, -1, self._diagonal)

    def solve_transposed(self, side: Sparse) -> Sparse:
        """B⁻ᵀ side."""
        vector = self._sweep(side, self._upper_rows, self._upper_ranks, 1, self._diagonal)
        for slot, operation in reversed(self._row_operations):
            value = vector.get(slot)
            if value is not None:
                add_multiple(vector, value, operation)
        return self._sweep(vector, self._lower_rows, self._lower_ranks, -1, None)

    def replace(self, slot: int, spike: Sparse) -> Any:
        """Put the column with this spike in `slot`; return the factor by which det B changes.

        The slot moves to the end of U, and a row operation clears what that leaves below the
        diagonal. If the factor is zero, this object is of no further use.
        """
        rows, columns = self._upper_rows, self._upper_columns
        operation = self._sweep(rows[slot], rows, self._upper_ranks, 1, self._diagonal)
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
        old, new = self._diagonal[slot], _accumulate(spike.get(slot), operation, spike)
        self._diagonal[slot] = old - old if new is None else new
        return self._diagonal[slot] / old

    def _sweep(
        self,
        side: Sparse,
        edges: list[Sparse],
        ranks: list[int],
        direction: int,
        diagonal: list[Any] | None,
    ) -> Sparse:
        """A triangular solve. A heap visits only the nonzeros, in or against the pivot order."""
        order, negligible = self._order, self._negligible
        floor = None if negligible is None else -negligible
        pending = dict(side)
        heap = [direction * ranks[node] for node in pending]
        heapify(heap)
        result: Sparse = {}
        while heap:
            node = order[direction * heappop(heap)]
            value = pending[node]
            if not value if floor is None else floor < value < negligible:
                continue
            if diagonal is not None:
                value = value / diagonal[node]
            result[node] = value
            targets: Sparse = edges[node]
            for target, entry in targets.items():
                old = pending.get(target)
                if old is None:
                    pending[target] = entry * value
                    heappush(heap, direction * ranks[target])
                else:
                    pending[target] = old + entry * value
        return result


def add_multiple(target: Sparse, factor: Any, source: Sparse) -> None:
    """target += factor · source."""
    for index, entry in source.items():
        old = target.get(index)
        target[index] = factor * entry if old is None else old + factor * entry


def _accumulate(total: Any, left: Sparse, right: Sparse) -> Any:
    """total + left·right, where None stands for zero."""
    for index, entry in left.items():
        value = right.get(index)
        if value is not None:
            total = entry * value if total is None else total + entry * value
    return total


def _transposed(lines: list[Sparse]) -> list[Sparse]:
    crossing: list[Sparse] = [{} for _ in lines]
    for index, line in enumerate(lines):
        for other, value in line.items():
            crossing[other][index] = value
    return crossing
