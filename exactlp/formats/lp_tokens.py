"""The tokens of the CPLEX LP format."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from exactlp.errors import FileError, quote
from exactlp.formats.files import Document

SECTIONS = {
    "maximize": r"max(?:imi[sz]e|imum)?",
    "minimize": r"min(?:imi[sz]e|imum)?",
    "rows": r"subject\s+to|such\s+that|s\.?t\.?|lazy\s+constraints|user\s+cuts",
    "bounds": r"bounds?",
    "general": r"gen(?:erals?)?|int(?:egers?)?",
    "binary": r"bin(?:ary|aries)?",
    "semicontinuous": r"semi(?:s|-continuous)?",
    "sos": r"sos[12]?",
    "end": r"end",
}
KEYWORD = re.compile(
    r"\s*(?:"
    + "|".join(f"(?P<{name}>{pattern})" for name, pattern in SECTIONS.items())
    + r")(?=[\s:]|$)",
    re.IGNORECASE,
)
_NONLINEAR = re.compile(r"\s*(general\s+constraints?|pwlobj|pwl|gencons|genconstrs?)\s*$", re.I)
_USED_AS_NAME = re.compile(r"\s*(?:[-+*<>=≤≥]|:\s*\S|free\b)", re.IGNORECASE)
_LEADING_LABEL = re.compile(r"\s*([^\s:<>=]+)\s*:")
_BRACKETED_FRACTION = re.compile(r"(?<![^\s+\-*:=])\(([0-9]+ ?/ ?[0-9]+)\)")
_LETTER = r"[^\s+\-*^<>=:≤≥−]"
_SUBSCRIPT = r"\[(?:[^\][\s<>=]|(?<=,)\ )*\]|\((?:[^)(\s<>=]|(?<=,)\ )*\)"
_TOKEN = re.compile(
    rf"""(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)
    |(?P<arrow><?->)
    |(?P<sign>[-+−])
    |(?P<relation>[<>]=?|=[<>=]?|[≤≥])
    |(?P<quadratic>[\[\]^])
    |(?P<times>\*)
    |(?P<over>/)
    |(?P<name>(?:{_SUBSCRIPT}|{_LETTER})+)(?P<label>\s*:)?
    |(?P<stray>\S)""",
    re.VERBOSE,
)


class Token(NamedTuple):
    """`kind` is a group of the pattern above, or "section" with the section's name as text."""

    kind: str
    text: str
    line: int


def lp_tokens(document: Document) -> Iterator[Token]:
    """Ends with an "eof" token. A line after the section "end" is one "extra" token."""
    last, section, number = "", "", 1
    for number, line in document.lines():
        line, start = line.partition("\\")[0], 0
        if section == "end":
            yield from [Token("extra", line, number)] * bool(line)
            continue
        if "(" in line:
            line = _BRACKETED_FRACTION.sub(r" \1 ", line)
        if _NONLINEAR.match(line):
            raise FileError(
                document.source, f"{quote(line)} is not part of a linear program", number
            )
        keyword = KEYWORD.match(line)
        if keyword and last not in ("sign", "times", "relation") and _opens(keyword, line, section):
            last, section, start = "section", str(keyword.lastgroup), keyword.end()
            yield Token("section", section, number)
            if section == "end":
                continue
            if line[start:].lstrip().startswith(":"):
                start = line.index(":", start) + 1
        if label := _LEADING_LABEL.match(line, start):
            last, start = "label", label.end()
            yield Token("label", label[1], number)
        for match in _TOKEN.finditer(line, start):
            last = str(match.lastgroup)
            text = match["name"] if last == "label" else match[0]
            yield Token(last, text.replace(", ", ","), number)
    yield Token("eof", "", number)


def _opens(keyword: re.Match[str], line: str, section: str) -> bool:
    """Whether a keyword at the start of a line is meant as one, and not as a name."""
    if keyword.lastgroup in ("maximize", "minimize"):
        return not section
    if len(keyword[0].split()) > 1:
        return True
    if keyword.lastgroup == "rows":
        return section in ("maximize", "minimize")
    return not _USED_AS_NAME.match(line, keyword.end())
