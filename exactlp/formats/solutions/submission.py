"""Somebody's answer to a problem, and the builder that the file readers fill."""

from __future__ import annotations

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from exactlp.errors import FileError, InputError, quote
from exactlp.formats.files import Document
from exactlp.model.basis import settle_states
from exactlp.model.caching import cached_property
from exactlp.model.numbers import ZERO, parse_rational
from exactlp.model.problem import Problem
from exactlp.model.result import Status
from exactlp.model.types import Array, Rational
from exactlp.model.vector import Vector

_MANTISSA = re.compile(r"[+-]?[0.]*([0-9.]*)(?:[eEdD].*)?")
_ANY_PLACES = 400


@dataclass
class Submission:
    """A point, or else a basis that defines one, or else the statuses that are claimed.

    Duals and a basis are only hints. Of rounded decimals, `digits` is the longest mantissa and
    `places` the most decimal places. `objective` is what the file says of itself.
    """

    point: Vector | None = None
    duals: Vector | None = None
    states: Array | None = None
    claims: tuple[Status, ...] = ()
    digits: int | None = None
    places: int = 0
    objective: Rational | None = None
    notes: list[str] = field(default_factory=list)


def claims_in(words: str) -> tuple[Status, ...]:
    """What a solver's own description of its status claims, if it is not an optimum."""
    words = words.lower()
    if "dual infeasible" in words or ("infeasible" in words and "unbounded" in words):
        return Status.INFEASIBLE, Status.UNBOUNDED
    return tuple(status for status in (Status.INFEASIBLE, Status.UNBOUNDED) if status in words)


def point_from_sequence(problem: Problem, values: list[Rational]) -> Vector:
    """All variables in order, or all but a last one for each row that is the row's slack.

    A slack is filled in only up to its bounds, so that any violation is charged to its row.
    """
    count, matrix = problem.variable_count, problem.matrix
    if len(values) == count:
        return Vector.from_rationals(values)
    last = (matrix.columns >= len(values)).nonzero()[0]
    if not (
        len(values) + problem.row_count == count
        and np.array_equal(matrix.columns[last], np.arange(len(values), count))
        and len(set(matrix.rows[last].tolist())) == problem.row_count
        and problem.fixed[count:].all()
    ):
        raise InputError(f"the point has {len(values):,} values, and the model {count:,} variables")
    activities = matrix.times(Vector.from_rationals(values + [ZERO] * problem.row_count))
    slacks = [
        (problem.lower[count + row] - activities[row]) / matrix.entries[entry]
        for entry, row in zip(last.tolist(), matrix.rows[last].tolist())
    ]
    for index, position in enumerate(range(len(values), count)):
        if (lower := problem.lower[position]) is not None:
            slacks[index] = max(slacks[index], lower)
        if (upper := problem.upper[position]) is not None:
            slacks[index] = min(slacks[index], upper)
    return Vector.from_rationals(values + slacks)


class Builder:
    """Collects one file's entries. Each error names the file and the line."""

    def __init__(self, document: Document, problem: Problem) -> None:
        self.document = document
        self.problem = problem
        self._values: dict[int, Rational] = {}
        self._lines: dict[int, int | None] = {}
        self._duals: dict[int, Rational] = {}
        self._states: dict[int, int] = {}
        self._digits = self._decimal_places = 0
        self._rounded = False

    def error(self, cause: str, line: int | None) -> FileError:
        return FileError(self.document.source, cause, line)

    def number(self, text: str, line: int | None) -> Rational:
        try:
            value = parse_rational(text)
        except InputError as error:
            raise self.error(str(error), line) from None
        if mantissa := _MANTISSA.fullmatch(text):
            digits = len(mantissa[1].replace(".", ""))
            self._digits = max(self._digits, digits)
            if "e" in text.lower():  # then no fixed number of places was meant
                self._decimal_places = _ANY_PLACES
            self._decimal_places = max(self._decimal_places, len(text.partition(".")[2]))
            self._rounded |= not text.lstrip("+-").isdigit()
        return value

    def knows(self, name: str) -> bool:
        return name in self._places

    def find(self, name: str, line: int | None) -> int:
        if name not in self._places:
            raise self.error(f"the model has no variable {quote(name)}", line)
        return self._places[name]

    @cached_property
    def _places(self) -> dict[str, int]:
        """Solvers drop the spaces in fixed-form names, or put underscores for them."""
        spellings = [
            (name.replace(" ", filler), index)
            for index, name in enumerate(self.problem.variables)
            if " " in name
            for filler in ("", "_")
        ]
        counts = Counter(name for name, _ in spellings)
        unique = {name: index for name, index in spellings if counts[name] == 1}
        return unique | self.problem.variables.places

    def set_value(self, variable: str | int, text: str, line: int | None) -> None:
        index = self.find(variable, line) if isinstance(variable, str) else variable
        value = self.number(text, line)
        if self._values.setdefault(index, value) != value:
            first = "" if line is None else f", first on line {self._lines[index]}"
            raise self.error(f"{self.problem.describe(index)} has two values{first}", line)
        self._lines.setdefault(index, line)

    def hint_dual(self, row: str | int, text: str) -> None:
        index = self.problem.rows.places.get(row) if isinstance(row, str) else row
        if index is not None:
            with suppress(InputError):
                self._duals[index] = parse_rational(text)

    def hint_state(self, position: int | None, state: int | None) -> None:
        if position is not None and state is not None:
            self._states[position] = state

    def from_sequence(self, entries: list[tuple[str, int | None]]) -> Submission:
        values = [self.number(text, line) for text, line in entries]
        with self.document.blame():
            return self._submission(point_from_sequence(self.problem, values))

    def finish(self, zeros_omitted: bool) -> Submission:
        count = self.problem.variable_count
        if not zeros_omitted and len(self._values) < count:
            missing = [index for index in range(count) if index not in self._values]
            raise self.error(
                f"there is no value for {self.problem.describe(missing[0])}"
                + (f" and {len(missing) - 1:,} more" if len(missing) > 1 else "")
                + "; this format lists every variable, so the file may be cut short",
                None,
            )
        return self._submission(Vector.from_entries(self._values, count))

    def _submission(self, point: Vector) -> Submission:
        problem, states = self.problem, None
        if len(self._states) == problem.size:
            states = np.array([self._states[position] for position in range(problem.size)])
            states = settle_states(states, problem.lower.finite, problem.upper.finite)
        duals = Vector.from_entries(self._duals, problem.row_count) if self._duals else None
        digits = self._digits if self._rounded else None
        return Submission(point, duals, states, digits=digits, places=self._decimal_places)
