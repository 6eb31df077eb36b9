"""Write free MPS that reads back as the same model."""

from __future__ import annotations

from collections.abc import Iterator

from exactlp.errors import FileError
from exactlp.formats.model_text import ModelText
from exactlp.model.problem import Problem


def fits_mps(name: str) -> bool:
    plain = name.isascii() and name.isprintable() and " " not in name
    return plain and len(name) <= 255 and name[0] not in "*$" and "MARKER" not in name.upper()


def mps_line(kind: str, first: str, second: str = "", value: str = "") -> str:
    """Short names land in the columns of the fixed form, which some readers insist on."""
    return f" {kind:<2} {first:<8}  {second:<8}  {value:>12}".rstrip() + "\n"


def mps_lines(problem: Problem, target: str) -> Iterator[str]:
    text, count, matrix = (
        ModelText(problem, target, fits_mps),
        problem.variable_count,
        problem.matrix,
    )
    costs, entries = text.numbers(problem.cost), text.numbers(matrix.entries)
    lower, upper = text.numbers(problem.lower, "-inf"), text.numbers(problem.upper, "inf")
    objective = text.objective
    rows, sides, ranges = [mps_line("N", objective)], [], []
    if problem.constant:
        sides.append(mps_line("", "RHS", objective, text.number(-problem.constant)))
    for position, name in enumerate(text.rows, count):
        low, high = lower[position], upper[position]
        kind, side = ("E", low) if low == high else ("L", high) if low == "-inf" else ("G", low)
        rows.append(mps_line(kind, name))
        if side != "0":
            sides.append(mps_line("", "RHS", name, side))
        if kind == "G" and high != "inf":
            width = problem.upper[position] - problem.lower[position]
            if width < 0:
                cause = f"MPS cannot hold {problem.describe(position)}, whose sides cross; LP can"
                raise FileError(target, cause)
            ranges.append(mps_line("", "RANGE", name, text.number(width)))

    yield from text.comments("*")
    yield f"NAME          {text.title}".rstrip() + "\n"
    if problem.maximize:
        yield "OBJSENSE\n    MAX\n"
    yield "ROWS\n"
    yield from rows
    yield "COLUMNS\n"
    starts, entry_rows = matrix.column_starts.tolist(), matrix.rows.tolist()
    for name, cost, start, end in zip(text.variables, costs, starts, starts[1:]):
        if cost != "0" or start == end:
            yield mps_line("", name, objective, cost)
        for entry in range(start, end):
            yield mps_line("", name, text.rows[entry_rows[entry]], entries[entry])
    yield "RHS\n"
    yield from sides
    if ranges:
        yield "RANGES\n"
        yield from ranges
    bounds = [line for parts in zip(text.variables, lower, upper) for line in _bound_lines(*parts)]
    if bounds:
        yield "BOUNDS\n"
        yield from bounds
    yield "ENDATA\n"


def _bound_lines(name: str, low: str, high: str) -> Iterator[str]:
    if low == high:
        yield mps_line("FX", "BOUND", name, low)
    elif (low, high) == ("-inf", "inf"):
        yield mps_line("FR", "BOUND", name)
    else:
        if low == "-inf":
            yield mps_line("MI", "BOUND", name)
        elif low != "0" or high.startswith("-"):
            yield mps_line("LO", "BOUND", name, low)
        if high != "inf":
            yield mps_line("UP", "BOUND", name, high)
