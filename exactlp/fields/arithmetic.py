"""A field together with its storage and its kernels."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from gmpy2 import mpq

from exactlp.errors import InputError
from exactlp.fields.field import Field
from exactlp.kernels.instances import kernels_for
from exactlp.model.pooled import Pooled
from exactlp.model.types import Array

if TYPE_CHECKING:
    from exactlp.kernels.scalar import Number
    from exactlp.kernels.sparse_matrix import SparseMatrix
    from exactlp.kernels.work_vector import WorkVector

_LEADING_BITS = [mpq(top, 256) for top in range(256)]


class Arithmetic:
    """Make and use it inside `field.arithmetic()`.

    NumPy can copy, take and join its arrays, whatever the field. Only kernels compute with them.
    """

    def __init__(self, field: Field) -> None:
        self.field = field
        self.exact = field.exact
        self._storage = field._storage()
        self.kernels = kernels_for(self._storage.scalar_type)
        self.zero: Number = field.zero
        self.one: Number = field.one
        self.precision = self.kernels.Precision(self._storage.dtype, field.bits or 0, self.half_to)

    def half_to(self, power: int) -> Number:
        number: Number = self.field.from_fraction(Fraction(1, 1 << power))
        return number

    def epsilon_to(self, power: float) -> Number:
        """A tolerance, which is zero in an exact field."""
        return (
            self.zero if self.field.bits is None else self.half_to(round(self.field.bits * power))
        )

    def convert(self, numbers: Pooled, shifts: Array) -> Array:
        """Each number times 2^shift, rounded once. An infinite bound becomes zero."""
        try:
            return self._storage.convert(numbers, shifts)
        except OverflowError as error:
            raise InputError(
                f"the model has a number beyond the range of the field {self.field.name}: {error}"
            ) from None

    def signs(self, signs: Array) -> Array:
        """An array of −1, 0 and 1 in the field."""
        return self.precision.array([-self.one, self.zero, self.one]).take(signs + 1)

    def zeros(self, size: int) -> Array:
        return self.precision.array([self.zero]).repeat(size)

    def unit_weights(self, size: int) -> Array:
        return self.weights_from(np.ones(size))

    def weights_from(self, doubles: Array) -> Array:
        """Edge weights are doubles, unless the kernels' type keeps them in its own numbers."""
        if not self._storage.holds_weights:
            return doubles
        mantissas, exponents = np.frexp(np.nan_to_num(doubles, nan=1.0))
        leading = Pooled(_LEADING_BITS, (256 * mantissas).astype(np.intp)).take(slice(None))
        return self.convert(leading, exponents.astype(np.int64))

    def weights_as_doubles(self, weights: Array) -> Array:
        return self.precision.nearest_doubles(weights) if self._storage.holds_weights else weights

    def vector(self, size: int) -> WorkVector:
        return self.kernels.WorkVector(self.precision, size)

    def matrix(self, starts: Array, indices: Array, values: Array, width: int) -> SparseMatrix:
        matrix = self.kernels.SparseMatrix(self.precision, len(starts) - 1, width, 0)
        matrix.load(starts, indices, values)
        return matrix
