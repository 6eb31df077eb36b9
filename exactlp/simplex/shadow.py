"""The basis once more in doubles, so that an exact field's edge weights need no exact solve."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from exactlp.fields.builtin import FloatField
from exactlp.linalg.lines import Packed
from exactlp.model.caching import cached_property
from exactlp.model.problem import Problem
from exactlp.simplex.arithmetic import Arithmetic, rough, rough_number
from exactlp.simplex.factors import BasisFactors, Column
from exactlp.simplex.form import StandardForm

_AGREEMENT = 1e-4  # of a pivot in doubles with the exact one, relatively
_PIVOTS_OF_REST = 20


class Shadow:
    """Follows the pivots while doubles can, and rests for a while after each failure."""

    def __init__(self, problem: Problem, poll: Callable[[], None]) -> None:
        self._problem = problem
        self._poll = poll
        self._factors: BasisFactors | None = None
        self._rest = 0

    @cached_property
    def _form(self) -> StandardForm:
        return StandardForm(self._problem, Arithmetic(FloatField()))

    def solve_and_exchange(
        self, exact: BasisFactors, column: Column, leaving: int, side: Packed
    ) -> Packed | None:
        """`exact.solve(side)` roughly, or None. Call it before each exchange in `exact`."""
        if self._rest:
            self._rest -= 1
            return None
        basic = np.zeros(self._form.size, dtype=bool)
        basic[exact.head] = True
        factors = self._factors
        if factors is None or factors.worn or not basic[factors.head].all():
            self._factors = factors = BasisFactors(self._form, basic, self._poll)
        copy, pivot = factors.column(column.position), rough_number(exact.pivot_of(column, leaving))
        agrees = abs(factors.pivot_of(copy, leaving) - pivot) < _AGREEMENT * abs(pivot)
        if not (agrees and basic[factors.head].all()):
            self._factors, self._rest = None, _PIVOTS_OF_REST
            return None
        solved = factors.solve((side[0], rough(side[1])))
        factors.exchange(copy, leaving)
        return solved
