"""Decide whether a certificate proves its status. All arithmetic here is exact and its own.

For row weights y and costs c let d = c − Aᵀy, and let L(c, y) be the sum of every dⱼ and yᵢ
times its lower bound if positive and its upper bound if negative. Every feasible x has
c·x = d·x + y·Ax ≥ L(c, y). With s = 1 for a minimisation and −1 for a maximisation:

optimal      x is feasible and s·c·x = L(s·c, s·y), so no feasible point is better.
infeasible   L(0, y) > 0, so a feasible x would give 0 > 0.
unbounded    x is feasible, x + t·ray stays so for all t ≥ 0, and s·c·ray < 0.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from gmpy2 import mpq

from exactlp.errors import quote
from exactlp.model.names import Names, Values
from exactlp.model.pooled import Pooled
from exactlp.model.printing import decimal_text, short_fraction_text
from exactlp.model.problem import Problem
from exactlp.model.types import Array, Rational
from exactlp.model.vector import Vector, balanced_sum
from exactlp.proof.certificate import Certificate


@dataclass(frozen=True)
class CheckResult:
    """True if the certificate is a proof. Otherwise false, and `reason` says where it fails."""

    reason: str | None = None

    def __bool__(self) -> bool:
        return self.reason is None


class _Rejected(Exception):
    pass


def check_certificate(problem: Problem, certificate: Certificate) -> CheckResult:
    vectors = certificate._vectors
    try:
        if certificate._status == "optimal":
            point = _in_order(vectors["primal"], problem.variables)
            dual = _in_order(vectors["dual"], problem.rows)
            _check_optimal(problem, point, dual, certificate._objective)
        elif certificate._status == "infeasible":
            _check_infeasible(problem, _in_order(vectors["farkas"], problem.rows))
        elif certificate._status == "unbounded":
            point = _in_order(vectors["primal"], problem.variables)
            _check_unbounded(problem, point, _in_order(vectors["ray"], problem.variables))
        else:
            raise _Rejected(f"{quote(certificate._status)} is not a status that can be proved")
    except _Rejected as rejection:
        return CheckResult(str(rejection))
    return CheckResult()


def _check_optimal(problem: Problem, point: Vector, dual: Vector, objective: Rational) -> None:
    _check_feasible(problem, point)
    cost = problem.cost.vector
    value = _dot(cost, point)
    if objective != value + problem.constant:
        raise _Rejected(
            f"the objective is given as {short_fraction_text(objective)}, but the point has "
            f"{short_fraction_text(value + problem.constant)}"
        )
    if problem.maximize:
        cost = Vector(-cost.numerators, cost.denominator)
        dual = Vector(-dual.numerators, dual.denominator)
        value = -value
    gap = value - _lower_limit(problem, cost, dual)
    if gap != 0:
        raise _Rejected(f"the duals leave a gap of {decimal_text(gap, 6)} to the point's objective")


def _check_infeasible(problem: Problem, farkas: Vector) -> None:
    lower, upper = problem.lower.vector, problem.upper.vector
    crossed = lower.numerators * upper.denominator > upper.numerators * lower.denominator
    if (crossed & problem.lower.finite & problem.upper.finite).any():
        return
    limit = _lower_limit(problem, Vector.zeros(problem.variable_count), farkas)
    if not limit > 0:
        raise _Rejected(f"the Farkas weights give {decimal_text(limit, 6)}, which is not positive")


def _check_unbounded(problem: Problem, point: Vector, ray: Vector) -> None:
    _check_feasible(problem, point)
    moves = np.concatenate([ray.numerators, _times_matrix(problem, ray).numerators])
    stopped = (problem.lower.finite & (moves < 0)) | (problem.upper.finite & (moves > 0))
    if stopped.any():
        raise _Rejected(f"a bound of {problem.describe(int(stopped.argmax()))} stops the ray")
    slope = _dot(problem.cost.vector, ray)
    if not (slope > 0 if problem.maximize else slope < 0):
        raise _Rejected("the objective does not improve along the ray")


def _check_feasible(problem: Problem, point: Vector) -> None:
    for first, levels in ((0, point), (problem.variable_count, _times_matrix(problem, point))):
        for bounds, breaks, word in (
            (problem.lower, np.less, "below its lower"),
            (problem.upper, np.greater, "above its upper"),
        ):
            bounded = bounds.finite[first : first + len(levels)].nonzero()[0]
            # p/q against r/s is p·s against r·q; the second is formed once per distinct bound.
            pool = bounds.pool_vector
            limits = (pool.numerators * levels.denominator)[bounds.codes[first + bounded]]
            broken = breaks(levels.numerators[bounded] * pool.denominator, limits)
            if broken.any():
                index = int(bounded[broken.argmax()])
                amount = decimal_text(abs(levels[index] - bounds[first + index]), 6)
                raise _Rejected(f"{problem.describe(first + index)} is {word} bound by {amount}")


def _lower_limit(problem: Problem, cost: Vector, weights: Vector) -> Rational:
    """L(cost, weights)."""
    charged = _times_matrix(problem, weights, transposed=True)
    reduced = Vector(
        cost.numerators * charged.denominator - charged.numerators * cost.denominator,
        cost.denominator * charged.denominator,
    )
    total = mpq(0)
    for first, part in ((0, reduced), (problem.variable_count, weights)):
        for bounds, chosen, word in (
            (problem.lower, (part.numerators > 0).nonzero()[0], "lower"),
            (problem.upper, (part.numerators < 0).nonzero()[0], "upper"),
        ):
            infinite = ~bounds.finite[first + chosen]
            if infinite.any():
                place = problem.describe(first + int(chosen[infinite.argmax()]))
                raise _Rejected(f"the weight on {place} meets its infinite {word} bound")
            total += _dot(part.take(chosen), _entries(bounds, first + chosen))
    return total


def _in_order(values: Values, names: Names) -> Vector:
    """The certificate's vector in the model's order, with zeros for what it omits."""
    if values._names is names:
        return values._vector
    for name in values._names:
        if name not in names.places:
            raise _Rejected(f"the model has no {names.kind} {quote(name)}")
    places = np.array([names.places[name] for name in values._names], dtype=np.intp)
    return values._vector.spread(places, len(names))


def _entries(numbers: Pooled, positions: Array) -> Vector:
    return numbers.pool_vector.take(numbers.codes[positions])


def _times_matrix(problem: Problem, vector: Vector, transposed: bool = False) -> Vector:
    matrix = problem.matrix
    if transposed:
        sources, targets, size = matrix.rows, matrix.columns, matrix.column_count
    else:
        sources, targets, size = matrix.columns, matrix.rows, matrix.row_count
    live = vector.numerators.astype(bool)[sources].nonzero()[0]
    totals = np.zeros(size, dtype=object)
    # In pieces, since the products of a long solution can outgrow memory.
    for start in range(0, len(live), 4096):
        piece = live[start : start + 4096]
        terms = _entries(matrix.entries, piece).numerators * vector.numerators[sources[piece]]
        np.add.at(totals, targets[piece], terms)
    return Vector(totals, matrix.entries.pool_vector.denominator * vector.denominator)


def _dot(left: Vector, right: Vector) -> Rational:
    both = left.numerators.astype(bool) & right.numerators.astype(bool)
    total = balanced_sum(left.numerators[both] * right.numerators[both])
    return mpq(total, left.denominator * right.denominator)
