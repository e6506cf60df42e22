"""What a file holds before anything is made of it."""

import math
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cached_property

import numpy as np

from network.grid import FloatArray
from tariffs.engine.study import Study
from tariffs.problems import InputError, Place, Problem
from tariffs.tables.spec import Cell, TableSpec
from tariffs.tables.table import cell_text
from tariffs.text import Text

JSON, WORKBOOK = "json", "workbook"
_INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff"


@dataclass(frozen=True)
class Broken:
    """A cell that has no value and yet is not blank, such as #DIV/0!."""

    text: str
    code: str
    message: Text


class BadCell(Exception):
    def __init__(self, code: str, message: Text) -> None:
        self.code, self.message = code, message


RawCell = str | int | float | Decimal | bool | date | time | timedelta | Broken | None
RawRow = Sequence[RawCell]


@dataclass(frozen=True, eq=False)
class Block:
    """The columns from `start` on, under the header, already read as numbers with the decimal `marks`."""

    start: int
    values: FloatArray
    marks: frozenset[str]

    @cached_property
    def extremes(self) -> FloatArray:
        """Each column's least and greatest value."""
        return np.column_stack([self.values.min(axis=0), self.values.max(axis=0)])


@dataclass(frozen=True)
class Sheet:
    """`rows` are those that hold anything, by the number that a spreadsheet shows. They may differ in length."""

    name: str
    rows: Mapping[int, RawRow]
    dialect: str
    """`JSON`, `WORKBOOK` or the delimiter."""
    problems: Sequence[Problem] = ()
    block: Block | None = None

    @property
    def is_delimited(self) -> bool:
        return self.dialect not in (JSON, WORKBOOK)


@dataclass
class Source:
    sheets: list[Sheet] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


@dataclass(frozen=True)
class Request:
    only: TableSpec | None
    """The file holds that one table, whatever it is called."""
    base: Study | None
    """The study that the file goes into. It lends its decimal mark, date order and point names."""
    defaults: Mapping[str, Cell]
    """What fills a column that a table lacks."""
    partial: bool
    """Whether a table may lack required columns other than its key."""


def unreadable(name: str, reason: Text) -> InputError:
    return InputError(Place(value=name).error("unreadable", reason))


def error_cell(text: str) -> Broken:
    message = Text("The cell holds a spreadsheet error.", "La celda contiene un error de la hoja de cálculo.")
    return Broken(text, "cell_error", message)


def uncalculated(formula: str) -> Broken:
    message = Text(
        "The formula has no saved result. Open the workbook, recalculate it and save it as xlsx.",
        "La fórmula no tiene un resultado guardado. Abra el libro, recalcúlelo y guárdelo como xlsx.",
    )
    return Broken(f"={formula}", "uncalculated_formula", message)


def raw_text(raw: RawCell) -> str:
    """A cell as text, without padding. A number 7.0 is `7`."""
    if isinstance(raw, str):
        text = raw.strip()
        if text.isascii() and "\r" not in text:
            return text
        text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\N{NO-BREAK SPACE}", " ")
        return unicodedata.normalize("NFC", text).strip(_INVISIBLE).strip()
    if isinstance(raw, Broken):
        return raw.text
    if isinstance(raw, bool):
        return str(raw).lower()
    if isinstance(raw, Decimal) and math.isfinite(raw) and raw == int(raw):
        return str(int(raw))
    if isinstance(raw, datetime | time):
        return raw.isoformat(timespec="auto" if raw.second else "minutes")
    return str(raw) if isinstance(raw, timedelta) else cell_text(raw)


def is_filled(row: RawRow) -> bool:
    return any(map(raw_text, row))
