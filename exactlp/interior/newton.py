"""The linear algebra of a step: the matrix Ã = [A −I], and Newton's equations with it."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from exactlp.data.matrix import group_starts
from exactlp.data.types import Array
from exactlp.interior._ldl import LDL

# The regularisation keeps free variables and dependent equations off a zero pivot. More of it makes
# the factors more stable, and the steps shorter.
_LEAST_REGULARISATION, _MOST_REGULARISATION = 1e-10, 1e-6
_VAST = 1e100  # stands for an infinite pivot
_REFINEMENTS = 2
_ACCURATE, _UNSTABLE = 1e-7, 1e-5  # relative residuals


class NewtonSystem:
    """Solves Ãᵀy − Hv = g and Ãv = r for a diagonal H ≥ 0, which is infinite where v is fixed.

    The rows' levels are eliminated. That leaves the matrix [−H Aᵀ; A H⁻¹], in which the order of
    the pivots finds the cheaper of the LP and its dual, and puts dense lines last.
    """

    def __init__(
        self,
        rows: Array,
        columns: Array,
        values: Array,
        shape: tuple[int, int],
        poll: Callable[[], None],
    ) -> None:
        """The entries of A come by columns, and in each by rows."""
        self.row_count, self._count = shape
        self._regularisation = _LEAST_REGULARISATION
        lines = np.concatenate([columns, self._count + rows])
        order = lines.argsort(kind="stable")
        self.ldl = LDL(
            group_starts(lines, sum(shape)).astype(np.intc),
            np.concatenate([self._count + rows, columns])[order].astype(np.intc),
            np.tile(values, 2)[order],
            poll,
        )

    def products(self, levels: Array, weights: Array) -> tuple[Array, Array]:
        """Ãv and Ãᵀy."""
        count = self._count
        both = self.ldl.times(np.concatenate([levels[:count], weights]))
        return both[count:] - levels[count:], np.concatenate([both[:count], -weights])

    def factor(self, curvature: Array) -> None:
        """For this diagonal of H."""
        count = self._count
        self._slackness = 1 / (curvature[count:] + _LEAST_REGULARISATION)
        self._diagonal = np.concatenate([-np.minimum(curvature[:count], _VAST), self._slackness])
        self._factor()

    def _factor(self) -> None:
        signs = np.repeat([-1.0, 1.0], [self._count, self.row_count])
        self._regularised = self._diagonal + self._regularisation * signs
        self.ldl.factor(self._regularised)

    def solve(self, gradient: Array, residual: Array) -> tuple[Array, Array]:
        """v and y. Factors that prove unstable are made again, with more regularisation."""
        count = self._count
        side = np.concatenate([gradient[:count], residual - self._slackness * gradient[count:]])
        solution, error = self._refined(side)
        while not error < _UNSTABLE and self._regularisation < _MOST_REGULARISATION:
            self._regularisation *= 10
            self._factor()
            solution, error = self._refined(side)
        weights = solution[count:]
        rows = -self._slackness * (gradient[count:] + weights)
        return np.concatenate([solution[:count], rows]), weights

    def _refined(self, side: Array) -> tuple[Array, float]:
        """A solution and its relative residual, by iterative refinement."""
        solution, residual, size = np.zeros(len(side)), side, np.abs(side).max() + 1e-300
        for _ in range(1 + _REFINEMENTS):
            solution += self.ldl.solve(residual)
            residual = side - self.ldl.times(solution) - self._regularised * solution
            if (error := np.abs(residual).max() / size) < _ACCURATE:
                break
        return solution, error
