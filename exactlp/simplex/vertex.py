"""The simplex's current basic solution, for the bounds and costs that it is working with."""

from __future__ import annotations

import random
from collections.abc import Callable
from typing import Any

import numpy as np

from exactlp.linalg.lines import Packed
from exactlp.model.basis import AT_LOWER, AT_UPPER, BASIC, settle_states
from exactlp.model.types import Array
from exactlp.simplex.arithmetic import ROUGH_LIMIT, rough
from exactlp.simplex.columns import Columns, Exchange
from exactlp.simplex.factors import BasisFactors, Column
from exactlp.simplex.form import Bounds, StandardForm
from exactlp.simplex.pricing import Pricing
from exactlp.simplex.stalling import GaveUp

NO_FLIPS = np.zeros(0, dtype=np.intp)
_MOST_REPAIRS = 5  # a basis that keeps turning singular needs more precision


class Vertex:
    """Owns `states` and `levels`, and keeps the factors and the reduced costs in step with them.

    Nonbasic levels rest at a bound, and the basic ones are −B⁻¹ N z_N. `violations` ranks the
    basic positions beyond a bound and is zero for all others. `bounds` and `cost` start as the
    form's; a phase may replace or perturb them.
    """

    def __init__(
        self, form: StandardForm, states: Array, pricing: Pricing, poll: Callable[[], None]
    ) -> None:
        self.form = form
        self.arithmetic = form.arithmetic
        self.pricing = pricing
        self.states = states.copy()
        self.factors = BasisFactors(form, states == BASIC, poll)
        self._repairs = 0
        self._noise = random.Random(0)
        self.cost = form.cost.copy()
        self.set_bounds(form.bounds)

    def set_bounds(self, bounds: Bounds) -> None:
        """The reduced costs are stale afterwards, since other columns may now be able to move."""
        self.bounds = bounds = bounds.copy()
        self.boxed = bounds.has_lower & bounds.has_upper
        self.spans = self.arithmetic.zeros(self.form.size)
        self.spans[self.boxed] = bounds.upper[self.boxed] - bounds.lower[self.boxed]
        self.fixed = self.boxed & ~self.spans.astype(bool)
        self.recompute_levels()

    def shift_bound(self, position: int, upper: bool) -> None:
        """Put one bound of a basic position at its level, or both if they coincide."""
        if upper or self.fixed[position]:
            self.bounds.upper[position] = self.levels[position]
        if not upper or self.fixed[position]:
            self.bounds.lower[position] = self.levels[position]

    def set_cost(self, cost: Array) -> None:
        self.cost = cost.copy()
        self.recompute_reduced_costs()

    def refactor(self) -> None:
        """Inexact fields also recompute what the updates have let drift."""
        self.factors.refactor()
        if not self.arithmetic.exact:
            self._repairs += bool((self.states[self.factors.head] != BASIC).any())
            self.recompute_levels()
            self.recompute_reduced_costs()
            if self._repairs > _MOST_REPAIRS:
                raise GaveUp

    def recompute_levels(self) -> None:
        bounds, states = self.bounds, self.states
        states[states == BASIC] = AT_LOWER  # the factorisation may have repaired the basis
        states[self.factors.head] = BASIC
        states[:] = settle_states(states, bounds.has_lower, bounds.has_upper)
        self.levels = np.where(states == AT_UPPER, bounds.upper, bounds.lower)
        self.levels[states == BASIC] = self.arithmetic.zero
        self.violations = np.zeros(self.form.size)
        resting = self.levels.astype(bool).nonzero()[0]
        basics, values = self.factors.combination(resting, self.levels[resting])
        self.levels[basics] = -values
        self._measure(self.factors.head)
        movable = (states != BASIC) & ~self.fixed
        rise, fall = movable & (states != AT_UPPER), movable & (states != AT_LOWER)
        self.pricing.tell(Columns.reset, rise, fall, self.boxed, self.spans)

    def recompute_reduced_costs(self) -> None:
        self.pricing.tell(Columns.recompute, self.cost, self.factors.duals(self.cost))

    def wrong_signs(self) -> Packed:
        """The positions that are not dual feasible, in order, and their reduced costs."""
        parts = self.pricing.ask(Columns.wrong_signs)
        positions, values = (np.concatenate(pieces) for pieces in zip(*parts))
        order = positions.argsort()
        return positions[order], values[order]

    def is_above(self, position: int) -> bool:
        bounds = self.bounds
        return bool(bounds.has_upper[position] and self.levels[position] > bounds.upper[position])

    def flip(self, positions: Array) -> None:
        """Move boxed nonbasic positions to their other bound. `exchange` tells the pricing."""
        rising = self.states[positions] == AT_LOWER
        self.states[positions] = np.where(rising, AT_UPPER, AT_LOWER)
        targets = np.where(rising, self.bounds.upper[positions], self.bounds.lower[positions])
        basics, values = self.factors.combination(positions, targets - self.levels[positions])
        self.levels[positions] = targets
        self.levels[basics] -= values
        self._measure(basics)

    def announce(
        self,
        column: Column,
        leaving: int,
        to_upper: bool,
        dual_step: Any,
        flips: Array = NO_FLIPS,
        multiples: dict[int, Any] | None = None,
    ) -> None:
        """Start the pricing's part of an exchange, so that workers do it beside ours."""
        movable = not self.fixed[leaving]
        moves = movable and not to_upper, movable and to_upper
        change = Exchange(column.position, leaving, dual_step, *moves, flips, multiples or {})
        self.pricing.tell(Columns.exchange, change)

    def exchange(self, column: Column, leaving: int, to_upper: bool) -> None:
        """Move the entering position until the leaving one is at its bound, and swap them."""
        target = (self.bounds.upper if to_upper else self.bounds.lower).item(leaving)
        step = (self.levels.item(leaving) - target) / self.factors.pivot_of(column, leaving)
        if step:
            self.levels[column.basics] -= column.values * step
            self.levels[column.position] += step
            self._measure(column.basics)
        self.levels[leaving], self.violations[leaving] = target, 0
        self.states[leaving] = AT_UPPER if to_upper else AT_LOWER
        self.states[column.position] = BASIC
        self._measure(np.array([column.position]))
        self.factors.exchange(column, leaving)

    def small_amounts(self, scales: Array) -> Array:
        """Random perturbations, each a little above the tolerance relative to 1 + |scale|."""
        arithmetic = self.arithmetic
        sizes = (1 + np.minimum(np.abs(rough(scales)), 1e6)).tolist()
        amounts = [
            arithmetic.ratio(int(size * self._noise.randrange(1024, 2048))) for size in sizes
        ]
        unit = arithmetic.perturbation * arithmetic.ratio(1, 1024)
        return arithmetic.array([amount * unit for amount in amounts])

    def _measure(self, basics: Array) -> None:
        self.violations[basics] = 0
        bounds, tolerance = self.bounds, self.arithmetic.feasibility
        for exists, limits, beyond in (
            (bounds.has_lower, bounds.lower, np.less),
            (bounds.has_upper, bounds.upper, np.greater),
        ):
            bounded = basics[exists[basics]]
            broken = bounded[beyond(self.levels[bounded], limits[bounded])]
            if not len(broken):
                continue
            amounts = np.abs(self.levels[broken] - limits[broken])
            ranks = np.maximum(rough(amounts), 1 / ROUGH_LIMIT)
            self.violations[broken] = (
                ranks if self.arithmetic.exact else ranks * (amounts > tolerance)
            )
