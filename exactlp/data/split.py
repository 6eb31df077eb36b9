"""Rationals of any size as doubles: a mantissa, and an exponent that is kept apart."""

from __future__ import annotations

import math
from operator import attrgetter, truediv
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from exactlp.data.doubles import nearest_float
from exactlp.data.numbers import ZERO
from exactlp.data.pooled import Pooled
from exactlp.data.types import Array, Integer, Rational
from exactlp.data.vector import Vector

LARGEST_EXPONENT = 990  # beyond it, the first sum or exact product would leave the doubles
_LEAST_PLAIN = 2.0**-LARGEST_EXPONENT


class Split(NamedTuple):
    """Numbers of any magnitude as mantissa · 2^exponent, with the mantissa in ±[½, 1) or zero."""

    mantissas: Array
    exponents: Array

    def take(self, selection: Array | slice) -> Split:
        return Split(self.mantissas[selection], self.exponents[selection])

    def shifted(self, shifts: Array | int) -> Split:
        return Split(self.mantissas, self.exponents + shifts)

    def doubles(self) -> Array:
        return nearest_doubles(self.mantissas, self.exponents)

    def logarithms(self) -> Array:
        """log₂ of the sizes. None of the numbers may be zero."""
        sizes: Array = self.exponents + np.log2(np.abs(self.mantissas))
        return sizes

    def nonzero_exponents(self) -> Array:
        exponents: Array = self.exponents[self.mantissas != 0]
        return exponents


def mantissas_and_exponents(numbers: Pooled) -> tuple[Array, Array]:
    """The pool's values as mantissa · 2^exponent, with the mantissa in ±[½, 1) or zero."""
    if numbers.split is None:
        numbers.split = _split([value or ZERO for value in numbers.pool])
    return numbers.split


def _split(finite: list[Rational]) -> tuple[Array, Array]:
    doubles, shifts = _nearest_floats(finite), np.zeros(len(finite), np.int64)
    for index in ((np.abs(doubles) <= _LEAST_PLAIN) | np.isinf(doubles)).nonzero()[0].tolist():
        doubles[index], shifts[index] = _split_one(finite[index])
    mantissas, exponents = np.frexp(doubles)
    return mantissas, exponents + shifts


def _nearest_floats(values: list[Rational]) -> Array:
    """`nearest_float` of each, mostly without a call of it."""
    tops, bottoms = (
        map(int, map(attrgetter(part), values)) for part in ("numerator", "denominator")
    )
    try:
        return np.fromiter(map(truediv, tops, bottoms), float, len(values))
    except OverflowError:
        return np.fromiter(map(nearest_float, values), float, len(values))


def _split_one(value: Rational) -> tuple[float, int]:
    if not value:
        return 0.0, 0
    double, shift = nearest_float(value), 0
    if not _LEAST_PLAIN < abs(double) < math.inf:
        shift = value.numerator.bit_length() - value.denominator.bit_length()
        double = nearest_float(value * mpq(2) ** -shift)
    mantissa, exponent = math.frexp(double)
    return mantissa, exponent + shift


def nearest_double(value: Rational | None, shift: int) -> float:
    """value · 2^shift, held as in `nearest_doubles`. None is zero."""
    mantissa, exponent = _split_one(value)
    return math.ldexp(mantissa, min(max(exponent + shift, -LARGEST_EXPONENT), LARGEST_EXPONENT))


def nearest_doubles(mantissas: Array, exponents: Array) -> Array:
    """Their sizes are held between 2^−990 and 2^990."""
    held = np.minimum(np.maximum(exponents, -LARGEST_EXPONENT), LARGEST_EXPONENT)
    values: Array = np.ldexp(mantissas, held.astype(np.int32))
    return values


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
    return Split(*mantissas_and_exponents(numbers)).take(numbers.codes)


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
