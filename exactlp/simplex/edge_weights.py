"""Dual steepest-edge weights."""

from __future__ import annotations

import numpy as np

from exactlp.linalg.lines import Packed
from exactlp.model.types import Array
from exactlp.simplex.arithmetic import ROUGH_LIMIT, rough, rough_number
from exactlp.simplex.factors import BasisFactors, Column
from exactlp.simplex.form import StandardForm
from exactlp.simplex.shadow import Shadow


class EdgeWeights:
    """`values[i]` estimates ‖πᵢ‖², for the row πᵢ of B⁻¹ of each basic position i.

    They start at 1, which is right for a slack basis. They only rank rows, so they are doubles in
    every field, and one that has drifted is corrected when its row is chosen.
    """

    def __init__(self, form: StandardForm, shadow: Shadow | None) -> None:
        self._arithmetic = form.arithmetic
        self._shadow = shadow
        self.values = np.ones(form.size)
        self._column_norms = form.column_norms

    def correct(self, position: int, row: Packed) -> bool:
        """Store the true weight; False if the estimate made the row look far better than it is."""
        entries = rough(row[1])
        estimate = self.values[position]
        self.values[position] = _limited(np.square(entries).sum())
        return bool(4 * estimate >= self.values[position])

    def update(self, factors: BasisFactors, column: Column, leaving: int, row: Packed) -> None:
        """Before the exchange: with κ = αᵢ/α_p and τ = B⁻¹π_p, wᵢ becomes wᵢ − 2κτᵢ + κ²w_p.

        The new πᵢ has the product −κ with the leaving column, which bounds wᵢ from below.
        """
        solved = self._shadow and self._shadow.solve_and_exchange(factors, column, leaving, row)
        positions, values = solved or factors.solve(row)
        overlaps = np.zeros(len(self.values))
        overlaps[positions] = rough(values)
        inverse = rough_number(self._arithmetic.one / factors.pivot_of(column, leaving))
        ratios, basics = rough(rough(column.values) * inverse), column.basics
        weight = self.values[leaving]
        updated = self.values[basics] + ratios * (ratios * weight - 2 * overlaps[basics])
        self.values[basics] = _limited(np.maximum(updated, ratios**2 / self._column_norms[leaving]))
        self.values[column.position] = _limited(weight * inverse**2)


def _limited(weights: Array) -> Array:
    limited: Array = np.fmin(np.fmax(weights, 1e-8), ROUGH_LIMIT**2)
    return limited
