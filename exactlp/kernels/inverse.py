"""The inverse of a basis, written out. It takes the place of factors that are nearly as full.

With factors, a pivot takes three solves, in each of which one entry waits for another. Here it
takes one product and one elimination, whose rows are independent and can be shared by threads.
"""

from __future__ import annotations

from exactlp.data.types import Array
from exactlp.kernels.precision import Precision
from exactlp.kernels.scalar import (
    Estimates,
    Indices,
    Number,
    Scalar,
    Scalars,
    eliminate_rows,
    exceeds,
    flags,
    new_estimates,
    new_indices,
    subtract_row_products,
    tick,
    to_number,
    to_scalar,
)
from exactlp.kernels.sparse_matrix import SparseMatrix
from exactlp.kernels.work_vector import WorkVector
from exactlp.monitor import poll


class BasisInverse:
    """B⁻¹, for the columns [A −I]. Its solves are those of `LU`.

    Each basic position has its row of B⁻¹ at some *place*. If slack i is basic, column i of B⁻¹ is
    only a −1 at its place. Each of the other `width` columns has a *slot* in a dense block.
    """

    width: int
    room: int  # for slots
    position_at: Indices
    squared_norms: Estimates  # of the rows, by place
    _precision: Precision
    _columns: SparseMatrix
    _order: int
    _first_slack: int
    _place_of: Indices
    _row_at: Indices
    _slot_of: Indices  # −1 for a row whose slack is basic
    _block: Scalars  # by places, each with `room` slots
    _by_slot: WorkVector  # minus a right-hand side
    _by_row: WorkVector
    _sum: WorkVector  # of the columns of B

    def __init__(
        self, precision: Precision, columns: SparseMatrix, basic: Array, room: int
    ) -> None:
        """The `basic` positions must be those of a regular basis."""
        self._precision = precision
        self._columns = columns
        self._order = order = columns.width
        self._first_slack = columns.count - order
        self.width = 0
        self.room = room
        self.position_at = new_indices(order)
        self.squared_norms = new_estimates(order, precision.dtype)
        self._place_of = new_indices(columns.count)
        self._row_at = new_indices(room)
        self._slot_of = new_indices(order)
        self._block = precision.new_pool(order * room)
        self._by_slot = WorkVector(precision, room)
        self._by_row = WorkVector(precision, order)
        self._sum = WorkVector(precision, order)
        for row in range(order):
            self.position_at[row] = self._first_slack + row
            self._place_of[self._first_slack + row] = row
            self._slot_of[row] = -1
            self._sum.put(row, -precision.one)
        self._bring_in(basic)

    def _bring_in(self, basic: Array) -> None:
        """From the slack basis, by Gauss and Jordan's elimination with partial pivoting."""
        wanted = flags(basic)
        column = WorkVector(self._precision, self._columns.count)
        for entering in range(self._first_slack):
            if not wanted[entering]:
                continue
            poll()
            self.column(entering, column)
            leaving = -1
            for place in range(self._order):
                position = self.position_at[place]
                if wanted[position]:
                    continue
                if leaving < 0 or exceeds(column.values[position], abs(column.values[leaving])):
                    leaving = position
            self.update(leaving, entering, column)

    def solve(self, side: WorkVector, result: WorkVector) -> None:
        result.clear()
        for entry in range(side.count):
            row = side.support[entry]
            self._take(row, side.values[row], result)
        self._multiply(result)

    def column(self, column: int, result: WorkVector) -> None:
        matrix = self._columns
        result.clear()
        for entry in range(matrix.starts[column], matrix.ends[column]):
            self._take(matrix.indices[entry], matrix.values[entry], result)
        self._multiply(result)

    def _take(self, row: int, value: Scalar, result: WorkVector) -> None:
        """One entry of a right-hand side goes to its slack at once, or waits for the block."""
        if self._slot_of[row] < 0:
            result.values[self._first_slack + row] = -value
        else:
            self._by_slot.put(self._slot_of[row], -value)

    def _multiply(self, result: WorkVector) -> None:
        side = self._by_slot
        subtract_row_products(
            result.values,
            self.position_at,
            self._block,
            self._order,
            self.room,
            side.values,
            side.support,
            side.count,
            self._precision.threads_for(self._order * side.count),
        )
        side.clear()
        result.find_nonzeros()

    def row(self, position: int, result: WorkVector) -> None:
        start = self._place_of[position] * self.room
        result.clear()
        for slot in range(self.width):
            if exceeds(self._block[start + slot], self._precision.negligible):
                result.put(self._row_at[slot], self._block[start + slot])
        if position >= self._first_slack:
            result.put(position - self._first_slack, -self._precision.one)

    def solve_transposed(self, side: WorkVector, result: WorkVector) -> None:
        result.clear()
        for entry in range(side.count):
            position = side.support[entry]
            self.row(position, self._by_row)
            self._by_row.subtract_from(result.values, -side.values[position])
        result.find_nonzeros()

    def pivot_error(self, leaving: int, column: WorkVector) -> Number:
        """An estimate. The leaving row π has a residual r = πB − e, and the pivot errs by r·column.

        The product of π with the sum of B's columns shows how large r is.
        """
        row = self._by_row
        self.row(leaving, row)
        residual: Scalar = -self._precision.one
        for entry in range(row.count):
            tick()
            residual += row.values[row.support[entry]] * self._sum.values[row.support[entry]]
        return to_number(abs(residual) * to_scalar(column.largest()))

    def update(self, leaving: int, entering: int, column: WorkVector) -> None:
        """The leaving row is divided by the pivot, and its multiples clear the `column`."""
        place = self._place_of[leaving]
        if entering >= self._first_slack:
            self._drop_slot(entering - self._first_slack)
        if leaving >= self._first_slack:
            self._add_slot(leaving - self._first_slack, place)
        reciprocal: Scalar = self._precision.one / column.values[leaving]
        for entry in range(place * self.room, place * self.room + self.width):
            tick()
            self._block[entry] = self._block[entry] * reciprocal
        self.position_at[place] = entering
        self._place_of[entering] = place
        eliminate_rows(
            self._block,
            self._order,
            self.room,
            self.width,
            place,
            column.values,
            self.position_at,
            self._first_slack,
            self.squared_norms,
            self._precision.threads_for(self._order * self.width),
        )
        self._columns.subtract_unlisted(leaving, self._precision.one, self._sum)
        self._columns.subtract_unlisted(entering, -self._precision.one, self._sum)

    def _drop_slot(self, row: int) -> None:
        """The last slot takes its place."""
        slot = self._slot_of[row]
        self.width -= 1
        for place in range(self._order):
            start = place * self.room
            self._block[start + slot] = self._block[start + self.width]
        self._row_at[slot] = self._row_at[self.width]
        self._slot_of[self._row_at[slot]] = slot
        self._slot_of[row] = -1

    def _add_slot(self, row: int, place_of_slack: int) -> None:
        slot = self.width
        self.width += 1
        for place in range(self._order):
            self._block[place * self.room + slot] = self._precision.zero
        self._block[place_of_slack * self.room + slot] = -self._precision.one
        self._row_at[slot] = row
        self._slot_of[row] = slot
