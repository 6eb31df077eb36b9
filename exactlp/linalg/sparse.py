"""The inner loops on sparse vectors of any number type.

The build compiles this very file twice over, for doubles and for objects, with the C types of
sparse.pxd; it also runs as it stands. Line k has the `indices` and `values` from `starts[k]` up
to `ends[k]`. A vector is spread over `work`, which counts only where `present` is set.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from exactlp.model.types import Array


def sweep(
    values: Array,
    indices: Array,
    starts: Array,
    ends: Array,
    owners: Array,
    work: Array,
    present: Array,
    diagonal: Array | None,
    forwards: bool,
    negligible: Any,
    poll: Callable[[], None],
) -> None:
    """A triangular solve, in or against the order of the lines, that skips those of zeros.

    The value at a line's owner, divided by its diagonal entry, is passed along that line.
    """
    count, floor, exact, passed = len(owners), -negligible, not negligible, 0
    for turn in range(count):
        line = turn if forwards else count - 1 - turn
        owner = owners[line]
        if owner < 0 or not present[owner]:
            continue
        value = work[owner]
        if not value if exact else floor < value < negligible:
            present[owner] = 0
            continue
        if diagonal is not None:
            value = work[owner] = value / diagonal[owner]
        passed += 1
        if passed % 128 == 0:
            poll()
        for place in range(starts[line], ends[line]):
            target = indices[place]
            if present[target]:
                work[target] = work[target] + values[place] * value
            else:
                work[target] = values[place] * value
                present[target] = 1


def collect(
    values: Array,
    indices: Array,
    starts: Array,
    ends: Array,
    owners: Array,
    work: Array,
    present: Array,
    first: Any,
) -> None:
    """For each line from the `first` on, add its product with the vector at its owner."""
    for line in range(first, len(owners)):
        owner = owners[line]
        total, started = work[owner], present[owner]
        for place in range(starts[line], ends[line]):
            source = indices[place]
            if present[source]:
                term = values[place] * work[source]
                total = total + term if started else term
                started = 1
        if started:
            work[owner] = total
            present[owner] = 1 if total else 0


def remove_index(
    values: Array, indices: Array, starts: Array, ends: Array, lines: Array, index: Any
) -> None:
    """Each of the `lines` has an entry at `index`; its last entry takes that place."""
    for turn in range(len(lines)):
        line = lines[turn]
        place, last = starts[line], ends[line] - 1
        while place < last and indices[place] != index:
            place += 1
        indices[place], values[place], ends[line] = indices[last], values[last], last


def insert_index(
    values: Array,
    indices: Array,
    starts: Array,
    ends: Array,
    limits: Array,
    lines: Array,
    index: Any,
    entries: Array,
    used: Any,
) -> Any:
    """Give each of the `lines` its entry at `index`, and return how much of the pool is used.

    A line that has reached its limit moves behind the used part, into twice its length plus two.
    """
    for turn in range(len(lines)):
        line = lines[turn]
        start, end = starts[line], ends[line]
        if end == limits[line]:
            length = end - start
            for offset in range(length):
                indices[used + offset] = indices[start + offset]
                values[used + offset] = values[start + offset]
            starts[line], end = used, used + length
            used += 2 * length + 2
            limits[line] = used
        indices[end], values[end], ends[line] = index, entries[turn], end + 1
    return used
