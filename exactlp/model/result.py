"""What a solve returns."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from exactlp.errors import printable
from exactlp.model.basis import Basis, basis_from_states
from exactlp.model.caching import cached_property
from exactlp.model.expressions import Expression
from exactlp.model.names import ByName, Names, Values
from exactlp.model.numbers import optional_fraction as optional_fraction
from exactlp.model.numbers import to_fraction, to_rational
from exactlp.model.printing import decimal_text, short_fraction_text
from exactlp.model.problem import Problem
from exactlp.model.types import Array, Rational
from exactlp.model.vector import Vector
from exactlp.monitor import Stage

if TYPE_CHECKING:
    from exactlp.proof.certificate import Certificate

_ROWS_IN_A_NOTEBOOK = 30


class Word(str, Enum):
    """An enumeration whose members compare and print as plain strings."""

    def __str__(self) -> str:
        return str(self.value)

    def __repr__(self) -> str:
        return repr(self.value)


class Status(Word):
    """The first three are proved: the checker has accepted their certificate."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    APPROXIMATE = "approximate"
    LIMIT = "limit"


@dataclass(frozen=True)
class Stats:
    """How a solve went. `stopped` says why a result has the status "limit"."""

    stages: tuple[Stage, ...] = ()
    iterations: int = 0
    seconds: float = 0.0
    stopped: str | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Answer:
    """The exact vectors behind a result. Duals are in the model's own sense."""

    status: Status
    states: Array | None = None
    objective: Rational | None = None
    primal: Vector | None = None
    dual: Vector | None = None
    farkas: Vector | None = None
    ray: Vector | None = None
    primal_violation: Rational | None = None
    dual_violation: Rational | None = None
    certificate: Certificate | None = None


class Remark(NamedTuple):
    """A note for a person, and whether a slight widening is proved to make the model feasible."""

    note: str
    widening_helps: bool = False


def _values(names: Names, vector: Vector | None) -> Values | None:
    return None if vector is None else Values(names, vector)


class _Slacks(ByName[Fraction | None]):
    def __init__(self, problem: Problem, activity: Vector) -> None:
        super().__init__(problem.rows)
        self._problem = problem
        self._activity = activity

    def __getitem__(self, key: Any) -> Fraction | None:
        problem, row = self._problem, self._names.find(key)
        level, position = self._activity[row], problem.variable_count + row
        lower, upper = problem.lower[position], problem.upper[position]
        distances = [] if lower is None else [level - lower]
        if upper is not None:
            distances.append(upper - level)
        return optional_fraction(min(distances, default=None))

    def _show(self, value: Any) -> str:
        return "None" if value is None else short_fraction_text(value)


class Result:
    """The outcome of a solve. An attribute that does not apply to the status is None."""

    index: int | None = None
    """From `solve_many`: the model's place in the batch."""

    version: int | None = None
    """From a `Tracker`: how many updates the data had had."""

    _remark_on: Callable[[Result], Remark | None] | None = None

    def __init__(
        self,
        problem: Problem,
        answer: Answer,
        stats: Stats,
        remark_on: Callable[[Result], Remark | None] | None = None,
    ) -> None:
        self._remark_on = remark_on
        self._problem = problem
        self._answer = answer
        self.status = answer.status
        self.certificate = answer.certificate
        self.stats = stats
        self.primal = _values(problem.variables, answer.primal)
        self.dual = _values(problem.rows, answer.dual)
        self.farkas = _values(problem.rows, answer.farkas)
        self.ray = _values(problem.variables, answer.ray)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Remarks for a person, worked out when first asked for. Usually there are none."""
        return () if self._remark is None else (self._remark.note,)

    @cached_property
    def _remark(self) -> Remark | None:
        return None if self._remark_on is None else self._remark_on(self)

    @property
    def objective(self) -> Fraction | None:
        return optional_fraction(self._answer.objective)

    @property
    def primal_violation(self) -> Fraction | None:
        """The most by which the point breaks a bound or a row."""
        return optional_fraction(self._answer.primal_violation)

    @property
    def dual_violation(self) -> Fraction | None:
        """The largest dual value or reduced cost that has the wrong sign."""
        return optional_fraction(self._answer.dual_violation)

    @cached_property
    def reduced_costs(self) -> Values | None:
        """c − Aᵀy by variable."""
        problem, dual = self._problem, self._answer.dual
        if dual is None:
            return None
        reduced = problem.cost.vector - problem.matrix.transposed_times(dual)
        return Values(problem.variables, reduced)

    @cached_property
    def activity(self) -> Values | None:
        """Ax by row."""
        point = self._answer.primal
        if point is None:
            return None
        return Values(self._problem.rows, self._problem.matrix.times(point))

    @cached_property
    def slack(self) -> ByName[Fraction | None] | None:
        """By row, the distance to the nearer finite side: negative outside, None for a free row."""
        return None if self.activity is None else _Slacks(self._problem, self.activity._vector)

    def value(self, expression: Any) -> Fraction | None:
        """The value at `primal` of an expression, a variable, a variable's name or a number."""
        point, names = self._answer.primal, self._problem.variables
        if point is None:
            return None
        if isinstance(expression, str):
            return to_fraction(point[names.find(expression)])
        if not isinstance(expression, Expression):
            return to_fraction(to_rational(expression, place="value needs an expression"))
        terms = expression._coefficients()
        indices = np.array([names.find(key.name) for key in terms], dtype=np.intp)
        total = Vector.from_rationals(list(terms.values())).dot(point.take(indices))
        return to_fraction(total + expression._constant)

    @cached_property
    def basis(self) -> Basis | None:
        states = self._answer.states
        return None if states is None else basis_from_states(self._problem, states)

    def __repr__(self) -> str:
        objective = self._answer.objective
        shown = "" if objective is None else f", objective {short_fraction_text(objective)}"
        return f"<Result: {self.status}{shown}>"

    def _repr_html_(self) -> str:
        from html import escape

        def line(label: str, value: Rational) -> str:
            # A notebook would typeset $...$ as mathematics; a code element is left alone.
            return (
                f"<tr><td><code>{escape(printable(label))}</code></td>"
                f"<td>{short_fraction_text(value)}</td><td>{decimal_text(value)}</td></tr>"
            )

        lines = [f"<tr><th>{self.status}</th><th>exact</th><th>decimal</th></tr>"]
        if self._answer.objective is not None:
            lines.append(line("objective", self._answer.objective))
        caption, values = "variables", self.primal
        if self.farkas is not None:
            caption, values = "Farkas weights of the rows", self.farkas
        elif self.ray is not None:
            caption, values = "ray", self.ray
        if values is not None:
            lines.append(f'<tr><th colspan="3">{caption}</th></tr>')
            lines += [line(name, values[name]) for name in islice(values, _ROWS_IN_A_NOTEBOOK)]
            if (more := len(values) - _ROWS_IN_A_NOTEBOOK) > 0:
                lines.append(f'<tr><td colspan="3">and {more:,} more</td></tr>')
        lines += [f'<tr><td colspan="3">{escape(printable(note))}</td></tr>' for note in self.notes]
        return "<table>" + "".join(lines) + "</table>"
