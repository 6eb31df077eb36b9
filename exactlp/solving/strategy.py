"""The choice of stages. Each starts from the latest basis, and gives way when it stops gaining.

For "auto":

1. After an edit, and on a tiny problem, our simplex starts in the precision that the basis needs.
2. Otherwise HiGHS finds a basis in doubles, unless the data or the given basis are beyond it. A
   problem that is dense, or has explicit slacks, is presolved first.
3. Our simplex mends that basis in double-double, and then in as many bits as its condition needs.
   It works on the dual if that has the smaller basis.
4. Exact pivots end what no precision does.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing

import numpy as np

from exactlp.data.answer import Answer, Status
from exactlp.data.basis import slack_states
from exactlp.data.problem import Problem
from exactlp.data.scaling import is_tiny, scaled_spread, within_doubles
from exactlp.data.types import Array
from exactlp.data.vector import Vector
from exactlp.errors import InputError, counted
from exactlp.exact.effort import is_costly_to_test
from exactlp.exact.prover import Prover
from exactlp.fields.builtin import (
    DEFAULT_WIDE_BITS,
    DOUBLE_BITS,
    DOUBLE_DOUBLE_BITS,
    MpqField,
    choose_field,
)
from exactlp.highs.floats import Rounding
from exactlp.highs.oracle import Oracle, default_oracle
from exactlp.highs.refinement import Refinement
from exactlp.kernels import is_compiled
from exactlp.presolve.dual import Dual
from exactlp.presolve.reduction import Restatement
from exactlp.presolve.stack import Presolved
from exactlp.simplex.relaxation import Relaxation
from exactlp.solving.options import Options
from exactlp.solving.precision import Escalation
from exactlp.solving.restated import RestatedProver
from exactlp.tuning import TUNING


class Strategy:
    """One problem's way from its first basis to an answer."""

    def __init__(self, prover: Prover, relaxation: Relaxation, options: Options) -> None:
        self._prover = prover
        self._options = options
        self._relaxation = relaxation
        self._simplex = Escalation(prover, relaxation, options)

    def run(self, near: bool, condition_bits: float | None) -> Answer:
        """`near` says that the prover's basis is a few pivots away. Its condition may be known."""
        return self._stages(near, condition_bits) or self._prover.approximate()

    def _stages(self, near: bool, condition_bits: float | None) -> Answer | None:
        prover, simplex, options = self._prover, self._simplex, self._options
        problem = prover.problem
        if problem.bounds_cross:
            with prover.monitor.stage("bounds") as stage:
                prover.states = slack_states(problem)
                return prover.record(stage, prover.infeasible(Vector.zeros(problem.row_count)))
        if options.method == "simplex":
            return simplex.in_field(choose_field(options.field, options.bits), "simplex")
        if options.method == "escalate":
            if condition_bits is None and options.bits is None:
                return simplex.rising_from(simplex.measured_precision())
            return simplex.rising_from(options.bits or DOUBLE_BITS, condition_bits)
        if not len(problem.matrix.entries):
            return simplex.in_field(MpqField(), "exact pivots")
        if options.method == "auto":
            return self._auto(near, condition_bits)
        if (oracle := default_oracle()) is None:
            raise InputError("the method refine needs the package highspy")
        return Refinement(prover, Rounding(problem), oracle).run()

    def _auto(self, near: bool, condition_bits: float | None) -> Answer | None:
        prover, problem, fast = self._prover, self._prover.problem, is_compiled("double_double")
        if near and (self._simplex.is_in_doubles() or (fast and within_doubles(problem))):
            return self._simplex.rising_from(self._options.bits or DOUBLE_BITS, condition_bits)
        if fast and is_tiny(problem) and prover.states is None and within_doubles(problem):
            prover.states = slack_states(problem)
            return self._simplex.rising_from(self._options.bits or DOUBLE_BITS)
        if fast and prover.states is None and _calls_for_presolve(problem):
            with prover.monitor.watching():
                presolved = Presolved(problem)
            rest = presolved.problem
            if presolved.reductions and len(rest.matrix.entries):
                rows, count = rest.row_count, rest.variable_count
                self._note(f"{counted(rows, 'row')} and {counted(count, 'variable')} are left")
                return self._restated(presolved, None, Strategy._from_afar)
        return self._from_afar()

    def _from_afar(self) -> Answer | None:
        problem, fast = self._prover.problem, is_compiled("double_double")
        if not within_doubles(problem):
            bits = DEFAULT_WIDE_BITS
        elif fast and (_defeats_highs(problem) or not self._simplex.suits_doubles()):
            bits = DOUBLE_DOUBLE_BITS
        elif (oracle := default_oracle()) is None:
            bits = DOUBLE_BITS
        elif answer := self._ask_highs(oracle, fast):
            return answer
        else:
            bits = DOUBLE_DOUBLE_BITS
        bits = self._options.bits or bits
        if not _has_smaller_dual(problem):
            return self._simplex.rising_from(bits)
        self._note("the dual has the smaller basis")
        dual = Dual(problem)
        states = None if self._prover.states is None else dual.states_for(self._prover.states)
        return self._restated(dual, states, lambda inner: inner._simplex.rising_from(bits))

    def _ask_highs(self, oracle: Oracle, fast: bool) -> Answer | None:
        prover, rounding = self._prover, Rounding(self._prover.problem)
        refinement = Refinement(prover, rounding, oracle)
        if not fast:  # refinement is then the cheapest way to mend a basis
            return refinement.run()
        with prover.monitor.stage("oracle", DOUBLE_BITS) as stage:
            guess = refinement.first_guess()
            if guess is None or guess.claim.status is Status.APPROXIMATE:
                stage.remark = "HiGHS has stopped gaining"
            elif guess.claim.status is Status.UNBOUNDED and rounding.has_faint_entries:
                stage.remark = "an entry that is too small for HiGHS may block its ray"
            elif guess.claim.status is not Status.OPTIMAL:
                return prover.record(stage, prover.prove(guess.claim))
            elif guess.violation > TUNING.rounding_noise:
                stage.remark = f"HiGHS has let a violation of {guess.violation:.0e} pass"
            elif is_costly_to_test(prover.problem, guess.claim.states):
                stage.remark = "one more precision costs less than the exact test"
            else:
                return prover.record(stage, prover.prove(guess.claim))
        return None

    def _note(self, remark: str) -> None:
        with self._prover.monitor.stage("presolve") as stage:
            stage.remark = remark

    def _restated(
        self,
        restatement: Restatement,
        states: Array | None,
        stages: Callable[[Strategy], Answer | None],
    ) -> Answer | None:
        """What the stages leave open on the restated problem is ended on the original."""
        prover = RestatedProver(self._prover, restatement, states)
        with closing(self._relaxation.another()) as relaxation:
            try:
                if answer := stages(Strategy(prover, relaxation, self._options)):
                    return answer
            finally:
                prover.hand_back()
        return self._simplex.rising_from(prover.monitor.stages[-1].bits or DOUBLE_DOUBLE_BITS)


def _calls_for_presolve(problem: Problem) -> bool:
    """HiGHS has a presolve of its own, so ours is for our simplex and for the choice of stages."""
    matrix = problem.matrix
    if len(matrix.entries) <= TUNING.few_entries:
        return False
    slacks = np.count_nonzero((np.diff(matrix.column_starts) == 1) & ~problem.cost.nonzero)
    rows = np.count_nonzero(np.bincount(matrix.rows) > 1)  # the others are bounds
    return bool(slacks >= TUNING.share_of_slacks * rows) or _has_dense_core(problem)


def _has_dense_core(problem: Problem) -> bool:
    """Dense, apart from rows and columns with one entry or none."""
    matrix = problem.matrix
    rows = np.count_nonzero(np.bincount(matrix.rows) > 1)
    columns = np.count_nonzero(np.diff(matrix.column_starts) > 1)
    return bool(len(matrix.entries) >= max(TUNING.dense_share * rows * columns, TUNING.few_entries))


def _defeats_highs(problem: Problem) -> bool:
    """Dense, and either tall or with entries too far apart to be added in doubles."""
    if not _has_dense_core(problem):
        return False
    tall = problem.row_count >= max(TUNING.tall * problem.variable_count, TUNING.least_sifted)
    return tall or scaled_spread(problem) > DOUBLE_BITS


def _has_smaller_dual(problem: Problem) -> bool:
    """A tall problem is sifted instead. A variable with two bounds adds one to the dual."""
    count, rows = problem.variable_count, problem.row_count
    if len(problem.matrix.entries) <= TUNING.few_entries or rows >= TUNING.tall * count:
        return False
    boxed = np.count_nonzero((problem.lower.finite & problem.upper.finite)[:count])
    return bool(rows >= TUNING.rows_for_the_dual * (count + boxed))
