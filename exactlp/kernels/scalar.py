"""What the kernels may ask of their scalar type, besides its operators.

This is the version for Python objects. A file in `types/` replaces the types, and any function
for which it has something better.
"""

from __future__ import annotations

from typing import Any, Protocol, TypeAlias, TypeVar, cast

import numpy as np

from exactlp.data.types import Array
from exactlp.kernels.thresholds import LARGEST_ESTIMATE
from exactlp.monitor import poll

Item = TypeVar("Item")


class Number(Protocol):
    """A number of a field, as Python sees it."""

    def __add__(self, other: Number, /) -> Number: ...
    def __sub__(self, other: Number, /) -> Number: ...
    def __mul__(self, other: Number, /) -> Number: ...
    def __truediv__(self, other: Number, /) -> Number: ...
    def __neg__(self) -> Number: ...
    def __abs__(self) -> Number: ...
    def __lt__(self, other: Number, /) -> bool: ...
    def __le__(self, other: Number, /) -> bool: ...
    def __gt__(self, other: Number, /) -> bool: ...
    def __ge__(self, other: Number, /) -> bool: ...
    def __float__(self) -> float: ...


class View(Protocol[Item]):
    """The items of a NumPy array, which it keeps alive."""

    def __getitem__(self, index: int, /) -> Item: ...
    def __setitem__(self, index: int, item: Item, /) -> None: ...


Scalar: TypeAlias = Number
"""A number of the field, as a kernel holds it."""

Estimate: TypeAlias = float
"""An edge weight. It only ranks candidates, so it may be less precise than a Scalar."""

Scalars: TypeAlias = View[Scalar]
Estimates: TypeAlias = View[Estimate]
Doubles: TypeAlias = View[float]
Indices: TypeAlias = View[int]
Flags: TypeAlias = View[int]


def _view(array: Array) -> View[Any]:
    # A memoryview yields Python's own numbers, which are faster than NumPy's scalars.
    return cast("View[Any]", array if array.dtype == object else array.data)


scalars = estimates = doubles = indices = flags = _view


def array_of(view: View[Any]) -> Array:
    return np.asarray(view)


def new_indices(size: int) -> Indices:
    return indices(np.zeros(size, np.intp))


def new_flags(size: int) -> Flags:
    return flags(np.zeros(size, np.bool_))


def new_doubles(size: int) -> Doubles:
    return doubles(np.zeros(size))


def new_zeros(size: int, dtype: np.dtype[np.generic]) -> Scalars:
    return scalars(np.zeros(size, dtype))


def new_estimates(size: int, dtype: np.dtype[np.generic]) -> Estimates:
    """For scalars of this type."""
    return new_doubles(size)


def to_scalar(number: Number) -> Scalar:
    return number


def to_number(value: Scalar) -> Number:
    return value


def estimate(value: Scalar) -> Estimate:
    try:
        return min(max(float(value), -LARGEST_ESTIMATE), LARGEST_ESTIMATE)
    except OverflowError:
        return LARGEST_ESTIMATE if value > value - value else -LARGEST_ESTIMATE


def to_double(value: Estimate) -> float:
    return value


def exceeds(value: Scalar, tolerance: Scalar) -> bool:
    """Whether |value| > tolerance, which no NaN does."""
    if not tolerance:
        return bool(value)
    return abs(value) > tolerance


def signed_as(value: Scalar, positive: bool) -> Scalar:
    if positive:
        return value
    return -value


def excess_over(level: Scalar, bound: Scalar, exists: bool, tolerance: Scalar) -> float:
    """Roughly level − bound, if the bound exists and that is above the tolerance; or else zero."""
    if not (exists and level > bound):
        return 0.0
    tick()
    excess: Scalar = level - bound
    if not exceeds(excess, tolerance):
        return 0.0
    return max(min(to_double(estimate(excess)), LARGEST_ESTIMATE), 1 / LARGEST_ESTIMATE)


def tick() -> None:
    """Each turn of a loop that computes calls this: one operation on long numbers can take seconds.

    A compiled type polls only now and then, and one of a fixed length never needs to.
    """
    poll()


def subtract_scattered(
    target: Scalars, places: Indices, source: Scalars, start: int, end: int, factor: Scalar
) -> None:
    """target[places[k]] −= factor · source[k] for k from start to end. The places are distinct."""
    for entry in range(start, end):
        tick()
        target[places[entry]] -= source[entry] * factor


def add_gathered(
    total: Scalar, vector: Scalars, places: Indices, source: Scalars, start: int, end: int
) -> Scalar:
    """total + Σ source[k] · vector[places[k]] for k from start to end."""
    for entry in range(start, end):
        if vector[places[entry]]:
            tick()
            total = total + source[entry] * vector[places[entry]]
    return total


def subtract_listed(
    target: Scalars, source: Scalars, support: Indices, count: int, factor: Scalar
) -> None:
    """target[i] −= factor · source[i] for the first `count` of the `support`."""
    for entry in range(count):
        tick()
        target[support[entry]] -= source[support[entry]] * factor


def update_edge_weights(
    weights: Estimates,
    column: Scalars,
    tau: Scalars,
    support: Indices,
    count: int,
    inverse: Estimate,
    weight: Estimate,
    floor: Estimate,
    least: Estimate,
) -> None:
    """With κ = inverse · column[i], wᵢ becomes wᵢ − 2κτᵢ + κ²·weight, but no less than κ²·floor
    or `least`. A NaN gives way to those."""
    for entry in range(count):
        position = support[entry]
        tick()
        ratio: Estimate = estimate(column[position]) * inverse
        overlap: Estimate = estimate(tau[position])
        updated: Estimate = weights[position] + ratio * (ratio * weight - overlap - overlap)
        bound: Estimate = ratio * ratio * floor
        bound = bound if bound > least else least
        weights[position] = updated if updated > bound else bound


# In a compiled type, so many `threads` share each loop below. Lines are as in a `SparseMatrix`.


def add_lines(
    sums: Scalars,
    groups: int,
    width: int,
    lines: Indices,
    count: int,
    factors: Scalars,
    starts: Indices,
    ends: Indices,
    places: Indices,
    source: Scalars,
    threads: int,
) -> None:
    """Add factors[k] · line k, for each of the `lines`, to one of the `groups` sums in turn."""
    for turn in range(count):
        line = lines[turn]
        offset = turn % groups * width
        for entry in range(starts[line], ends[line]):
            tick()
            sums[offset + places[entry]] += source[entry] * factors[line]


def clear_row(
    block: Scalars, height: int, width: int, row: int, column: int, negligible: Scalar, threads: int
) -> None:
    """One step of elimination on a block that is stored by columns. Below the pivot stand its
    multipliers, of which each later column loses a multiple."""
    for later in range(column + 1, width):
        factor: Scalar = block[later * height + row]
        if exceeds(factor, negligible):
            for place in range(row + 1, height):
                tick()
                block[later * height + place] -= block[column * height + place] * factor


def substitute_both(
    first: Scalars,
    second: Scalars,
    size: int,
    backwards: bool,
    divides: bool,
    inverses: Scalars,
    negligible: Scalar,
    starts: Indices,
    ends: Indices,
    places: Indices,
    source: Scalars,
    threads: int,
) -> None:
    """Two solves with one triangle, by its columns. Its diagonal is 1 unless it `divides`."""
    for part in range(2):
        vector: Scalars = second if part else first
        for turn in range(size):
            place = size - 1 - turn if backwards else turn
            if not exceeds(vector[place], negligible):
                vector[place] = negligible - negligible
                continue
            if divides:
                vector[place] = vector[place] * inverses[place]
            subtract_scattered(vector, places, source, starts[place], ends[place], vector[place])


def subtract_row_products(
    sums: Scalars,
    names: Indices,
    block: Scalars,
    height: int,
    stride: int,
    vector: Scalars,
    support: Indices,
    count: int,
    threads: int,
) -> None:
    """sums[names[i]] −= row i · vector, for a block whose rows begin `stride` apart."""
    for row in range(height):
        for entry in range(count):
            tick()
            sums[names[row]] -= block[row * stride + support[entry]] * vector[support[entry]]


def eliminate_rows(
    block: Scalars,
    height: int,
    stride: int,
    width: int,
    pivot: int,
    factors: Scalars,
    names: Indices,
    first_slack: int,
    norms: Estimates,
    threads: int,
) -> None:
    """Each other row i loses factors[names[i]] · the pivot's row. All get their squared norms, in
    which a slack has one more entry of −1."""
    for row in range(height):
        factor: Scalar = factors[names[row]]
        norm = 1.0 if names[row] >= first_slack else 0.0
        for slot in range(width):
            tick()
            if factor and row != pivot:
                block[row * stride + slot] -= block[pivot * stride + slot] * factor
            norm += estimate(block[row * stride + slot]) ** 2
        norms[row] = norm
