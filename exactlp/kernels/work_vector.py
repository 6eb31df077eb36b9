"""The one form in which vectors are worked on."""

from __future__ import annotations

from exactlp.data.types import Array
from exactlp.kernels.precision import Precision
from exactlp.kernels.scalar import (
    Estimate,
    Flags,
    Indices,
    Number,
    Scalar,
    Scalars,
    array_of,
    estimate,
    exceeds,
    indices,
    new_flags,
    new_indices,
    scalars,
    subtract_listed,
    tick,
    to_number,
    to_scalar,
)


class WorkVector:
    """All `size` values, and a list of the `count` indices at which they may be nonzero.

    Every operation costs what that list costs. `listed` tells which indices are in it.
    """

    size: int
    count: int
    values: Scalars
    support: Indices
    listed: Flags
    _precision: Precision

    def __init__(self, precision: Precision, size: int) -> None:
        self._precision = precision
        self.size = size
        self.count = 0
        self.values = precision.new_scalars(size)
        self.support = new_indices(size)
        self.listed = new_flags(size)

    def clear(self) -> None:
        for entry in range(self.count):
            index = self.support[entry]
            self.values[index] = self._precision.zero
            self.listed[index] = False
        self.count = 0

    def enlist(self, index: int) -> None:
        if not self.listed[index]:
            self.append(index)

    def append(self, index: int) -> None:
        """`enlist`, for an index that is known not to be in the list."""
        self.listed[index] = True
        self.support[self.count] = index
        self.count += 1

    def put(self, index: int, value: Scalar) -> None:
        self.values[index] = value
        self.enlist(index)

    def get(self, index: int) -> Number:
        return to_number(self.values[index])

    def copy_from(self, source: WorkVector) -> None:
        self.clear()
        for entry in range(source.count):
            index = source.support[entry]
            self.values[index] = source.values[index]
            self.support[entry] = index
            self.listed[index] = True
        self.count = source.count

    def permute_from(self, source: WorkVector, names: Indices) -> None:
        """self[names[i]] = source[i]."""
        self.clear()
        for entry in range(source.count):
            index = names[source.support[entry]]
            self.values[index] = source.values[source.support[entry]]
            self.support[entry] = index
            self.listed[index] = True
        self.count = source.count

    def move_from(self, source: WorkVector, names: Indices) -> None:
        """The same, and the source is cleared."""
        self.clear()
        count = source.count
        for entry in range(count):
            origin = source.support[entry]
            index = names[origin]
            self.values[index] = source.values[origin]
            self.support[entry] = index
            self.listed[index] = True
            source.values[origin] = self._precision.zero
            source.listed[origin] = False
        self.count = count
        source.count = 0

    def packed(self) -> tuple[Array, Array]:
        """The listed indices, and their values."""
        support = array_of(self.support)[: self.count].copy()
        return support, array_of(self.values).take(support)

    def load(self, support: Array, values: Array) -> None:
        """The inverse of `packed`."""
        self.clear()
        places = indices(support)
        source = scalars(values)
        for entry in range(len(support)):
            if source[entry]:
                self.put(places[entry], source[entry])

    def find_nonzeros(self) -> None:
        """List what a dense loop has written to an empty vector, and drop what is negligible."""
        count = 0
        zero: Scalar = self._precision.zero
        negligible: Scalar = self._precision.negligible
        for index in range(self.size):
            # The one branch is seldom taken, so the processor can predict it.
            kept = exceeds(self.values[index], negligible)
            if exceeds(self.values[index], zero) > kept:
                self.values[index] = zero
            self.support[count] = index
            self.listed[index] = kept
            count += kept
        self.count = count

    def drop_negligible(self) -> None:
        kept = 0
        negligible: Scalar = self._precision.negligible
        for entry in range(self.count):
            index = self.support[entry]
            if exceeds(self.values[index], negligible):
                self.support[kept] = index
                kept += 1
            else:
                self.values[index] = self._precision.zero
                self.listed[index] = False
        self.count = kept

    def scale(self, factor: Number) -> None:
        multiplier: Scalar = to_scalar(factor)
        for entry in range(self.count):
            index = self.support[entry]
            tick()
            self.values[index] = self.values[index] * multiplier

    def subtract_from(self, target: Scalars, factor: Scalar) -> None:
        """target −= factor · self."""
        subtract_listed(target, self.values, self.support, self.count, factor)

    def subtract_multiple(self, source: WorkVector, factor: Number) -> None:
        source.subtract_from(self.values, to_scalar(factor))
        for entry in range(source.count):
            self.enlist(source.support[entry])
        self.drop_negligible()

    def largest(self) -> Number:
        largest: Scalar = self._precision.zero
        for entry in range(self.count):
            if exceeds(self.values[self.support[entry]], largest):
                largest = abs(self.values[self.support[entry]])
        return to_number(largest)

    def squared_norm(self) -> Estimate:
        total: Estimate = estimate(self._precision.zero)
        for entry in range(self.count):
            value: Estimate = estimate(self.values[self.support[entry]])
            total += value * value
        return total
