"""The simplex from start to finish: phases 1 and 2, and the removal of perturbations."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from exactlp.fields.field import Field
from exactlp.model.basis import AT_LOWER, AT_UPPER, BASIC
from exactlp.model.claim import Claim
from exactlp.model.problem import Problem
from exactlp.model.result import Status
from exactlp.model.types import Array
from exactlp.monitor import Monitor
from exactlp.simplex.arithmetic import Arithmetic
from exactlp.simplex.crash import crash_states
from exactlp.simplex.dual import DualPhase
from exactlp.simplex.edge_weights import EdgeWeights
from exactlp.simplex.form import Bounds, StandardForm
from exactlp.simplex.pricing import Pricing
from exactlp.simplex.primal import PrimalPhase
from exactlp.simplex.shadow import Shadow
from exactlp.simplex.stalling import GaveUp, StallGuard
from exactlp.simplex.vertex import Vertex

_MOST_ROUNDS = 8
Witness = dict[int, int]


class Settings(NamedTuple):
    pricing: str = "dual"
    candidates: int = 1
    workers: int | None = None


class Simplex:
    """One run on a problem whose bounds do not cross. `states` is always the latest basis."""

    def __init__(
        self,
        problem: Problem,
        field: Field,
        start: Array | None,
        settings: Settings,
        monitor: Monitor,
    ) -> None:
        self._problem = problem
        self._field = field
        self._settings = settings
        self._monitor = monitor
        self._cold = start is None
        self.states = start
        self.workers = 1

    def run(self) -> Claim:
        poll = self._monitor.poll
        with self._field.arithmetic(), np.errstate(all="ignore"):
            self._form = form = StandardForm(self._problem, Arithmetic(self._field))
            if self.states is None:
                self.states = crash_states(form)
            with Pricing(form, self._settings.workers, poll) as pricing:
                try:
                    self._vertex = Vertex(form, self.states, pricing, poll)
                    self.states = self._vertex.states
                    shadow = Shadow(self._problem, poll) if self._field.exact else None
                    self._weights = EdgeWeights(form, shadow)
                    status, witness = self._solve()
                except (GaveUp, ArithmeticError):
                    # An exact field that ends here has been rounding, which the caller reports.
                    status, witness = Status.APPROXIMATE, None
                finally:
                    self.workers = pricing.workers
        return Claim(status, self.states, witness)

    def _solve(self) -> tuple[Status, Witness | None]:
        """Each round reaches feasibility, then optimality, and then restores the true data.

        Only the first perturbs, so an exact field needs at most two.
        """
        vertex, form = self._vertex, self._form
        for turn in range(_MOST_ROUNDS):
            self._may_perturb = turn == 0
            primal = self._settings.pricing != "dual" and turn == 0
            if vertex.violations.any() or (self._cold and turn == 0 and not primal):
                witness = self._primal_phase_one() if primal else self._dual_phases(turn == 0)
                if witness is not None:
                    return Status.INFEASIBLE, witness
            vertex.set_cost(form.cost)
            witness = self._primal()
            vertex.set_bounds(form.bounds)
            if not vertex.violations.any():
                vertex.recompute_reduced_costs()
                if witness is not None:
                    return Status.UNBOUNDED, witness
                if not len(vertex.wrong_signs()[0]):
                    return Status.OPTIMAL, None
        raise GaveUp

    def _guard(self, may_perturb: bool) -> StallGuard:
        return StallGuard(self._monitor, self._field.exact, self._form.size, may_perturb)

    def _dual(self) -> Witness | None:
        guard = self._guard(self._may_perturb)
        return DualPhase(self._vertex, self._weights, guard, self._settings.candidates).run()

    def _primal(self, may_perturb: bool = True) -> Witness | None:
        rule = "devex" if self._settings.pricing == "dual" else self._settings.pricing
        return PrimalPhase(self._vertex, self._guard(may_perturb and self._may_perturb), rule).run()

    def _dual_phases(self, with_phase_one: bool) -> Witness | None:
        """Phase 1 minimises the dual infeasibility: it is the dual simplex on the same matrix
        with each missing bound at ±1 and each present one at 0, where every basis can be made
        dual feasible. What it cannot remove is shifted away, and phase 2 then only decides
        between infeasible and unbounded."""
        vertex, form = self._vertex, self._form
        vertex.set_cost(form.cost)
        if with_phase_one and not vertex.boxed[vertex.wrong_signs()[0]].all():
            arithmetic, true = form.arithmetic, form.bounds
            lower, upper = arithmetic.zeros(form.size), arithmetic.zeros(form.size)
            lower[~true.has_lower], upper[~true.has_upper] = -arithmetic.one, arithmetic.one
            always = np.ones(form.size, dtype=bool)
            boxed, before = vertex.boxed, vertex.states.copy()
            vertex.set_bounds(Bounds(lower, upper, always, always))
            vertex.recompute_reduced_costs()
            self._dual()
            vertex.states[boxed & (before == AT_UPPER) & (vertex.states != BASIC)] = AT_UPPER
            vertex.set_bounds(true)
            vertex.recompute_reduced_costs()
        return self._dual()

    def _primal_phase_one(self) -> Witness | None:
        """Minimise the sum of infeasibilities, letting each broken position move only up to the
        bound it breaks. Those that arrive get their true bounds back; if none does, the sum
        cannot reach zero."""
        vertex, form = self._vertex, self._form
        broken = np.zeros(form.size, dtype=bool)
        while vertex.violations.any():
            previous, broken = broken, vertex.violations > 0
            witness = {p: -1 if vertex.is_above(p) else 1 for p in broken.nonzero()[0].tolist()}
            if np.array_equal(previous, broken):
                shifts = (form.level_shifts - form.level_shifts.min()).tolist()
                return {position: sign << shifts[position] for position, sign in witness.items()}
            if previous.any() and broken.sum() >= previous.sum():  # rounding has undone progress
                return self._dual_phases(with_phase_one=False)
            bounds, cost = form.bounds.copy(), form.arithmetic.zeros(form.size)
            for position, sign in witness.items():
                target = (bounds.lower if sign > 0 else bounds.upper)[position]
                bounds.has_lower[position], bounds.has_upper[position] = sign < 0, sign > 0
                bounds.lower[position] = target if sign < 0 else form.arithmetic.zero
                bounds.upper[position] = target if sign > 0 else form.arithmetic.zero
                cost[position] = form.arithmetic.ratio(-sign)
            vertex.set_bounds(bounds)
            vertex.set_cost(cost)
            self._primal(may_perturb=False)
            arrived = broken & (vertex.states != BASIC)
            vertex.states[arrived] = AT_LOWER + AT_UPPER - vertex.states[arrived]
            vertex.set_bounds(form.bounds)
        return None
