"""A result's values as name-value text, CSV or JSON."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Iterator
from typing import Any

from exactlp.errors import FileError, quote
from exactlp.model.names import Values
from exactlp.model.printing import decimal_text, fraction_text
from exactlp.model.result import Result

# A spreadsheet evaluates a cell that starts with one of these, unless an apostrophe comes first.
FORMULA_STARTS = ("=", "+", "-", "@", "'")


def _exact(values: Values) -> Iterator[tuple[str, Any]]:
    return zip(values, values._vector.rationals())


def solution_lines(result: Result, suffix: str, target: str) -> Iterator[str]:
    objective = None if result.objective is None else fraction_text(result.objective)
    treatment = result._problem.treatment
    if suffix == ".json":
        content: dict[str, Any] = {"status": str(result.status), "objective": objective}
        content |= treatment.stated()
        for key in ("primal", "dual", "reduced_costs", "farkas", "ray"):
            if (values := getattr(result, key)) is not None:
                content[key] = {name: str(value) for name, value in _exact(values)}
        yield from json.JSONEncoder(indent=1).iterencode(content)
        yield "\n"
    elif suffix == ".csv":
        if result.primal is None:
            raise FileError(target, f"CSV holds a point, and this result is {result.status}")
        yield from _csv_lines(result.primal, target)
    else:
        yield f"# status: {result.status}\n"
        if treatment.flags():
            yield f"# read with: {treatment.flags()}\n"
        if objective is not None:
            yield f"# objective: {objective}\n"
        for name, value in _exact(result.primal) if result.primal is not None else ():
            plain = name.isprintable() and name == name.strip() and name[0] not in '#%"{[<'
            plain = plain and not set(name) & set(" ,;=:|")
            yield f"{name if plain else json.dumps(name)} {value}\n"


def _csv_lines(point: Values, target: str) -> Iterator[str]:
    """The decimal is for the spreadsheet; the exact value is what exactlp reads back."""
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(["name", "value", "decimal"])
    for name, value in _exact(point):
        if not name.isprintable():
            raise FileError(target, f"CSV cannot hold the name {quote(name)}; JSON and text can")
        shown = "'" + name if name.startswith(FORMULA_STARTS) else name
        if shown != shown.strip():  # only quotes keep the spaces
            stream.write('"' + shown.replace('"', '""') + '"')
            shown = ""
        writer.writerow([shown, str(value), decimal_text(value, 17)])
    yield stream.getvalue()
