"""A field's numbers in NumPy arrays, and the tolerances that its precision implies."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from numbers import Rational
from typing import Any

import numpy as np
from gmpy2 import lcm, mpq

from exactlp.errors import InputError
from exactlp.fields.field import Field
from exactlp.linalg.lines import Packed
from exactlp.linalg.markowitz import Pivoting
from exactlp.linalg.scaling import split_pooled
from exactlp.model.numbers import to_fraction
from exactlp.model.pooled import Pooled
from exactlp.model.types import Array
from exactlp.model.vector import object_array

ROUGH_LIMIT = 1e100  # a sum of squares of such numbers is still a double
_LONG_BITS = 100


class Arithmetic:
    """Every tolerance is a power of the field's epsilon, and so zero in an exact field."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self.exact = field.exact
        self.zero, self.one = field.zero, field.one
        self.dtype = np.dtype(float if type(self.zero) is float else object)
        self.feasibility = self._epsilon_to(0.53)  # of bounds, and of the signs of reduced costs
        self.pivot = self._epsilon_to(0.5)
        self.agreement = self._epsilon_to(0.4)  # of a pivot by row and by column, relatively
        self.negligible = self._epsilon_to(0.88)
        self.pivoting = None
        if not self.exact:
            self.pivoting = Pivoting(self.ratio(1, 10), self._epsilon_to(0.68), self.negligible)
        self.perturbation = self.ratio(1, 1 << 20) if self.exact else self._epsilon_to(0.38)

    def ratio(self, numerator: int, denominator: int = 1) -> Any:
        return self.field.from_fraction(Fraction(numerator, denominator))

    def _epsilon_to(self, power: float) -> Any:
        bits = self.field.bits
        return self.zero if bits is None else self.ratio(1, 1 << round(bits * power))

    def zeros(self, size: int) -> Array:
        return np.full(size, self.zero, dtype=self.dtype)

    def array(self, numbers: Sequence[Any]) -> Array:
        return np.fromiter(numbers, self.dtype, len(numbers))

    def convert(self, numbers: Pooled, shifts: Array) -> Array:
        """Each number times 2^shift, rounded once. An infinite bound becomes zero."""
        if self.dtype == float:
            return split_pooled(numbers).shifted(shifts).doubles()
        count = max(len(numbers.pool), 1)
        keys, codes = np.unique(shifts * count + numbers.codes, return_inverse=True)
        exact = [
            (numbers.pool[key % count] or 0) * mpq(2) ** (key // count) for key in keys.tolist()
        ]
        try:
            pool = [self.field.from_fraction(to_fraction(value)) for value in exact]
        except OverflowError as error:
            raise InputError(
                f"the model has a number beyond the range of the field {self.field.name}: {error}"
            ) from None
        converted: Array = object_array(pool)[codes]
        return converted

    def sum_by(self, groups: Array, terms: Array, size: int) -> Packed:
        """The groups whose terms do not cancel, and their sums, each added in the order given."""
        if self.dtype == float:
            totals = np.bincount(groups, terms, size).astype(float, copy=False)  # int if empty
            present = (np.abs(totals) > self.negligible).nonzero()[0]
            return present, totals[present]
        first = np.full(size, -1)
        first[groups[::-1]] = np.arange(len(groups))[::-1]
        present = (first >= 0).nonzero()[0]
        totals = np.empty(size, dtype=object)
        totals[present] = terms[first[present]]
        later = np.ones(len(groups), dtype=bool)
        later[first[present]] = False
        np.add.at(totals, groups[later], terms[later])
        present = present[totals[present].astype(bool)]
        return present, totals[present]

    def long_denominator(self, values: Array) -> Any:
        """The common denominator of rationals, if it is long enough to be worth taking out."""
        if not (self.exact and isinstance(self.zero, Rational)):
            return None
        denominator = int(reduce(lcm, {value.denominator for value in values.tolist()}, 1))
        return self.ratio(denominator) if denominator.bit_length() > _LONG_BITS else None

    def add_multiple(self, target: Packed, factor: Any, source: Packed, size: int) -> Packed:
        """target + factor · source."""
        indices = np.concatenate([target[0], source[0]])
        return self.sum_by(indices, np.concatenate([target[1], source[1] * factor]), size)


def rough(values: Array) -> Array:
    """Doubles for ranking candidates, which no test of feasibility or optimality ever sees."""
    try:
        doubles = values.astype(float, copy=False)
    except OverflowError:
        doubles = np.array([rough_number(value) for value in values.tolist()])
    limited: Array = np.minimum(np.maximum(doubles, -ROUGH_LIMIT), ROUGH_LIMIT)
    return limited


def rough_number(value: Any) -> float:
    try:
        return min(max(float(value), -ROUGH_LIMIT), ROUGH_LIMIT)
    except OverflowError:
        return ROUGH_LIMIT if value > value - value else -ROUGH_LIMIT
