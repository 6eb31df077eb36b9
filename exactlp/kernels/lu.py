"""The LU factors of a basis: their solves, and the update of Forrest and Tomlin."""

from __future__ import annotations

import numpy as np

from exactlp.data.types import Array
from exactlp.kernels.elimination import Elimination
from exactlp.kernels.markowitz import Nucleus
from exactlp.kernels.precision import Precision
from exactlp.kernels.queues import Heap
from exactlp.kernels.scalar import (
    Indices,
    Number,
    Scalar,
    Scalars,
    array_of,
    exceeds,
    indices,
    new_indices,
    tick,
    to_number,
)
from exactlp.kernels.sparse_matrix import SparseMatrix
from exactlp.kernels.thresholds import LINE_OVERHEAD, SOLVES_PER_PIVOT, UPDATE_OVERHEAD
from exactlp.kernels.triangle import Triangle
from exactlp.kernels.work_vector import WorkVector


class LU:
    """B = L R₁⁻¹ ⋯ Rₖ⁻¹ U, with one row operation R for each of the k `updates`.

    B has the independent ones of the chosen columns. Each row that they leave uncovered gets its
    slack, which is the column −eᵢ with the number `first_slack` + i. Outside, a vector is indexed
    by row or by column. Inside, it is indexed by *place* in the order of the pivots, so that L and
    U are triangular as they stand. An update retires one place and adds one at the end.
    """

    rank: int
    updates: int
    cost: float
    """What these factors took, in multiplications."""
    waste: float
    """What the solves since then have spent on entries that the updates added."""

    _precision: Precision
    _columns: SparseMatrix
    _order: int
    _row_at: Indices
    _place_of_row: Indices
    _column_at: Indices
    _place_of_column: Indices
    _inverses: Scalars  # of U's diagonal
    _lower_entries: int
    _upper_columns: SparseMatrix
    _upper_rows: SparseMatrix
    _lower: Triangle
    _lower_transposed: Triangle
    _upper: Triangle
    _upper_transposed: Triangle
    _operations: SparseMatrix
    _retired: Indices
    _first_entries: int
    _work: int
    _vector: WorkVector
    _second: WorkVector
    _spike: WorkVector  # the last `column`, before the solve with U
    _inverse_row: WorkVector  # the last `row`, after the solve with U
    _inverse_row_place: int

    def __init__(
        self,
        precision: Precision,
        columns: SparseMatrix,
        chosen: Array,
        first_slack: int,
        most_updates: int,
    ) -> None:
        self._precision = precision
        self._columns = columns
        self._order = columns.width
        room = self._order + most_updates
        record = Elimination(precision, columns, chosen, room)
        rows = columns.transposed(chosen, 0)
        record.peel_singletons(columns, rows, True)
        record.peel_singletons(rows, columns, False)
        if record.rank < min(self._order, len(chosen)):
            Nucleus(precision, columns, record).eliminate()
        self.rank = record.rank
        self._arrange(record, first_slack, room)
        self._make_triangles(record, room)

        self._operations = SparseMatrix(precision, most_updates, room, most_updates)
        self._retired = new_indices(most_updates)
        self._vector = WorkVector(precision, room)
        self._second = WorkVector(precision, 0)  # until it is needed
        self._spike = WorkVector(precision, room)
        self._inverse_row = WorkVector(precision, room)
        self._inverse_row_place = -1
        self.updates = 0
        self._first_entries = self.entries()
        self.cost = record.work + LINE_OVERHEAD * self._order + 8.0 * self._first_entries
        self.cost += precision.setup_cost
        self.waste = 0.0
        self._work = 0

    def _arrange(self, record: Elimination, first_slack: int, room: int) -> None:
        """Cover the open rows, and number everything by place."""
        self._row_at = record.pivot_rows
        self._column_at = record.pivot_columns
        self._inverses = record.inverses
        self._place_of_row = new_indices(self._order)
        self._place_of_column = indices(np.full(first_slack + self._order, -1, np.intp))
        for place in range(self.rank):
            self._place_of_row[self._row_at[place]] = place
            self._place_of_column[self._column_at[place]] = place
        record.upper.renumber(self._place_of_column, room)
        place = self.rank
        for row in range(self._order):
            if record.row_open[row]:
                self._row_at[place] = row
                self._column_at[place] = first_slack + row
                self._inverses[place] = -self._precision.one
                self._place_of_row[row] = place
                self._place_of_column[first_slack + row] = place
                place += 1
        record.lower.renumber(self._place_of_row, room)

    def _make_triangles(self, record: Elimination, room: int) -> None:
        precision = self._precision
        places = np.arange(self.rank, dtype=np.intp)
        heap = Heap(room)
        lower_rows = record.lower.transposed(places, 0)
        self._lower_entries = lower_rows.entries
        self._lower = Triangle(precision, record.lower, 1, heap)
        self._lower_transposed = Triangle(precision, lower_rows, -1, heap)
        self._upper_rows = record.upper
        self._upper_columns = record.upper.transposed(places, 0)
        self._upper = Triangle(precision, self._upper_columns, -1, heap)
        self._upper_transposed = Triangle(precision, self._upper_rows, 1, heap)
        self._upper.set_diagonal(self._inverses)
        self._upper_transposed.set_diagonal(self._inverses)

    def pivots(self) -> tuple[Array, Array]:
        """The rows and the columns in the order of the pivots, until the first update."""
        return array_of(self._row_at)[: self._order], array_of(self._column_at)[: self._order]

    def entries(self) -> int:
        triangles = self._lower_entries + self._upper_columns.entries
        return self._order + triangles + self._operations.entries

    def solve(self, side: WorkVector, result: WorkVector) -> None:
        """result = B⁻¹ side (FTRAN)."""
        self._vector.permute_from(side, self._place_of_row)
        self._apply_lower()
        self._sweep(self._upper)
        result.move_from(self._vector, self._column_at)

    def column(self, column: int, result: WorkVector) -> None:
        """result = B⁻¹aⱼ, for a column that `update` may then bring in."""
        self._load_column(column)
        self._apply_lower()
        self._spike.copy_from(self._vector)
        self._sweep(self._upper)
        result.move_from(self._vector, self._column_at)

    def column_and_solve(
        self, column: int, result: WorkVector, side: WorkVector, solution: WorkVector
    ) -> None:
        """`column` and `solve`, which go together if they are long."""
        sparse: bool = side.count <= self._precision.sparse_share * self._order
        if sparse or self.entries() < self._precision.least_shared:
            self.column(column, result)
            self.solve(side, solution)
            return
        if not self._second.size:
            self._second = WorkVector(self._precision, self._vector.size)
        self._load_column(column)
        self._second.permute_from(side, self._place_of_row)
        self._sweep_both(self._lower)
        self._apply_updates(self._vector)
        self._apply_updates(self._second)
        self._spike.copy_from(self._vector)
        self._sweep_both(self._upper)
        result.move_from(self._vector, self._column_at)
        solution.move_from(self._second, self._column_at)

    def _load_column(self, column: int) -> None:
        matrix = self._columns
        for entry in range(matrix.starts[column], matrix.ends[column]):
            self._vector.put(self._place_of_row[matrix.indices[entry]], matrix.values[entry])

    def solve_transposed(self, side: WorkVector, result: WorkVector) -> None:
        """result = B⁻ᵀ side (BTRAN)."""
        self._vector.permute_from(side, self._place_of_column)
        self._sweep(self._upper_transposed)
        self._apply_lower_transposed()
        result.move_from(self._vector, self._row_at)

    def row(self, column: int, result: WorkVector) -> None:
        """result = the row of B⁻¹ that belongs to one of B's columns."""
        self._invert_row(self._place_of_column[column])
        self._apply_lower_transposed()
        result.move_from(self._vector, self._row_at)

    def _invert_row(self, place: int) -> None:
        self._vector.put(place, self._precision.one)
        self._sweep(self._upper_transposed)
        self._inverse_row.copy_from(self._vector)
        self._inverse_row_place = place

    def _apply_lower(self) -> None:
        self._sweep(self._lower)
        self._apply_updates(self._vector)

    def _apply_updates(self, vector: WorkVector) -> None:
        for update in range(self.updates):
            retired = self._retired[update]
            value: Scalar = vector.values[retired] - self._operations.dot(update, vector)
            vector.values[retired] = self._precision.zero
            if value:
                vector.put(self._order + update, value)

    def _apply_lower_transposed(self) -> None:
        vector = self._vector
        # Once the nonzeros are many, the sweep finds them for itself.
        dense: bool = vector.count > self._precision.sparse_share * (self._order + self.updates)
        for update in range(self.updates - 1, -1, -1):
            if vector.values[self._order + update]:
                value: Scalar = vector.values[self._order + update]
                vector.values[self._order + update] = self._precision.zero
                vector.put(self._retired[update], value)
                if dense:
                    self._operations.subtract_unlisted(update, value, vector)
                else:
                    self._operations.subtract(update, value, vector)
        self._sweep(self._lower_transposed)

    def _sweep(self, triangle: Triangle) -> None:
        self._work += triangle.solve(self._vector, self._order + self.updates)

    def _sweep_both(self, triangle: Triangle) -> None:
        self._work += triangle.solve_both(self._vector, self._second, self._order + self.updates)

    def update(self, leaving: int, entering: int) -> Number:
        """Replace a column by that of the last `column`; return the factor by which det B changes.

        The spike becomes U's last column and the leaving row its last row, which a row operation
        then clears. Its multipliers are those of that row of U⁻¹, scaled.
        """
        precision = self._precision
        old = self._place_of_column[leaving]
        new = self._order + self.updates
        if self._inverse_row_place != old:
            self._invert_row(old)
            self._vector.clear()
        self._inverse_row_place = -1
        row = self._inverse_row
        scale: Scalar = -(precision.one / self._inverses[old])
        self._operations.reserve(self.updates, row.count)
        for entry in range(row.count):
            place = row.support[entry]
            if place != old:
                tick()
                self._operations.append(self.updates, place, row.values[place] * scale)
        spike = self._spike
        diagonal: Scalar = spike.values[old] - self._operations.dot(self.updates, spike)
        if not diagonal:
            return to_number(diagonal)

        self._upper_columns.remove_crossing(self._upper_rows, old)
        self._upper_rows.remove_crossing(self._upper_columns, old)
        self._upper_columns.clear(old)
        self._upper_rows.clear(old)
        self._upper_columns.reserve(new, spike.count)
        for entry in range(spike.count):
            place = spike.support[entry]
            if place != old and exceeds(spike.values[place], precision.negligible):
                self._upper_columns.append(new, place, spike.values[place])
        self._upper_rows.append_crossing(self._upper_columns, new)

        self._inverses[new] = precision.one / diagonal
        self._column_at[new] = entering
        self._place_of_column[entering] = new
        self._retired[self.updates] = old
        self.updates += 1
        self._count_waste()
        return to_number(diagonal * self._inverses[old])

    def _count_waste(self) -> None:
        added = max(self.entries() - self._first_entries, 0)
        self.waste += self._work * (added / (1.0 * self.entries()))
        self.waste += SOLVES_PER_PIVOT * (self._operations.entries + UPDATE_OVERHEAD * self.updates)
        self._work = 0
