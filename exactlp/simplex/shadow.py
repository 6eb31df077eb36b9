"""An exact field's dual edge weights, which are updated with a second basis in doubles."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from exactlp.data.basis import BASIC
from exactlp.data.types import Array
from exactlp.fields.arithmetic import Arithmetic
from exactlp.fields.builtin import FloatField
from exactlp.kernels.thresholds import SHADOW_AGREEMENT, SHADOW_REST
from exactlp.simplex.form import StandardForm

if TYPE_CHECKING:
    from exactlp.kernels.work_vector import WorkVector


class Shadow:
    """It follows the pivots while doubles can, and rests for a while after each failure."""

    states: Array  # the exact simplex's own

    def __init__(self, form: StandardForm, weights: Array) -> None:
        doubles = Arithmetic(FloatField())
        self._exact = form.arithmetic.precision
        values = self._exact.nearest_doubles(form.values)
        columns = doubles.matrix(form.starts, form.rows, values, form.row_count)
        self._factors = doubles.module("simplex.factors").BasisFactors(doubles.precision, columns)
        make_weights = doubles.module("kernels.edge_weights").DualWeights
        self._weights = make_weights(doubles.precision, columns, weights)
        self._basic = np.zeros(form.size, dtype=bool)
        self._column = doubles.vector(form.size)
        self._row = doubles.vector(form.row_count)
        self._rest = 0

    def follow(self, entering: int, leaving: int, exact_column: WorkVector) -> bool:
        """Before the exchange. False if the exact field must update the weights itself."""
        if self._rest:
            self._rest -= 1
            return False
        if self._update(entering, leaving, exact_column):
            return True
        self._rest = SHADOW_REST
        return False

    def _update(self, entering: int, leaving: int, exact_column: WorkVector) -> bool:
        factors, basic = self._factors, self.states == BASIC
        if factors.due or not np.array_equal(basic, self._basic):
            self._basic = factors.refactor(basic)
            if self._basic is not basic:
                return False
        factors.column(entering, self._column)
        pivot = self._exact.nearest_doubles(self._exact.array([exact_column.get(leaving)]))[0]
        if not abs(self._column.get(leaving) - pivot) < SHADOW_AGREEMENT * abs(pivot):
            return False
        factors.row(leaving, self._row)
        factors.solve(self._row, self._weights.tau)
        self._weights.update(entering, leaving, self._column)
        factors.exchange(entering, leaving, self._column)
        self._basic[leaving], self._basic[entering] = False, True
        return True
