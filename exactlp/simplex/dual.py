"""The dual simplex, with suboptimisation: a major iteration prices several rows at once."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from exactlp.kernels.thresholds import (
    FRESH_AGREEMENT,
    MOST_CORRECTIONS,
    NEGLIGIBLE,
    STILL_ATTRACTIVE,
)
from exactlp.model.basis import AT_LOWER, AT_UPPER
from exactlp.simplex.edge_weights import EdgeWeights
from exactlp.simplex.factors import Wear
from exactlp.simplex.pricing import DualStep
from exactlp.simplex.stalling import StallGuard
from exactlp.simplex.vertex import Vertex

if TYPE_CHECKING:
    from exactlp.kernels.scalar import Number
    from exactlp.kernels.work_vector import WorkVector


class DualPhase:
    """Pivots until the vertex is feasible, keeping it dual feasible for its own, shifted costs."""

    def __init__(self, vertex: Vertex, weights: EdgeWeights, candidates: int) -> None:
        form, arithmetic = vertex.form, vertex.arithmetic
        self._vertex = vertex
        self._weights = weights
        self._column = arithmetic.vector(form.size)
        count = min(candidates, max(form.row_count, 1))
        self._row_vectors = [arithmetic.vector(form.row_count) for _ in range(count)]
        self._taken = np.zeros(form.size, dtype=bool)
        self._negligible = arithmetic.epsilon_to(NEGLIGIBLE)
        self._fresh_agreement = arithmetic.field.from_fraction(Fraction(FRESH_AGREEMENT))

    def run(self, guard: StallGuard) -> dict[int, int] | None:
        """None at a feasible vertex, or the witness of infeasibility."""
        vertex, factors = self._vertex, self._vertex.factors
        self._guard = guard
        self._witness: dict[int, int] | None = None
        self._restore_dual_feasibility()
        while self._witness is None:
            vertex.pricing.reconsider(vertex.moves)
            if factors.wear is Wear.INACCURATE:
                guard.count_trouble(vertex.objective())
            if factors.wear:
                self._refactor()
            if guard.wants_perturbation():
                vertex.perturb_costs()
            rows = self._choose_rows()
            if rows:
                vertex.pricing.price(rows)
                self._minor_iterations(rows)
            elif factors.young:
                return None
            else:
                self._refactor()
        return self._witness

    def _choose_rows(self) -> dict[int, WorkVector]:
        """CHUZR and BTRAN: the rows of B⁻¹ with the largest infeasibility² / weight."""
        vertex, weights, bland = self._vertex, self._weights.kernel, self._guard.bland
        rows: dict[int, WorkVector] = {}
        corrections = 0
        while len(rows) < (1 if bland else len(self._row_vectors)):
            leaving = weights.choose(vertex.primal, self._taken, bland)
            if leaving < 0:
                break
            row = self._row_vectors[len(rows)]
            vertex.factors.lu.row(leaving, row)
            corrections += 1
            if weights.correct(leaving, row) or bland or corrections > MOST_CORRECTIONS:
                rows[leaving] = row
                self._taken[leaving] = True
        for leaving in rows:
            self._taken[leaving] = False
        return rows

    def _minor_iterations(self, rows: dict[int, WorkVector]) -> None:
        """Pivot on the best of the priced rows, for as long as one of them is attractive."""
        if len(rows) == 1:
            self._pivot(next(iter(rows)), rows)
            return
        least = {leaving: STILL_ATTRACTIVE * self._merit(leaving) for leaving in rows}
        while rows and self._pivot(max(rows, key=self._merit), rows):
            if self._vertex.factors.wear or self._guard.bland:
                return
            for other in [other for other in rows if not self._merit(other) > least[other]]:
                del rows[other]

    def _merit(self, position: int) -> float:
        return self._weights.kernel.merit(self._vertex.primal, position)

    def _pivot(self, leaving: int, rows: dict[int, WorkVector]) -> bool:
        """One minor iteration. False if it could not be made, which ends the major one."""
        vertex, column = self._vertex, self._column
        above = vertex.primal.is_above(leaving)
        step = self._ratio_test(leaving, above)
        if step is None:
            self._conclude_infeasible(leaving, above)
            return False
        # The workers update their reduced costs while the solves below run here.
        length = max(step.length, vertex.arithmetic.zero)
        dual_step = length if above else -length
        vertex.dual_step(leaving, dual_step)
        vertex.factors.lu.column(step.entering, column)
        pivot = column.get(leaving)
        if not self._is_reliable(pivot, above, step):
            self._reject(leaving)
            return False
        self._guard.count_pivot(length * step.pivot_size > self._negligible)
        if step.length < length:  # rather than step backwards, shift the entering cost
            vertex.shift_cost(step.entering, (-step.length if above else step.length) * pivot)
        row = rows.pop(leaving)
        self._weights.update(step.entering, leaving, column, row)
        multiples = self._eliminate(rows, row, pivot) if rows else {}
        if len(step.flips):
            vertex.flip(step.flips)
        vertex.exchange(step.entering, leaving, above, column, dual_step, multiples)
        return True

    def _ratio_test(self, leaving: int, above: bool) -> DualStep | None:
        """Bland's rule allows no flips, so it starts with no slope."""
        vertex, bland = self._vertex, self._guard.bland
        slope = vertex.arithmetic.zero if bland else vertex.primal.excess(leaving)
        return vertex.pricing.ratio_test(leaving, above, slope, bland)

    def _eliminate(
        self, rows: dict[int, WorkVector], pivot_row: WorkVector, pivot: Number
    ) -> dict[int, Number]:
        """Bring the other candidates' rows to the new basis, and return the multiples taken off."""
        entries = {other: self._column.get(other) for other in rows}
        multiples = {other: entry / pivot for other, entry in entries.items() if entry}
        for other, multiple in multiples.items():
            rows[other].subtract_multiple(pivot_row, multiple)
            self._weights.kernel.correct(other, rows[other])
        return multiples

    def _is_reliable(self, pivot: Number, above: bool, step: DualStep) -> bool:
        """Whether the pivot from the column is the one from the row."""
        vertex, factors = self._vertex, self._vertex.factors
        state = vertex.states.item(step.entering)
        wrong_state = AT_UPPER if (pivot > vertex.arithmetic.zero) == above else AT_LOWER
        tolerance = self._fresh_agreement if factors.trusted else factors.agreement
        error = abs(abs(pivot) - step.pivot_size)
        return state != wrong_state and error <= tolerance * step.pivot_size

    def _reject(self, leaving: int) -> None:
        """Try again with new factors, or if they are new, with another row."""
        vertex = self._vertex
        self._guard.count_trouble(vertex.objective())
        if vertex.factors.trusted:
            vertex.recompute_reduced_costs()
            vertex.primal.postpone(leaving)
        else:
            self._refactor()

    def _conclude_infeasible(self, leaving: int, above: bool) -> None:
        if self._vertex.factors.trusted:
            self._witness = {leaving: -1 if above else 1}
        else:
            self._refactor()

    def _refactor(self) -> None:
        self._guard.count_visit(self._vertex.states)
        self._vertex.refactor()
        if not self._vertex.arithmetic.exact:
            self._restore_dual_feasibility()

    def _restore_dual_feasibility(self) -> None:
        """Flip the boxed columns whose reduced cost has the wrong sign; shift the others' costs."""
        vertex = self._vertex
        positions, shifts = vertex.wrong_signs()
        boxed = vertex.primal.boxed[positions]
        if boxed.any():
            vertex.flip(positions[boxed])
        if not boxed.all():
            vertex.shift_costs(positions[~boxed], shifts[~boxed])
