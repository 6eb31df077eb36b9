"""Runs of our simplex, and what one run hands on to the next."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from exactlp.drivers.options import Options
from exactlp.drivers.prover import Prover
from exactlp.fields.field import Field
from exactlp.kernels.thresholds import USABLE_CONDITION
from exactlp.linalg.scaling import Shifts, balancing_shifts, extended_shifts
from exactlp.model.basis import BASIC, carried_positions
from exactlp.model.claim import Claim
from exactlp.model.problem import Problem
from exactlp.model.result import Status
from exactlp.model.types import Array
from exactlp.monitor import Stage

if TYPE_CHECKING:
    from exactlp.simplex.solver import Simplex

_NEW_POSITIONS = 1 / 8  # the share from which an edited problem is scaled afresh


class Outcome(NamedTuple):
    claim: Claim
    condition_bits: float  # about log₂ of its basis's condition number


class Pivoter:
    """Keeps the scaling, the converted data, the factors, the edge weights and the workers, each
    for as long as the problem, the field and the basis allow. `enough_bits` is for its user."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self.enough_bits: int | None = None
        self._problem: Problem | None = None
        self._shifts: Shifts | None = None
        self._simplex: Simplex | None = None

    def close(self) -> None:
        self._drop_simplex()
        self.enough_bits = self._problem = self._shifts = None

    def run(self, prover: Prover, field: Field, stage: Stage, may_decline: bool = False) -> Outcome:
        """From the prover's basis, which is the latest one however this ends.

        If it `may_decline`, it leaves a basis that needs more precision as it is.
        """
        with field.arithmetic(), np.errstate(all="ignore"):
            try:
                return self._run(prover, field, stage, may_decline)
            except BaseException:
                self._drop_simplex()  # it may be in the middle of a pivot
                raise

    def _run(self, prover: Prover, field: Field, stage: Stage, may_decline: bool) -> Outcome:
        from exactlp.simplex.crash import crash_states
        from exactlp.simplex.sifting import Sifting, is_tall, is_wide

        simplex = self._simplex_for(prover.problem, field)
        simplex.report_to(prover.monitor)
        vertex, form, cold = simplex.vertex, simplex.form, prover.states is None
        start = crash_states(form) if prover.states is None else prover.states
        usable = USABLE_CONDITION * field.bits if field.bits and may_decline else math.inf
        if vertex.holds_factors_of(start == BASIC):
            vertex.primal.set_states(start)
        elif not vertex.move_to(start) and may_decline and not cold and prover.basis_is_regular():
            stage.remark = "the basis is singular at this precision"
            return Outcome(Claim(Status.APPROXIMATE, start), usable / USABLE_CONDITION)
        # Doubles and their pairs are so much faster that they go on for as long as they gain.
        vertex.most_condition_bits = usable if usable > 64 else math.inf
        shape = form.row_count, form.variable_count
        lopsided = (is_tall(*shape) or is_wide(*shape)) and self._options.method == "auto"
        sifting = Sifting(simplex) if lopsided else None
        try:
            claim = (sifting or simplex).solve(cold)
        finally:
            prover.states, stage.workers = vertex.states.copy(), vertex.pricing.workers
        stage.remark = simplex.failure or (sifting.describe() if sifting else None)
        if claim.status is Status.APPROXIMATE and not field.exact:
            vertex.move_to(claim.states)  # its last update may have failed
        return Outcome(claim, 0 if field.exact else vertex.condition_bits())

    def _simplex_for(self, problem: Problem, field: Field) -> Simplex:
        from exactlp.fields.arithmetic import Arithmetic
        from exactlp.simplex.form import StandardForm
        from exactlp.simplex.solver import Settings, Simplex

        old, simplex, shifts = self._problem, self._simplex, self._shifts
        if old is None or shifts is None:
            sources, shifts = None, balancing_shifts(problem)
        elif old.matrix is problem.matrix:
            if simplex is not None and _same(simplex.form.arithmetic.field, field):
                simplex.form = simplex.form.following(old, problem, shifts)
                self._problem = problem
                return simplex
            sources = np.arange(problem.size)
        else:
            sources = carried_positions(old, problem)
            if (sources < 0).sum() <= _NEW_POSITIONS * problem.size:
                shifts = extended_shifts(problem, shifts, sources)
            else:
                sources, shifts = None, balancing_shifts(problem)
        arithmetic = Arithmetic(field)
        weights = None if sources is None else self._carried_weights(sources)
        self._drop_simplex()
        self._problem, self._shifts = problem, shifts
        options = self._options
        self._simplex = Simplex(
            StandardForm.of(problem, shifts, arithmetic),
            Settings(options.pricing, options.candidates, options.workers),
            None if weights is None else arithmetic.weights_from(weights),
        )
        return self._simplex

    def _carried_weights(self, sources: Array) -> Array | None:
        """As doubles. A new position, whose source is −1, gets the weight 1."""
        if self._simplex is None or self._simplex.failure is not None:
            return None
        doubles = self._simplex.form.arithmetic.weights_as_doubles(self._simplex.weights.values)
        carried: Array = np.append(doubles, 1.0)[sources]
        return carried

    def _drop_simplex(self) -> None:
        if self._simplex is not None:
            self._simplex.close()
            self._simplex = None


def _same(first: Field, second: Field) -> bool:
    return type(first) is type(second) and (first.name, first.bits) == (second.name, second.bits)
