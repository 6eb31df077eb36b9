"""A field's constants, as the kernels hold them."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from exactlp.data.types import Array
from exactlp.kernels.scalar import (
    Estimate,
    Number,
    Scalar,
    Scalars,
    array_of,
    estimate,
    indices,
    new_doubles,
    new_zeros,
    scalars,
    to_double,
    to_number,
    to_scalar,
)
from exactlp.kernels.thresholds import (
    AGREEMENT,
    CLOSE_AGREEMENT,
    FEASIBILITY,
    LEAST_INVERTING_BITS,
    LEAST_SHARED,
    LEAST_WEIGHT_BITS,
    NEGLIGIBLE,
    PIVOT,
    SETUP_COST,
    SINGULAR,
    SMALL_POOL,
    SPARSE_SHARE,
)


class Precision:
    """The tolerances that `thresholds` describes, and new arrays of the field's numbers."""

    dtype: np.dtype[np.generic]
    item_size: int
    exact: bool
    sparse_share: float
    setup_cost: float
    least_shared: float  # multiplications in a loop that is worth sharing
    inverts: bool  # whether a dense basis may be inverted outright
    threads_used: int
    zero: Scalar
    one: Scalar
    feasibility: Scalar
    pivot: Scalar
    singular: Scalar
    negligible: Scalar
    agreement: Scalar
    close_agreement: Scalar
    least_weight: Estimate
    _holds_objects: bool
    _threads: int

    def __init__(
        self, dtype: np.dtype[np.generic], bits: int, half_to: Callable[[int], Number], threads: int
    ) -> None:
        """`bits` is zero in an exact field, and `half_to(k)` is 2^−k."""
        self.dtype = dtype
        self.item_size = dtype.itemsize
        self._holds_objects = dtype.hasobject
        self.exact = bits == 0
        # To ask an object whether it is zero costs more than to keep track of it.
        self.sparse_share = 1e9 if self._holds_objects else SPARSE_SHARE
        self.setup_cost = 0 if self._holds_objects else SETUP_COST * (8 / dtype.itemsize) ** 2
        self.least_shared = math.inf if self._holds_objects else LEAST_SHARED / dtype.itemsize**1.5
        self.inverts = bits >= LEAST_INVERTING_BITS
        self._threads = threads
        self.threads_used = 1
        self.one = to_scalar(half_to(0))
        self.zero = self.one - self.one
        self.feasibility = self.pivot = self.singular = self.zero
        self.negligible = self.agreement = self.close_agreement = self.zero
        if not self.exact:
            self.feasibility = to_scalar(half_to(round(bits * FEASIBILITY)))
            self.pivot = to_scalar(half_to(round(bits * PIVOT)))
            self.singular = to_scalar(half_to(round(bits * SINGULAR)))
            self.negligible = to_scalar(half_to(round(bits * NEGLIGIBLE)))
            self.agreement = to_scalar(half_to(round(bits * AGREEMENT)))
            self.close_agreement = to_scalar(half_to(round(bits * CLOSE_AGREEMENT)))
        self.least_weight = estimate(to_scalar(half_to(round(LEAST_WEIGHT_BITS))))

    def threads_for(self, multiplications: float) -> int:
        if multiplications < self.least_shared:
            return 1
        self.threads_used = self._threads
        return self._threads

    def new_scalars(self, size: int) -> Scalars:
        if self._holds_objects:
            array = np.empty(size, self.dtype)
            array.fill(to_number(self.zero))
            return scalars(array)
        return new_zeros(size, self.dtype)

    def new_pool(self, size: int) -> Scalars:
        """For numbers that are written before they are read. Much of such room is never used."""
        if self._holds_objects or size < SMALL_POOL:
            return self.new_scalars(size)
        return scalars(np.empty(size, self.dtype))

    def array(self, numbers: list[Number]) -> Array:
        values = self.new_scalars(len(numbers))
        for index in range(len(numbers)):
            values[index] = to_scalar(numbers[index])
        return array_of(values)

    def nearest_doubles(self, array: Array) -> Array:
        values = scalars(array)
        nearest = new_doubles(len(array))
        for index in range(len(array)):
            nearest[index] = to_double(estimate(values[index]))
        return array_of(nearest)

    def add_at(self, array: Array, positions: Array, amounts: Array) -> None:
        """array[positions] += amounts."""
        values = scalars(array)
        places = indices(positions)
        terms = scalars(amounts)
        for entry in range(len(positions)):
            values[places[entry]] += terms[entry]
