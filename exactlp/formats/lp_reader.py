"""Read the CPLEX LP format. docs/formats.rst lists what is accepted."""

from __future__ import annotations

import re
from collections import Counter

import numpy as np

from exactlp.errors import quote
from exactlp.formats.conventions import Conventions, ReadOptions
from exactlp.formats.files import Document
from exactlp.formats.lp_expressions import Comparison, Linear, Parser
from exactlp.formats.lp_names import doubt_about
from exactlp.formats.lp_tokens import KEYWORD
from exactlp.formats.renaming import true_names, unused_name
from exactlp.model.matrix import Matrix
from exactlp.model.numbers import ONE, ZERO, finite_or_none, parse_rational
from exactlp.model.pooled import Pooled
from exactlp.model.problem import Problem
from exactlp.model.types import Rational

_TITLE = re.compile(rb"^\\\*? ?Problem(?: name)?: *(\S+)", re.MULTILINE)
# GLPK puts the objective's constant in a comment, and writes a range through a new variable.
_GLPK_CONSTANT = re.compile(rb"^\\\* constant term = (\S+) \*\\", re.MULTILINE)
_GLPK_RANGE = re.compile(r"~r_\d+")
_SECTION_OF_LINDO = re.compile(r"(gin|free|slb|sub)\s", re.IGNORECASE)

Sides = list["Rational | None"]


def read_lp(document: Document, options: ReadOptions) -> Problem:
    return _Reader(document, options).read()


class _Reader:
    def __init__(self, document: Document, options: ReadOptions) -> None:
        self._document = document
        self._conventions = Conventions(document.source, options)
        self._parser = Parser(document, self._conventions)
        self._rows: list[dict[int, Rational]] = []
        self._labels: list[str | None] = []
        self._label_lines: dict[str, int] = {}
        self._row_lower: Sides = []
        self._row_upper: Sides = []
        self._lower: dict[int, Rational | None] = {}
        self._upper: dict[int, Rational | None] = {}
        self._bound_lines: dict[int, int] = {}

    def read(self) -> Problem:
        parser = self._parser
        if parser.token[:2] not in (("section", "maximize"), ("section", "minimize")):
            raise parser.expected("Minimize or Maximize to start an LP file")
        maximize = parser.take().text == "maximize"
        objective = self._read_objective()
        while parser.token.kind == "section" and parser.token.text != "end":
            section = parser.take().text
            while parser.token.kind not in ("section", "eof"):
                self._read_statement(section)
        self._read_end()
        self._review_variables()
        problem = self._assemble(objective, maximize)
        self._conventions.emit_warnings()
        return problem

    def _read_end(self) -> None:
        parser = self._parser
        if parser.take().kind == "eof":
            self._conventions.note("end", "no End: the file may be cut short", parser.token.line)
        while parser.token.kind == "extra":
            _, text, line = parser.take()
            if KEYWORD.match(text) or _SECTION_OF_LINDO.match(text):
                raise parser.error(f"{quote(text)} comes after End, which must be last", line)
            self._conventions.note("end", "the text after End is ignored", line)

    def _read_objective(self) -> Linear:
        parser = self._parser
        self._objective_name = parser.take().text if parser.token.kind == "label" else ""
        objective = parser.expression()
        if parser.token.kind not in ("section", "eof"):
            raise parser.expected("+, - or Subject To")
        if objective.alone and objective.alone[1] == "inf":
            raise parser.error("the objective is infinite")
        if constant := _GLPK_CONSTANT.search(self._document.data):
            with self._document.blame():
                objective.constant += parse_rational(constant[1].decode())
        return objective

    def _read_statement(self, section: str) -> None:
        parser = self._parser
        if section == "rows":
            self._read_row()
        elif section == "bounds":
            self._read_bound()
        elif section in ("sos", "semicontinuous"):
            part = "SOS constraints" if section == "sos" else "semicontinuous variables"
            raise self._conventions.unsupported(part, parser.token.line)
        elif parser.token.kind != "name":
            raise parser.expected("a variable")
        else:
            self._conventions.integer_variable(parser.token.text, parser.token.line)
            index = parser.variable()
            if section == "binary":
                lower, upper = self._lower.get(index), self._upper.get(index)
                self._lower[index] = ZERO if lower is None else max(lower, ZERO)
                self._upper[index] = ONE if upper is None else min(upper, ONE)

    def _read_row(self) -> None:
        parser, label, line = self._parser, None, self._parser.token.line
        if parser.token.kind == "label":
            label = parser.take().text
            if label in self._label_lines:
                lines = f"on line {self._label_lines[label]} and on line {line}"
                raise parser.error(f"row {quote(label)} is given twice, {lines}", line)
            self._label_lines[label] = line
        elif parser.token.kind == "relation":
            raise parser.expected("a row")
        row = parser.comparison(parser.expression(), label is not None, label is None)
        if parser.on_same_line and parser.token.kind not in ("label", "section", "eof"):
            raise parser.expected("the end of the row")
        lower, upper = self._finite(row, line)
        self._rows.append(row.terms)
        self._labels.append(label)
        self._row_lower.append(lower)
        self._row_upper.append(upper)

    def _read_bound(self) -> None:
        parser, line = self._parser, self._parser.token.line
        if parser.token.kind not in ("sign", "number", "name"):
            raise parser.expected("a bound")
        known = len(parser.variables)
        left = parser.expression(one_line=True)
        if parser.token.kind == "name" and parser.token.text.lower() == "free":
            parser.take()
            bound = Comparison(left.terms, -np.inf, np.inf)
        else:
            bound = parser.comparison(left)
        if list(bound.terms.values()) != [ONE]:
            raise parser.error("a bound is on one variable, with no coefficient", line)
        (index,), (lower, upper) = bound.terms, self._finite(bound, line)
        self._bound_lines[index] = line
        if index >= known:
            name = quote(next(reversed(parser.variables)))
            self._conventions.note("idle", f"{name} is in no row and not in the objective", line)
        if bound.lower is not None:
            self._lower[index] = lower
        if bound.upper is not None:
            self._upper[index] = upper

    def _finite(self, comparison: Comparison, line: int) -> tuple[Rational | None, Rational | None]:
        with self._document.blame(line):
            return finite_or_none(comparison.lower, "lower"), finite_or_none(
                comparison.upper, "upper"
            )

    def _review_variables(self) -> None:
        parser = self._parser
        for (name, index), line in zip(parser.variables.items(), parser.first_lines):
            if (self._upper.get(index) or ZERO) < 0 and index not in self._lower:
                message = f"{quote(name)} has a negative upper bound, and its lower bound stays 0"
                self._conventions.note("negative", message, self._bound_lines.get(index, line))
            if index in parser.only_on_the_right:
                cause = (
                    f"{quote(name)} stands only on right-hand sides. A comment starts with a "
                    "backslash; if it is a variable, give it a line in Bounds"
                )
                raise parser.error(cause, line)
            if doubt := doubt_about(name, parser.variables):
                if doubt.strong:
                    raise parser.error(doubt.message, line)
                self._conventions.note("name", f"read as a name: {doubt.message}", line)

    def _fold_ranges(self, objective: Linear) -> set[int]:
        """Turn GLPK's `a·x − r = b` with `0 ≤ r ≤ w` back into a range. Returns those r."""
        spare = {
            index
            for name, index in self._parser.variables.items()
            if _GLPK_RANGE.fullmatch(name) and index not in objective.terms
        }
        if not spare:
            return spare
        uses = Counter(index for terms in self._rows for index in terms)
        folded = set()
        for row, terms in enumerate(self._rows):
            for index in spare.intersection(terms):
                side, ends = (
                    self._row_lower[row],
                    (self._lower.get(index, ZERO), self._upper.get(index)),
                )
                if (
                    uses[index] == 1
                    and terms[index] == -1
                    and side is not None
                    and side == self._row_upper[row]
                ):
                    self._row_lower[row], self._row_upper[row] = (
                        None if end is None else side + end for end in ends
                    )
                    del terms[index]
                    folded.add(index)
        return folded

    def _assemble(self, objective: Linear, maximize: bool) -> Problem:
        document, written = self._document, list(self._parser.variables)
        folded = self._fold_ranges(objective)
        kept = [index for index in range(len(written)) if index not in folded]
        matrix = Matrix.from_rows(self._rows, len(written))
        if folded:
            matrix = matrix.part(np.arange(len(self._rows)), np.array(kept, dtype=np.intp))
        labels = [
            label or unused_name(f"c{number}", self._label_lines)
            for number, label in enumerate(self._labels, 1)
        ]
        title = _TITLE.search(document.data, 0, 1000)
        return Problem(
            true_names(document, "variable", [written[index] for index in kept]),
            true_names(document, "row", labels),
            matrix,
            Pooled.of([objective.terms.get(index, ZERO) for index in kept]),
            Pooled.of([self._lower.get(index, ZERO) for index in kept] + self._row_lower),
            Pooled.of([self._upper.get(index) for index in kept] + self._row_upper),
            maximize,
            objective.constant,
            true_names(document, "model", [title[1].decode(errors="replace") if title else ""])[0],
            self._objective_name,
        )
