"""The inner loops on sparse vectors of any number type.

The build compiles this very file, with the C types of sparse.pxd; it also runs as it stands.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

Sparse = dict[int, Any]


def sweep(
    side: dict[Any, Any],
    edges: list[Any],
    diagonal: list[Any] | None,
    order: list[Any],
    ranks: list[Any],
    forwards: bool,
    negligible: Any,
    poll: Callable[[], None],
) -> dict[Any, Any]:
    """A triangular solve that visits only the nonzeros, in or against the pivot order.

    A node's value, divided by its diagonal entry, is passed along its `edges`. A byte for each
    rank marks the nodes that wait, so that finding the next one is a memchr.
    """
    pending: list[Any] = [None] * len(ranks)
    waiting = bytearray(len(order))
    for node, value in side.items():
        pending[node] = value
        rank = ranks[node]
        waiting[rank] = 1
    floor = None if negligible is None else -negligible
    result: dict[Any, Any] = {}
    rank = -1 if forwards else len(order)
    while True:
        rank = waiting.find(1, rank + 1) if forwards else waiting.rfind(1, 0, rank)
        if rank < 0:
            return result
        node = order[rank]
        value = pending[node]
        if not value if floor is None else floor < value < negligible:
            continue
        if diagonal is not None:
            value = value / diagonal[node]
        result[node] = value
        if len(result) % 128 == 0:
            poll()
        targets = edges[node]
        for target, entry in targets.items():
            old = pending[target]
            if old is None:
                pending[target] = entry * value
                later = ranks[target]
                waiting[later] = 1
            else:
                pending[target] = old + entry * value


def add_multiple(target: dict[Any, Any], factor: Any, source: dict[Any, Any]) -> None:
    """target += factor · source."""
    for index, entry in source.items():
        old = target.get(index)
        target[index] = factor * entry if old is None else old + factor * entry


def accumulate(total: Any, left: dict[Any, Any], right: dict[Any, Any]) -> Any:
    """total + left·right, where None stands for zero."""
    if len(right) < len(left):
        left, right = right, left
    for index, entry in left.items():
        value = right.get(index)
        if value is not None:
            total = entry * value if total is None else total + entry * value
    return total


def combine_rows(
    entries: dict[Any, Any],
    multiplier: Any,
    source: dict[Any, Any],
    row: Any,
    members: list[Any],
    negligible: Any,
) -> None:
    """entries += multiplier · source, keeping each column's set of `members` in step."""
    floor = None if negligible is None else -negligible
    for column, value in source.items():
        old = entries.get(column)
        if old is None:
            entries[column] = multiplier * value
            members[column].add(row)
            continue
        new = old + multiplier * value
        if not new if floor is None else floor < new < negligible:
            del entries[column]
            members[column].discard(row)
        else:
            entries[column] = new
