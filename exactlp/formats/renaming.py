"""Stand-ins for names that a format cannot hold. Comments in the file map them back."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from exactlp.errors import FileError, quote
from exactlp.formats.files import Document
from exactlp.model.names import Names
from exactlp.model.problem import Problem

_MARK = "exactlp-name"
_OPENING = 4096  # the comments start within so many bytes
_ENTRY = re.compile(rb'^[*\\] exactlp-name (variable|row|model) (\S+) (".*")[ \t]*$', re.MULTILINE)


def unused_name(stem: str, taken: dict[str, int] | set[str]) -> str:
    while stem in taken:
        stem += "_"
    return stem


class Renaming:
    """`written[i]` is what the file calls name i."""

    def __init__(self, names: Names, fits: Callable[[str], object]) -> None:
        self._names = names
        self.written = [
            name if fits(name) else unused_name(f"_{names.kind[0]}{index}", names.places)
            for index, name in enumerate(names)
        ]

    def comments(self, marker: str) -> Iterator[str]:
        for name, written in zip(self._names, self.written):
            if name != written:
                yield f"{marker} {_MARK} {self._names.kind} {written} {json.dumps(name)}\n"


def true_names(document: Document, kind: str, written: list[str], distinct: bool = True) -> Names:
    """The names as they were before a `Renaming`, if the file has had one."""
    if _MARK.encode() not in document.data[:_OPENING]:
        return Names(kind, written)
    originals = {}
    for entry in _ENTRY.finditer(document.data):
        if entry[1].decode() == kind:
            try:
                originals[entry[2].decode()] = json.loads(entry[3])
            except ValueError:
                line = document.data.count(b"\n", 0, entry.start()) + 1
                raise FileError(document.source, f"a damaged {_MARK} comment", line) from None
    names = Names(kind, [originals.get(name) or name for name in written])
    for index, name in enumerate(names):
        if distinct and names.places[name] != index:
            cause = f"the {_MARK} comments give two {kind}s the name {quote(name)}"
            raise FileError(document.source, cause)
    return names


def with_true_names(document: Document, problem: Problem) -> Problem:
    return replace(
        problem,
        variables=true_names(document, "variable", problem.variables.list),
        rows=true_names(document, "row", problem.rows.list),
        name=true_names(document, "model", [problem.name])[0],
    )
