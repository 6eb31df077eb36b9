"""`lpmin` and `lpmax` of `sympy.solvers.simplex`, solved and proved by exactlp."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import sympy
from gmpy2 import mpq
from sympy.solvers import simplex
from sympy.solvers.solveset import NonlinearError

from exactlp.drivers.solve import solve
from exactlp.errors import InputError, quote
from exactlp.interop.common import pass_on_notes
from exactlp.model.arrays import numbered_names
from exactlp.model.matrix import Matrix
from exactlp.model.model import model_of
from exactlp.model.numbers import ONE, ZERO, to_rational
from exactlp.model.pooled import Pooled
from exactlp.model.problem import Problem
from exactlp.model.result import Status
from exactlp.model.types import Rational

__all__ = ["InfeasibleLPError", "UnboundedLPError", "lpmax", "lpmin"]

InfeasibleLPError = simplex.InfeasibleLPError
UnboundedLPError = simplex.UnboundedLPError

Terms = dict[Any, Rational]
"""By symbol, with the constant under None."""


class _WrongType(InputError, TypeError):
    """SymPy raises TypeError for these."""


class _NotLinear(InputError, NonlinearError):  # type: ignore[misc]
    pass


def lpmin(f: Any, constr: Iterable[Any]) -> tuple[Any, dict[Any, Any]]:
    """The minimum of f and a point that attains it. A symbol is free unless `constr` bounds it."""
    return _optimize(f, constr, maximize=False)


def lpmax(f: Any, constr: Iterable[Any]) -> tuple[Any, dict[Any, Any]]:
    """The maximum of f and a point that attains it. A symbol is free unless `constr` bounds it."""
    return _optimize(f, constr, maximize=True)


def _optimize(f: Any, constraints: Iterable[Any], maximize: bool) -> tuple[Any, dict[Any, Any]]:
    objective: Terms = {}
    _collect(_expression(f), ONE, objective)
    rows, lower, upper = [], [], []
    for relation in map(_expression, constraints):
        if relation is sympy.false:
            raise InfeasibleLPError("Inconsistent/False constraint")
        if relation is sympy.true:
            continue
        if not isinstance(relation, (sympy.Le, sympy.Ge, sympy.Eq)):
            raise _WrongType(f"only Eq, <= and >= are allowed in an LP, not {quote(relation)}")
        terms: Terms = {}
        _collect(relation.lhs, ONE, terms)
        _collect(relation.rhs, -ONE, terms)
        side = -terms.pop(None, ZERO)
        rows.append(terms)
        lower.append(None if isinstance(relation, sympy.Le) else side)
        upper.append(None if isinstance(relation, sympy.Ge) else side)
    constant = objective.pop(None, ZERO)
    symbols = list(sympy.ordered(set(objective).union(*rows)))
    places = {symbol: index for index, symbol in enumerate(symbols)}
    free = [None] * len(symbols)
    problem = Problem(
        numbered_names("variable", "x", len(symbols)),
        numbered_names("row", "r", len(rows)),
        Matrix.from_rows(
            [{places[key]: value for key, value in row.items()} for row in rows], len(symbols)
        ),
        Pooled.of([objective.get(symbol, ZERO) for symbol in symbols]),
        Pooled.of(free + lower),
        Pooled.of(free + upper),
        maximize,
        constant,
    )
    result = solve(model_of(problem))
    pass_on_notes(result)
    if result.status is Status.INFEASIBLE:
        raise InfeasibleLPError("The constraint set is empty!")
    if result.status is Status.UNBOUNDED:
        raise UnboundedLPError("Objective function can assume arbitrarily large values!")
    if result.primal is None:
        raise KeyboardInterrupt
    return sympy.Rational(result.objective), dict(
        zip(symbols, map(sympy.Rational, result.primal.values()))
    )


def _expression(value: Any) -> Any:
    """Strict, since SymPy would evaluate a string as Python."""
    try:
        return sympy.sympify(value, strict=True)
    except sympy.SympifyError:
        raise _WrongType(f"{quote(value)} is not a SymPy expression") from None


def _collect(expression: Any, factor: Rational, terms: Terms) -> None:
    """terms += factor · expression."""
    if expression.is_Symbol or getattr(expression, "is_Indexed", False):
        terms[expression] = terms.get(expression, ZERO) + factor
    elif expression.is_Add:
        for part in expression.args:
            _collect(part, factor, terms)
    elif expression.is_Mul:
        variable_parts = []
        for part in expression.args:
            if part.is_number:
                factor = factor * _number(part)
            else:
                variable_parts.append(part)
        if len(variable_parts) > 1:
            raise _NotLinear(f"{quote(expression)} is not linear")
        _collect(variable_parts[0] if variable_parts else sympy.S.One, factor, terms)
    elif expression.is_number:
        terms[None] = terms.get(None, ZERO) + factor * _number(expression)
    else:
        raise _NotLinear(f"{quote(expression)} is not linear")


def _number(value: Any) -> Rational:
    if value.is_Rational:
        return mpq(value.p, value.q)
    if value.is_infinite:
        raise InputError("only finite bounds are permitted")
    try:
        return to_rational(value)
    except InputError as error:
        raise _WrongType(str(error)) from None
