"""Which parts of a CVXPY problem exactlp understands. It refuses all others by name.

CVXPY's own test of a solver misses what its reductions add, and what is nested in an expression.
So both the user's problem and its standard form are looked at.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from cvxpy import Problem, Variable, atoms
from cvxpy.atoms.suppfunc import SuppFuncAtom
from cvxpy.constraints import Equality, FiniteSet, Inequality, NonNeg, NonPos, Zero
from cvxpy.constraints.constraint import Constraint
from cvxpy.error import SolverError

from exactlp.errors import InputError, quote

_LINEAR_ATTRIBUTES = {
    *("bounds", "nonneg", "nonpos", "pos", "neg"),
    *("integer", "boolean"),
    *("symmetric", "diag", "sparsity"),
    *("complex", "imag", "hermitian"),
}
_CONIC_ATOMS = {
    *atoms.SOC_ATOMS,
    *atoms.EXP_ATOMS,
    *atoms.PSD_ATOMS,
    *atoms.POWCONE_ATOMS,
    *atoms.POWCONE_ND_ATOMS,
}


class Refused(InputError, SolverError):  # type: ignore[misc]
    pass


def require_understood(problem: Any) -> None:
    """Of the variables and the kinds of constraint. The atoms are CVXPY's to reduce."""
    parts = list(_parts(problem))
    sets = [part._parent for part in parts if isinstance(part, SuppFuncAtom)]
    outermost = {type(constraint) for each in (problem, *sets) for constraint in each.constraints}
    for part in parts:
        if isinstance(part, Variable):
            _require_real(part)
        elif isinstance(part, Constraint) and not _is_comparison(part, outermost):
            raise _not_linear(f"the {type(part).__name__} constraint {quote(part)}")
        elif _is_perspective(part) and part.variables():
            raise Refused(f"CVXPY reduces {quote(part)} only for the solvers that it comes with")


def name_nonlinear_part(problem: Any, geometric: bool) -> None:
    """A geometric program is linear in the logarithms as long as it has no sums."""
    conic = atoms.GP_EXP_ATOMS if geometric else _CONIC_ATOMS
    form = "the logarithmic form of " if geometric else ""
    culprits = [part for part in _parts(problem) if type(part) in conic]
    if culprits:
        raise _not_linear(form + quote(min(culprits, key=lambda part: part.is_constant())))


def require_linear_form(program: Any) -> None:
    for variable in program.variables:
        _require_real(variable)
    for constraint in program.constraints:
        if type(constraint) not in (Zero, NonNeg):
            kind = type(constraint).__name__
            raise _not_linear(f"the {kind} constraint that CVXPY has made of a nested expression")


def _parts(problem: Any) -> Iterator[Any]:
    """Each once, with those inside `indicator`, `partial_optimize` and `suppfunc`."""
    pending, seen = [problem], {}
    while pending:
        part = pending.pop()
        if id(part) in seen:
            continue
        seen[id(part)] = part  # which keeps its id from being used again
        yield part
        if isinstance(part, Problem):
            pending += [*reversed(part.constraints), part.objective]
        else:
            pending += reversed(part.args)
        if isinstance(part, SuppFuncAtom):
            pending += part._parent.constraints


def _is_perspective(part: Any) -> bool:
    """Its class has one name in CVXPY 1.9 and another in 1.10, but the same module."""
    return bool(type(part).__module__ == atoms.perspective.__module__)


def _is_comparison(constraint: Any, outermost: set[type]) -> bool:
    """CVXPY leaves any other out of its standard form, or else makes a cone of it."""
    kind = type(constraint)
    if issubclass(kind, (Equality, Inequality)) or kind in (Zero, NonNeg):
        return True
    if kind not in outermost:  # CVXPY rewrites these two only if it sees one at the top
        return False
    if kind is FiniteSet:  # of a parameter, CVXPY would keep the first value for later solves
        return not constraint.vec.parameters()
    return kind is NonPos


def _require_real(variable: Any) -> None:
    for attribute, value in variable.attributes.items():
        if attribute in _LINEAR_ATTRIBUTES or not value:
            continue
        kind = "semidefinite" if attribute in ("PSD", "NSD") else attribute
        raise _not_linear(f"the {kind} variable {quote(variable.name())}")


def _not_linear(part: str) -> Refused:
    return Refused(f"{part} is not linear, so exactlp cannot represent it")
