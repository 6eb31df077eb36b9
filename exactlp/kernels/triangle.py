"""Substitution with one triangular factor."""

from __future__ import annotations

from exactlp.kernels.precision import Precision
from exactlp.kernels.queues import Heap
from exactlp.kernels.scalar import Scalars, exceeds, substitute_both, tick
from exactlp.kernels.sparse_matrix import SparseMatrix
from exactlp.kernels.thresholds import MOVING_COST
from exactlp.kernels.work_vector import WorkVector


class Triangle:
    """Its entries off the diagonal, by `columns`. Their owner may change them.

    A solve goes through the first `size` places, forwards (+1) or backwards (−1). It lists the
    solution's nonzeros in that order, and returns how many entries they have met.
    """

    _precision: Precision
    _columns: SparseMatrix
    _direction: int
    _divides: bool  # or else the diagonal is 1
    _inverses: Scalars
    _heap: Heap

    def __init__(
        self, precision: Precision, columns: SparseMatrix, direction: int, heap: Heap
    ) -> None:
        self._precision = precision
        self._columns = columns
        self._direction = direction
        self._divides = False
        self._inverses = columns.values  # any will do while it does not divide
        self._heap = heap

    def set_diagonal(self, inverses: Scalars) -> None:
        self._divides = True
        self._inverses = inverses

    def solve(self, vector: WorkVector, size: int) -> int:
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

    def solve_both(self, first: WorkVector, second: WorkVector, size: int) -> int:
        """On a thread each (Huangfu and Hall). The arithmetic is that of `solve`."""
        columns = self._columns
        threads = self._precision.threads_for(columns.entries - MOVING_COST * size)
        if threads == 1:
            return self.solve(first, size) + self.solve(second, size)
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
        return self._list_in_order(first, size) + self._list_in_order(second, size)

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
