"""The declaration of a table. Reading, checking, storage, pages, the API schema and the docs all derive from it."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from enum import StrEnum
from functools import cached_property

from tariffs.limits import Limit
from tariffs.text import NOTHING, Text

Cell = str | int | float | Decimal | date | Text | None
"""A cell's value. A blank is None."""

LONGEST_TEXT = 250


class Kind(StrEnum):
    TEXT = "text"
    CHOICE = "choice"
    INTEGER = "integer"
    NUMBER = "number"
    FRACTION = "fraction"
    """A share or rate: a number, shown as a percentage."""
    MONEY = "money"
    """A `Decimal` in the input. An unrounded result may be a float."""
    DATE = "date"
    MONTH = "month"
    """Text of the form 2011-07."""
    HOUR = "hour"
    """Text of the form 2011-07-20T13:00, the hour's start."""
    MESSAGE = "message"
    """A `Text`. Only results have these."""

    @property
    def is_numeric(self) -> bool:
        return self in (Kind.INTEGER, Kind.NUMBER, Kind.FRACTION, Kind.MONEY)


@dataclass(frozen=True)
class Choice:
    value: str
    label: Text
    aliases: tuple[str, ...] = ()


@dataclass(frozen=True)
class Column:
    """A column, or a setting. Files may call it by its name, its label in either language or an alias."""

    name: str
    kind: Kind
    label: Text
    unit: Text = NOTHING
    note: Text = NOTHING
    required: bool = True
    default: Cell = None
    choices: tuple[Choice, ...] = ()
    minimum: float | None = None
    maximum: float | None = None
    nonzero: bool = False
    refers: str | None = None
    """The table whose key this column's values must be among."""
    in_period: bool = False
    """Whether this is a year that must lie within the study's `years`."""
    places: int = 2
    """Decimal places on a page. Files and the API keep full precision."""
    aliases: tuple[str, ...] = ()

    def optional(self, default: Cell = None) -> "Column":
        return replace(self, required=False, default=default)

    def choice_label(self, value: str) -> Text:
        return next((choice.label for choice in self.choices if choice.value == value), Text(value, value))


@dataclass(frozen=True, eq=False)
class TableSpec:
    name: str
    label: Text
    note: Text
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    matrix: Column | None = None
    """Where set, every further column is of this type, and is named after a key of the table that it `refers` to."""
    most_rows: Limit | None = None
    aliases: tuple[str, ...] = ()

    @cached_property
    def _by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self._by_name)

    def __getitem__(self, name: str) -> Column:
        return self._by_name[name]

    def __contains__(self, name: str) -> bool:
        return name in self._by_name
