"""New values for a problem's data."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from exactlp.errors import InputError, quote
from exactlp.model.matrix import Matrix
from exactlp.model.names import Names
from exactlp.model.numbers import to_bound, to_rational
from exactlp.model.pooled import Pooled
from exactlp.model.problem import Problem

KEYS = ("cost", "lower", "upper", "row_lower", "row_upper", "coefficients")


def _entries(label: str, names: Names, given: Any) -> Iterator[tuple[int, str, Any]]:
    if given is None:
        return
    if not hasattr(given, "items"):
        raise InputError(f"{label} must map {names.kind} names to values, not be {quote(given)}")
    for key, value in given.items():
        try:
            index = names.find(key)
        except InputError as error:
            raise InputError(f"{label}: {error}") from None
        yield index, f"{label} of {quote(names[index])}", value


def _with(numbers: Pooled, changes: dict[int, Any]) -> Pooled:
    return (
        numbers.replaced(list(changes), Pooled.of(list(changes.values()))) if changes else numbers
    )


def updated(problem: Problem, changes: Mapping[str, Any], floats: str) -> Problem:
    """A new problem that shares with the old one whatever has not changed."""
    for key in changes:
        if key not in KEYS:
            raise InputError(f"an update has the keys {', '.join(KEYS)}, not {quote(key)}")
    cost = {
        index: to_rational(value, floats, place)
        for index, place, value in _entries("cost", problem.variables, changes.get("cost"))
    }
    lower, upper = (
        {
            first + index: to_bound(value, side, floats, place)
            for key, names, first in (
                (side, problem.variables, 0),
                (f"row_{side}", problem.rows, problem.variable_count),
            )
            for index, place, value in _entries(key, names, changes.get(key))
        }
        for side in ("lower", "upper")
    )
    entries = {
        (row, column): to_rational(value, floats, place)
        for row, label, terms in _entries("coefficients", problem.rows, changes.get("coefficients"))
        for column, place, value in _entries(label, problem.variables, terms)
    }
    return replace(
        problem,
        matrix=_with_entries(problem.matrix, entries) if entries else problem.matrix,
        cost=_with(problem.cost, cost),
        lower=_with(problem.lower, lower),
        upper=_with(problem.upper, upper),
    )


def _with_entries(matrix: Matrix, entries: dict[tuple[int, int], Any]) -> Matrix:
    rows, columns = np.array(list(entries), dtype=np.intp).T
    height = matrix.row_count
    kept = ~np.isin(matrix.columns * height + matrix.rows, columns * height + rows)
    return Matrix(
        height,
        matrix.column_count,
        np.concatenate([matrix.rows[kept], rows]),
        np.concatenate([matrix.columns[kept], columns]),
        Pooled.joined([matrix.entries.take(kept), Pooled.of(list(entries.values()))]),
    )
