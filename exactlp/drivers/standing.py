"""Earlier optima that may still stand after a few bounds have moved.

In a series of knock-outs most leave one optimum standing. The others are a few pivots from that
one, but may be thousands from each other.
"""

from __future__ import annotations

import math

import numpy as np

from exactlp.model.basis import AT_LOWER, AT_UPPER, BASIC
from exactlp.model.problem import Problem
from exactlp.model.result import Result
from exactlp.model.types import Rational

_CAPACITY = 3
_MOST_MOVED = 64  # with more, an optimum seldom stands, and looking at each takes time
# The dual simplex mends a broken bound as it is, but must first get rid of a wrong reduced cost.
_PRIMAL_FAULT, _DUAL_FAULT = 1, 2


class Optima:
    """The latest optimum, and the last few that have outlasted an edit."""

    def __init__(self) -> None:
        self.latest: Result | None = None
        self._survivors: list[Result] = []

    def nearest(self, problem: Problem) -> tuple[Result | None, bool]:
        """The best start, and whether it seems to stand. Only the checker can say that it does."""
        nearest, fewest = self.latest, math.inf
        for optimum in filter(None, dict.fromkeys([*self._survivors, self.latest])):
            if (faults := _faults(optimum, problem)) < fewest:
                nearest, fewest = optimum, faults
            if not faults:
                break
        return nearest, not fewest

    def survived(self, optimum: Result) -> None:
        self.latest = optimum
        self._survivors = list(dict.fromkeys([optimum, *self._survivors]))[:_CAPACITY]


def _faults(optimum: Result, problem: Problem) -> float:
    """How ill the bounds suit it. Infinite if many of them differ, or anything else does."""
    old = optimum._problem
    same_objective = (old.maximize, old.constant) == (problem.maximize, problem.constant)
    if old.matrix is not problem.matrix or old.cost is not problem.cost or not same_objective:
        return math.inf
    moved = np.union1d(old.lower.differences(problem.lower), old.upper.differences(problem.upper))
    if len(moved) > _MOST_MOVED:
        return math.inf
    return sum(_fault_at(optimum, problem, position) for position in moved.tolist())


def _fault_at(optimum: Result, problem: Problem, position: int) -> int:
    def entry(of_variables: str, of_rows: str) -> Rational:
        row = position - problem.variable_count
        name, index = (of_variables, position) if row < 0 else (of_rows, row)
        return getattr(optimum, name)._vector[index]

    states, lower, upper = optimum._answer.states, problem.lower[position], problem.upper[position]
    assert states is not None
    level, state = entry("primal", "activity"), states[position]
    if (lower is not None and level < lower) or (upper is not None and level > upper):
        return _PRIMAL_FAULT
    if state == BASIC:
        return 0
    if level != {AT_LOWER: lower, AT_UPPER: upper}.get(state):
        return _PRIMAL_FAULT
    if lower == upper or not optimum._problem.fixed[position]:
        return 0
    # It was fixed, so its reduced cost may have either sign.
    slope = entry("reduced_costs", "dual") * (-1 if problem.maximize else 1)
    return _DUAL_FAULT if (slope < 0 if state == AT_LOWER else slope > 0) else 0
