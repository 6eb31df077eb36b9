"""Rationals as doubles, and the powers of two that bring a problem into their range."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from exactlp.model.pooled import Pooled
from exactlp.model.problem import Problem
from exactlp.model.types import Array, Integer
from exactlp.model.vector import Vector

_LARGEST_EXPONENT = 1000


class Split(NamedTuple):
    """Numbers of any magnitude as mantissa · 2^exponent, with the mantissa in ±[½, 1) or zero."""

    mantissas: Array
    exponents: Array

    def take(self, selection: Array | slice) -> Split:
        return Split(self.mantissas[selection], self.exponents[selection])

    def shifted(self, shifts: Array | int) -> Split:
        return Split(self.mantissas, self.exponents + shifts)

    def doubles(self) -> Array:
        """The nearest doubles, with magnitudes held between 2^-1000 and 2^1000."""
        exponents = np.minimum(np.maximum(self.exponents, -_LARGEST_EXPONENT), _LARGEST_EXPONENT)
        values: Array = np.ldexp(self.mantissas, exponents.astype(np.int32))
        return values

    def nonzero_exponents(self) -> Array:
        exponents: Array = self.exponents[self.mantissas != 0]
        return exponents


def split_vector(vector: Vector) -> Split:
    numerators, denominator = vector.numerators, vector.denominator
    if denominator.bit_length() < 500:
        try:
            rough = numerators.astype(float)
        except OverflowError:
            pass
        else:
            # An mpq numerator can underflow; an integer cannot.
            if np.count_nonzero(np.abs(rough) > 1e-150) == np.count_nonzero(numerators):
                mantissas, exponents = np.frexp(rough / float(denominator))
                return Split(mantissas, exponents.astype(np.int64))
    support = vector.support()
    leading, shifts = np.zeros(len(vector)), np.zeros(len(vector), dtype=np.int64)
    bottom, bottom_shift = _leading_bits(denominator)
    for index, value in zip(support.tolist(), numerators[support].tolist()):
        top, top_shift = _leading_bits(value.numerator)
        own, own_shift = _leading_bits(value.denominator)
        leading[index], shifts[index] = top / (own * bottom), top_shift - own_shift - bottom_shift
    mantissas, exponents = np.frexp(leading)
    return Split(mantissas, exponents + shifts)


def _leading_bits(value: Integer) -> tuple[int, int]:
    shift = max(value.bit_length() - 128, 0)
    return int(value >> shift), shift


def split_pooled(numbers: Pooled) -> Split:
    """An infinite bound becomes zero."""
    return split_vector(numbers.pool_vector).take(numbers.codes)


def dyadic_vector(values: Array, shifts: Array | None = None) -> Vector:
    """values · 2^shifts, exactly."""
    support = values.nonzero()[0]
    if not len(support):
        return Vector.zeros(len(values))
    mantissas, exponents = np.frexp(values[support])
    exponents = exponents - 53 + (0 if shifts is None else shifts[support])
    least = int(exponents.min())
    integers = np.ldexp(mantissas, 53).astype(np.int64).astype(object)
    vector = Vector(integers << (exponents - least).astype(object))
    return vector.times(mpq(2) ** least).spread(support, len(values))


class Shifts(NamedTuple):
    """Powers of two for each matrix entry, each position's level and each variable's cost."""

    entries: Array
    levels: Array
    costs: Array
    objective: int  # a scaled reduced cost is the true one times 2^(objective − level shift)

    @classmethod
    def none(cls, problem: Problem) -> Shifts:
        sizes = len(problem.matrix.entries), problem.size, problem.variable_count
        entries, levels, costs = (np.zeros(size, dtype=np.int64) for size in sizes)
        return cls(entries, levels, costs, 0)


def balancing_shifts(problem: Problem, passes: int = 6) -> Shifts:
    """Geometric scaling: centre each row's and column's exponents on zero, in turn.

    The bounds and the costs then get one more shift each, which puts their median near 1.
    """
    matrix = problem.matrix
    exponents = split_pooled(matrix.entries).exponents - 1
    columns = np.zeros(matrix.column_count, dtype=np.int64)
    rows = np.zeros(matrix.row_count, dtype=np.int64)
    for turn in range(passes):
        rows = -_centres(exponents + columns[matrix.columns], matrix.rows, matrix.row_count, False)
        by_column = exponents + rows[matrix.rows]
        columns = -_centres(by_column, matrix.columns, matrix.column_count, turn == passes - 1)
    levels = np.concatenate([-columns, rows])
    bounds = [split_pooled(side).shifted(levels) for side in (problem.lower, problem.upper)]
    bound_shift = -_excess_median(np.concatenate([side.nonzero_exponents() for side in bounds]))
    cost_shift = -_excess_median(split_pooled(problem.cost).shifted(columns).nonzero_exponents())
    return Shifts(
        rows[matrix.rows] + columns[matrix.columns],
        levels + bound_shift,
        columns + cost_shift,
        cost_shift + bound_shift,
    )


def _centres(exponents: Array, groups: Array, count: int, at_largest: bool) -> Array:
    """The middle of each group's range of exponents, or its top. An empty group has zero."""
    far = 1 << 60
    largest, smallest = np.full(count, -far), np.full(count, far)
    np.maximum.at(largest, groups, exponents)
    if at_largest:
        return np.where(largest == -far, 0, largest)
    np.minimum.at(smallest, groups, exponents)
    centres: Array = (largest + smallest + 1) // 2
    return centres


def _excess_median(exponents: Array) -> int:
    """How far the median exponent lies outside 0..6, where absolute tolerances mean most."""
    if not len(exponents):
        return 0
    median = int(np.partition(exponents, len(exponents) // 2)[len(exponents) // 2])
    return median - min(max(median, 0), 6)
