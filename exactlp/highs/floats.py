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
from exactlp.data.split import Split, mantissas_and_exponents, nearest_doubles, split_pooled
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
        self._is_plain = all(map(_is_within, parts, ranges))
        entries, cost, lower, upper = map(split_pooled, parts)
        shifts = self.shifts
        self.doubles = FloatProblem(
            problem.matrix.column_starts,
            problem.matrix.rows,
            entries.shifted(shifts.entries).doubles(),
            cost.shifted(shifts.costs).doubles(),
            *self.bounds(lower.shifted(shifts.levels), upper.shifted(shifts.levels)),
        )

    @cached_property
    def shifts(self) -> Shifts:
        return Shifts.none(self.problem) if self._is_plain else balancing_shifts(self.problem)

    @property
    def has_faint_entries(self) -> bool:
        """Even after scaling. An oracle in doubles takes them for zeros."""
        return bool((np.abs(self.doubles.values) < _PLAIN_ENTRIES[0]).any())

    def bounds(self, lower: Split, upper: Split) -> tuple[Array, Array]:
        return (
            np.where(self.problem.lower.finite, lower.doubles(), -np.inf),
            np.where(self.problem.upper.finite, upper.doubles(), np.inf),
        )


def _is_within(numbers: Pooled, limits: tuple[float, float, float]) -> bool:
    sizes = np.abs(nearest_doubles(*mantissas_and_exponents(numbers)))
    sizes = sizes[sizes > 0]
    return not len(sizes) or (limits[0] <= sizes.min() and limits[1] <= sizes.max() <= limits[2])
