"""Sparse Gaussian elimination in any number type, for a matrix of any shape and rank.

The build compiles this very file; it also runs as it stands.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from heapq import heapify, heappop, heappush
from typing import Any, NamedTuple

Sparse = dict[int, Any]

_COLUMNS_SEARCHED = 4


class Pivoting(NamedTuple):
    """What inexact arithmetic needs to stay stable. The entries should be scaled to about 1."""

    threshold: Any  # a pivot is at least this share of its column's largest entry
    smallest: Any  # a column with nothing larger is dependent
    negligible: Any  # results below this are rounding errors


class Step(NamedTuple):
    """One pivot. The two vectors are stored negated, as they are used."""

    row: int
    column: int
    pivot: Any
    lower: Sparse  # by row: −entry / pivot
    upper: Sparse  # by column: −entry


def eliminate(
    columns: Sequence[Sparse], row_count: int, pivoting: Pivoting | None, poll: Callable[[], None]
) -> list[Step]:
    """Pivot on singletons while there are any, and otherwise on the entry of the shortest few
    columns with the least (r − 1)(c − 1), Markowitz's bound on the fill."""
    rows: list[Sparse] = [{} for _ in range(row_count)]
    for column, entries in enumerate(columns):
        for row, value in entries.items():
            rows[row][column] = value
    members = [set(entries) for entries in columns]
    single_rows = [row for row in range(row_count) if len(rows[row]) == 1]
    # Entries go stale when a count changes; the fresh one is pushed and the old one skipped.
    by_count = [(len(entries), column) for column, entries in enumerate(members)]
    heapify(by_count)
    steps: list[Step] = []
    while True:
        row, column = _choose(rows, members, single_rows, by_count, pivoting)
        if row < 0:
            return steps
        if len(members[column]) > 8 or not len(steps) % 1024:
            poll()
        step = _pivot(rows, members, row, column, None if pivoting is None else pivoting.negligible)
        steps.append(step)
        for row in step.lower:
            if len(rows[row]) == 1:
                single_rows.append(row)
        for column in step.upper:
            heappush(by_count, (len(members[column]), column))


def _choose(
    rows: list[Sparse],
    members: list[set[int]],
    single_rows: list[int],
    by_count: list[tuple[int, int]],
    pivoting: Pivoting | None,
) -> tuple[int, int]:
    while single_rows and not (by_count and by_count[0][0] <= 1):
        row = single_rows.pop()
        if len(rows[row]) == 1:
            ((column, value),) = rows[row].items()
            if pivoting is None or abs(value) > pivoting.smallest:
                return row, column
    best_fill, best_row, best_column = -1, -1, -1
    searched: list[tuple[int, int]] = []
    while by_count and len(searched) < _COLUMNS_SEARCHED and best_fill != 0:
        count, column = candidate = heappop(by_count)
        if not count or count != len(members[column]) or candidate in searched:
            continue
        eligible = sorted(members[column])
        if pivoting is not None:
            sizes = [abs(rows[row][column]) for row in eligible]
            largest = max(sizes)
            if largest <= pivoting.smallest:
                continue
            least = largest * pivoting.threshold
            eligible = [row for row, size in zip(eligible, sizes) if size >= least]
        searched.append(candidate)
        for row in eligible:
            fill = (count - 1) * (len(rows[row]) - 1)
            if best_fill < 0 or fill < best_fill:
                best_fill, best_row, best_column = fill, row, column
    for candidate in searched:
        if candidate[1] != best_column:
            heappush(by_count, candidate)
    return best_row, best_column


def _pivot(
    rows: list[Sparse], members: list[set[int]], row: int, column: int, negligible: Any
) -> Step:
    source, rows[row] = rows[row], {}
    pivot = source.pop(column)
    for other in source:
        members[other].discard(row)
    targets, members[column] = members[column], set()
    targets.discard(row)
    lower: Sparse = {}
    for target in sorted(targets):
        entries = rows[target]
        multiplier = lower[target] = -entries.pop(column) / pivot
        _combine_rows(entries, multiplier, source, target, members, negligible)
    return Step(row, column, pivot, lower, {other: -value for other, value in source.items()})


def _combine_rows(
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
