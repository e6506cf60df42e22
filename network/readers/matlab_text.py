"""MATLAB text as statements, without comments."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from network.readers.case import fault

STRING = r"""'(?:[^'\n]|'')*+'|"[^"\n]*+\""""
CONTINUED = "\v"
"""Stands for a line break after `...`: a blank that still counts as a line."""

# An apostrophe straight after a value transposes it, and starts no string.
_STRING = rf"(?<![\w\])}}.'])(?:{STRING})"
_COMMENT = re.compile(rf"({_STRING})|[%#][^\n]*|(\.\.\.[^\n]*\n?)")
_BLOCK_MARK = re.compile(r"^[ \t]*+%([{}])[ \t]*+$", re.MULTILINE)
_OUTSIDE = re.compile(rf"{_STRING}|[\[\](){{}};,\n]")
_INSIDE = re.compile(rf"{_STRING}|[\[\](){{}}]")


@dataclass(frozen=True)
class Statement:
    line: int
    text: str


def line_breaks(text: str) -> int:
    return text.count("\n") + text.count(CONTINUED)


def statements(text: str) -> Iterator[Statement]:
    code = _without_blocks(text.replace("\r\n", "\n").replace("\r", "\n").replace(CONTINUED, " "))
    code = _COMMENT.sub(lambda match: match[1] or (CONTINUED if match[2] else ""), code) + "\n"
    line, start, position, depth = 1, 0, 0, 0
    while mark := (_INSIDE if depth > 0 else _OUTSIDE).search(code, position):
        position = mark.end()
        depth += (mark[0] in "[({") - (mark[0] in "])}")
        if mark[0] in ";,\n":
            if written := code[start : mark.start()].strip():
                yield Statement(line, written)
            line, start = line + line_breaks(code[start:position]), position
    if depth > 0:
        raise fault(
            line,
            "A bracket is not closed: the file seems to be cut short.",
            "Hay un corchete o paréntesis sin cerrar: el archivo parece estar incompleto.",
        )


def _without_blocks(text: str) -> str:
    """Lines between `%{` and `%}` become empty."""
    kept, start, depth = [], 0, 0
    for mark in _BLOCK_MARK.finditer(text):
        part = text[start : mark.start()]
        kept.append("\n" * part.count("\n") if depth else part)
        start, depth = mark.end(), depth + 1 if mark[1] == "{" else max(0, depth - 1)
    return "".join(kept) + ("" if depth else text[start:])
