"""A problem in doubles, and what the oracle makes of it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from exactlp.data.answer import Claim
from exactlp.data.caching import cached_property
from exactlp.data.float_problem import FloatProblem
from exactlp.data.pooled import Pooled
from exactlp.data.problem import Problem
from exactlp.data.scaling import Shifts, balancing_shifts
from exactlp.data.split import Split, split_pooled
from exactlp.data.types import Array

# The magnitudes with which an oracle's own scaling copes, so that ours would only disturb it:
# the least, the least that the largest may be, and the largest. A cost or bound that is
# tiny beside the others does no harm, whereas scaling it up would make those huge.
_PLAIN_ENTRIES = (1e-9, 1e-3, 1e9)
_PLAIN_SIDES = (0, 1e-3, 1e15)


class Guess(NamedTuple):
    """Any part of it may be wrong."""

    claim: Claim
    point: Array | None = None
    weights: Array | None = None
    violation: float = 0.0  # the largest, primal or dual, that the oracle has seen and let pass


class Rounding:
    """A problem in doubles, scaled by powers of two if its numbers call for that."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        parts = problem.matrix.entries, problem.minimized_cost, problem.lower, problem.upper
        ranges = _PLAIN_ENTRIES, _PLAIN_SIDES, _PLAIN_SIDES, _PLAIN_SIDES
        plain = list(map(_plain_doubles, parts, ranges, (0, 0, -np.inf, np.inf)))
        doubles = [part for part in plain if part is not None]
        self.is_plain = len(doubles) == len(parts)
        if not self.is_plain:
            entries, cost, lower, upper = map(split_pooled, parts)
            shifts = self.shifts
            doubles = [
                entries.shifted(shifts.entries).doubles(),
                cost.shifted(shifts.costs).doubles(),
                *self.bounds(lower.shifted(shifts.levels), upper.shifted(shifts.levels)),
            ]
        self.doubles = FloatProblem(problem.matrix.column_starts, problem.matrix.rows, *doubles)

    @cached_property
    def shifts(self) -> Shifts:
        return Shifts.none(self.problem) if self.is_plain else balancing_shifts(self.problem)

    def bounds(self, lower: Split, upper: Split) -> tuple[Array, Array]:
        return (
            np.where(self.problem.lower.finite, lower.doubles(), -np.inf),
            np.where(self.problem.upper.finite, upper.doubles(), np.inf),
        )


def _plain_doubles(numbers: Pooled, limits: tuple[float, ...], infinite: float) -> Array | None:
    pool = numbers.pool
    try:
        doubles = np.array([infinite if value is None else float(value) for value in pool], float)
    except OverflowError:
        return None
    sizes = np.abs(doubles[np.fromiter(map(bool, pool), bool, len(pool))])
    if len(sizes) and not (limits[0] <= sizes.min() and limits[1] <= sizes.max() <= limits[2]):
        return None
    spread: Array = doubles[numbers.codes]
    return spread
