"""Tell a solution file's format from its content."""

from __future__ import annotations

import re

from exactlp.formats.basis_file import read_basis
from exactlp.formats.files import read_document
from exactlp.formats.matrix_market import read_column
from exactlp.formats.solutions import solvers
from exactlp.formats.solutions.structured import read_cplex, read_json_solution
from exactlp.formats.solutions.submission import Builder, Submission
from exactlp.formats.solutions.tables import read_table
from exactlp.model.numbers import parse_rational
from exactlp.model.problem import Problem
from exactlp.model.types import PathLike

# Each is matched against the first lines that are not blank, stripped of their margins.
_OPENINGS = [
    (r"Model status\n", solvers.read_highs),
    (r"HiGHS(_basis_file)? v\d\n", solvers.read_highs_basis),
    (r"Columns\nIndex\s+Status", solvers.read_highs_table),
    (r"(c( .*)?\n)*s +(bas|ipt|mip) +[0-9]{1,12} +[0-9]{1,12} +[a-z]\s", solvers.read_glpk),
    (r"[A-Za-z ()-]+ - objective value|(Status )?\w+\nObjective value +\S+\n\d", solvers.read_coin),
    (
        r"Primal (solution|ray) \(name, value\)|No primal ",
        solvers.read_soplex,
    ),
    (r"solution status:|objective value:", solvers.read_scip),
    (r"status = [A-Z]", solvers.read_qsopt),
]
# Without a banner: the size of a vector, then entries of three words or of one.
_MATRIX_MARKET = re.compile(
    r"%%MatrixMarket|(%.*\n)*(\d+[ \t]+1|1[ \t]+\d+)([ \t]+\d+\n\d+[ \t]+\d+[ \t]|\n\S+\n)",
    re.IGNORECASE,
)
_STATED_OBJECTIVE = re.compile(
    r'\b(objective)(?: ?value)?[ :="]+(?:\S+ = )?'
    r'(-?[0-9]+(?:/[1-9][0-9]*|\.?[0-9]*(?:e[+-]?[0-9]{1,2})?))[\s"]',
    re.IGNORECASE,
)


def read_solution(path: PathLike, problem: Problem) -> Submission:
    builder = Builder(read_document(path), problem)
    submission = _read(builder)
    stated = _STATED_OBJECTIVE.search(builder.document.data[:2000].decode(errors="replace"))
    if stated and not builder.knows(stated[1]):
        submission.objective = parse_rational(stated[2])
    return submission


def _read(builder: Builder) -> Submission:
    document, problem = builder.document, builder.problem
    lines = list(document.lines())
    if not lines:
        raise builder.error("the file is empty", None)
    opening = "".join(line[:200] + "\n" for _, line in lines[:20])
    for pattern, read in _OPENINGS:
        if re.match(pattern, opening):
            return read(builder, lines)
    if re.match(r"Problem:.*\nRows:", opening):
        raise builder.error("this is GLPK's printed report; write the solution with glpsol -w", 1)
    named = builder.knows(re.split(r"[\s,;]", opening)[0])
    if opening[0] in "{[" and not named:
        return read_json_solution(builder)
    if opening[0] == "<" and not named:
        return read_cplex(builder)
    if lines[-1][1].upper() == "ENDATA" or re.match(r"(\*.*\n)*NAME.*\n(XL|XU|UL|LL)\s", opening):
        return Submission(states=read_basis(document, problem))
    if _MATRIX_MARKET.match(opening):
        return builder.from_sequence(list(read_column(document, problem.variable_count)))
    return read_table(builder)
