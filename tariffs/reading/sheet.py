"""What a file holds before anything is made of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from tariffs.engine.study import Study
from tariffs.problems import InputError, Place, Problem
from tariffs.tables.spec import Cell, TableSpec
from tariffs.text import Text

RawCell = str | int | float | Decimal | bool | date | None


@dataclass(frozen=True)
class Sheet:
    """Row 0 is the spreadsheet's row 1. Rows may differ in length. `rows` is None if the sheet could not be read."""

    name: str
    rows: Sequence[Sequence[RawCell]] | None
    problems: Sequence[Problem] = ()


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
