"""The dual simplex, with suboptimisation: a major iteration prices several rows at once.

docs/design.rst works one pivot by hand, under the names that are used here.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from exactlp.data.basis import AT_LOWER, AT_UPPER
from exactlp.kernels.breakpoints import Breakpoints
from exactlp.kernels.edge_weights import DualWeights
from exactlp.kernels.precision import Precision
from exactlp.kernels.scalar import (
    Doubles,
    Flags,
    Indices,
    Scalar,
    estimate,
    new_doubles,
    new_flags,
    new_indices,
    to_double,
    to_number,
    to_scalar,
)
from exactlp.kernels.thresholds import FRESH_AGREEMENT_BITS, MOST_CORRECTIONS, STILL_ATTRACTIVE
from exactlp.kernels.work_vector import WorkVector
from exactlp.simplex.stalling import Paused, StallGuard
from exactlp.simplex.vertex import Vertex

if TYPE_CHECKING:
    from exactlp.simplex.shadow import Shadow


class DualPhase:
    """Pivots until the vertex is feasible, keeping it dual feasible for its own, shifted costs."""

    _vertex: Vertex
    _guard: StallGuard
    _precision: Precision
    _weights: DualWeights
    _shadow: Shadow | None
    _column: WorkVector
    _inverse_rows: list[WorkVector]  # by slot, like the next two
    _leaving: Indices  # −1 once a candidate is dropped
    _least_merits: Doubles
    _candidates: int
    _taken: Flags
    _fresh_agreement: Scalar
    _witness: dict[int, int] | None
    _reach: float  # the objective is at most this

    def __init__(
        self,
        vertex: Vertex,
        guard: StallGuard,
        weights: DualWeights,
        shadow: Shadow | None,
        slots: int,
    ) -> None:
        form = vertex.form
        self._vertex = vertex
        self._guard = guard
        self._precision = vertex.precision
        self._weights = weights
        self._shadow = shadow
        self._column = WorkVector(self._precision, form.size)
        self._inverse_rows = [WorkVector(self._precision, form.row_count) for _ in range(slots)]
        self._leaving = new_indices(slots)
        self._least_merits = new_doubles(slots)
        self._taken = new_flags(form.size)
        self._fresh_agreement = to_scalar(form.arithmetic.half_to(round(FRESH_AGREEMENT_BITS)))

    def run(self, may_perturb: bool, cutoff: float) -> dict[int, int] | None:
        """None at a feasible vertex, or the witness of infeasibility."""
        vertex = self._vertex
        factors = vertex.factors
        self._guard.start_phase(may_perturb)
        self._witness = None
        self._restore_dual_feasibility()
        while self._witness is None:
            vertex.pricing.reconsider(vertex.primal)
            if not factors.sound:
                self._guard.count_trouble(vertex.objective())
            if factors.due:
                self._refactor()
            if self._guard.wants_perturbation():
                vertex.perturb_costs()
                self._reach = math.inf
            self._choose_rows()
            if self._candidates:
                self._require_below(cutoff)
                self._minor_iterations()
            elif vertex.is_fresh():
                return None
            elif factors.accurate:
                vertex.recompute()
                self._restore_dual_feasibility()
            else:
                self._refactor()
        return self._witness

    def _require_below(self, cutoff: float) -> None:
        """The objective only rises. It is summed anew only when it may have reached the cutoff."""
        if self._reach > cutoff:
            self._reach = to_double(estimate(to_scalar(self._vertex.objective())))
            if self._reach > cutoff:
                raise Paused

    def _choose_rows(self) -> None:
        """CHUZR and BTRAN: the rows of B⁻¹ with the largest infeasibility² / weight."""
        factors = self._vertex.factors
        bland = self._guard.bland
        slots = 1 if bland else len(self._inverse_rows)
        corrections = 0
        self._candidates = 0
        while self._candidates < slots:
            leaving = self._weights.choose(self._vertex.primal, self._taken, bland)
            if leaving < 0:
                break
            row: WorkVector = self._inverse_rows[self._candidates]
            factors.row(leaving, row)
            corrections += 1
            right: bool = factors.inverse is not None or self._weights.correct(leaving, row)
            if right or bland or corrections > MOST_CORRECTIONS:
                self._leaving[self._candidates] = leaving
                self._taken[leaving] = True
                self._candidates += 1
        for slot in range(self._candidates):
            self._taken[self._leaving[slot]] = False

    def _minor_iterations(self) -> None:
        """Price the rows, and pivot on the best for as long as one of them is attractive."""
        for slot in range(self._candidates):
            self._vertex.pricing.price(slot, self._inverse_rows[slot])
            self._least_merits[slot] = STILL_ATTRACTIVE * self._merit(slot)
        best = self._best_slot()
        while best >= 0 and self._pivot(best):
            if self._vertex.factors.due or self._guard.bland:
                return
            for slot in range(self._candidates):
                if self._leaving[slot] >= 0 and not self._merit(slot) > self._least_merits[slot]:
                    self._leaving[slot] = -1
            best = self._best_slot()

    def _best_slot(self) -> int:
        best = -1
        for slot in range(self._candidates):
            if self._leaving[slot] >= 0 and (best < 0 or self._merit(slot) > self._merit(best)):
                best = slot
        return best

    def _merit(self, slot: int) -> float:
        return self._weights.merit(self._vertex.primal, self._leaving[slot])

    def _pivot(self, slot: int) -> bool:
        """One minor iteration. False if it could not be made, which ends the major one."""
        vertex = self._vertex
        column = self._column
        zero: Scalar = self._precision.zero
        leaving = self._leaving[slot]
        above = vertex.primal.is_above(leaving)
        # Bland's rule allows no flips, so it starts with no slope.
        slope = to_number(zero) if self._guard.bland else vertex.primal.excess(leaving)
        choice = vertex.pricing.ratio_test(slot, above, slope)
        if not choice.choose(self._guard.bland):
            self._conclude_infeasible(leaving, above)
            return False
        self._guard.require_pivot()
        length: Scalar = zero if choice.step < zero else choice.step
        dual_step = to_number(length if above else -length)
        # The workers update their reduced costs while the solves below run here.
        vertex.pricing.step(slot, dual_step)
        self._solve_for_column(choice.entering, self._inverse_rows[slot])
        pivot: Scalar = column.values[leaving]
        if not self._is_reliable(pivot, above, choice):
            self._reject(leaving)
            return False
        self._guard.count_pivot(length * choice.pivot_size > self._precision.negligible)
        self._reach += to_double(estimate(length)) * vertex.primal.violations[leaving]
        if choice.step < zero:  # rather than step backwards, shift the entering cost
            vertex.shift_cost(choice.entering, (-choice.step if above else choice.step) * pivot)
        self._update_weights(choice.entering, leaving, self._inverse_rows[slot])
        if choice.flip_count:
            vertex.flip(choice.flips())
        vertex.exchange(slot, choice.entering, leaving, above, column, dual_step)
        if vertex.factors.inverse is not None:
            self._weights.read(vertex.factors.inverse)
        self._leaving[slot] = -1
        self._eliminate(slot, pivot)
        return True

    def _solve_for_column(self, entering: int, row: WorkVector) -> None:
        """FTRAN, and with it the solve for the weights, unless a shadow or an inverse has those."""
        factors = self._vertex.factors
        if self._shadow is None and factors.inverse is None:
            factors.lu.column_and_solve(entering, self._column, row, self._weights.tau)
        else:
            factors.column(entering, self._column)

    def _update_weights(self, entering: int, leaving: int, row: WorkVector) -> None:
        factors = self._vertex.factors
        if factors.inverse is not None:  # they are read from it after the exchange
            return
        if self._shadow is not None:
            if self._shadow.follow(entering, leaving, self._column):
                return
            factors.solve(row, self._weights.tau)
        self._weights.update(entering, leaving, self._column)

    def _eliminate(self, pivot_slot: int, pivot: Scalar) -> None:
        """Bring the other candidates' rows to the new basis."""
        for slot in range(self._candidates):
            position = self._leaving[slot]
            if position >= 0 and self._column.values[position]:
                multiple = to_number(self._column.values[position] / pivot)
                row: WorkVector = self._inverse_rows[slot]
                row.subtract_multiple(self._inverse_rows[pivot_slot], multiple)
                self._weights.correct(position, row)
                self._vertex.pricing.eliminate(slot, pivot_slot, multiple)

    def _is_reliable(self, pivot: Scalar, above: bool, choice: Breakpoints) -> bool:
        """Whether the pivot from the column is the one from the row."""
        wrong_state = AT_UPPER if (pivot > self._precision.zero) == above else AT_LOWER
        if self._vertex.primal.state(choice.entering) == wrong_state:
            return False
        error: Scalar = abs(abs(pivot) - choice.pivot_size)
        if self._vertex.factors.trusted():
            return error <= self._fresh_agreement * choice.pivot_size
        return error <= self._precision.agreement * choice.pivot_size

    def _reject(self, leaving: int) -> None:
        """Try again with new factors, or if they are new, with another row."""
        vertex = self._vertex
        self._guard.count_trouble(vertex.objective())
        if vertex.factors.trusted():
            vertex.recompute_reduced_costs()
            vertex.primal.postpone(leaving)
        else:
            self._refactor()

    def _conclude_infeasible(self, leaving: int, above: bool) -> None:
        factors = self._vertex.factors
        if factors.trusted() or (factors.accurate and self._vertex.is_fresh()):
            self._witness = {leaving: -1 if above else 1}
        else:
            self._refactor()

    def _refactor(self) -> None:
        self._guard.count_visit(self._vertex.states)
        self._vertex.refactor()
        if not self._precision.exact:
            self._restore_dual_feasibility()

    def _restore_dual_feasibility(self) -> None:
        """Flip the boxed columns whose reduced cost has the wrong sign; shift the others' costs."""
        vertex = self._vertex
        self._reach = math.inf
        if vertex.pricing.is_dual_feasible():
            return
        positions, shifts = vertex.pricing.wrong_signs()
        boxed = vertex.primal.boxed[positions]
        flips = np.count_nonzero(boxed)
        if flips:
            vertex.flip(positions[boxed])
        if flips < len(positions):
            vertex.shift_costs(positions[~boxed], shifts[~boxed])
