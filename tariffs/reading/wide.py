"""A quick way through a large, clean dispatch table. Anything unusual is left to the careful way."""

import csv
import re
from collections.abc import Iterator

import numpy as np

from network.grid import FloatArray
from tariffs.reading import decimals, margins, numbers, sizes
from tariffs.reading.names import Vocabulary
from tariffs.reading.sheet import Block, RawRow, Sheet
from tariffs.reading.values import LARGEST
from tariffs.tables.encoding import unguarded
from tariffs.tables.inputs import SCENARIOS

_LEAST_COLUMNS = 16
_LETTERS_AT_ONCE = 60_000
_MARKS = {numbers.POINT: ".", numbers.COMMA: ","}
_SURELY_DECIMAL = re.compile(r"[.,](?:\d{1,2}(?!\d)|\d{4})|(?<!\d)0[.,]\d")
_LONG_EXPONENT = re.compile(r"e[+-]?\d{4}")


class _Unusual(ValueError):
    pass


def sheet(name: str, lines: Iterator[str], delimiter: str) -> Sheet | None:
    try:
        header = _cells(next(lines, ""), delimiter)
        start = _first_dispatch_column(header)
        rows: dict[int, RawRow] = {1: header}
        dispatch = _Dispatch(delimiter)
        for number, line in enumerate(lines, 2):
            if line := line.rstrip("\r\n"):
                rows[number], tail = _split(line, delimiter, start, len(header))
                sizes.refuse_large_table(SCENARIOS, len(rows) - 1, len(header) - start)
                dispatch.add(tail)
        return Sheet(name, rows, delimiter, block=Block(start, dispatch.values(len(rows) - 1), dispatch.marks(rows)))
    except (ValueError, csv.Error):
        return None


def _cells(line: str, delimiter: str) -> list[str]:
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True), [])
    if any(cell.startswith("=") for cell in cells):
        raise _Unusual
    return [unguarded(cell) for cell in cells]


def _first_dispatch_column(header: list[str]) -> int:
    if len(header) < _LEAST_COLUMNS or not all(name.strip() for name in header):
        raise _Unusual
    vocabulary = Vocabulary(SCENARIOS.columns)
    found = {
        position: match[0].name for position, name in enumerate(header) if (match := vocabulary.find(name.strip()))
    }
    if not {"scenario", "hours"} <= set(found.values()) or max(found) != len(found) - 1:
        raise _Unusual
    return len(found)


def _split(line: str, delimiter: str, start: int, width: int) -> tuple[list[str], str]:
    """The row's own cells, and the text of its dispatch."""
    *_, tail = line.split(delimiter, line.count(delimiter) - (width - start - 1))
    cells = _cells(line[: len(line) - len(tail) - 1], delimiter) if len(tail) < len(line) else []
    is_data = len(cells) == start and sum(bool(cell.strip(" -")) for cell in cells) > 1
    if not is_data or any(margins.may_be_a_margin(cell.strip()) for cell in cells):
        raise _Unusual
    return cells, tail


class _Dispatch:
    """Turns text into numbers as it comes, so that the text is never held twice, nor the numbers."""

    def __init__(self, delimiter: str) -> None:
        self._delimiter = delimiter
        self._plain = bytes.maketrans(f",{delimiter}".encode(), b".,")
        self._forms: set[str] = set()
        self._is_sure = False
        self._waiting: list[bytes] = []
        self._numbers = bytearray()

    def add(self, tail: str) -> None:
        delimiter, letters = self._delimiter, tail.encode("ascii")
        if letters.translate(None, b"0123456789.,e+-" + delimiter.encode()):
            raise _Unusual
        if "e" in tail and _LONG_EXPONENT.search(tail):
            raise _Unusual
        if forms := {form for form, mark in _MARKS.items() if mark != delimiter and mark in tail}:
            self._forms |= forms
            self._is_sure = self._is_sure or bool(_SURELY_DECIMAL.search(tail.replace(delimiter, " ")))
        self._waiting.append(letters if delimiter == "," else letters.translate(self._plain))
        if len(self._waiting) * len(letters) > _LETTERS_AT_ONCE:
            self._convert()

    def _convert(self) -> None:
        if self._waiting:
            values = decimals.parsed(self._waiting)
            if not ((values >= 0) & (values <= LARGEST)).all():
                raise _Unusual
            self._numbers += (values + 0.0).tobytes()
            self._waiting.clear()

    def values(self, count: int) -> FloatArray:
        if not count:
            raise _Unusual
        self._convert()
        return np.frombuffer(self._numbers, dtype=np.float64).reshape(count, -1)

    def marks(self, rows: dict[int, RawRow]) -> frozenset[str]:
        """The dispatch must use one mark at most, beyond doubt, and the rows' own cells must not show the other."""
        if not self._forms:
            return frozenset()
        own = (numbers.readings(str(cell).strip()) for cell in {cell for row in rows.values() for cell in row})
        shown = {form for by_mark in own if len(by_mark) == 1 for form in by_mark}
        if len(self._forms | shown) > 1 or not self._is_sure:
            raise _Unusual
        return frozenset(self._forms)
