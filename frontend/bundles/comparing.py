"""Sets a bundle's result file against the recalculated table, cell by cell."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from tariffs.problems import Place, Problem
from tariffs.tables import columns as c
from tariffs.tables.encoding import unguarded
from tariffs.tables.spec import Column, Kind, TableSpec
from tariffs.tables.table import FIRST_ROW, Table, cell_text
from tariffs.text import Text

RELATIVE = 1e-9
_HALF_A_CENT = 0.005
# A figure that should be zero comes out as noise, to which no relative tolerance applies.
_NOISE = 1e-9
_NOISE_BY_UNIT = {c.MEGAWATTS: 1e-6, c.MEGAWATT_HOURS: 1e-6}

_EXTRA_ROW = Text("The recalculation has no such row.", "El recálculo no tiene esta fila.")
_EXTRA_COLUMN = Text("The recalculation has no such column.", "El recálculo no tiene esta columna.")
_RAGGED = Text("The row does not have a cell for each column.", "La fila no tiene una celda por cada columna.")
_REWORDED = Text(
    "This version words the column otherwise. Wording is not compared.",
    "Esta versión redacta la columna de otro modo. La redacción no se compara.",
)

Key = tuple[str, ...]
Waiting = dict[Key, list[tuple[int, list[str]]]]
"""Rows that have no partner yet, each with its number."""


def agrees(column: Column, written: str, recalculated: str) -> bool:
    """Amounts to the cent, whatever their size. Other figures to 1e-9, and all else exactly."""
    if written == recalculated or not column.kind.is_numeric:
        return written == recalculated
    try:
        old, new = float(written), float(recalculated)
    except ValueError:
        return False
    if column.kind is Kind.MONEY and column.unit == c.BALBOAS:
        return abs(old - new) < _HALF_A_CENT
    return abs(old - new) <= max(RELATIVE * abs(new), _NOISE_BY_UNIT.get(column.unit, _NOISE))


def absent(place: Place, *, may_be_new: bool) -> Problem:
    """A table or column that only the recalculation has. An earlier version may not have had it."""
    if may_be_new:
        message = Text(
            "The bundle lacks it. It comes from an earlier version, which may not have had it.",
            "El expediente no la tiene. Es de una versión anterior, que quizá no la tenía.",
        )
        return place.info("added_since", message)
    return place.error("result_missing", Text("It is missing from the bundle.", "Falta en el expediente."))


@dataclass(frozen=True)
class Comparison:
    spec: TableSpec
    file: str
    language: str
    may_be_new: bool

    def differences(self, lines: Iterator[list[str]], pieces: Iterable[Table]) -> Iterator[Problem]:
        header = next(lines, [])
        for name in self.spec.names:
            if name not in header:
                yield absent(Place(self.file, column=name), may_be_new=self.may_be_new)
        if extra := [name for index, name in enumerate(header) if name not in self.spec or name in header[:index]]:
            yield from (Place(self.file, 1, name).error("result_differs", _EXTRA_COLUMN) for name in extra)
        elif header:
            columns = [self.spec[name] for name in header]
            new = (
                [cell_text(cell, self.language) for cell in row]
                for piece in pieces
                for row in zip(*(piece.columns[name] for name in header), strict=True)
            )
            yield from self._rows(columns, ([unguarded(cell) for cell in line] for line in lines), new)
        elif any(map(len, pieces)):
            yield absent(Place(self.file), may_be_new=False)

    def _rows(self, columns: Sequence[Column], old: Iterable[list[str]], new: Iterable[list[str]]) -> Iterator[Problem]:
        """Rows are paired by key, in any order. Only those out of step wait in memory."""
        keys = [index for index, column in enumerate(columns) if self._is_key(column)]
        written, recalculated = Waiting(), Waiting()
        for row, pair in enumerate(zip_longest(old, new), FIRST_ROW):
            if pair[0] == pair[1]:
                continue
            touched = []
            for cells, waiting in zip(pair, (written, recalculated), strict=True):
                if cells is not None and len(cells) != len(columns):
                    yield Place(self.file, row).error("result_differs", _RAGGED)
                elif cells is not None:
                    touched.append(tuple(cells[index] for index in keys))
                    waiting.setdefault(touched[-1], []).append((row, cells))
            for key in touched:
                if key in written and key in recalculated:
                    yield from self._cells(columns, *_taken(written, key), _taken(recalculated, key)[1])
        yield from self._unpaired(columns, written, recalculated)

    def _unpaired(self, columns: Sequence[Column], written: Waiting, recalculated: Waiting) -> Iterator[Problem]:
        """Two on the same row are one row whose key was changed."""
        lone = {row: cells for rows in recalculated.values() for row, cells in rows}
        for row, cells in sorted(entry for rows in written.values() for entry in rows):
            if row in lone:
                yield from self._cells(columns, row, cells, lone.pop(row))
            else:
                yield Place(self.file, row).error("result_differs", _EXTRA_ROW)
        for row, cells in sorted(lone.items()):
            message = Text("This row of the recalculation is missing.", "Falta esta fila del recálculo.")
            key = ", ".join(cell for column, cell in zip(columns, cells, strict=True) if cell and self._is_key(column))
            yield Place(self.file, row, value=key).error("row_missing", message)

    def _is_key(self, column: Column) -> bool:
        if self.spec.key:
            return column.name in self.spec.key
        return not column.kind.is_numeric and column.kind is not Kind.MESSAGE

    def _cells(self, columns: Sequence[Column], row: int, old: list[str], new: list[str]) -> Iterator[Problem]:
        for column, written, recalculated in zip(columns, old, new, strict=True):
            if agrees(column, written, recalculated):
                continue
            if column.kind is Kind.MESSAGE:
                yield Place(self.file, column=column.name).info("reworded", _REWORDED)
            else:
                message = Text(f"The recalculation gives “{recalculated}”.", f"El recálculo da «{recalculated}».")
                yield Place(self.file, row, column.name, written).error("result_differs", message)


def _taken(waiting: Waiting, key: Key) -> tuple[int, list[str]]:
    first = waiting[key].pop(0)
    if not waiting[key]:
        del waiting[key]
    return first
