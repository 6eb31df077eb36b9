"""Substitution with one triangular factor, by columns if it is sparse and by rows if it is not."""

from __future__ import annotations

from exactlp.kernels.precision import Precision
from exactlp.kernels.queues import Heap
from exactlp.kernels.scalar import Scalars, exceeds, substitute_both, substitute_by_rows, tick
from exactlp.kernels.sparse_matrix import SparseMatrix
from exactlp.kernels.thresholds import LONG_ROW, MOSTLY_USED
from exactlp.kernels.work_vector import WorkVector


class Triangle:
    """Its entries off the diagonal, by `columns` and by `rows`. Their owner may change them.

    A solve goes through the first `size` places, forwards (+1) or backwards (−1). It lists the
    solution's nonzeros in that order, and returns how many entries they have met.
    """

    _precision: Precision
    _columns: SparseMatrix
    _rows: SparseMatrix
    _direction: int
    _divides: bool  # or else the diagonal is 1
    _inverses: Scalars
    _heap: Heap
    _usual_work: int

    def __init__(
        self,
        precision: Precision,
        columns: SparseMatrix,
        rows: SparseMatrix,
        direction: int,
        heap: Heap,
    ) -> None:
        self._precision = precision
        self._columns = columns
        self._rows = rows
        self._direction = direction
        self._divides = False
        self._inverses = columns.values  # any will do while it does not divide
        self._heap = heap
        self._usual_work = columns.entries

    def set_diagonal(self, inverses: Scalars) -> None:
        self._divides = True
        self._inverses = inverses

    def solve(self, vector: WorkVector, size: int) -> int:
        if self._suits_rows(size):
            self._by_rows(vector, vector, size)
            return self._noted(self._list_in_order(vector, size))
        return self._noted(self._by_columns(vector, size))

    def solve_both(self, first: WorkVector, second: WorkVector, size: int) -> int:
        """By rows in one pass, or by columns on a thread each (Huangfu and Hall)."""
        columns = self._columns
        threads = self._precision.threads_for(columns.entries)
        if self._suits_rows(size):
            self._by_rows(first, second, size)
        elif threads == 1:
            work = self._by_columns(first, size) + self._by_columns(second, size)
            self._noted(work // 2)
            return work
        else:
            substitute_both(
                first.values,
                second.values,
                size,
                self._direction < 0,
                self._divides,
                self._inverses,
                self._precision.negligible,
                columns.starts,
                columns.ends,
                columns.indices,
                columns.values,
                threads,
            )
        work = self._list_in_order(first, size) + self._list_in_order(second, size)
        self._noted(work // 2)
        return work

    def _suits_rows(self, size: int) -> bool:
        """Threads can share the rows of one solve, but rows cannot skip the solution's zeros.

        The two ways round differently, so the choice must not depend on the number of threads.
        """
        entries = self._rows.entries
        if not self._precision.solves_by_rows:
            return False
        if entries < self._precision.least_shared or entries < LONG_ROW * size:
            return False
        return self._usual_work >= MOSTLY_USED * entries

    def _noted(self, work: int) -> int:
        self._usual_work = (3 * self._usual_work + work) // 4
        return work

    def _by_rows(self, first: WorkVector, second: WorkVector, size: int) -> None:
        rows = self._rows
        substitute_by_rows(
            first.values,
            second.values,
            1 if first is second else 2,
            size,
            self._direction < 0,
            self._divides,
            self._inverses,
            self._precision.negligible,
            rows.starts,
            rows.ends,
            rows.indices,
            rows.values,
            self._precision.threads_for(rows.entries),
        )

    def _list_in_order(self, vector: WorkVector, size: int) -> int:
        work = 0
        vector.count = 0
        for turn in range(size):
            place = turn if self._direction > 0 else size - 1 - turn
            vector.listed[place] = False
            if vector.values[place]:
                vector.append(place)
                work += self._columns.length(place)
        return work

    def _by_columns(self, vector: WorkVector, size: int) -> int:
        """At the cost of the solution's nonzeros.

        While they are few, a heap yields the next place that the solution has reached. Once they
        are many, it is cheaper to look at every place. The arithmetic is the same either way.
        """
        columns = self._columns
        direction = self._direction
        heap = self._heap
        few = self._precision.sparse_share * size
        place = 0 if direction > 0 else size - 1
        work = 0
        if vector.count <= few:
            heap.count = 0
            for entry in range(vector.count):
                heap.push(direction * vector.support[entry])
            vector.count = 0
            while heap.count and vector.count + heap.count <= few:
                place = direction * heap.pop()
                vector.listed[place] = False
                if self._substitute(vector, place):
                    work += columns.length(place)
                    for entry in range(columns.starts[place], columns.ends[place]):
                        reached = columns.indices[entry]
                        if not vector.listed[reached]:
                            vector.listed[reached] = True
                            heap.push(direction * reached)
            if not heap.count:
                return work
            place = direction * heap.keys[0]
        else:
            vector.count = 0
        while 0 <= place < size:
            vector.listed[place] = False
            if vector.values[place] and self._substitute(vector, place):
                work += columns.length(place)
            place += direction
        return work

    def _substitute(self, vector: WorkVector, place: int) -> bool:
        """The value at this place is final: list it and pass it along its column, or drop it."""
        if not exceeds(vector.values[place], self._precision.negligible):
            vector.values[place] = self._precision.zero
            return False
        tick()
        vector.append(place)
        if self._divides:
            vector.values[place] = vector.values[place] * self._inverses[place]
        if self._columns.length(place):
            self._columns.subtract_unlisted(place, vector.values[place], vector)
        return True
