"""The dual side of a basic solution, for a share of the columns: the unit of parallel pricing."""

from __future__ import annotations

import numpy as np

from exactlp.data.types import Array
from exactlp.kernels.breakpoints import Breakpoints
from exactlp.kernels.precision import Precision
from exactlp.kernels.scalar import (
    Flags,
    Indices,
    Number,
    Scalar,
    Scalars,
    array_of,
    exceeds,
    flags,
    indices,
    new_flags,
    new_indices,
    scalars,
    signed_as,
    to_number,
    to_scalar,
)
from exactlp.kernels.sparse_matrix import SparseMatrix
from exactlp.kernels.thresholds import IDLE_COLUMNS
from exactlp.kernels.work_vector import WorkVector


class ReducedCosts:
    """The only writer of dⱼ = cⱼ − y·aⱼ, for the nonbasic columns of a share that can move.

    Those columns are also kept by rows, so that PRICE touches only the rows that π uses. Each
    column's sums run in the same order whatever the share, so shares do not affect rounding.
    """

    values: Scalars
    can_rise: Flags
    can_fall: Flags
    breakpoints: Breakpoints
    suspects: Indices  # after `count_improving`, those positions
    _precision: Precision
    _columns: SparseMatrix
    _rows: SparseMatrix
    _own: Flags
    _priced: Flags  # which columns are in `_rows`: all that can move, and some that could
    _charges: WorkVector
    _eligible: Indices
    _suspected: Flags
    _suspect_count: int  # −1 while any position may be improving

    def __init__(self, precision: Precision, columns: SparseMatrix, own: Array) -> None:
        self._precision = precision
        self._columns = columns
        self._own = flags(own)
        self.values = precision.new_scalars(columns.count)
        self.can_rise = new_flags(columns.count)
        self.can_fall = new_flags(columns.count)
        self._priced = new_flags(columns.count)
        self._rows = columns.transposed(own.nonzero()[0][:0], 0)
        self._charges = WorkVector(precision, columns.count)
        self._eligible = new_indices(columns.count + 1)
        self.breakpoints = Breakpoints(precision, columns.count)
        self.suspects = new_indices(columns.count)
        self._suspected = new_flags(columns.count)
        self._suspect_count = -1

    def set_moves(self, can_rise: Array, can_fall: Array, boxed: Array, spans: Array) -> None:
        """The values are stale afterwards, if other columns can now move."""
        rising = flags(can_rise)
        falling = flags(can_fall)
        missing: int = 0
        idle: int = 0
        for position in range(self._columns.count):
            self.can_rise[position] = rising[position] * self._own[position]
            self.can_fall[position] = falling[position] * self._own[position]
            movable: int = self.can_rise[position] | self.can_fall[position]
            missing += movable > self._priced[position]
            idle += movable < self._priced[position]
        if missing or idle > IDLE_COLUMNS * self._columns.count:
            self._priced = flags(array_of(self.can_rise) | array_of(self.can_fall))
            self._rows = self._columns.transposed(array_of(self._priced).nonzero()[0], 2)
        self.breakpoints.set_spans(boxed, spans)
        self._suspect_count = -1

    def set_move(self, position: int, can_rise: bool, can_fall: bool) -> bool:
        """For one column. False if its reduced cost has not been kept up, and is now wanted."""
        self.can_rise[position] = can_rise
        self.can_fall[position] = can_fall
        self._suspect(position)
        if self._priced[position] or not (can_rise or can_fall):
            return True
        self._priced[position] = True
        self._rows.append_crossing(self._columns, position)
        return False

    def all_values(self) -> Array:
        return array_of(self.values)

    def set_values(self, values: Array) -> None:
        self.values = scalars(values.copy())
        self._suspect_count = -1

    def recompute(self, cost: Array, duals: WorkVector) -> None:
        self.set_values(cost)
        self.price(duals, self._charges)
        self.step(self._charges, to_number(self._precision.one))

    def is_improving(self, position: int) -> bool:
        """Whether its reduced cost has the wrong sign, by more than the tolerance."""
        if not (self.can_rise[position] or self.can_fall[position]):
            return False
        if self.values[position] < self._precision.zero:
            allowed = self.can_rise[position]
        else:
            allowed = self.can_fall[position]
        return bool(allowed) and exceeds(self.values[position], self._precision.feasibility)

    def _suspect(self, position: int) -> None:
        if self._suspect_count >= 0 and not self._suspected[position]:
            self._suspected[position] = True
            self.suspects[self._suspect_count] = position
            self._suspect_count += 1

    def count_improving(self) -> int:
        """It looks only at those that were improving the last time, or have changed since."""
        everything: bool = self._suspect_count < 0
        kept = 0
        for entry in range(self._columns.count if everything else self._suspect_count):
            position = entry if everything else self.suspects[entry]
            improving = self.is_improving(position)
            self._suspected[position] = improving
            self.suspects[kept] = position
            kept += improving
        self._suspect_count = kept
        return kept

    def any_improving(self) -> bool:
        position = 0
        while position < self._columns.count and not self.is_improving(position):
            position += 1
        return position < self._columns.count

    def wrong_signs(self) -> tuple[Array, Array]:
        """The improving positions, and for each the shift of its cost that would mend it."""
        shifts = self._charges
        shifts.clear()
        for position in range(self._columns.count):
            if self.is_improving(position):
                shifts.put(position, -self.values[position])
        return shifts.packed()

    def price(self, inverse_row: WorkVector, row: WorkVector) -> None:
        """The pivot row αⱼ = π·aⱼ (PRICE)."""
        self._rows.combine(inverse_row, row)

    def terms_per_column(self, inverse_row: WorkVector) -> float:
        terms = 0.0
        for entry in range(inverse_row.count):
            terms += self._rows.length(inverse_row.support[entry])
        return terms / max(int(np.count_nonzero(array_of(self._own))), 1)

    def find_breakpoints(self, row: WorkVector, above: bool, slope: Number) -> None:
        """For a leaving position that is above its upper bound, or else below its lower."""
        zero: Scalar = self._precision.zero
        count = 0
        for entry in range(row.count):  # without a branch, which the processor could not predict
            position = row.support[entry]
            rises: int = (row.values[position] > zero) == above
            self._eligible[count] = position
            count += rises * self.can_rise[position] + (1 - rises) * self.can_fall[position]
        self.breakpoints.clear()
        for entry in range(count):
            position = self._eligible[entry]
            if exceeds(row.values[position], self._precision.pivot):
                distance: Scalar = signed_as(
                    self.values[position], (row.values[position] > zero) == above
                )
                self.breakpoints.add(position, distance, abs(row.values[position]))
        self.breakpoints.shortlist(slope)

    def step(self, row: WorkVector, length: Number) -> None:
        """d −= length · row."""
        factor: Scalar = to_scalar(length)
        if factor:
            row.subtract_from(self.values, factor)
            if self._suspect_count >= 0:
                for entry in range(row.count):
                    self._suspect(row.support[entry])

    def flip(self, positions: Array) -> None:
        flipped = indices(positions)
        for entry in range(len(positions)):
            position = flipped[entry]
            could_rise = self.can_rise[position]
            self.can_rise[position] = self.can_fall[position]
            self.can_fall[position] = could_rise
            self._suspect(position)

    def enter(self, position: int) -> None:
        if self._priced[position]:
            self._rows.remove_crossing(self._columns, position)
            self._priced[position] = False
            self.can_rise[position] = False
            self.can_fall[position] = False

    def leave(self, position: int, to_upper: bool, row: WorkVector, step: Number) -> None:
        """After the dual `step`, for a position that can move. It joins its own pivot row."""
        if self._own[position]:
            self.set_move(position, not to_upper, to_upper)
            self.values[position] = -to_scalar(step)
            row.put(position, self._precision.one)
