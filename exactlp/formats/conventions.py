"""What the model readers agree on: infinity, integer variables and when to warn."""

from __future__ import annotations

import math
from typing import NamedTuple

from exactlp.errors import FileError, InputError, quote, warn
from exactlp.model.numbers import parse_extended, to_extended
from exactlp.model.printing import decimal_text
from exactlp.model.types import Rational

DEFAULT_INFINITY = "1e20"


class ReadOptions(NamedTuple):
    relax: bool = False
    infinity: object = DEFAULT_INFINITY


class Conventions:
    """One reading of one file. Warnings are held back until that reading has succeeded."""

    def __init__(self, source: str, options: ReadOptions) -> None:
        self.source = source
        self._relax = options.relax
        self._infinity = infinity_threshold(options.infinity)
        self._warnings: dict[str, tuple[str, int | None]] = {}

    def note(self, topic: str, message: str, line: int | None) -> None:
        """Only the first warning on a topic is kept."""
        self._warnings.setdefault(topic, (message, line))

    def emit_warnings(self) -> None:
        for message, line in self._warnings.values():
            warn(self.source, message, line)

    def parse_bound(self, text: str) -> Rational | float:
        """A bound or a side: a rational or ±math.inf."""
        value = parse_extended(text)
        if abs(value) < self._infinity or isinstance(value, float):
            return value
        if not any(letter in text for letter in "eEdD"):
            return value
        self.note(
            "infinity",
            f"{quote(text)} and other bounds or sides of {decimal_text(self._infinity)} or more "
            "written with an exponent are read as infinite; --infinity none (infinity=None) "
            "keeps them finite",
            None,
        )
        return math.inf if value > 0 else -math.inf

    def integer_variable(self, name: str, line: int) -> None:
        if not self._relax:
            raise FileError(
                self.source,
                f"variable {quote(name)} is an integer, and exactlp solves linear programs only; "
                "--relax (relax=True) solves the LP relaxation",
                line,
            )
        self.note("relax", "integrality is dropped: this is the LP relaxation", None)

    def unsupported(self, part: str, line: int) -> FileError:
        return FileError(self.source, f"{part} are not part of a linear program", line)


def infinity_threshold(infinity: object) -> Rational | float:
    if infinity is None or (isinstance(infinity, str) and infinity.lower() == "none"):
        return math.inf
    try:
        threshold = to_extended(infinity)
    except InputError:
        threshold = 0
    if threshold <= 0:
        raise InputError(f"infinity must be a positive number or none, not {quote(infinity)}")
    return threshold
