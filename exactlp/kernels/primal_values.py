"""The primal side of a basic solution, and the primal ratio test."""

from __future__ import annotations

import numpy as np

from exactlp.data.basis import AT_LOWER, AT_UPPER, AT_ZERO, BASIC
from exactlp.data.types import Array
from exactlp.kernels.precision import Precision
from exactlp.kernels.scalar import (
    Doubles,
    Flags,
    Indices,
    Number,
    Scalar,
    Scalars,
    array_of,
    exceeds,
    excess_over,
    flags,
    indices,
    new_doubles,
    new_flags,
    new_indices,
    scalars,
    tick,
    to_number,
)
from exactlp.kernels.sparse_matrix import SparseMatrix
from exactlp.kernels.thresholds import LARGEST_ESTIMATE
from exactlp.kernels.work_vector import WorkVector


class PrimalValues:
    """The only writer of each position's state, working bounds, level and violation.

    Nonbasic levels rest at a bound, and the basic ones are −B⁻¹N z_N. A violation is roughly how
    far a basic level is beyond a bound. `broken` lists those that have one, and some that had.
    """

    states: Array
    boxed: Array
    levels: Scalars
    violations: Doubles
    broken: Indices
    broken_count: int
    _precision: Precision
    _columns: SparseMatrix
    _states: Flags
    _lower: Scalars
    _upper: Scalars
    _has_lower: Flags
    _has_upper: Flags
    _boxed: Flags
    _fixed: Flags
    _spans: Scalars
    _listed: Flags

    def __init__(self, precision: Precision, columns: SparseMatrix) -> None:
        size = columns.count
        self._precision = precision
        self._columns = columns
        self.states = np.full(size, AT_LOWER, np.int8)
        self._states = flags(self.states)
        self.levels = precision.new_scalars(size)
        self._lower = precision.new_scalars(size)
        self._upper = precision.new_scalars(size)
        self._spans = precision.new_scalars(size)
        self._has_lower = new_flags(size)
        self._has_upper = new_flags(size)
        self._boxed = new_flags(size)
        self._fixed = new_flags(size)
        self.boxed = array_of(self._boxed)
        self.violations = new_doubles(size)
        self.broken = new_indices(size + 1)
        self.broken_count = 0
        self._listed = new_flags(size)

    def set_states(self, states: Array) -> None:
        """The levels are stale until `rest` and `assign`, as they are after `set_bounds`."""
        self.states[:] = states

    def set_bounds(self, lower: Array, upper: Array, has_lower: Array, has_upper: Array) -> None:
        np.copyto(array_of(self._lower), lower)
        np.copyto(array_of(self._upper), upper)
        np.copyto(array_of(self._has_lower), has_lower)
        np.copyto(array_of(self._has_upper), has_upper)
        for position in range(self._columns.count):
            self._measure_span(position)

    def _measure_span(self, position: int) -> None:
        self._boxed[position] = self._has_lower[position] and self._has_upper[position]
        self._fixed[position] = False
        if self._boxed[position]:
            self._spans[position] = self._upper[position] - self._lower[position]
            self._fixed[position] = not self._spans[position]

    def move_bound(
        self, position: int, upper: bool, exists: bool, value: Scalar, side: WorkVector
    ) -> None:
        """A nonbasic position follows its bound, and `side` loses aⱼ·Δzⱼ."""
        if upper:
            self._upper[position] = value
            self._has_upper[position] = exists
        else:
            self._lower[position] = value
            self._has_lower[position] = exists
        self._measure_span(position)
        if self._states[position] == BASIC:
            self._measure(position)
            return
        before: Scalar = self.levels[position]
        self._settle(position)
        change: Scalar = self.levels[position] - before
        if change:
            self._columns.subtract(position, change, side)

    def bounds(self) -> tuple[Array, Array, Array, Array]:
        """A copy, in the form that `set_bounds` takes."""
        lower = array_of(self._lower).copy()
        upper = array_of(self._upper).copy()
        return lower, upper, array_of(self._has_lower).copy(), array_of(self._has_upper).copy()

    def state(self, position: int) -> int:
        return self._states[position]

    def is_fixed(self, position: int) -> bool:
        return bool(self._fixed[position])

    def can_move(self, position: int, up: bool) -> bool:
        """Whether it is nonbasic, and free to leave its level that way."""
        state = self._states[position]
        if state == BASIC or self._fixed[position]:
            return False
        return state != (AT_UPPER if up else AT_LOWER)

    def moves(self) -> tuple[Array, Array, Array, Array]:
        """By position: whether it can rise, whether it can fall, whether it is boxed, its span."""
        can_rise = new_flags(self._columns.count)
        can_fall = new_flags(self._columns.count)
        for position in range(self._columns.count):
            can_rise[position] = self.can_move(position, True)
            can_fall[position] = self.can_move(position, False)
        return array_of(can_rise), array_of(can_fall), self.boxed, array_of(self._spans)

    def all_levels(self) -> Array:
        return array_of(self.levels)

    def objective(self, cost: Array) -> Number:
        costs = scalars(cost)
        total: Scalar = self._precision.zero
        for position in range(self._columns.count):
            if costs[position]:
                tick()
                total += costs[position] * self.levels[position]
        return to_number(total)

    def rest(self, side: WorkVector) -> None:
        """Put each nonbasic position at a bound that it has, and set side = −N z_N."""
        side.clear()
        for position in range(self._columns.count):
            self.violations[position] = 0.0
            if self._states[position] == BASIC:
                self.levels[position] = self._precision.zero
            else:
                self._settle(position)
            if self.levels[position]:
                self._columns.subtract(position, self.levels[position], side)

    def assign(self, solution: WorkVector) -> None:
        """After `rest`, given B⁻¹ side."""
        for entry in range(solution.count):
            position = solution.support[entry]
            self.levels[position] = solution.values[position]
        for position in range(self._columns.count):
            if self._states[position] == BASIC:
                self._measure(position)

    def _settle(self, position: int) -> None:
        wants_upper: bool = self._states[position] == AT_UPPER or not self._has_lower[position]
        if self._has_upper[position] and wants_upper:
            self._place(position, True)
        elif self._has_lower[position]:
            self._place(position, False)
        else:
            self._states[position] = AT_ZERO
            self.levels[position] = self._precision.zero

    def _place(self, position: int, at_upper: bool) -> None:
        if at_upper:
            self._states[position] = AT_UPPER
            self.levels[position] = self._upper[position]
        else:
            self._states[position] = AT_LOWER
            self.levels[position] = self._lower[position]

    def _measure(self, position: int) -> None:
        """Like `count_broken`, it has no branch that the processor would have to predict."""
        has_lower: bool = self._has_lower[position] != 0
        has_upper: bool = self._has_upper[position] != 0
        violation = excess_over(
            self._lower[position], self.levels[position], has_lower, self._precision.feasibility
        )
        violation += excess_over(
            self.levels[position], self._upper[position], has_upper, self._precision.feasibility
        )
        self.violations[position] = violation
        new: int = (violation > 0) > self._listed[position]
        self._listed[position] = self._listed[position] + new
        self.broken[self.broken_count] = position
        self.broken_count += new

    def count_broken(self) -> int:
        """Also takes those that have recovered off the list."""
        kept = 0
        for entry in range(self.broken_count):
            position = self.broken[entry]
            still: bool = self.violations[position] > 0
            self.broken[kept] = position
            self._listed[position] = still
            kept += still
        self.broken_count = kept
        return kept

    def all_violations(self) -> Array:
        return array_of(self.violations)

    def postpone(self, position: int) -> None:
        """Let every other broken position go first, until this one moves."""
        self.violations[position] = 1 / LARGEST_ESTIMATE

    def is_above(self, position: int) -> bool:
        return bool(self._has_upper[position]) and self.levels[position] > self._upper[position]

    def excess(self, position: int) -> Number:
        """How far a broken position is beyond its bound."""
        if self.is_above(position):
            return to_number(self.levels[position] - self._upper[position])
        return to_number(self._lower[position] - self.levels[position])

    def shift_bound(self, position: int, upper: bool) -> None:
        """Put one bound of a basic position at its level, or both if they coincide."""
        if upper or self._fixed[position]:
            self._upper[position] = self.levels[position]
        if not upper or self._fixed[position]:
            self._lower[position] = self.levels[position]

    def flip(self, positions: Array, side: WorkVector) -> None:
        """Move boxed nonbasic positions to their other bound, and set side = −N Δz_N."""
        flipped = indices(positions)
        side.clear()
        for entry in range(len(positions)):
            position = flipped[entry]
            before: Scalar = self.levels[position]
            self._place(position, self._states[position] == AT_LOWER)
            self._columns.subtract(position, self.levels[position] - before, side)

    def follow(self, change: WorkVector) -> None:
        """After `flip` or `move_bound`, given B⁻¹ side."""
        for entry in range(change.count):
            position = change.support[entry]
            self.levels[position] += change.values[position]
            self._measure(position)

    def exchange(self, entering: int, leaving: int, to_upper: bool, column: WorkVector) -> None:
        """Move the entering position until the leaving one is at its bound, and swap them."""
        before: Scalar = self.levels[leaving]
        self._place(leaving, to_upper)
        self.violations[leaving] = 0.0
        step: Scalar = (before - self.levels[leaving]) / column.values[leaving]
        if step:
            column.subtract_from(self.levels, step)
            self._place(leaving, to_upper)  # again, without the rounding
            for entry in range(column.count):
                self._measure(column.support[entry])
            self.levels[entering] += step
        self._states[entering] = BASIC
        self._measure(entering)

    def ratio_test(
        self, entering: int, rising: bool, column: WorkVector, bland: bool
    ) -> tuple[int, bool, bool]:
        """The position that stops the move, whether at its upper bound, and whether after a step.

        That is `entering` itself if its other bound comes first, and −1 if nothing stops it.
        Harris's two passes: the longest step that bounds relaxed by the tolerance allow, and then
        the largest pivot among the positions that block a step of that length.
        """
        precision = self._precision
        limited = False
        reach: Scalar = precision.zero
        for entry in range(column.count):
            position = column.support[entry]
            if self._can_block(position, rising, column):
                size: Scalar = abs(column.values[position])
                room: Scalar = self._room(position, rising, column) + precision.feasibility
                if not limited or room < reach * size:
                    limited = True
                    reach = room / size
        if self._boxed[entering] and (not limited or self._spans[entering] <= reach):
            return entering, rising, True
        if not limited:
            return -1, False, False
        leaving = -1
        largest: Scalar = precision.zero
        for entry in range(column.count):
            position = column.support[entry]
            if bland:
                preferred: bool = leaving < 0 or position < leaving
            else:
                preferred = exceeds(column.values[position], largest)
            if preferred and self._can_block(position, rising, column):
                size = abs(column.values[position])
                if self._room(position, rising, column) / size <= reach:
                    leaving = position
                    largest = size
        if leaving < 0:
            raise FloatingPointError("the ratio test has met an overflow")
        improves = exceeds(self._room(leaving, rising, column), precision.negligible)
        return leaving, self._climbs(leaving, rising, column), improves

    def _climbs(self, position: int, rising: bool, column: WorkVector) -> bool:
        return (column.values[position] < self._precision.zero) == rising

    def _can_block(self, position: int, rising: bool, column: WorkVector) -> bool:
        if not exceeds(column.values[position], self._precision.pivot):
            return False
        if self._climbs(position, rising, column):
            return bool(self._has_upper[position])
        return bool(self._has_lower[position])

    def _room(self, position: int, rising: bool, column: WorkVector) -> Scalar:
        tick()
        if self._climbs(position, rising, column):
            room: Scalar = self._upper[position] - self.levels[position]
        else:
            room = self.levels[position] - self._lower[position]
        if room < self._precision.zero:
            return self._precision.zero
        return room
