"""The primal simplex, with Dantzig, Devex or steepest-edge pricing."""

from __future__ import annotations

import numpy as np

from exactlp.kernels.thresholds import DEVEX_DRIFT
from exactlp.model.basis import BASIC
from exactlp.simplex.factors import Wear
from exactlp.simplex.share import Candidate, Share
from exactlp.simplex.stalling import StallGuard
from exactlp.simplex.vertex import Vertex


class PrimalPhase:
    """Pivots from a feasible vertex until it is optimal for its own, perhaps widened, bounds."""

    def __init__(self, vertex: Vertex, rule: str) -> None:
        form, arithmetic = vertex.form, vertex.arithmetic
        self._vertex = vertex
        self._rule = rule
        self._column = arithmetic.vector(form.size)
        self._row = arithmetic.vector(form.row_count)
        self._cross = arithmetic.vector(form.row_count)

    def run(self, guard: StallGuard) -> dict[int, int] | None:
        """None at an optimal vertex, or the witness of unboundedness."""
        vertex, factors = self._vertex, self._vertex.factors
        self._guard = guard
        self._reset_weights()
        while True:
            vertex.pricing.reconsider(vertex.moves)
            if factors.wear is Wear.INACCURATE:
                guard.count_trouble(-vertex.objective())
            if factors.wear:
                self._refactor()
            if guard.wants_perturbation():
                vertex.perturb_bounds()
            candidate = self._choose_column()
            if candidate is None:
                if factors.young:
                    return None
                self._refactor()
            elif not self._move(candidate):
                if factors.trusted:
                    return {candidate.position: 1 if self._rises(candidate) else -1}
                self._refactor()

    def _refactor(self) -> None:
        self._guard.count_visit(self._vertex.states)
        self._vertex.refactor()

    def _choose_column(self) -> Candidate | None:
        offers = self._vertex.pricing.ask(Share.best_candidate, self._guard.bland)
        return min((offer for offer in offers if offer is not None), default=None)

    def _rises(self, candidate: Candidate) -> bool:
        return candidate.reduced_cost < self._vertex.arithmetic.zero

    def _move(self, candidate: Candidate) -> bool:
        """Move the entering position as far as it can go. False if that is for ever."""
        vertex, column, entering = self._vertex, self._column, candidate.position
        vertex.factors.lu.column(entering, column)
        leaving, to_upper, improves = vertex.primal.ratio_test(
            entering, self._rises(candidate), column, self._guard.bland
        )
        if leaving < 0:
            return False
        self._guard.count_pivot(improves)
        if leaving == entering:
            vertex.flip(np.array([entering], np.intp))
            return True
        if not improves:  # it may be a little past its bound: move that, not the vertex
            vertex.shift_bound(leaving, to_upper)
        vertex.factors.lu.row(leaving, self._row)
        vertex.pricing.price({leaving: self._row})
        drifted = self._update_weights(candidate, leaving)
        dual_step = candidate.reduced_cost / column.get(leaving)
        vertex.dual_step(leaving, dual_step)
        vertex.exchange(entering, leaving, to_upper, column, dual_step, {})
        if drifted:
            self._reset_weights()
        return True

    def _reset_weights(self) -> None:
        self._reference = self._vertex.states != BASIC
        self._vertex.pricing.tell(Share.reset_weights, self._rule == "steepest-edge")

    def _update_weights(self, candidate: Candidate, leaving: int) -> bool:
        """True if the Devex weights should start afresh."""
        vertex, column = self._vertex, self._column
        if self._rule == "steepest-edge":
            vertex.factors.lu.solve_transposed(column, self._cross)
            vertex.pricing.tell(Share.update_steepest_edge, leaving, column, self._cross)
        elif self._rule == "devex":
            kernels = vertex.arithmetic.kernels
            weight = kernels.devex_weight(self._reference, candidate.position, column)
            vertex.pricing.tell(Share.update_devex, leaving, column.get(leaving), weight)
            return candidate.weight > DEVEX_DRIFT * weight
        return False
