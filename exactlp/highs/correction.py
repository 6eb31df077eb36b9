"""The stages of one round of iterative refinement: violation, scaling and correction.

At a reference point z with reduced costs d, the LP is equivalent to minimising d·e subject to
[A −I] e = 0 and lower − z ≤ e ≤ upper − z. Magnifying these bounds and costs, which are computed
exactly, brings violations far below double precision into the oracle's sight.
"""

from __future__ import annotations

import numpy as np

from exactlp.data.answer import Claim, Status
from exactlp.data.basis import AT_LOWER, AT_UPPER, BASIC
from exactlp.data.float_problem import FloatProblem
from exactlp.data.split import Split, dyadic_vector, split_vector
from exactlp.data.types import Array
from exactlp.exact.basic_solution import BasicSolution
from exactlp.highs.floats import Guess, Rounding
from exactlp.highs.oracle import Oracle, consult
from exactlp.monitor import Monitor

_MOST_GROWTH = 80  # bits of magnification that a round may add
_LARGEST_COST = 2.0**30  # a column this far from entering stays out, whatever its true cost


class Corrector:
    """Holds the reference solution and the two magnifications, as powers of two."""

    def __init__(self, rounding: Rounding, oracle: Oracle, monitor: Monitor) -> None:
        self._rounding = rounding
        self._problem = rounding.problem
        self._oracle = oracle
        self._monitor = monitor
        self._matrix = _with_slacks(rounding.doubles)
        self._primal_scale = self._dual_scale = 0

    def recentre(self, solution: BasicSolution) -> None:
        self.point, self.weights = solution.point, solution.weights
        self._levels, self._reduced = solution.levels, solution.reduced

    def correct(self, states: Array) -> Claim | None:
        """Solve the magnified LP from this basis, and add its solution to the reference."""
        problem, shifts = self._problem, self._rounding.shifts
        lower = split_vector(problem.lower.vector - self._levels).shifted(shifts.levels)
        upper = split_vector(problem.upper.vector - self._levels).shifted(shifts.levels)
        cost = split_vector(self._reduced).shifted(shifts.objective - shifts.levels)
        self._rescale(states, lower, upper, cost)

        bounds = self._rounding.bounds(
            *(side.shifted(self._primal_scale) for side in (lower, upper))
        )
        zeros = np.zeros(problem.row_count)
        floats = FloatProblem(
            *self._matrix,
            np.clip(cost.shifted(self._dual_scale).doubles(), -_LARGEST_COST, _LARGEST_COST),
            *(np.concatenate([side, zeros]) for side in bounds),
        )
        start = np.concatenate([states, np.full(problem.row_count, AT_LOWER, dtype=np.int8)])
        guess = consult(self._oracle, floats, start, self._monitor)
        if guess is None:
            return None
        if guess.claim.status is Status.OPTIMAL:
            self._add(guess)
        return self._without_slacks(guess.claim)

    def _rescale(self, states: Array, lower: Split, upper: Split, cost: Split) -> None:
        problem = self._problem
        # A nonbasic position should be at its bound, and a basic one should have no cost.
        off_lower = problem.lower.finite & ((lower.mantissas > 0) | (states == AT_LOWER))
        off_upper = problem.upper.finite & ((upper.mantissas < 0) | (states == AT_UPPER))
        primal = [
            lower.take(off_lower).nonzero_exponents(),
            upper.take(off_upper).nonzero_exponents(),
        ]
        rests = np.where(cost.mantissas > 0, states == AT_LOWER, states == AT_UPPER)
        dual = cost.take((states == BASIC) | ~(rests | problem.fixed)).nonzero_exponents()
        self._primal_scale = _magnification(np.concatenate(primal), self._primal_scale)
        self._dual_scale = _magnification(dual, self._dual_scale)

    def _add(self, guess: Guess) -> None:
        if guess.point is None or guess.weights is None:
            return
        problem, shifts, count = self._problem, self._rounding.shifts, self._problem.variable_count
        self.point += dyadic_vector(
            guess.point[:count], -shifts.levels[:count] - self._primal_scale
        )
        row_shifts = shifts.levels[count:] - shifts.objective - self._dual_scale
        self.weights += dyadic_vector(guess.weights, row_shifts)
        self._levels = problem.levels(self.point)
        self._reduced = problem.multipliers(problem.minimized_cost.vector, self.weights)

    def _without_slacks(self, claim: Claim) -> Claim:
        """A row is basic if its slack is, or the equation that defines the slack."""
        size, count = self._problem.size, self._problem.variable_count
        states = claim.states[:size].copy()
        states[count:][claim.states[size:] == BASIC] = BASIC
        witness = {
            position if position < size else position - size + count: sign
            for position, sign in (claim.witness or {}).items()
        }
        return Claim(claim.status, states, witness)


def _magnification(violations: Array, previous: int) -> int:
    if not len(violations):
        return previous
    return min(max(-int(violations.max()), 0), previous + _MOST_GROWTH)


def _with_slacks(floats: FloatProblem) -> tuple[Array, Array, Array]:
    """[A −I]: rows need columns of their own to carry costs."""
    rows = np.arange(len(floats.lower) - len(floats.cost))
    return (
        np.concatenate([floats.starts, floats.starts[-1] + 1 + rows]),
        np.concatenate([floats.rows, rows]),
        np.concatenate([floats.values, np.full(len(rows), -1.0)]),
    )
