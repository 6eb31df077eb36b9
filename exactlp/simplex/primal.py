"""The primal simplex, with Dantzig, Devex or steepest-edge pricing."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from exactlp.model.basis import BASIC
from exactlp.simplex.arithmetic import ROUGH_LIMIT, rough
from exactlp.simplex.columns import Candidate, Columns
from exactlp.simplex.factors import Column
from exactlp.simplex.stalling import StallGuard
from exactlp.simplex.vertex import Vertex

_DEVEX_DRIFT = 9  # a weight this many times too large calls for a new reference framework


class _Block(NamedTuple):
    """The basic position that stops a move. None: the entering one's other bound does."""

    leaving: int | None
    to_upper: bool = False
    improves: bool = True


class PrimalPhase:
    """Pivots from a feasible vertex until it is optimal for its own, perhaps widened, bounds."""

    def __init__(self, vertex: Vertex, guard: StallGuard, rule: str) -> None:
        self._vertex = vertex
        self._guard = guard
        self._rule = rule

    def run(self) -> dict[int, int] | None:
        """None at an optimal vertex, or the witness of unboundedness."""
        vertex, factors = self._vertex, self._vertex.factors
        self._reset_weights()
        while True:
            vertex.pricing.reconsider()
            if factors.worn:
                vertex.refactor()
            if self._guard.wants_perturbation():
                self._widen_bounds()
            trusted = vertex.arithmetic.exact or factors.fresh
            offers = vertex.pricing.ask(Columns.best_candidate, self._guard.bland)
            candidate = min((offer for offer in offers if offer is not None), default=None)
            if candidate is not None:
                column = factors.column(candidate.position)
                rising = bool(candidate.reduced_cost < vertex.arithmetic.zero)
                block = self._ratio_test(column, rising)
                if block is not None:
                    self._move(candidate, column, block)
                    continue
            if trusted:
                return None if candidate is None else {candidate.position: 1 if rising else -1}
            vertex.refactor()

    def _ratio_test(self, column: Column, rising: bool) -> _Block | None:
        """Harris's two passes: the longest step that relaxed bounds allow, then the largest
        pivot among those that block it. Exact fields relax nothing."""
        vertex, arithmetic, bounds = self._vertex, self._vertex.arithmetic, self._vertex.bounds
        basics, sizes = column.basics, np.abs(column.values)
        climbs = (column.values < arithmetic.zero) == rising
        limited = np.where(climbs, bounds.has_upper[basics], bounds.has_lower[basics])
        limited &= sizes > arithmetic.pivot
        basics, sizes, climbs = basics[limited], sizes[limited], climbs[limited]
        boxed = vertex.boxed[column.position]
        if not len(basics):
            return _Block(None) if boxed else None
        levels = vertex.levels[basics]
        room = np.where(climbs, bounds.upper[basics], levels)
        room = np.maximum(room - np.where(climbs, levels, bounds.lower[basics]), arithmetic.zero)
        steps = room / sizes
        reach = (steps if arithmetic.exact else steps + arithmetic.feasibility / sizes).min()
        if boxed and vertex.spans[column.position] <= reach:
            return _Block(None)
        blocking = (steps <= reach).nonzero()[0]
        if not len(blocking):  # a double has overflowed
            raise FloatingPointError
        best = basics[blocking].argmin() if self._guard.bland else rough(sizes[blocking]).argmax()
        chosen = blocking[best]
        improves = bool(room[chosen] > arithmetic.negligible)
        return _Block(int(basics[chosen]), bool(climbs[chosen]), improves)

    def _move(self, candidate: Candidate, column: Column, block: _Block) -> None:
        vertex, leaving = self._vertex, block.leaving
        self._guard.count_pivot(block.improves)
        if leaving is None:
            flipped = np.array([column.position])
            vertex.flip(flipped)
            vertex.pricing.tell(Columns.flip, flipped)
            return
        if not block.improves:  # it may be a little past its bound: move that, not the vertex
            vertex.shift_bound(leaving, block.to_upper)
        pivot = vertex.factors.pivot_of(column, leaving)
        vertex.pricing.tell(Columns.price, {leaving: vertex.factors.row(leaving)})
        drifted = self._update_weights(candidate, column, leaving)
        vertex.announce(column, leaving, block.to_upper, candidate.reduced_cost / pivot)
        vertex.exchange(column, leaving, block.to_upper)
        if drifted:
            self._reset_weights()

    def _reset_weights(self) -> None:
        """1 + ‖aⱼ‖² is the steepest-edge weight at a slack basis, and an estimate elsewhere."""
        vertex, form = self._vertex, self._vertex.form
        self._reference = vertex.states != BASIC
        weights = np.ones(form.size)
        if self._rule == "steepest-edge":
            weights += form.column_norms
        vertex.pricing.tell(Columns.set_weights, weights)

    def _update_weights(self, candidate: Candidate, column: Column, leaving: int) -> bool:
        """True if the Devex weights should start afresh."""
        if self._rule == "dantzig":
            return False
        vertex, squares, cross = self._vertex, rough(column.values) ** 2, None
        if self._rule == "devex":
            weight = (
                self._reference[column.position] + squares[self._reference[column.basics]].sum()
            )
        else:
            weight = 1 + squares.sum()
            cross = vertex.factors.lu.solve_transposed(column.by_slot.packed())
        weight = min(max(float(weight), 1.0), ROUGH_LIMIT)
        pivot = vertex.factors.pivot_of(column, leaving)
        vertex.pricing.tell(Columns.update_weights, leaving, pivot, weight, cross)
        return self._rule == "devex" and candidate.weight > _DEVEX_DRIFT * weight

    def _widen_bounds(self) -> None:
        """Move the bounds of the basic positions outwards, by random amounts, to break ties."""
        vertex = self._vertex
        bounds, basic = vertex.bounds.copy(), vertex.states == BASIC
        lower, upper = basic & bounds.has_lower, basic & bounds.has_upper
        bounds.lower[lower] -= vertex.small_amounts(bounds.lower[lower])
        bounds.upper[upper] += vertex.small_amounts(bounds.upper[upper])
        vertex.set_bounds(bounds)
