"""The dual simplex, with suboptimisation: a major iteration prices several rows at once."""

from __future__ import annotations

from typing import Any

import numpy as np

from exactlp.linalg.lines import Packed
from exactlp.model.basis import AT_LOWER, AT_UPPER, BASIC
from exactlp.simplex.arithmetic import ROUGH_LIMIT
from exactlp.simplex.columns import Columns
from exactlp.simplex.edge_weights import EdgeWeights
from exactlp.simplex.factors import Column
from exactlp.simplex.ratio import DualStep, choose_step, merge, shortlist
from exactlp.simplex.stalling import StallGuard
from exactlp.simplex.vertex import Vertex

_STILL_ATTRACTIVE = 0.5  # the share of its first merit that keeps a row among the candidates


class DualPhase:
    """Pivots until the vertex is feasible, keeping it dual feasible for its own, shifted costs."""

    def __init__(
        self, vertex: Vertex, weights: EdgeWeights, guard: StallGuard, candidates: int
    ) -> None:
        self._vertex = vertex
        self._weights = weights
        self._guard = guard
        self._candidates = candidates
        self._blocked: dict[int, int] | None = None

    def run(self) -> dict[int, int] | None:
        """None at a feasible vertex, or the witness of infeasibility."""
        vertex = self._vertex
        self._restore_dual_feasibility()
        while self._blocked is None:
            vertex.pricing.reconsider()
            if vertex.factors.worn:
                self._refactor()
            if self._guard.wants_perturbation():
                self._perturb_costs()
            rows = self._choose_rows()
            if rows:
                vertex.pricing.tell(Columns.price, rows)
                self._minor_iterations(rows)
            elif vertex.arithmetic.exact or vertex.factors.fresh:
                return None
            else:
                self._refactor()
        return self._blocked

    def _merit(self, position: int) -> float:
        return float(self._vertex.violations[position] ** 2 / self._weights.values[position])

    def _choose_rows(self) -> dict[int, Packed]:
        """CHUZR and BTRAN: the rows with the largest infeasibility² / weight."""
        vertex = self._vertex
        broken = vertex.violations.nonzero()[0]
        if self._guard.bland:
            return {position: vertex.factors.row(position) for position in broken[:1].tolist()}
        merits = vertex.violations[broken] ** 2 / self._weights.values[broken]
        rows: dict[int, Packed] = {}
        known: dict[int, Packed] = {}
        while len(rows) < min(self._candidates, len(broken)):
            best = int(merits.argmax())
            position = int(broken[best])
            row = known.get(position) or vertex.factors.row(position)
            if self._weights.correct(position, row):
                rows[position], merits[best] = row, -1
            else:
                known[position], merits[best] = row, self._merit(position)
        return rows

    def _minor_iterations(self, rows: dict[int, Packed]) -> None:
        least = {position: _STILL_ATTRACTIVE * self._merit(position) for position in rows}
        while rows and self._pivot(max(rows, key=self._merit), rows):
            if self._vertex.factors.worn or self._guard.bland:
                return
            for position in [
                position for position in rows if self._merit(position) <= least[position]
            ]:
                del rows[position]

    def _pivot(self, leaving: int, rows: dict[int, Packed]) -> bool:
        """One minor iteration. False if it could not be made, which ends the major one."""
        vertex, factors, arithmetic = self._vertex, self._vertex.factors, self._vertex.arithmetic
        above = vertex.is_above(leaving)
        step = self._ratio_test(leaving, above)
        column = None if step is None else factors.column(step.entering)
        if step is None or column is None or not self._agree(column, leaving, above, step):
            if not (arithmetic.exact or factors.fresh):
                self._refactor()
            elif step is None:
                self._blocked = {leaving: -1 if above else 1}
            else:
                self._guard.count_trouble()
                vertex.violations[leaving] = 1 / ROUGH_LIMIT  # other rows go first
            return False

        self._guard.count_pivot(step.step * step.size > arithmetic.negligible)
        pivot, row = factors.pivot_of(column, leaving), rows.pop(leaving)
        dual_step = step.step if above else -step.step
        if step.step < arithmetic.zero:  # shift the entering cost, so as not to step backwards
            vertex.cost[step.entering] -= dual_step * pivot
            dual_step = arithmetic.zero
        entries = {other: factors.pivot_of(column, other) for other in rows}
        multiples = {other: -entry / pivot for other, entry in entries.items() if entry}
        vertex.announce(column, leaving, above, dual_step, step.flips, multiples)
        self._weights.update(factors, column, leaving, row)
        for other, multiple in multiples.items():
            rows[other] = arithmetic.add_multiple(rows[other], multiple, row, vertex.form.row_count)
            self._weights.correct(other, rows[other])
        if len(step.flips):
            vertex.flip(step.flips)
        vertex.exchange(column, leaving, above)
        return True

    def _ratio_test(self, leaving: int, above: bool) -> DualStep | None:
        vertex, arithmetic, bland = self._vertex, self._vertex.arithmetic, self._guard.bland
        bound = (vertex.bounds.upper if above else vertex.bounds.lower).item(leaving)
        slope = arithmetic.zero if bland else abs(vertex.levels.item(leaving) - bound)
        lists = vertex.pricing.ask(Columns.breakpoints, leaving, above, slope)
        points, passed = lists[0]
        if len(lists) > 1:
            points, passed = shortlist(merge([part for part, _ in lists]), slope, arithmetic)
        return choose_step(points, passed, arithmetic.exact, bland)

    def _agree(self, column: Column, leaving: int, above: bool, step: DualStep) -> bool:
        """Whether the pivot from the column is the one from the row. Fresh factors get leeway."""
        vertex, arithmetic = self._vertex, self._vertex.arithmetic
        pivot: Any = vertex.factors.pivot_of(column, leaving)
        state = vertex.states[step.entering]
        if state in (AT_LOWER, AT_UPPER) and (pivot > arithmetic.zero) != (
            above == (state == AT_LOWER)
        ):
            return False
        tolerance = arithmetic.ratio(1, 64) if vertex.factors.fresh else arithmetic.agreement
        return bool(abs(abs(pivot) - step.size) <= tolerance * step.size)

    def _refactor(self) -> None:
        self._vertex.refactor()
        if not self._vertex.arithmetic.exact:
            self._restore_dual_feasibility()

    def _restore_dual_feasibility(self) -> None:
        """Flip the boxed columns whose reduced cost has the wrong sign; shift the others' costs."""
        vertex = self._vertex
        positions, reduced = vertex.wrong_signs()
        boxed = vertex.boxed[positions]
        if boxed.any():
            vertex.states[positions[boxed]] = AT_LOWER + AT_UPPER - vertex.states[positions[boxed]]
            vertex.recompute_levels()
        if not boxed.all():
            vertex.cost[positions[~boxed]] -= reduced[~boxed]
            vertex.recompute_reduced_costs()

    def _perturb_costs(self) -> None:
        """Push each nonbasic reduced cost away from zero, by a random amount, to break ties."""
        vertex = self._vertex
        movable = (vertex.states != BASIC) & ~vertex.fixed
        for state, move in ((AT_LOWER, np.add), (AT_UPPER, np.subtract)):
            chosen = movable & (vertex.states == state)
            vertex.cost[chosen] = move(
                vertex.cost[chosen], vertex.small_amounts(vertex.cost[chosen])
            )
        vertex.recompute_reduced_costs()
