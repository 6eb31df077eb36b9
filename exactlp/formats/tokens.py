"""MPS text as arrays of word numbers, so that a reader works once per distinct word."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

import numpy as np

from exactlp.errors import FileError
from exactlp.model.types import Array

Read = TypeVar("Read")

# The character ranges of the six fields of the fixed form.
_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))


class Tokens(NamedTuple):
    """Line k, of those that hold words, has the words `ids[starts[k]:starts[k + 1]]`."""

    words: list[str]
    ids: Array
    starts: Array
    numbers: Array  # each line's number in the file
    indented: Array

    def line(self, index: int) -> list[str]:
        ids = self.ids[self.starts[index] : self.starts[index + 1]]
        return [self.words[word] for word in ids.tolist()]


def _collect(data: bytes, split: Callable[[bytes], list[bytes]]) -> Tokens:
    places: dict[bytes, int] = {}
    ids: list[int] = []
    starts, numbers, indented = [0], [], []
    for number, line in enumerate(data.split(b"\n"), 1):
        words = split(line)
        if words and words[0] != b"*" and not line.startswith(b"*"):
            if b"$" in words[2:]:
                del words[words.index(b"$", 2) :]
            ids += [places.setdefault(word, len(places)) for word in words]
            starts.append(len(ids))
            numbers.append(number)
            indented.append(line[:1].isspace())
    arrays = (np.array(part, dtype=np.int64) for part in (ids, starts, numbers, indented))
    return Tokens([word.decode() for word in places], *arrays)


def _split_words(data: bytes) -> Tokens:
    """Words end at white space. `*` first on a line or `$` alone as a later field is a comment."""
    return _collect(data, bytes.split)


def free_tokens(data: bytes) -> Tokens:
    try:
        from exactlp.formats._tokens import split_words
    except ImportError:
        return _split_words(data)
    return Tokens(*split_words(data))


class _NotFixed(Exception):
    pass


def _fixed_fields(line: bytes) -> Iterator[bytes]:
    text, previous = line.decode(), 0
    for start, end in _FIELDS:
        if text[previous:start].strip(" "):
            raise _NotFixed
        field = text[start:end].strip()
        if field.startswith("$") and start in (14, 39):
            return
        if field:
            yield field.encode()
        previous = end
    if text[previous:72].strip():  # columns 73 to 80 number the cards
        raise _NotFixed


def fixed_tokens(data: bytes) -> Tokens | None:
    """The fields of the fixed form, in which names may hold spaces; None for another layout."""

    def split(line: bytes) -> list[bytes]:
        if line[:1].isspace() and len(line.split()) > 1:
            return list(_fixed_fields(line))
        return line.split()

    try:
        return _collect(data, split)
    except _NotFixed:
        return None


def read_either_form(data: bytes, read: Callable[[Tokens], Read]) -> Read:
    """Free form is tried first: a name with a space in it makes that reading fail.

    If both fail, the reading that got further is the one whose error is raised.
    """
    try:
        return read(free_tokens(data))
    except FileError as free_error:
        tokens = fixed_tokens(data)
        if tokens is None:
            raise
        try:
            return read(tokens)
        except FileError as fixed_error:
            raise max(free_error, fixed_error, key=lambda error: error.line or 0) from None
