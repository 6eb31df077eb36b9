"""Write CPLEX LP that reads back as the same model."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from exactlp.formats.lp_names import doubt_about
from exactlp.formats.lp_tokens import KEYWORD
from exactlp.formats.model_text import ModelText
from exactlp.model.problem import Problem

_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_.,()#$%&@!?|{}~']{0,254}(?<!,)")
# What some reader would take for a number, an exponent or a keyword.
_RESERVED = re.compile(r"[eE]\d.*|inf.*|nan.*|free|pwl.*|gencons.*", re.IGNORECASE)
_WIDTH = 90


def _fits(name: str) -> bool:
    misread = _RESERVED.fullmatch(name) or KEYWORD.match(name) or doubt_about(name)
    return bool(_NAME.fullmatch(name) and not misread)


def _wrapped(start: str, terms: Iterable[tuple[str, str]], end: str) -> str:
    lines, line = [], start
    for coefficient, name in terms:
        sign, size = ("-", coefficient[1:]) if coefficient[0] == "-" else ("+", coefficient)
        term = f" {sign} {name}" if size == "1" and name else f" {sign} {size} {name}".rstrip()
        if len(line) + len(term) > _WIDTH and line != start:
            lines.append(line)
            line = "  "
        line += term
    return "\n".join([*lines, line + end]) + "\n"


def lp_lines(problem: Problem, target: str) -> Iterator[str]:
    text, count, matrix = ModelText(problem, target, _fits), problem.variable_count, problem.matrix
    order, row_starts = matrix.by_rows()
    entries, columns = text.numbers(matrix.entries.take(order)), matrix.columns[order].tolist()
    lower, upper = text.numbers(problem.lower, "-inf"), text.numbers(problem.upper, "+inf")
    # Every variable stands in the objective, since a reader orders them as it meets them.
    objective = list(zip(text.numbers(problem.cost), text.variables))
    if problem.constant:
        objective.append((text.number(problem.constant), ""))

    if text.title:
        yield f"\\ Problem name: {text.title}\n"
    yield from text.comments("\\")
    yield "Maximize\n" if problem.maximize else "Minimize\n"
    yield _wrapped(f" {text.objective}:", objective, "")
    yield "Subject To\n"
    starts = row_starts.tolist()
    for name, low, high, start, end in zip(
        text.rows, lower[count:], upper[count:], starts, starts[1:]
    ):
        terms = [(entries[entry], text.variables[columns[entry]]) for entry in range(start, end)]
        terms = terms or [("0", text.variables[0] if count else "")]
        if low == high or high == "+inf":
            yield _wrapped(f" {name}:", terms, f" {'=' if low == high else '>='} {low}")
        else:
            yield _wrapped(
                f" {name}:" + ("" if low == "-inf" else f" {low} <="), terms, f" <= {high}"
            )
    yield "Bounds\n"
    for name, low, high in zip(text.variables, lower, upper):
        if low == high:
            yield f" {name} = {low}\n"
        elif high != "+inf":
            yield f" {low} <= {name} <= {high}\n"
        elif low != "0":
            yield f" {name} free\n" if low == "-inf" else f" {name} >= {low}\n"
    yield "End\n"
