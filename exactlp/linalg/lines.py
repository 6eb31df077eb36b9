"""Sparse vectors, and the rows or columns of a matrix that changes, in any number type."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from exactlp.linalg import sparse
from exactlp.model.matrix import group_starts
from exactlp.model.types import Array

Packed = tuple[Array, Array]
"""A sparse vector as distinct indices and their values."""


class Spread:
    """A vector being worked on. `values` counts only where `present` is set."""

    def __init__(self, size: int, vector: Packed) -> None:
        indices, values = vector
        self.values = np.empty(size, values.dtype)
        self.present = np.zeros(size, np.uint8)
        self.values[indices], self.present[indices] = values, 1

    def packed(self) -> Packed:
        indices = self.present.view(bool).nonzero()[0]
        return indices, self.values[indices]

    def get(self, index: int, zero: Any) -> Any:
        return self.values.item(index) if self.present.item(index) else zero


class Lines:
    """Sparse lines in a sequence, with their entries in one pool. Each belongs to an index, its
    *owner*, and is known by it."""

    def __init__(self, size: int, order: Array, owners: Array, entries: Packed) -> None:
        """One line for each index in `order`. `owners` tells whose each of the `entries` is."""
        self._line_of = np.zeros(size, np.intp)
        self._line_of[order] = np.arange(len(order))
        lines = self._line_of[owners]
        by_line, bounds = lines.argsort(kind="stable"), group_starts(lines, len(order))
        self._indices, self._values = entries[0][by_line], entries[1][by_line]
        self._used, self._count = len(lines), len(order)
        self._table = np.array([order, bounds[:-1], bounds[1:], bounds[1:]], np.intp)
        self._owners, self._starts, self._ends, self._limits = self._table

    def _arrays(self) -> tuple[Array, Array, Array, Array]:
        return self._values, self._indices, self._starts, self._ends

    def sweep(
        self,
        vector: Spread,
        diagonal: Array | None,
        forwards: bool,
        negligible: Any,
        poll: Callable[[], None],
    ) -> None:
        owners, work, present = self._owners[: self._count], vector.values, vector.present
        sparse.sweep(*self._arrays(), owners, work, present, diagonal, forwards, negligible, poll)

    def collect(self, vector: Spread, only_last: bool = False) -> None:
        """Line by line, add its product with the vector at its owner."""
        owners, first = self._owners[: self._count], self._count - 1 if only_last else 0
        sparse.collect(*self._arrays(), owners, vector.values, vector.present, first)

    def append(self, owner: int, line: Packed) -> None:
        if self._count == len(self._owners):
            self._table = np.concatenate([self._table, np.empty((4, 256), np.intp)], axis=1)
            self._owners, self._starts, self._ends, self._limits = self._table
        start, end = self._used, self._used + len(line[0])
        self._reserve(end)
        self._indices[start:end], self._values[start:end] = line
        self._table[:, self._count] = owner, start, end, end
        self._line_of[owner] = self._count
        self._used, self._count = end, self._count + 1

    def pop(self, owner: int) -> Packed:
        line = self._line_of[owner]
        self._owners[line] = -1
        span = slice(self._starts[line], self._ends[line])
        return self._indices[span], self._values[span]

    def remove_across(self, owners: Array, index: int) -> None:
        sparse.remove_index(*self._arrays(), self._line_of[owners], index)

    def insert_across(self, entries: Packed, index: int) -> None:
        """Each owner in `entries` gets its value at `index`."""
        lines = self._line_of[entries[0]]
        lengths = self._ends[lines] - self._starts[lines]
        self._reserve(self._used + 2 * (int(lengths.sum()) + len(lines)))
        self._used = sparse.insert_index(
            *self._arrays(), self._limits, lines, index, entries[1], self._used
        )

    def _reserve(self, size: int) -> None:
        if size > len(self._indices):
            self._indices, self._values = (
                np.concatenate([pool, np.empty(size, pool.dtype)])
                for pool in (self._indices, self._values)
            )
