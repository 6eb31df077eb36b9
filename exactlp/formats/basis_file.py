"""The MPS basis format: how a basis differs from the one with every row basic."""

from __future__ import annotations

from collections.abc import Iterator

from exactlp.errors import FileError, InputError, quote
from exactlp.formats.files import Document
from exactlp.formats.mps_writer import fits_mps, mps_line
from exactlp.formats.renaming import Renaming, true_names
from exactlp.formats.tokens import Tokens, read_either_form
from exactlp.model.basis import AT_LOWER, AT_UPPER, BASIC, Basis, settle_states, slack_states
from exactlp.model.problem import Problem
from exactlp.model.types import Array

_VARIABLE_STATES = {"XL": BASIC, "XU": BASIC, "BS": BASIC, "LL": AT_LOWER, "UL": AT_UPPER}
_ROW_STATES = {"XL": AT_LOWER, "XU": AT_UPPER}


def read_basis(document: Document, problem: Problem) -> Array:
    return read_either_form(document.data, lambda tokens: _read(document, tokens, problem))


def _read(document: Document, tokens: Tokens, problem: Problem) -> Array:
    lines = [(number, tokens.line(index)) for index, number in enumerate(tokens.numbers.tolist())]
    if lines and lines[0][1][0].upper() == "NAME":
        del lines[0]
    if not lines or lines[-1][1][0].upper() != "ENDATA":
        cause = "no ENDATA: this is not an MPS basis file, or it is cut short"
        raise FileError(document.source, cause, lines[-1][0] if lines else None)
    states = slack_states(problem)
    variables, rows = (
        dict(zip(tokens.words, true_names(document, kind, tokens.words, distinct=False)))
        for kind in ("variable", "row")
    )
    first_lines: dict[int, int] = {}
    for number, (kind, *names) in lines[:-1]:
        try:
            kind = kind.upper()
            if kind not in _VARIABLE_STATES or len(names) < 1 + (kind in _ROW_STATES):
                raise InputError(
                    "expected XL or XU with a variable and a row, or LL or UL with a variable"
                )
            changes = {problem.variables.find(variables[names[0]]): _VARIABLE_STATES[kind]}
            if kind in _ROW_STATES:
                changes[problem.variable_count + problem.rows.find(rows[names[1]])] = _ROW_STATES[
                    kind
                ]
            for position, state in changes.items():
                if first_lines.setdefault(position, number) != number:
                    first = first_lines[position]
                    raise InputError(
                        f"{problem.describe(position)} is given twice, first on line {first}"
                    )
                states[position] = state
        except InputError as error:
            raise FileError(document.source, str(error), number) from None
    return settle_states(states, problem.lower.finite, problem.upper.finite)


def basis_lines(basis: Basis, target: str) -> Iterator[str]:
    parts = basis._variables, basis._rows
    variables, rows = (Renaming(part._names, fits_mps) for part in parts)
    variable_states, row_states = (part._states for part in parts)
    entering, leaving = (variable_states == BASIC).nonzero()[0], (row_states != BASIC).nonzero()[0]
    if len(leaving) > len(entering):
        cause = f"row {quote(parts[1]._names[leaving[-1]])} has no basic variable to pair with"
        raise FileError(target, cause)
    yield from variables.comments("*")
    yield from rows.comments("*")
    yield "NAME          exactlp\n"
    for variable, row in zip(entering.tolist(), leaving.tolist()):
        kind = "XU" if row_states[row] == AT_UPPER else "XL"
        yield mps_line(kind, variables.written[variable], rows.written[row])
    for variable in entering[len(leaving) :].tolist():
        yield mps_line("BS", variables.written[variable])
    for variable in (variable_states == AT_UPPER).nonzero()[0].tolist():
        yield mps_line("UL", variables.written[variable])
    yield "ENDATA\n"
