"""The means to solve with the basis matrix B, and when they are due to be made anew."""

from __future__ import annotations

import numpy as np

from exactlp.data.types import Array
from exactlp.kernels.inverse import BasisInverse
from exactlp.kernels.lu import LU
from exactlp.kernels.precision import Precision
from exactlp.kernels.scalar import Scalar, to_scalar
from exactlp.kernels.sparse_matrix import SparseMatrix
from exactlp.kernels.thresholds import (
    INVERSE_SHARE,
    LEAST_INVERSE,
    MOST_UPDATES,
    PIVOTS_BEFORE_INVERTING,
    PIVOTS_WITH_AN_INVERSE,
    ROWS_PER_UPDATE,
)
from exactlp.kernels.work_vector import WorkVector


class BasisFactors:
    """Solves with B, for the columns [A −I].

    A fresh basis has the factors `lu`, which are the more accurate. If they are dense, an `inverse`
    takes over from the first pivot on.
    """

    lu: LU
    inverse: BasisInverse | None
    sound: bool  # there are factors, and they are those of the basis
    due: bool  # it should be refactorised before the next pivot
    accurate: bool  # every update has agreed closely
    _precision: Precision
    _columns: SparseMatrix
    _most_updates: int
    _fresh_basic: Array
    _updates: int
    _pivots: int  # since the last inversion

    def __init__(self, precision: Precision, columns: SparseMatrix) -> None:
        self._precision = precision
        self._columns = columns
        self._most_updates = round(MOST_UPDATES + columns.width // ROWS_PER_UPDATE)
        self._updates = self._pivots = 0
        self.discard()

    def refactor(self, basic: Array) -> Array:
        """INVERT. Returns the basic positions, with slacks in place of any dependent columns."""
        columns = self._columns
        first_slack = columns.count - columns.width
        self.inverse = None
        self.lu = LU(self._precision, columns, basic.nonzero()[0], first_slack, self._most_updates)
        self.sound = self.accurate = True
        self.due = False
        self._updates = 0
        if not self.lu.rank == columns.width == np.count_nonzero(basic):
            basic = np.zeros(columns.count, dtype=np.bool_)
            basic[self.lu.pivots()[1]] = True
        self._fresh_basic = basic
        return basic

    def discard(self) -> None:
        self.inverse = None
        self.sound = self.accurate = False
        self.due = True

    def trusted(self) -> bool:
        """Whether new factors would be no more accurate."""
        return self._precision.exact or (self._updates == 0 and not self.due)

    # The solves, as `LU` describes them

    def solve(self, side: WorkVector, result: WorkVector) -> None:
        if self.inverse is None:
            self.lu.solve(side, result)
        else:
            self.inverse.solve(side, result)

    def column(self, column: int, result: WorkVector) -> None:
        if self.inverse is None:
            self.lu.column(column, result)
        else:
            self.inverse.column(column, result)

    def solve_transposed(self, side: WorkVector, result: WorkVector) -> None:
        if self.inverse is None:
            self.lu.solve_transposed(side, result)
        else:
            self.inverse.solve_transposed(side, result)

    def row(self, column: int, result: WorkVector) -> None:
        if self.inverse is None:
            self.lu.row(column, result)
        else:
            self.inverse.row(column, result)

    # The updates

    def exchange(self, entering: int, leaving: int, column: WorkVector) -> None:
        """UPDATE. `column` is from the latest solve for one."""
        if self._precision.inverts and self._updates == 0:
            self._invert_if_dense()
        self._updates += 1
        self._pivots += 1
        if self.inverse is None:
            self._update_lu(entering, leaving, column)
        else:
            self._update_inverse(self.inverse, entering, leaving, column)

    def _invert_if_dense(self) -> None:
        columns = self._columns
        order = columns.width
        variables: int = columns.count - order
        width: int = int(np.count_nonzero(self._fresh_basic[:variables]))
        dense: bool = LEAST_INVERSE <= order * width <= self.lu.entries() / INVERSE_SHARE
        if dense and self._pivots >= PIVOTS_BEFORE_INVERTING * width:
            # One that outgrows this room may no longer be dense. A dense matrix has room for all.
            room: int = min(2 * width + columns.entries // order, order, variables) + 1
            self.inverse = BasisInverse(self._precision, columns, self._fresh_basic, room)
            self._pivots = 0

    def _update_lu(self, entering: int, leaving: int, column: WorkVector) -> None:
        lu = self.lu
        pivot: Scalar = column.values[leaving]
        error: Scalar = abs(to_scalar(lu.update(leaving, entering)) - pivot)
        self.sound = error <= self._precision.agreement * abs(pivot)
        self.accurate = self.accurate and error <= self._precision.close_agreement * abs(pivot)
        # The updates' fill may have cost the solves as much as new factors would cost.
        slow: bool = lu.waste > lu.cost + self._columns.entries
        self.due = slow or lu.updates == self._most_updates or not self.sound

    def _update_inverse(
        self, inverse: BasisInverse, entering: int, leaving: int, column: WorkVector
    ) -> None:
        error: Scalar = to_scalar(inverse.pivot_error(leaving, column))
        self.sound = error <= self._precision.agreement * abs(column.values[leaving])
        self.accurate = False
        inverse.update(leaving, entering, column)
        old: bool = self._updates >= MOST_UPDATES + PIVOTS_WITH_AN_INVERSE * inverse.width
        self.due = old or inverse.width == inverse.room or not self.sound
