"""The text formats of HiGHS, Clp and CBC, GLPK, SoPlex, SCIP and QSopt_ex."""

from __future__ import annotations

import re

from exactlp.errors import quote
from exactlp.formats.solutions.submission import Builder, Submission, claims_in
from exactlp.model.basis import AT_LOWER, AT_UPPER, AT_ZERO, BASIC
from exactlp.model.result import Status

Lines = list[tuple[int, str]]

STATE_CODES = {
    **dict.fromkeys(("BS", "b", "1"), BASIC),
    **dict.fromkeys(("LB", "LL", "FX", "l", "s", "0"), AT_LOWER),
    **dict.fromkeys(("UB", "UL", "u", "2"), AT_UPPER),
    **dict.fromkeys(("FR", "NB", "f", "3", "4"), AT_ZERO),
}


def _split_last(builder: Builder, number: int, line: str, values: int) -> list[str]:
    """A name, which may hold spaces, and the `values` words after it."""
    words = line.rsplit(None, values)
    if len(words) <= values:
        raise builder.error(f"expected a name and a value, not {quote(line)}", number)
    return words


def read_highs(builder: Builder, lines: Lines) -> Submission:
    status = lines[1][1] if len(lines) > 1 else ""
    if claims := claims_in(status):
        return Submission(claims=claims)
    part, block, sparse = "", "", False
    for number, line in lines[2:]:
        if heading := re.fullmatch(r"# (Primal|Dual|Basis)( solution values)?", line):
            part, block = heading[1], ""
        elif heading := re.fullmatch(r"# (Columns|Rows) (-?)\d+( sparse)?", line):
            block, sparse = heading[1], sparse or bool(heading[2] or heading[3])
        elif (part, block) == ("Primal", "Columns"):
            name, value = _split_last(builder, number, line, 1 + sparse)[:2]
            builder.set_value(name, value, number)
        elif (part, block) == ("Dual", "Rows"):
            builder.hint_dual(*_split_last(builder, number, line, 1))
        elif (part, line) == ("Primal", "None"):
            raise builder.error(f"HiGHS ended with {quote(status)} and wrote no solution", number)
    _hint_highs_basis(builder, lines)
    return builder.finish(zeros_omitted=sparse)


def _hint_highs_basis(builder: Builder, lines: Lines) -> None:
    """Version 1 lists all codes on a line; version 2 names each."""
    codes: list[str] = []
    version = ""
    for _, line in lines:
        if opening := re.fullmatch(r"HiGHS(?:_basis_file)? v(\d)", line):
            version = opening[1]
        elif version and not re.fullmatch(r"Valid|None|# (Columns|Rows) \d+", line):
            codes += line.split() if version == "1" else line.split()[-1:]
    for position, code in enumerate(codes if len(codes) == builder.problem.size else []):
        builder.hint_state(position, STATE_CODES.get(code))


def read_highs_basis(builder: Builder, lines: Lines) -> Submission:
    _hint_highs_basis(builder, lines)
    states = builder.finish(zeros_omitted=True).states
    if states is None:
        cause = f"expected HiGHS's basis of {builder.problem.size:,} variables and rows"
        raise builder.error(cause, lines[0][0])
    return Submission(states=states)


def read_highs_table(builder: Builder, lines: Lines) -> Submission:
    for _, line in lines[-3:]:
        if line.startswith("Model status:") and (claims := claims_in(line)):
            return Submission(claims=claims)
    pattern = re.compile(
        r"\d+\s+(?:[A-Z]{2}\s+)?\S+\s+\S+\s+(\S+)\s+(?:\S+\s+)??(?:Continuous\s+)?(\S+)"
    )
    for number, line in lines[2:]:
        if line == "Rows":
            break
        if not (entry := pattern.fullmatch(line)):
            raise builder.error(f"expected a column of HiGHS's table, not {quote(line)}", number)
        builder.set_value(entry[2], entry[1], number)
    return builder.finish(zeros_omitted=False)


def read_coin(builder: Builder, lines: Lines) -> Submission:
    """Lines of index, name, value and dual. If the rows are listed they come first."""
    if claims := claims_in(lines[0][1]):
        return Submission(claims=claims)
    entries = []
    for number, line in lines[1:]:
        entry = re.fullmatch(r"(?:\*\*\s*)?(\d{1,12})\s+(\S+|\S.*?\S)\s+(\S+)\s+(\S+)", line)
        if entry:
            entries.append((number, int(entry[1]), entry[2], entry[3], entry[4]))
        elif not line.startswith("Objective value"):
            raise builder.error(
                f"expected an index, a name and two values, not {quote(line)}", number
            )
    restarts = [k for k in range(1, len(entries)) if entries[k][1] <= entries[k - 1][1]]
    first_column = restarts[0] if restarts else 0
    for _, _, name, _, dual in entries[:first_column]:
        builder.hint_dual(name, dual)
    for number, _, name, value, _ in entries[first_column:]:
        builder.set_value(name, value, number)
    return builder.finish(zeros_omitted=True)


def read_glpk(builder: Builder, lines: Lines) -> Submission:
    """`glpsol -w` names nothing, and may count the objective as a first row."""
    records = [(number, line.split()) for number, line in lines if line.split()[0] != "c"]
    problem, (number, header) = builder.problem, records[0]
    count, kind = problem.variable_count, header[1]
    if header[3] != str(count):
        cause = f"the solution has {quote(header[3])} variables, and the model {count:,}"
        raise builder.error(cause, number)
    if header[4] == "n":
        return Submission(claims=(Status.INFEASIBLE,))
    if kind == "bas" and header[5:6] == ["n"]:
        return Submission(claims=claims_in("unbounded" if header[4] == "f" else "dual infeasible"))
    if header[4] == "u":
        raise builder.error("GLPK left this solution undefined; run glpsol with --nopresol", number)
    extra_rows = int(header[2]) - problem.row_count
    for number, words in records[1:]:
        if words[0] == "e":
            break
        length = {"bas": 5, "ipt": 4, "mip": 3}[kind]
        if (
            words[0] not in ("i", "j")
            or len(words) != length
            or not re.fullmatch(r"[0-9]{1,12}", words[1])
        ):
            raise builder.error(f"expected a row or a column, not {quote(' '.join(words))}", number)
        index, state = int(words[1]) - 1, STATE_CODES.get(words[2]) if kind == "bas" else None
        if words[0] == "j":
            if not 0 <= index < count:
                raise builder.error(f"the model has no variable number {index + 1}", number)
            builder.set_value(index, words[3 if kind == "bas" else 2], number)
            builder.hint_state(index, state)
        elif kind != "mip" and 0 <= (row := index - extra_rows) < problem.row_count:
            builder.hint_dual(row, words[-1])
            builder.hint_state(count + row, state)
    return builder.finish(zeros_omitted=False)


def read_soplex(builder: Builder, lines: Lines) -> Submission:
    if lines[0][1].startswith("Primal ray"):
        return Submission(claims=(Status.UNBOUNDED,))
    if lines[0][1].startswith("No primal"):
        raise builder.error("SoPlex wrote no solution, and does not say why", lines[0][0])
    for number, line in lines[1:]:
        if line.startswith("All other variables are zero"):
            return builder.finish(zeros_omitted=True)
        name, value = _split_last(builder, number, line, 1)
        builder.set_value(name, value, number)
    return builder.finish(zeros_omitted=False)


def read_scip(builder: Builder, lines: Lines) -> Submission:
    for number, line in lines:
        if line.startswith("solution status:"):
            if claims := claims_in(line):
                return Submission(claims=claims)
        elif line.startswith("no solution available"):
            raise builder.error("SCIP wrote no solution", number)
        elif not line.startswith("objective value:"):
            name, value = _split_last(builder, number, line.partition("(obj:")[0], 1)
            builder.set_value(name, value, number)
    return builder.finish(zeros_omitted=True)


def read_qsopt(builder: Builder, lines: Lines) -> Submission:
    if claims := claims_in(lines[0][1]):
        return Submission(claims=claims)
    blocks: list[str] = []
    for number, line in lines[1:]:
        name, equals, value = line.rpartition(" = ")
        if not equals and line.endswith(":"):
            blocks.append(line)
        elif blocks[-1:] == ["VARS:"]:
            builder.set_value(name or line, value, number)
        elif blocks[-1:] == ["PI:"]:
            builder.hint_dual(name, value)
    if "VARS:" not in blocks:
        raise builder.error("QSopt_ex wrote no solution", lines[0][0])
    return builder.finish(zeros_omitted=True)
