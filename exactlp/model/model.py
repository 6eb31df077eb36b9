"""The model that users build."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from exactlp.errors import InputError, quote
from exactlp.model.arrays import problem_from_arrays
from exactlp.model.expressions import Constraint, Expression, Variable
from exactlp.model.matrix import Matrix
from exactlp.model.names import ByName, Names, require_name
from exactlp.model.numbers import ZERO, require_float_reading, to_bound, to_rational
from exactlp.model.pooled import Pooled
from exactlp.model.problem import Problem
from exactlp.model.types import Rational


@dataclass
class _Additions:
    """Variables or rows added since the problem was last assembled."""

    names: list[str] = field(default_factory=list)
    taken: set[str] = field(default_factory=set)
    lower: list[Rational | None] = field(default_factory=list)
    upper: list[Rational | None] = field(default_factory=list)

    def choose_name(self, older: Names, name: str | None, prefix: str) -> str:
        if name is None:
            number = len(older) + len(self.names)
            while f"{prefix}{number}" in self.taken or f"{prefix}{number}" in older.places:
                number += 1
            return f"{prefix}{number}"
        require_name(older.kind, name)
        if name in self.taken or name in older.places:
            raise InputError(f"the model already has a {older.kind} {quote(name)}")
        return name

    def append(self, name: str, lower: Rational | None, upper: Rational | None) -> None:
        self.names.append(name)
        self.taken.add(name)
        self.lower.append(lower)
        self.upper.append(upper)


class Model:
    """Minimise or maximise c·x + constant subject to bounds on x and on the rows Ax.

    With `floats="decimal"` a float means the shortest decimal that prints it; with "binary",
    its exact binary value.
    """

    _new_objective: tuple[Expression, bool] | None

    def __init__(self, name: str = "", *, floats: str = "decimal") -> None:
        self._floats = require_float_reading(floats)
        self._variable_objects: dict[int, Variable] = {}
        self._adopt(Problem.empty(str(name)))

    @classmethod
    def from_arrays(
        cls,
        cost: Any,
        matrix: Any = None,
        row_lower: Any = None,
        row_upper: Any = None,
        lower: Any = 0,
        upper: Any = None,
        *,
        maximize: bool = False,
        constant: Any = 0,
        variable_names: Sequence[str] | None = None,
        row_names: Sequence[str] | None = None,
        floats: str = "decimal",
    ) -> Model:
        """A model from a dense or sparse matrix. One number or None serves a whole bound vector."""
        model = cls(floats=floats)
        problem = problem_from_arrays(
            cost, matrix, row_lower, row_upper, lower, upper, variable_names, row_names, floats
        )
        constant = to_rational(constant, floats, "constant")
        model._adopt(replace(problem, maximize=bool(maximize), constant=constant))
        return model

    @property
    def name(self) -> str:
        return self._assembled.name

    @property
    def variables(self) -> ByName[Variable]:
        """The variables by name."""
        return _Variables(self)

    @property
    def rows(self) -> tuple[str, ...]:
        """The names of the constraints."""
        return (*self._assembled.rows, *self._new_rows.names)

    def add_variable(self, name: str | None = None, lower: Any = 0, upper: Any = None) -> Variable:
        """Add a variable. None for a bound means that there is none."""
        name = self._new_variables.choose_name(self._assembled.variables, name, "x")
        place = f"variable {quote(name)}"
        self._new_variables.append(
            name,
            to_bound(lower, "lower", self._floats, place),
            to_bound(upper, "upper", self._floats, place),
        )
        self._variable_count += 1
        return self._variable(self._variable_count - 1)

    def add_constraint(self, constraint: Constraint, name: str | None = None) -> Constraint:
        """Add `a <= b`, `a >= b`, `a == b` or `a.between(lower, upper)` as a row."""
        if not isinstance(constraint, Constraint):
            raise InputError(
                f"add_constraint needs a comparison that involves a variable, such as x <= 1, "
                f"not {quote(constraint)}"
            )
        self._require_own(constraint)
        name = self._new_rows.choose_name(self._assembled.rows, name, "r")
        if constraint.name is not None:  # added before: that row keeps the object
            constraint = Constraint(
                self, constraint._coefficients, constraint._lower, constraint._upper
            )
        constraint._name = name
        self._new_rows.append(name, constraint._lower, constraint._upper)
        self._new_coefficients.append(constraint._coefficients)
        return constraint

    def minimize(self, objective: Any) -> None:
        self._set_objective(objective, maximize=False)

    def maximize(self, objective: Any) -> None:
        self._set_objective(objective, maximize=True)

    def __repr__(self) -> str:
        problem = problem_of(self)
        return (
            f"<Model{' ' + quote(problem.name) if problem.name else ''}: "
            f"{'maximize' if problem.maximize else 'minimize'}, "
            f"{problem.variable_count:,} variables, {problem.row_count:,} rows, "
            f"{len(problem.matrix.entries):,} nonzeros>"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return model_of, (problem_of(self), self._floats)

    def _set_objective(self, objective: Any, maximize: bool) -> None:
        if isinstance(objective, Expression):
            self._require_own(objective)
        else:
            objective = Expression(self, [], to_rational(objective, self._floats, "the objective"))
        self._new_objective = objective, maximize

    def _require_own(self, part: Expression | Constraint) -> None:
        if part._model is not self:
            raise InputError(f"{part} has variables of another model")

    def _variable(self, index: int) -> Variable:
        if index not in self._variable_objects:
            self._variable_objects[index] = Variable(self, index, self._variable_name(index))
        return self._variable_objects[index]

    def _variable_name(self, index: int) -> str:
        older = self._assembled.variables
        return older[index] if index < len(older) else self._new_variables.names[index - len(older)]

    def _adopt(self, problem: Problem) -> None:
        self._assembled = problem
        self._variable_count = problem.variable_count
        self._new_variables = _Additions()
        self._new_rows = _Additions()
        self._new_coefficients: list[dict[int, Rational]] = []
        self._new_objective = None

    def _assemble(self) -> Problem:
        old, variables, rows = self._assembled, self._new_variables, self._new_rows
        if not (variables.names or rows.names or self._new_objective):
            return old
        cost = Pooled.joined([old.cost, Pooled.filled(ZERO, len(variables.names))])
        maximize, constant = old.maximize, old.constant
        if self._new_objective is not None:
            objective, maximize = self._new_objective
            terms, constant = objective._coefficients(), objective._constant
            cost = Pooled.filled(ZERO, len(cost)).replaced(
                list(terms), Pooled.of(list(terms.values()))
            )

        def extended(bounds: Pooled, of_variables: list[Any], of_rows: list[Any]) -> Pooled:
            count = old.variable_count
            before, after = bounds.take(slice(count)), bounds.take(slice(count, None))
            return Pooled.joined([before, Pooled.of(of_variables), after, Pooled.of(of_rows)])

        problem = Problem(
            Names("variable", old.variables.list + variables.names),
            Names("row", old.rows.list + rows.names),
            old.matrix.above(Matrix.from_rows(self._new_coefficients, self._variable_count)),
            cost,
            extended(old.lower, variables.lower, rows.lower),
            extended(old.upper, variables.upper, rows.upper),
            maximize,
            constant,
            old.name,
            old.objective_name,
        )
        self._adopt(problem)
        return problem


class _Variables(ByName[Variable]):
    def __init__(self, model: Model) -> None:
        super().__init__(problem_of(model).variables)
        self._model = model

    def __getitem__(self, key: Any) -> Variable:
        return self._model._variable(self._names.find(key))


_ASSEMBLY = threading.Lock()


def problem_of(model: Model) -> Problem:
    """The model's data as they are now. Several threads may ask at once."""
    with _ASSEMBLY:
        return model._assemble()


def model_of(problem: Problem, floats: str = "decimal") -> Model:
    model = Model(floats=floats)
    model._adopt(problem)
    return model


def float_reading(model: object, floats: str | None) -> str:
    """How to read floats that go with a model: as asked, or else as the model reads its own."""
    if floats is None:
        return model._floats if isinstance(model, Model) else "decimal"
    return require_float_reading(floats)
