"""What the comments before ROWS say about an MPS file's meaning."""

from __future__ import annotations

import re
from collections.abc import Callable

from exactlp.errors import quote
from exactlp.formats.conventions import Conventions

_FREE_ROWS_MARK = "exactlp-free-rows:"
FREE_ROWS = f"* {_FREE_ROWS_MARK} each N row after the first is a row of the model\n"

_ROWS = re.compile(rb"^[ \t]*ROWS[ \t]*$", re.IGNORECASE | re.MULTILINE)
_COMMENT = re.compile(r"\s*\*(?! exactlp-)(.*)")
_PULP_SENSE = re.compile(r"SENSE:Maximize", re.IGNORECASE)
_CMPL_SENSE = re.compile(r"\s*OBJSENSE\s+MAX", re.IGNORECASE)
_CMPL_NAME = re.compile(r"\s*OBJNAME\s", re.IGNORECASE)
_ANY_SENSE = re.compile(r"(sense?|direction|objective)\W+max|^\s*max\s*$|\bmaximi[sz]", re.I)
_GLPK = re.compile(rb"\*\s+Non-zeros:\s+\d+\s+\*\s+Format:\s+(Free|Fixed)\s+MPS")
_LP_SOLVE_MINIMUM = b"*<meta origsense='MIN'>"  # for a maximum it has the usual sign


class Preamble:
    def __init__(self, data: bytes, conventions: Conventions) -> None:
        rows = _ROWS.search(data)
        self._data = data[: rows.start() if rows else 0]
        self._conventions = conventions
        matches = enumerate(map(_COMMENT.match, self._data.decode().split("\n")), 1)
        self._comments = [(line, match[1]) for line, match in matches if match]

    def _find(self, test: Callable[[str], object]) -> tuple[int, str] | None:
        return next(((line, text) for line, text in self._comments if test(text)), None)

    @property
    def keeps_free_rows(self) -> bool:
        return bool(re.search(rf"(?m)^\*\s+{_FREE_ROWS_MARK}".encode(), self._data))

    @property
    def writer_of_plain_constant(self) -> str | None:
        """The file's writer, if its right-hand side of the objective is the constant itself."""
        if _GLPK.search(self._data):
            return "GLPK"
        return "lp_solve" if _LP_SOLVE_MINIMUM in self._data else None

    def maximizes(self) -> bool:
        """For a file without OBJSENSE. PuLP and CMPL state the sense in a comment."""
        if self._find(_PULP_SENSE.match):
            return True
        comment = self._find(_ANY_SENSE.search)
        if comment is None:
            return False
        obeyed = bool(self._find(_CMPL_SENSE.match) and self._find(_CMPL_NAME.match))
        line, text = comment
        self._conventions.note(
            "sense",
            f"only the comment {quote(text.strip())} speaks of a maximum, and the objective is "
            f"{'maximised, as CMPL means it' if obeyed else 'minimised'}; "
            "a line OBJSENSE MAX or OBJSENSE MIN settles it",
            line,
        )
        return obeyed
