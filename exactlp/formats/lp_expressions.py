"""Linear expressions and comparisons in the LP format."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from exactlp import limits
from exactlp.errors import FileError, quote
from exactlp.formats.conventions import Conventions
from exactlp.formats.files import Document
from exactlp.formats.lp_tokens import Token, lp_tokens
from exactlp.model.numbers import ONE, ZERO, parse_rational
from exactlp.model.types import Rational

_UNSUPPORTED = {"quadratic": "powers and quadratic terms", "arrow": "indicator constraints"}


@dataclass
class Linear:
    """`alone` is the reading as a bound, which may be infinite, of a side that is one number."""

    terms: dict[int, Rational] = field(default_factory=dict)
    constant: Rational = ZERO
    alone: tuple[bool, str] | None = None


class Comparison(NamedTuple):
    """lower ≤ terms ≤ upper. None is a side that the text does not mention."""

    terms: dict[int, Rational]
    lower: Rational | float | None
    upper: Rational | float | None


class Parser:
    """Reads from `token` on, and numbers the variables as it meets them."""

    def __init__(self, document: Document, conventions: Conventions) -> None:
        self._document = document
        self._conventions = conventions
        self._tokens = lp_tokens(document)
        self._numbers: dict[str, Rational] = {}
        self._line_before = 0
        self.token = next(self._tokens)
        self.variables: dict[str, int] = {}
        self.first_lines: list[int] = []
        self.only_on_the_right: set[int] = set()
        self._on_the_right = False

    def take(self) -> Token:
        taken, self.token = self.token, next(self._tokens, self.token)
        self._line_before = taken.line
        return taken

    @property
    def on_same_line(self) -> bool:
        return self.token.line == self._line_before

    def error(self, cause: str, line: int | None = None) -> FileError:
        return FileError(self._document.source, cause, line or self.token.line)

    def expected(self, what: str) -> FileError:
        token = self.token
        if token.kind in _UNSUPPORTED:
            return self._conventions.unsupported(_UNSUPPORTED[token.kind], token.line)
        found = {"eof": "the end of the file", "section": f"the section {token.text}"}
        return self.error(f"expected {what}, not {found.get(token.kind) or quote(token.text)}")

    def variable(self) -> int:
        token = self.take()
        index = self.variables.setdefault(token.text, len(self.variables))
        if not self._on_the_right:
            self.only_on_the_right.discard(index)
        if index == len(self.first_lines):
            self.first_lines.append(token.line)
            if self._on_the_right:
                self.only_on_the_right.add(index)
            if token.text[0] in ",.;" or token.text[-1] in ",;" or token.text.lower() == "nan":
                raise self.error(
                    f"{quote(token.text)} is neither a number nor a name; the CPLEX LP format has "
                    "no decimal commas and, unlike lp_solve's, no semicolons",
                    token.line,
                )
        return index

    def expression(self, one_line: bool = False) -> Linear:
        """Terms joined by signs, perhaps none. With `one_line`, a complete line ends it."""
        linear, count = Linear(), 0
        while self.token.kind == "sign" or (not count and self.token.kind in ("number", "name")):
            if one_line and count and not self.on_same_line:
                break
            self._add_term(linear, one_line, count == 0)
            count += 1
        return linear

    def _add_term(self, linear: Linear, one_line: bool, first: bool) -> None:
        negative = False
        while self.token.kind == "sign":
            negative ^= self.take().text != "+"
        if linear.alone and linear.alone[1] == "inf":
            raise self.error("infinity cannot be part of a sum")
        linear.alone = None
        if self.token.kind == "name" and self.token.text.lower() in ("inf", "infinity"):
            if not first:
                raise self.error("infinity cannot be part of a sum")
            self.take()
            linear.alone = negative, "inf"
            return
        if self.token.kind not in ("number", "name"):
            raise self.expected("a number or a variable")
        spelling = self.token.text if self.token.kind == "number" else None
        value = ONE if spelling is None else self._number()
        plain = self.token.kind not in ("over", "times")
        value, index = self._factors(-value if negative else value), None
        if self.token.kind == "name" and (spelling is None or not one_line or self.on_same_line):
            index = self.variable()
            value = self._factors(value)
            if self.token.kind == "name" and self._multiplied:
                raise self._conventions.unsupported("products of variables", self.token.line)
        elif self._multiplied:
            raise self.expected("a number or a variable")
        if index is not None:
            linear.terms[index] = linear.terms[index] + value if index in linear.terms else value
            return
        linear.constant += value
        if first and plain and spelling is not None:
            linear.alone = negative, spelling

    def _factors(self, value: Rational) -> Rational:
        """Apply any `/ 3` and `* 2`. A `*` that no number follows sets `_multiplied`."""
        self._multiplied = False
        while self.token.kind in ("over", "times"):
            dividing = self.take().kind == "over"
            if self.token.kind != "number":
                if dividing or self.token.kind != "name":
                    raise self.expected("a number")
                self._multiplied = True
                break
            factor = self._number()
            if dividing and not factor:
                raise self.error("a division by zero", self._line_before)
            value = value / factor if dividing else value * factor
            with self._document.blame(self._line_before):
                limits.DIGITS.enforce(value.numerator.num_digits() + value.denominator.num_digits())
        return value

    def _number(self) -> Rational:
        token = self.take()
        if token.text not in self._numbers:
            with self._document.blame(token.line):
                self._numbers[token.text] = parse_rational(token.text)
        return self._numbers[token.text]

    def comparison(
        self, left: Linear, labelled: bool = False, unlabelled_row: bool = False
    ) -> Comparison:
        """The rest of `left ≤ right`, or of `left ≤ middle ≤ right` if `left` is a number."""
        line, relation = self.token.line, self._relation()
        if self.token.kind not in ("sign", "number", "name"):
            raise self.expected("a number or a variable")
        self._on_the_right = bool(left.terms)
        right = self.expression(one_line=True)
        self._on_the_right = False
        if not left.terms and right.terms and self.token.kind == "sign":
            if unlabelled_row:
                raise self.error(
                    "this line may continue the row above or start a new one; name the rows"
                )
            while labelled and self.token.kind == "sign":
                self._add_term(right, one_line=False, first=False)
        if self.token.kind == "relation" and not left.terms:
            if self._relation() != relation or relation == "=":
                raise self.error("a range needs <= twice or >= twice", self._line_before)
            if self.token.kind not in ("sign", "number", "name"):
                raise self.expected("a number")
            last = self.expression(one_line=True)
            if last.terms:
                raise self.error("the ends of a range must be numbers", self._line_before)
            ends = self._side(left, right, line), self._side(last, right, line)
            return Comparison(right.terms, *(ends if relation == "<" else ends[::-1]))
        if not left.terms and right.terms:
            left, right, relation = right, left, {"<": ">", ">": "<", "=": "="}[relation]
        side = self._side(right, left, line)
        for index, value in right.terms.items():
            left.terms[index] = left.terms.get(index, ZERO) - value
        return Comparison(
            left.terms, None if relation == "<" else side, None if relation == ">" else side
        )

    def _relation(self) -> str:
        if self.token.kind != "relation":
            raise self.expected("+, -, <=, >= or =")
        text = self.take().text
        return "<" if "<" in text or text == "≤" else ">" if ">" in text or text == "≥" else "="

    def _side(self, end: Linear, middle: Linear, line: int) -> Rational | float:
        if middle.alone and middle.alone[1] == "inf":
            raise self.error("infinity is compared with a number", line)
        if end.alone is not None:
            negative, spelling = end.alone
            if isinstance(self._conventions.parse_bound(spelling), float):
                return -math.inf if negative else math.inf
        return end.constant - middle.constant
