"""The one form in which matrices are stored."""

from __future__ import annotations

import numpy as np

from exactlp.data.types import Array
from exactlp.kernels.precision import Precision
from exactlp.kernels.scalar import (
    Estimate,
    Indices,
    Scalar,
    Scalars,
    add_gathered,
    add_lines,
    array_of,
    estimate,
    indices,
    new_indices,
    scalars,
    subtract_scattered,
)
from exactlp.kernels.thresholds import BYTES_IN_A_GROUP, LINES_IN_A_GROUP, MOST_GROUPS
from exactlp.kernels.work_vector import WorkVector


class SparseMatrix:
    """`count` lines, which are its rows or its columns, each with indices below `width`.

    Line k has the entries from `starts[k]` up to `ends[k]` of one pool, in no particular order.
    A line that outgrows its room moves to the end of the pool, so `append` and `reserve` may
    replace `indices` and `values`.
    """

    count: int
    width: int
    entries: int
    starts: Indices
    ends: Indices
    indices: Indices
    values: Scalars
    _limits: Indices
    _used: int
    _capacity: int
    _precision: Precision

    def __init__(self, precision: Precision, count: int, width: int, capacity: int) -> None:
        """Empty lines, with room for `capacity` entries to begin with."""
        self._precision = precision
        self.count = count
        self.width = width
        self.entries = 0
        self.starts = new_indices(count)
        self.ends = new_indices(count)
        self._limits = new_indices(count)
        self.indices = new_indices(capacity)
        self.values = precision.new_pool(capacity)
        self._used = 0
        self._capacity = capacity

    def load(self, starts: Array, places: Array, values: Array) -> None:
        """Share these compressed lines. They must not be changed afterwards."""
        self.starts = indices(starts[: self.count])
        self.ends = indices(starts[1:])
        self.indices = indices(places)
        self.values = scalars(values)
        self.entries = len(places)

    def length(self, line: int) -> int:
        return self.ends[line] - self.starts[line]

    def reserve(self, line: int, more: int) -> None:
        """Make room for so many more entries in the line."""
        if self.ends[line] + more > self._limits[line]:
            self._move(line, 2 * self.length(line) + more)

    def _move(self, line: int, room: int) -> None:
        if self._used + room > self._capacity:
            self._grow(2 * (self._used + room))
        start = self.starts[line]
        length = self.length(line)
        for offset in range(length):
            self.indices[self._used + offset] = self.indices[start + offset]
            self.values[self._used + offset] = self.values[start + offset]
        self.starts[line] = self._used
        self.ends[line] = self._used + length
        self._used += room
        self._limits[line] = self._used

    def _grow(self, capacity: int) -> None:
        places = new_indices(capacity)
        values = self._precision.new_pool(capacity)
        np.copyto(array_of(places)[: self._used], array_of(self.indices)[: self._used])
        np.copyto(array_of(values)[: self._used], array_of(self.values)[: self._used])
        self.indices = places
        self.values = values
        self._capacity = capacity

    def append_index(self, line: int, index: int) -> int:
        """Add an entry whose value is still to be written, and return its place in the pool."""
        self.reserve(line, 1)
        entry = self.ends[line]
        self.indices[entry] = index
        self.ends[line] = entry + 1
        self.entries += 1
        return entry

    def append(self, line: int, index: int, value: Scalar) -> None:
        entry = self.append_index(line, index)
        self.values[entry] = value

    def find(self, line: int, index: int) -> int:
        """The place in the pool of an entry that the line has."""
        entry = self.starts[line]
        while self.indices[entry] != index:
            entry += 1
        return entry

    def remove_entry(self, line: int, entry: int) -> None:
        """The line's last entry takes its place."""
        last = self.ends[line] - 1
        self.indices[entry] = self.indices[last]
        self.values[entry] = self.values[last]
        self.ends[line] = last
        self.entries -= 1

    def remove(self, line: int, index: int) -> None:
        self.remove_entry(line, self.find(line, index))

    def clear(self, line: int) -> None:
        self.entries -= self.length(line)
        self.ends[line] = self.starts[line]

    def remove_crossing(self, transpose: SparseMatrix, index: int) -> None:
        """Remove all entries at an index, which `transpose` has as its line of that number."""
        for entry in range(transpose.starts[index], transpose.ends[index]):
            self.remove(transpose.indices[entry], index)

    def append_crossing(self, transpose: SparseMatrix, index: int) -> None:
        """The inverse of `remove_crossing`."""
        for entry in range(transpose.starts[index], transpose.ends[index]):
            place = self.append_index(transpose.indices[entry], index)
            self.values[place] = transpose.values[entry]

    def transposed(self, lines: Array, spare: int) -> SparseMatrix:
        """The transpose, with only the entries of these lines and `spare` room in each new one."""
        chosen = indices(lines)
        lengths = new_indices(self.width)
        total = spare * self.width
        for turn in range(len(lines)):
            line = chosen[turn]
            total += self.length(line)
            for entry in range(self.starts[line], self.ends[line]):
                lengths[self.indices[entry]] += 1
        transpose = SparseMatrix(self._precision, self.width, self.count, total + total // 4)
        for index in range(self.width):
            transpose.reserve(index, lengths[index] + spare)
        for turn in range(len(lines)):
            transpose.append_crossing(self, chosen[turn])
        return transpose

    def renumber(self, numbers: Indices, width: int) -> None:
        """Replace each index i by numbers[i], and drop the entries for which that is negative."""
        self.width = width
        for line in range(self.count):
            for entry in range(self.ends[line] - 1, self.starts[line] - 1, -1):
                self.indices[entry] = numbers[self.indices[entry]]
                if self.indices[entry] < 0:
                    self.remove_entry(line, entry)

    def subtract_unlisted(self, line: int, factor: Scalar, vector: WorkVector) -> None:
        """vector −= factor · line, leaving it to the caller to list the new nonzeros."""
        start = self.starts[line]
        subtract_scattered(vector.values, self.indices, self.values, start, self.ends[line], factor)

    def subtract(self, line: int, factor: Scalar, vector: WorkVector) -> None:
        """vector −= factor · line."""
        self.subtract_unlisted(line, factor, vector)
        for entry in range(self.starts[line], self.ends[line]):
            vector.enlist(self.indices[entry])

    def combine(self, factors: WorkVector, result: WorkVector) -> None:
        """result = Σ factorsₖ · line k, each sum in an order that the factors' list fixes."""
        result.clear()
        terms = 0
        for entry in range(factors.count):
            terms += self.length(factors.support[entry])
        if terms > self._precision.least_shared and self._fills(2, factors.count, terms):
            self._combine_in_groups(factors, terms, result)
            return
        dense: bool = terms > self._precision.sparse_share * self.width * 8
        for entry in range(factors.count):
            line = factors.support[entry]
            if dense:
                self.subtract_unlisted(line, -factors.values[line], result)
            elif self.length(line):
                self.subtract(line, -factors.values[line], result)
        if dense:
            result.find_nonzeros()
        else:
            result.drop_negligible()

    def _fills(self, groups: int, lines: int, terms: int) -> bool:
        if lines < groups * LINES_IN_A_GROUP:
            return False
        return terms * self._precision.item_size >= groups * BYTES_IN_A_GROUP * self.width

    def _combine_in_groups(self, factors: WorkVector, terms: int, result: WorkVector) -> None:
        groups = 2
        while groups < MOST_GROUPS and self._fills(2 * groups, factors.count, terms):
            groups *= 2
        sums = self._precision.new_scalars(groups * self.width)
        add_lines(
            sums,
            groups,
            self.width,
            factors.support,
            factors.count,
            factors.values,
            self.starts,
            self.ends,
            self.indices,
            self.values,
            self._precision.threads_for(terms),
        )
        for group in range(groups):
            for index in range(self.width):
                if sums[group * self.width + index]:
                    result.values[index] += sums[group * self.width + index]
        result.find_nonzeros()

    def dot(self, line: int, vector: WorkVector) -> Scalar:
        start = self.starts[line]
        zero: Scalar = self._precision.zero
        return add_gathered(zero, vector.values, self.indices, self.values, start, self.ends[line])

    def squared_norm(self, line: int) -> Estimate:
        total: Estimate = estimate(self._precision.zero)
        for entry in range(self.starts[line], self.ends[line]):
            value: Estimate = estimate(self.values[entry])
            total += value * value
        return total
