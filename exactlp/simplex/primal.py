"""The primal simplex, with Dantzig, Devex or steepest-edge pricing."""

from __future__ import annotations

import numpy as np

from exactlp.data.basis import BASIC
from exactlp.data.types import Array
from exactlp.kernels.edge_weights import devex_weight
from exactlp.kernels.scalar import Scalar, to_number, to_scalar
from exactlp.kernels.thresholds import DEVEX_DRIFT
from exactlp.kernels.work_vector import WorkVector
from exactlp.simplex.stalling import StallGuard
from exactlp.simplex.vertex import Vertex


class PrimalPhase:
    """Pivots from a feasible vertex until it is optimal for its own, perhaps widened, bounds."""

    _vertex: Vertex
    _guard: StallGuard
    _devex: bool
    _steepest_edge: bool
    _reference: Array  # Devex's framework
    _column: WorkVector
    _row: WorkVector
    _cross: WorkVector

    def __init__(self, vertex: Vertex, guard: StallGuard, rule: str) -> None:
        self._vertex = vertex
        self._guard = guard
        self._devex = rule == "devex"
        self._steepest_edge = rule == "steepest-edge"
        self._column = WorkVector(vertex.precision, vertex.form.size)
        self._row = WorkVector(vertex.precision, vertex.form.row_count)
        self._cross = WorkVector(vertex.precision, vertex.form.row_count)

    def run(self, may_perturb: bool) -> dict[int, int] | None:
        """None at an optimal vertex, or the witness of unboundedness."""
        vertex = self._vertex
        factors = vertex.factors
        self._guard.start_phase(may_perturb)
        self._reset_weights()
        while True:
            vertex.pricing.reconsider(vertex.primal)
            if not factors.sound:
                self._guard.count_trouble(-vertex.objective())
            if factors.due:
                self._refactor()
            if self._guard.wants_perturbation():
                vertex.perturb_bounds()
            best = vertex.pricing.best_column(self._guard.bland)
            if best is None:
                if vertex.is_fresh():
                    return None
                self._refactor()
                continue
            _, entering, reduced_cost, weight = best
            if not self._move(entering, to_scalar(reduced_cost), weight):
                if factors.trusted():
                    return {entering: 1 if to_scalar(reduced_cost) < vertex.precision.zero else -1}
                self._refactor()

    def _refactor(self) -> None:
        self._guard.count_visit(self._vertex.states)
        self._vertex.refactor()

    def _move(self, entering: int, reduced_cost: Scalar, weight: float) -> bool:
        """Move the entering position as far as it can go. False if that is for ever."""
        vertex = self._vertex
        column = self._column
        rising: bool = reduced_cost < vertex.precision.zero
        vertex.factors.column(entering, column)
        leaving, to_upper, improves = vertex.primal.ratio_test(
            entering, rising, column, self._guard.bland
        )
        if leaving < 0:
            return False
        self._guard.require_pivot()
        self._guard.count_pivot(improves)
        if leaving == entering:
            vertex.flip(np.array([entering], np.intp))
            return True
        if not improves:  # it may be a little past its bound: move that, not the vertex
            vertex.shift_bound(leaving, to_upper)
        vertex.factors.row(leaving, self._row)
        vertex.pricing.price(0, self._row)
        drifted = self._update_weights(entering, leaving, weight)
        dual_step = to_number(reduced_cost) / column.get(leaving)
        vertex.pricing.step(0, dual_step)
        vertex.exchange(0, entering, leaving, to_upper, column, dual_step)
        if drifted:
            self._reset_weights()
        return True

    def _reset_weights(self) -> None:
        self._reference = self._vertex.states != BASIC
        self._vertex.pricing.reset_weights(self._steepest_edge)

    def _update_weights(self, entering: int, leaving: int, estimated: float) -> bool:
        """True if the Devex weights should start afresh."""
        vertex = self._vertex
        if self._steepest_edge:
            vertex.factors.solve_transposed(self._column, self._cross)
            vertex.pricing.update_steepest_edge(leaving, self._column, self._cross)
        elif self._devex:
            weight = devex_weight(self._reference, entering, self._column)
            vertex.pricing.update_devex(leaving, self._column.get(leaving), weight)
            return estimated > DEVEX_DRIFT * weight
        return False
