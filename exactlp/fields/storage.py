"""How a field's numbers lie in arrays, and which instance of the kernels works on them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from fractions import Fraction
from operator import mul, sub

import gmpy2
import numpy as np
from gmpy2 import mpq

from exactlp.data.numbers import ZERO, to_fraction
from exactlp.data.pooled import Pooled
from exactlp.data.split import mantissas_and_exponents, nearest_double, nearest_doubles
from exactlp.data.types import Array, Rational
from exactlp.data.vector import object_array, pieces
from exactlp.monitor import polled

LIMB_BITS = 64
_FEW = 12  # numbers, for which NumPy's calls cost more than a loop
# wide.h unrolls its loops for these, which makes each faster than the counts just below it.
_UNROLLED_LIMBS = (2, 3, 4, 6, 8, 12, 16, 20, 24)
# What `gmpy2.to_binary` writes before the limbs of an mpfr, and two of its flags.
_BINARY_HEAD = [
    ("type", "u1"),
    ("flags", "u1"),
    ("rounding", "V2"),
    ("bits", "<u4"),
    ("exponent", "<u4"),
]
_NEGATIVE, _NEGATIVE_EXPONENT = 2, 32


class Storage(ABC):
    scalar_type: str
    dtype: np.dtype[np.generic]
    holds_weights = False

    @abstractmethod
    def convert(self, numbers: Pooled, shifts: Array) -> Array:
        """Each number times 2^shift, rounded once. An infinite bound becomes zero."""


class ObjectStorage(Storage):
    scalar_type = "object"
    dtype = np.dtype(object)

    def __init__(self, from_fraction: Callable[[Fraction], object]) -> None:
        self._from_fraction = from_fraction

    def convert(self, numbers: Pooled, shifts: Array) -> Array:
        count = max(len(numbers.pool), 1)
        keys, codes = np.unique(shifts * count + numbers.codes, return_inverse=True)
        exact = (
            (numbers.pool[key % count] or 0) * mpq(2) ** (key // count)
            for key in polled(keys.tolist())
        )
        converted: Array = object_array([self._from_fraction(to_fraction(q)) for q in exact])[codes]
        return converted


class DoubleStorage(Storage):
    scalar_type = "double"
    dtype = np.dtype(float)

    def convert(self, numbers: Pooled, shifts: Array) -> Array:
        if len(numbers) <= _FEW and numbers.split is None:
            values = map(numbers.pool.__getitem__, numbers.codes.tolist())
            return np.array(list(map(nearest_double, values, shifts.tolist())), float)
        mantissas, exponents = mantissas_and_exponents(numbers)
        return nearest_doubles(mantissas[numbers.codes], exponents[numbers.codes] + shifts)


class DoubleDoubleStorage(Storage):
    """A record is the nearest double, and the nearest double to what that leaves."""

    scalar_type = "double_double"
    dtype = np.dtype((np.void, 16))

    def convert(self, numbers: Pooled, shifts: Array) -> Array:
        highs, exponents = mantissas_and_exponents(numbers)
        with gmpy2.context(precision=128):
            mantissas = _rounded(numbers, -exponents)
            lows = np.fromiter(map(float, map(sub, mantissas, highs.tolist())), float, len(highs))
        pairs = np.column_stack([highs, lows])[numbers.codes]
        scaled = nearest_doubles(pairs, (exponents[numbers.codes] + shifts)[:, None])
        return scaled.view(self.dtype).ravel()

    def exact_value(self, array: Array) -> Fraction:
        high, low = array.view(float).tolist()
        return Fraction(high) + Fraction(low)


class WideStorage(Storage):
    """A record is a header and the limbs, as kernels/types/wide.h describes."""

    scalar_type = "wide"
    holds_weights = True

    def __init__(self, limbs: int) -> None:
        """It takes at least so many limbs."""
        self._limbs = next((count for count in _UNROLLED_LIMBS if count >= limbs), limbs)
        self.dtype = np.dtype((np.void, 8 * (self._limbs + 1)))

    def convert(self, numbers: Pooled, shifts: Array) -> Array:
        nonzero = np.fromiter(map(bool, numbers.pool), bool, len(numbers.pool))
        records = np.zeros((len(nonzero), self._limbs + 1), np.int64)
        for piece in pieces(nonzero.nonzero()[0]):
            records[piece] = self._records([numbers.pool[code] for code in piece.tolist()])
        records = records.take(numbers.codes, axis=0)
        records[:, 0] = np.where(numbers.nonzero, records[:, 0] + 4 * shifts, 0)
        return records.view(self.dtype).ravel()

    def _records(self, values: list[Rational]) -> Array:
        """For values other than zero. The limbs in gmpy2's portable form of an mpfr are ours."""
        with gmpy2.context(precision=LIMB_BITS * self._limbs):
            text = b"".join(map(gmpy2.to_binary, map(gmpy2.mpfr(1).__mul__, values)))
        parts = np.frombuffer(text, [*_BINARY_HEAD, ("limbs", "<i8", (self._limbs,))])
        exponents = parts["exponent"] * np.where(parts["flags"] & _NEGATIVE_EXPONENT, -1, 1)
        headers = 4 * exponents.astype(np.int64) + (parts["flags"] & _NEGATIVE) + 1
        return np.column_stack([headers, parts["limbs"]])

    def exact_value(self, array: Array) -> Fraction:
        header = int(array.view(np.int64)[0])
        if not header:
            return Fraction(0)
        mantissa = int.from_bytes(array.view(np.uint64)[1:].astype("<u8").tobytes(), "little")
        unit = Fraction(2) ** ((header >> 2) - LIMB_BITS * self._limbs)
        return (-mantissa if header & 2 else mantissa) * unit


def _rounded(numbers: Pooled, shifts: Array) -> Iterator[gmpy2.mpfr]:
    """Each value of the pool times 2^shift, at gmpy2's current precision.

    Even for a shift of zero, such a product takes a third of the time of calling `mpfr`.
    """
    powers = {shift: gmpy2.mpfr(2) ** shift for shift in set(shifts.tolist())}
    values = [value or ZERO for value in numbers.pool]
    return map(mul, values, map(powers.__getitem__, shifts.tolist()))
