"""From sheets to typed tables."""

from collections.abc import Sequence

import numpy as np

from tariffs import limits
from tariffs.engine import registry
from tariffs.problems import InputError, Place, Problem
from tariffs.reading.cells import raw_text, read_column
from tariffs.reading.settings import read_settings
from tariffs.reading.sheet import RawCell, Request, Sheet, Source
from tariffs.tables.inputs import SETTINGS
from tariffs.tables.spec import Cell, Column, TableSpec
from tariffs.tables.table import Matrix, Table
from tariffs.text import Text, nearest


def read_tables(source: Source, request: Request) -> tuple[list[Table], list[Problem], dict[str, frozenset[str]]]:
    only, given = request.only, {}
    known, tables, problems = registry.input_tables(), dict[str, Table](), list(source.problems)
    for sheet in source.sheets:
        spec = only if only and len(source.sheets) == 1 else known.get(sheet.name)
        if spec is None:
            message = Text("No table has this name, so it is ignored.", "Ninguna tabla tiene este nombre; se ignora.")
            problems.append(Place(sheet.name).warning("unknown_table", message + nearest(sheet.name, known)))
        elif spec.name in tables:
            message = Text("The table is given twice.", "La tabla aparece dos veces.")
            problems.append(Place(spec.name).error("duplicate_table", message))
        elif only in (None, spec):
            reader = _SheetReader(spec, sheet, problems, request)
            tables[spec.name], given[spec.name] = reader.table(), frozenset(reader.header) & frozenset(spec.names)
    if SETTINGS.name in tables:
        tables[SETTINGS.name] = read_settings(tables[SETTINGS.name], problems)
    return list(tables.values()), problems, given


class _SheetReader:
    def __init__(self, spec: TableSpec, sheet: Sheet, problems: list[Problem], request: Request) -> None:
        self.spec, self.problems, self.request = spec, problems, request
        problems += sheet.problems
        filled = [(n, row) for n, row in enumerate(sheet.rows or (), 1) if any(raw_text(cell) for cell in row)]
        self.header_row, header = filled[0] if filled else (1, ())
        self.header = [raw_text(cell) for cell in header]
        self.numbers, self.rows = [n for n, _ in filled[1:]], [row for _, row in filled[1:]]

    def table(self) -> Table:
        spec = self.spec
        if not self.rows:
            return Table.of_rows(spec, [])
        if spec.most_rows and len(self.rows) > spec.most_rows.value:
            raise InputError(spec.most_rows.refusal(Place(spec.name)))
        positions = self._positions()
        columns = {column.name: self._declared(column, positions.pop(column.name, None)) for column in spec.columns}
        if spec.matrix:
            return Table(spec, columns, self.numbers, self._matrix(spec.matrix, positions))
        for name in positions:
            message = Text(
                "The table has no such column, so it is ignored.", "La tabla no tiene esa columna; se ignora."
            )
            self.problems.append(self._heading(name).warning("unknown_column", message + nearest(name, spec.names)))
        return Table(spec, columns, self.numbers)

    def _heading(self, name: str) -> Place:
        return Place(self.spec.name, self.header_row, name, name)

    def _positions(self) -> dict[str, int]:
        positions: dict[str, int] = {}
        for position, name in enumerate(self.header):
            if name and positions.setdefault(name, position) != position:
                message = Text("The column is given twice.", "La columna aparece dos veces.")
                self.problems.append(self._heading(name).error("duplicate_column", message))
        for number, row in zip(self.numbers, self.rows, strict=True):
            for position, cell in enumerate(row):
                if (position >= len(self.header) or not self.header[position]) and raw_text(cell):
                    message = Text("This value is under no heading.", "Este valor no está bajo ningún encabezado.")
                    self.problems.append(
                        Place(self.spec.name, number, None, raw_text(cell)).error("no_heading", message)
                    )
        return positions

    def _declared(self, column: Column, position: int | None) -> Sequence[Cell]:
        if position is not None:
            return self._column(column, column.name, position)
        if column.name in self.request.defaults:
            return [self.request.defaults[column.name]] * len(self.rows)
        if column.required and (column.name in self.spec.key or not self.request.partial):
            message = Text("The column is missing.", f"Falta la columna ({column.label.es}).")
            self.problems.append(Place(self.spec.name, self.header_row, column.name).error("missing_column", message))
        return [None] * len(self.rows)

    def _column(self, column: Column, name: str, position: int) -> list[Cell]:
        cells: list[RawCell] = [row[position] if position < len(row) else None for row in self.rows]
        values, faults = read_column(column, cells)
        for index, fault in faults.items():
            place = Place(self.spec.name, self.numbers[index], name, raw_text(cells[index]))
            self.problems.append(place.error(fault.code, fault.message))
        return values

    def _matrix(self, column: Column, positions: dict[str, int]) -> Matrix:
        if len(self.rows) * len(positions) > limits.DISPATCH_VALUES.value:
            raise InputError(limits.DISPATCH_VALUES.refusal(Place(self.spec.name)))
        values = np.zeros((len(self.rows), len(positions)))
        for index, (name, position) in enumerate(positions.items()):
            values[:, index] = np.nan_to_num(np.array(self._column(column, name, position), dtype=np.float64))
        return Matrix(tuple(positions), values)
