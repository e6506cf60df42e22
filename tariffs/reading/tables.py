"""From sheets to typed tables."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from network.grid import FloatArray
from tariffs.engine import registry
from tariffs.problems import InputError, Place, Problem
from tariffs.reading import names, settings, units
from tariffs.reading.cells import Field, read_field
from tariffs.reading.forms import Forms
from tariffs.reading.layout import Heading, Layout
from tariffs.reading.sheet import JSON, WORKBOOK, RawCell, Request, Sheet, Source, raw_text
from tariffs.reading.values import LARGEST
from tariffs.tables.inputs import SETTINGS
from tariffs.tables.spec import Cell, Column, TableSpec
from tariffs.tables.table import Matrix, Table
from tariffs.text import Text, fold

_HELP_SHEETS = ("instrucciones", "instructions", "listas", "lists", "leame", "readme")


def read_tables(source: Source, request: Request) -> tuple[list[Table], list[Problem], dict[str, frozenset[str]]]:
    problems = list(source.problems)
    sheets, readers = _sheets_by_table(source, request.only, problems), dict[str, _SheetReader]()
    for spec in sorted(sheets, key=lambda spec: spec.matrix is not None):
        points = names.Identifiers(_identifiers(spec.matrix, readers, request) if spec.matrix else ())
        readers[spec.name] = _SheetReader(Layout(spec, sheets[spec], points, problems), request, problems)
    of_settings = readers[SETTINGS.name].settings.values() if SETTINGS.name in readers else ()
    chosen = settings.chosen_forms(list(of_settings), request.base)
    tables = []
    for reader in (readers[spec.name] for spec in sheets):
        dialect = reader.layout.sheet.dialect
        alike = frozenset(f for other in readers.values() if other.layout.sheet.dialect == dialect for f in other.shown)
        is_plain = dialect in (",", JSON) or (dialect == WORKBOOK and reader.spec is SETTINGS)
        tables.append(reader.table(Forms(reader.shown, alike, chosen, is_plain)))
    return tables, problems, {name: frozenset(reader.layout.declared) for name, reader in readers.items()}


def _sheets_by_table(source: Source, only: TableSpec | None, problems: list[Problem]) -> dict[TableSpec, Sheet]:
    sheets = [sheet for sheet in source.sheets if fold(sheet.name) not in _HELP_SHEETS]
    filled = [sheet for sheet in sheets if sheet.rows or sheet.problems]
    lone = sheets if len(sheets) == 1 else [s for s in filled if len(filled) == 1 and not names.table_named(s.name)]
    found: dict[TableSpec, Sheet] = {}
    for sheet in sheets:
        spec = only if only and lone and sheet is lone[0] else names.table_named(sheet.name)
        if spec is None and (sheet.rows or sheet.problems):
            message = Text("No table has this name, so it is ignored.", "Ninguna tabla tiene este nombre; se ignora.")
            hint = names.hint(sheet.name, registry.input_tables().values())
            problems.append(Place(sheet.name).warning("unknown_table", message + hint))
        elif spec in found:
            both = f"{found[spec].name}, {sheet.name}"
            message = Text(f"The table is given twice ({both}).", f"La tabla aparece dos veces ({both}).")
            problems.append(Place(spec.name).error("duplicate_table", message))
        elif spec and only in (None, spec):
            found[spec] = sheet
            problems += [_in_table(problem, spec) for problem in sheet.problems]
    if only and not found:
        message = Text(
            f"The file has no sheet called {only.name} or {only.label.es}.",
            f"El archivo no tiene ninguna hoja llamada {only.label.es} ni {only.name}.",
        )
        raise InputError(*problems, Place(only.name).error("missing_table", message))
    return found


def _in_table(problem: Problem, spec: TableSpec) -> Problem:
    place = problem.place
    return Problem(problem.severity, problem.code, problem.message, Place(spec.name, place.row, None, place.value))


def _identifiers(matrix: Column, readers: "dict[str, _SheetReader]", request: Request) -> Iterator[str]:
    target = registry.input_tables()[str(matrix.refers)]
    if target.name in readers and (field := readers[target.name].fields.get(target.key[0])):
        yield from map(raw_text, field.cells)
    if request.base:
        yield from request.base[target].texts(target.key[0])


class _SheetReader:
    def __init__(self, layout: Layout, request: Request, problems: list[Problem]) -> None:
        self.layout, self.spec, self.request, self.problems = layout, layout.spec, request, problems
        self.fields = {name: layout.field(name, heading) for name, heading in layout.declared.items()}
        self.settings = settings.setting_fields(layout) if self.spec is SETTINGS else {}
        block = layout.sheet.block
        positions = [heading.position for heading in layout.further.values()]
        # A year's dispatch may be most of the memory, so the block itself serves if it has the same columns.
        shared = block.values if block and positions == list(range(block.start, len(layout.header))) else None
        self.matrix = np.zeros((len(layout.rows), len(positions))) if shared is None else shared
        self.careful: dict[int, Field] = {}
        for index, (name, heading) in enumerate(layout.further.items()):
            if (values := self._ready_numbers(heading)) is None:
                self.careful[index] = layout.field(name, heading)
            elif shared is None:
                self.matrix[:, index] = values

    @cached_property
    def shown(self) -> frozenset[str]:
        fields, block = (
            (*self.fields.values(), *self.settings.values(), *self.careful.values()),
            self.layout.sheet.block,
        )
        return frozenset(block.marks if block else ()).union(*(field.shown for field in fields))

    def _ready_numbers(self, heading: Heading) -> FloatArray | None:
        """A further column that needs no reading cell by cell: numbers already, in the right unit and range."""
        block, column = self.layout.sheet.block, heading.column
        if units.factor(heading.unit, column) != 1:
            return None
        if block and heading.position >= block.start:
            values: FloatArray | None = block.values[:, heading.position - block.start]
            judged: FloatArray | None = block.extremes[heading.position - block.start]
        else:
            values = judged = _as_numbers(self.layout.cells(heading.position))
        least, most = -LARGEST if column.minimum is None else column.minimum, column.maximum or LARGEST
        return values if judged is not None and ((judged >= least) & (judged <= most)).all() else None

    def table(self, around: Forms) -> Table:
        layout, spec = self.layout, self.spec
        if not layout.rows and (layout.declared or not layout.header):
            return Table.of_rows(spec, [])
        if spec is SETTINGS and len(self.fields) == len(spec.columns):
            return settings.read_settings(layout, self.settings, around, self.problems)
        columns = {column.name: self._declared(column, around) for column in spec.columns}
        for index, field in self.careful.items():
            self.matrix[:, index] = np.nan_to_num(np.array(read_field(field, around, self.problems), dtype=np.float64))
        return Table(spec, columns, layout.numbers, Matrix(tuple(layout.further), self.matrix) if spec.matrix else None)

    def _declared(self, column: Column, around: Forms) -> Sequence[Cell]:
        if column.name in self.fields:
            return read_field(self.fields[column.name], around, self.problems)
        is_needed = column.required and (column.name in self.spec.key or not self.request.partial)
        if (is_needed or self.spec is SETTINGS) and column.name not in self.request.defaults:
            message = Text("The column is missing.", f"Falta la columna ({column.label.es}).")
            self.problems.append(self.layout.place(column.name).error("missing_column", message))
        return [self.request.defaults.get(column.name)] * len(self.layout.rows)


def _as_numbers(cells: list[RawCell]) -> FloatArray | None:
    filled = [0.0 if cell is None or cell == "" else cell for cell in cells]
    if not {type(cell).__name__ for cell in filled} <= {"float", "int", "Decimal"}:
        return None
    try:
        return np.array(filled, dtype=np.float64) + 0.0
    except OverflowError:
        return None
