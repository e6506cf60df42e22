"""A table in memory: typed columns that remember the spreadsheet row each value came from."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import SupportsInt, cast

import numpy as np

from network.grid import BoolArray, FloatArray, IntArray
from tariffs.problems import Place
from tariffs.tables.spec import Cell, TableSpec
from tariffs.text import DEFAULT_LANGUAGE, Text

FIRST_ROW = 2
"""The row under the header."""


def cell_text(value: Cell, language: str = DEFAULT_LANGUAGE) -> str:
    """A value as files hold it: a decimal point, full precision, ISO dates."""
    if value is None:
        return ""
    if isinstance(value, float):
        return repr(float(value) + 0.0).removesuffix(".0")
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, Text):
        return value.of(language)
    return str(value)


@dataclass(frozen=True, eq=False)
class Matrix:
    """A wide table's further columns, such as each point's dispatch: a row of `values` for each row of the table."""

    names: tuple[str, ...]
    values: FloatArray


@dataclass(frozen=True, eq=False)
class Table:
    """`columns` holds what was written, with None for a blank. The typed readers put the default in its place."""

    spec: TableSpec
    columns: Mapping[str, Sequence[Cell]]
    row_numbers: Sequence[int]
    matrix: Matrix | None = field(default=None)

    @classmethod
    def of_columns(
        cls, spec: TableSpec, columns: Mapping[str, Sequence[Cell] | FloatArray], matrix: Matrix | None = None
    ) -> "Table":
        """Columns that are left out are blank."""
        lengths = {len(values) for values in columns.values()} or {0}
        if len(lengths) > 1 or set(columns) - set(spec.names):
            raise ValueError(f"Columns {list(columns)} of lengths {lengths} do not fit {spec.name}")
        count = lengths.pop()
        cells = {name: _plain(columns[name]) if name in columns else [None] * count for name in spec.names}
        return cls(spec, cells, range(FIRST_ROW, FIRST_ROW + count), matrix)

    @classmethod
    def of_rows(cls, spec: TableSpec, rows: Iterable[Sequence[Cell]]) -> "Table":
        """Each row holds a value for every column, in the declared order."""
        columns = list(zip(*rows, strict=True))
        return cls.of_columns(spec, dict(zip(spec.names, columns, strict=True)) if columns else {})

    @classmethod
    def joined(cls, spec: TableSpec, parts: Sequence["Table"]) -> "Table":
        """One table under another. Not for tables with a matrix."""
        return cls.of_columns(spec, {n: [cell for part in parts for cell in part.columns[n]] for n in spec.names})

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __iter__(self) -> Iterator["Row"]:
        return (Row(self, index) for index in range(len(self)))

    def row(self, index: SupportsInt) -> "Row":
        return Row(self, int(index))

    @property
    def header(self) -> tuple[str, ...]:
        return self.spec.names + (self.matrix.names if self.matrix else ())

    def cells(self) -> Iterator[tuple[Cell, ...]]:
        """Each row's values, in the order of `header`."""
        rows = zip(*(self.columns[name] for name in self.spec.names), strict=True)
        if self.matrix is None:
            return rows
        return ((*row, *values.tolist()) for row, values in zip(rows, self.matrix.values, strict=True))

    def filled(self, name: str) -> Sequence[Cell]:
        default = self.spec[name].default
        values = self.columns[name]
        return values if default is None else [default if value is None else value for value in values]

    def texts(self, name: str) -> list[str]:
        return ["" if value is None else str(value) for value in self.filled(name)]

    def numbers(self, name: str) -> FloatArray:
        """NaN for a blank with no default."""
        return np.array(self.filled(name), dtype=np.float64)

    def dates(self, name: str) -> Sequence[date | None]:
        return cast("Sequence[date | None]", self.filled(name))

    def equals(self, name: str, value: Cell) -> BoolArray:
        return np.array([cell == value for cell in self.filled(name)], dtype=np.bool_)

    def keys(self) -> list[tuple[Cell, ...]]:
        return list(zip(*(self.filled(name) for name in self.spec.key), strict=True))

    @cached_property
    def _positions(self) -> dict[Cell, int]:
        return {key: index for index, key in enumerate(self.columns[self.spec.key[0]])}

    def positions(self, keys: Iterable[Cell]) -> IntArray:
        """Where these keys are, in a table that has a one-column key."""
        return np.array([self._positions[key] for key in keys], dtype=np.intp)

    def find(self, key: Cell) -> "Row":
        return Row(self, self._positions[key])

    def where(self, **values: Cell) -> "Table":
        keep = np.ones(len(self), dtype=np.bool_)
        for name, value in values.items():
            keep &= self.equals(name, value)
        return self.take(np.flatnonzero(keep).tolist())

    def take(self, indexes: Sequence[int]) -> "Table":
        columns = {name: [values[index] for index in indexes] for name, values in self.columns.items()}
        matrix = self.matrix and Matrix(self.matrix.names, self.matrix.values[list(indexes)])
        return Table(self.spec, columns, [self.row_numbers[index] for index in indexes], matrix)

    def between(self, start: int, stop: int) -> "Table":
        columns = {name: values[start:stop] for name, values in self.columns.items()}
        matrix = self.matrix and Matrix(self.matrix.names, self.matrix.values[start:stop])
        return Table(self.spec, columns, self.row_numbers[start:stop], matrix)


@dataclass(frozen=True)
class Row:
    table: Table
    index: int

    def __getitem__(self, name: str) -> Cell:
        value = self.table.columns[name][self.index]
        return self.table.spec[name].default if value is None else value

    def text(self, name: str) -> str:
        return cell_text(self[name])

    def integer(self, name: str) -> int:
        return cast("int", self[name])

    def number(self, name: str) -> float:
        return float(cast("float", self[name]))

    def money(self, name: str) -> Decimal:
        value = self[name]
        return value if isinstance(value, Decimal) else Decimal(cell_text(value))

    def place(self, column: str | None = None) -> Place:
        value = None if column is None else cell_text(self.table.columns[column][self.index])
        return Place(self.table.spec.name, self.table.row_numbers[self.index], column, value)


def _plain(values: Sequence[Cell] | FloatArray) -> Sequence[Cell]:
    """An array's NaN is a blank."""
    if not isinstance(values, np.ndarray):
        return values
    cells: list[Cell] = values.tolist()
    for index in np.flatnonzero(np.isnan(values)):
        cells[index] = None
    return cells
