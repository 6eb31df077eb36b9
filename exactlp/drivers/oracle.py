"""The double-precision oracle: a solver that suggests bases and has no say in any verdict."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from exactlp.linalg.scaling import Shifts, Split, balancing_shifts, split_pooled
from exactlp.model.claim import Claim
from exactlp.model.problem import Problem
from exactlp.model.types import Array
from exactlp.monitor import Monitor

# Exponents within which an oracle's own scaling copes, and ours would only disturb it.
_PLAIN_ENTRIES = (-26, 30)
_PLAIN_SIDES = (-60, 50)
_PLAIN_LARGEST = -10
_DOUBLE_RANGE = 1022


class FloatProblem(NamedTuple):
    """Minimise cost·x subject to lower ≤ (x, Ax) ≤ upper, with A stored by columns."""

    starts: Array
    rows: Array
    values: Array
    cost: Array
    lower: Array
    upper: Array


class Guess(NamedTuple):
    """Any part of it may be wrong."""

    claim: Claim
    point: Array | None = None
    weights: Array | None = None


Oracle = Callable[[FloatProblem, "Array | None", Monitor], "Guess | None"]
"""Solves from a basis or from scratch, and counts its iterations on the monitor.

When the monitor's limits are reached it returns its last basis, or None if it has none.
"""


class Rounding:
    """A problem in doubles, scaled by powers of two if its numbers call for that."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        parts = problem.matrix.entries, problem.minimized_cost, problem.lower, problem.upper
        self._splits = entries, cost, lower, upper = [split_pooled(part) for part in parts]
        ranges = [_exponent_range(split) for split in (entries, cost, lower, upper)]
        self.within_doubles = all(
            -_DOUBLE_RANGE < low <= high < _DOUBLE_RANGE for low, high in ranges
        )
        limits = [_PLAIN_ENTRIES, _PLAIN_SIDES, _PLAIN_SIDES, _PLAIN_SIDES]
        plain = all(
            least <= low and _PLAIN_LARGEST <= high <= most
            for (low, high), (least, most) in zip(ranges, limits)
        )
        self.shifts = Shifts.none(problem) if plain else balancing_shifts(problem)

    def doubles(self) -> FloatProblem:
        matrix, shifts = self.problem.matrix, self.shifts
        entries, cost, lower, upper = self._splits
        return FloatProblem(
            matrix.column_starts,
            matrix.rows,
            entries.shifted(shifts.entries).doubles(),
            cost.shifted(shifts.costs).doubles(),
            *self.bounds(lower.shifted(shifts.levels), upper.shifted(shifts.levels)),
        )

    def bounds(self, lower: Split, upper: Split) -> tuple[Array, Array]:
        return (
            np.where(self.problem.lower.finite, lower.doubles(), -np.inf),
            np.where(self.problem.upper.finite, upper.doubles(), np.inf),
        )


def _exponent_range(split: Split) -> tuple[int, int]:
    exponents = split.nonzero_exponents()
    return (int(exponents.min()), int(exponents.max())) if len(exponents) else (0, 0)


def consult(
    oracle: Oracle, floats: FloatProblem, start: Array | None, monitor: Monitor
) -> Guess | None:
    """The oracle's guess, less whatever is malformed. An oracle that fails has none."""
    try:
        guess = oracle(floats, start, monitor)
    except Exception:
        monitor.poll()
        return None
    size = len(floats.lower)
    if guess is None or guess.claim.states.shape != (size,):
        return None
    claim = guess.claim
    if claim.witness and not all(0 <= position < size for position in claim.witness):
        claim = claim._replace(witness=None)
    for values, length in (
        (guess.point, len(floats.cost)),
        (guess.weights, size - len(floats.cost)),
    ):
        if values is None or values.shape != (length,) or not np.isfinite(values).all():
            return Guess(claim)
    return guess._replace(claim=claim)
