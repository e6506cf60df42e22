"""A sheet of the live workbook: columns that are labels, inputs, fixed values, links or formulas."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto

from tariffs.tables.spec import Cell, Column, Kind
from tariffs.tables.table import Table
from tariffs.text import Text, same

FIRST_ROW = 6
"""Counted from 1. Above it are the title, the note, the legend, a gap and the headings."""


class Role(Enum):
    LABEL = auto()
    LINK = auto()
    INPUT = auto()
    FIXED = auto()
    FORMULA = auto()


@dataclass(frozen=True, eq=False)
class Field:
    column: Column
    role: Role
    cells: list[Cell] | str
    """A value for each row. A formula has its source instead: one for all rows, or one for each."""


def label(column: Column, values: Iterable[Cell]) -> Field:
    """What a row is about. Formulas may match on years and choices, but never on users' text."""
    return Field(column, Role.LABEL, list(values))


def labels(table: Table, *names: str) -> list[Field]:
    return [label(table.spec[name], table.filled(name)) for name in names]


def given(column: Column, values: Iterable[Cell]) -> Field:
    """An input, which the reader may change."""
    return Field(column, Role.INPUT, list(values))


def givens(table: Table, *names: str) -> list[Field]:
    return [given(table.spec[name], table.filled(name)) for name in names]


def fixed(column: Column, values: Iterable[Cell]) -> Field:
    """A figure of the engine's that no formula gives. The sheet's `fixed_because` says why."""
    return Field(column, Role.FIXED, list(values))


def link(name: str, to: Text, indexes: Iterable[int | None]) -> Field:
    """Rows of another sheet, counted from 0. The cell shows, and formulas match on, that row's number `n`."""
    column = Column(name, Kind.INTEGER, Text(f"No. in {to.en}", f"N.º en {to.es}"))
    return Field(column, Role.LINK, [None if index is None else int(index) + 1 for index in indexes])


def formula(column: Column, source: str | Iterable[str]) -> Field:
    """In the notation of `expressions`."""
    return Field(column, Role.FORMULA, source if isinstance(source, str) else list(source))


@dataclass(eq=False)
class Sheet:
    """A later method may `extend` an earlier one's sheet. Its first column, `n`, numbers the rows from 1."""

    name: str
    """As formulas call it."""
    title: Text
    """Its tab: at most 31 characters, and none of []:*?/\\'."""
    note: Text
    fields: list[Field]
    fixed_because: Text | None = None
    """Which of its figures are fixed and why, or what would need a new run. The cover repeats it."""
    count: int = field(init=False)
    _positions: dict[str, int] = field(init=False, default_factory=dict)

    def __post_init__(self) -> None:
        self.count = next(len(f.cells) for f in self.fields if not isinstance(f.cells, str))
        fields, self.fields = self.fields, []
        number = Column("n", Kind.INTEGER, Text("No.", "N.º"))
        self.extend(Field(number, Role.LINK, list(range(1, self.count + 1))), *fields)

    def extend(self, *fields: Field) -> None:
        for new in fields:
            if new.column.name in self or not (isinstance(new.cells, str) or len(new.cells) == self.count):
                raise ValueError(f"{self.name}.{new.column.name} is repeated, or has not {self.count} rows")
            self._positions[new.column.name] = len(self.fields)
            self.fields.append(new)

    def __contains__(self, name: str) -> bool:
        return name in self._positions

    def __getitem__(self, name: str) -> Field:
        return self.fields[self.position(name)]

    def position(self, name: str) -> int:
        if name not in self:
            raise KeyError(f"{self.name}.{name}")
        return self._positions[name]

    def keys(self, *names: str) -> list[tuple[Cell, ...]]:
        """Each row's values in these columns, which are not formulas."""
        return list(zip(*(self[name].cells for name in names), strict=True))

    def rows_by(self, *names: str) -> dict[tuple[Cell, ...], int]:
        """For making a `link` to this sheet."""
        return {key: index for index, key in enumerate(self.keys(*names))}


def number(name: str, title: Text, unit: str = "", places: int = 2) -> Column:
    return Column(name, Kind.NUMBER, title, same(unit), places=places)


def flag(name: str, title: Text) -> Column:
    """1 for yes and 0 for no."""
    return Column(name, Kind.INTEGER, title, Text("1 = yes", "1 = sí"))
