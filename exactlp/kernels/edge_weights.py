"""The weights by which the leaving row and the entering column are chosen."""

from __future__ import annotations

import numpy as np

from exactlp.data.types import Array
from exactlp.kernels.inverse import BasisInverse
from exactlp.kernels.precision import Precision
from exactlp.kernels.primal_values import PrimalValues
from exactlp.kernels.reduced_costs import ReducedCosts
from exactlp.kernels.scalar import (
    Doubles,
    Estimate,
    Estimates,
    Flags,
    Number,
    doubles,
    estimate,
    estimates,
    flags,
    tick,
    to_double,
    to_number,
    to_scalar,
    update_edge_weights,
)
from exactlp.kernels.sparse_matrix import SparseMatrix
from exactlp.kernels.thresholds import WEIGHT_ERROR
from exactlp.kernels.work_vector import WorkVector


class DualWeights:
    """Dual steepest edge: wᵢ estimates ‖πᵢ‖², for the row πᵢ of B⁻¹ of each basic position i.

    They start at 1, which is right for a slack basis. One that is wrong is corrected when its
    row is chosen.
    """

    tau: WorkVector  # τ = B⁻¹π_p, which the caller solves for before an `update`
    _precision: Precision
    _columns: SparseMatrix
    _weights: Estimates

    def __init__(self, precision: Precision, columns: SparseMatrix, weights: Array) -> None:
        self._precision = precision
        self._columns = columns
        self._weights = estimates(weights)
        self.tau = WorkVector(precision, columns.count)

    def merit(self, primal: PrimalValues, position: int) -> float:
        violation = primal.violations[position]
        return violation * violation / to_double(self._weights[position])

    def choose(self, primal: PrimalValues, taken: Flags, bland: bool) -> int:
        """CHUZR: the broken position of most merit, or by Bland's rule the first. −1 if none."""
        best = -1
        best_merit = 0.0
        for entry in range(primal.count_broken()):
            position = primal.broken[entry]
            merit = -1.0 * position if bland else self.merit(primal, position)
            if (merit > best_merit or best < 0) and not taken[position]:
                best = position
                best_merit = merit
        return best

    def correct(self, position: int, inverse_row: WorkVector) -> bool:
        """Store the true weight; False if the estimate made the row look far better than it is."""
        before = to_double(self._weights[position])
        self._weights[position] = _larger(inverse_row.squared_norm(), self._precision.least_weight)
        return not to_double(self._weights[position]) > WEIGHT_ERROR * before

    def update(self, entering: int, leaving: int, column: WorkVector) -> None:
        """Before the exchange: with κ = αᵢ/α_p, wᵢ becomes wᵢ − 2κτᵢ + κ²w_p.

        The new πᵢ has the product −κ with the leaving column, which bounds wᵢ from below.
        """
        least: Estimate = self._precision.least_weight
        inverse: Estimate = estimate(self._precision.one / column.values[leaving])
        weight: Estimate = self._weights[leaving]
        floor: Estimate = estimate(self._precision.one) / _larger(
            self._columns.squared_norm(leaving), least
        )
        update_edge_weights(
            self._weights,
            column.values,
            self.tau.values,
            column.support,
            column.count,
            inverse,
            weight,
            floor,
            least,
        )
        self._weights[entering] = _larger(weight * inverse * inverse, least)

    def read(self, inverse: BasisInverse) -> None:
        """After the exchange. An inverse has its rows at hand, and so needs no `update`."""
        for place in range(self._columns.width):
            self._weights[inverse.position_at[place]] = inverse.squared_norms[place]


class PrimalWeights:
    """The weights of Dantzig's rule (all 1), Devex or steepest edge, for a share of the columns."""

    _precision: Precision
    _columns: SparseMatrix
    _weights: Doubles
    _lengths: Estimates  # the same for steepest edge, whose updates cancel

    def __init__(self, precision: Precision, columns: SparseMatrix, weights: Array) -> None:
        self._precision = precision
        self._columns = columns
        self._lengths = estimates(weights)
        self._weights = doubles(weights if weights.dtype == np.float64 else np.ones(len(weights)))

    def reset(self, steepest_edge: bool) -> None:
        """1 + ‖aⱼ‖² is the steepest-edge weight at a slack basis, and an estimate elsewhere."""
        one: Estimate = estimate(self._precision.one)
        for position in range(self._columns.count):
            self._weights[position] = 1.0
            if steepest_edge:
                self._set_length(position, one + self._columns.squared_norm(position))

    def _set_length(self, position: int, length: Estimate) -> None:
        self._lengths[position] = length
        self._weights[position] = to_double(length)

    def choose(self, reduced: ReducedCosts, bland: bool) -> tuple[float, int, Number, float] | None:
        """CHUZC: the improving position with the largest dⱼ²/wⱼ, or by Bland's rule the first.

        Returns minus that merit, the position, its reduced cost and its weight.
        """
        best = -1
        best_merit = 0.0
        for entry in range(reduced.count_improving()):
            position = reduced.suspects[entry]
            value = to_double(estimate(reduced.values[position]))
            merit = 0.0 if bland else value * value / self._weights[position]
            if merit > best_merit or best < 0 or (merit == best_merit and position < best):
                best = position
                best_merit = merit
        if best < 0:
            return None
        return -best_merit, best, to_number(reduced.values[best]), self._weights[best]

    def update_devex(self, leaving: int, row: WorkVector, pivot: Number, weight: float) -> None:
        """With the entering column's weight w and κⱼ = αⱼ / pivot, wⱼ becomes max(wⱼ, κⱼ²w)."""
        inverse = to_double(estimate(self._precision.one / to_scalar(pivot)))
        for entry in range(row.count):
            position = row.support[entry]
            ratio = to_double(estimate(row.values[position])) * inverse
            if ratio * ratio * weight > self._weights[position]:
                self._weights[position] = ratio * ratio * weight
        self._weights[leaving] = max(inverse * inverse * weight, 1.0)

    def update_steepest_edge(
        self, leaving: int, row: WorkVector, column: WorkVector, cross: WorkVector
    ) -> None:
        """With v = B⁻ᵀB⁻¹a_q as `cross`, wⱼ becomes wⱼ − 2κⱼ aⱼ·v + κⱼ²w (Goldfarb and Reid)."""
        one: Estimate = estimate(self._precision.one)
        weight: Estimate = one + column.squared_norm()
        inverse: Estimate = estimate(self._precision.one / column.values[leaving])
        for entry in range(row.count):
            position = row.support[entry]
            tick()
            ratio: Estimate = estimate(row.values[position]) * inverse
            overlap: Estimate = estimate(self._columns.dot(position, cross))
            updated: Estimate = self._lengths[position] + ratio * (
                ratio * weight - overlap - overlap
            )
            self._set_length(position, _larger(updated, one + ratio * ratio))
        self._set_length(leaving, _larger(weight * inverse * inverse, one))


def devex_weight(reference: Array, entering: int, column: WorkVector) -> float:
    """The squared length of the entering column's edge, within the reference framework."""
    members = flags(reference)
    weight = 1.0 if members[entering] else 0.0
    for entry in range(column.count):
        position = column.support[entry]
        if members[position]:
            value = to_double(estimate(column.values[position]))
            weight += value * value
    return min(max(weight, 1.0), 1e280)


def _larger(candidate: Estimate, floor: Estimate) -> Estimate:
    """A NaN gives way to the floor."""
    if candidate > floor:
        return candidate
    return floor
