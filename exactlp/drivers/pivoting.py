"""Runs of our simplex, and what one run hands on to the next."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from exactlp.drivers.options import Options
from exactlp.drivers.prover import Prover
from exactlp.fields.builtin import DOUBLE_BITS, DOUBLE_DOUBLE_BITS, FloatField
from exactlp.fields.field import Field
from exactlp.kernels.thresholds import MOST_BITS_LOST_IN_DOUBLES, USABLE_CONDITION
from exactlp.linalg.scaling import Shifts, balancing_shifts, extended_shifts
from exactlp.model.basis import carried_positions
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
        from exactlp.simplex.crash import crash_states

        cold = prover.states is None
        usable = USABLE_CONDITION * field.bits if field.bits and may_decline else math.inf
        with self._working(prover, field) as simplex:
            if prover.states is None:
                prover.states = crash_states(simplex.form)
            try:
                regular = simplex.vertex.move_to(prover.states)
                if usable < math.inf and not cold and field.bits != DOUBLE_BITS:
                    condition = self._condition_at_start(prover, simplex, regular)
                    if condition > usable:
                        return Outcome(Claim(Status.APPROXIMATE, prover.states), condition)
                # Doubles and their pairs are so much faster that they go on while they gain.
                wide = (field.bits or 0) > DOUBLE_DOUBLE_BITS
                simplex.vertex.most_condition_bits = usable if wide else math.inf
                return self._pivot(prover, simplex, stage, cold)
            except ArithmeticError:  # the numbers have left the field's range
                self._drop_simplex()
                return Outcome(Claim(Status.APPROXIMATE, prover.states), 0)

    def suits_doubles(self, prover: Prover) -> bool:
        """Whether a solver in doubles can take up the prover's basis without spoiling it."""
        if prover.states is None:
            return True
        with self._working(prover, FloatField()) as simplex:
            regular = simplex.vertex.move_to(prover.states)
            return self._condition_at_start(prover, simplex, regular) <= MOST_BITS_LOST_IN_DOUBLES

    @contextmanager
    def _working(self, prover: Prover, field: Field) -> Iterator[Simplex]:
        with field.arithmetic(), np.errstate(all="ignore"):
            try:
                simplex = self._simplex_for(prover.problem, field)
                simplex.report_to(prover.monitor)
                yield simplex
            except BaseException:
                self._drop_simplex()  # it may be in the middle of a pivot
                raise

    def _condition_at_start(self, prover: Prover, simplex: Simplex, regular: bool) -> float:
        """A basis that only rounding makes singular takes all the bits there are."""
        if not regular and prover.basis_is_regular():
            return simplex.form.arithmetic.field.bits or math.inf
        return simplex.vertex.condition_bits()

    def _pivot(self, prover: Prover, simplex: Simplex, stage: Stage, cold: bool) -> Outcome:
        from exactlp.simplex.sifting import Sifting, is_lopsided

        vertex, exact = simplex.vertex, simplex.form.arithmetic.exact
        sifted = self._options.method == "auto" and not exact and is_lopsided(simplex.form)
        sifting = Sifting(simplex) if sifted else None
        simplex.failure = None
        try:
            claim = (sifting or simplex).solve(cold)
        finally:
            prover.states, stage.workers = vertex.states.copy(), vertex.pricing.workers
        stage.remark = simplex.failure or (sifting.describe() if sifting else None)
        if exact:
            return Outcome(claim, 0)
        vertex.move_to(claim.states)  # its last update may have failed
        return Outcome(claim, vertex.condition_bits())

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
