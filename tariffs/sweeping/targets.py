"""What a sweep varies, and the study with that changed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

import numpy as np

from tariffs.comparing.rules import with_settings
from tariffs.engine import registry
from tariffs.engine.checking import check_study
from tariffs.engine.study import Study
from tariffs.problems import Place, Problem, stop_on_errors
from tariffs.reading.cells import Field, read_field
from tariffs.reading.forms import Forms
from tariffs.tables.inputs import SETTINGS
from tariffs.tables.spec import Cell, Column, TableSpec
from tariffs.tables.table import Matrix, cell_text
from tariffs.text import Text, nearest

_CALENDAR = ("year", "calendar_year", "run_year")
_UNKNOWN = Text(
    "It is not a numeric setting or column that this study's calculations read.",
    "No es un parámetro ni una columna numérica que lean los cálculos de este estudio.",
)
_NO_FILTER = Text("Rows of this table cannot be chosen by this column.", "Las filas no se eligen por esta columna.")
_NO_ROWS = Text("No row has these values.", "Ninguna fila tiene estos valores.")
_ALL_BLANK = Text(
    "There is nothing to multiply: it is blank or zero.", "No hay nada que multiplicar: está en blanco o es cero."
)


@dataclass(frozen=True)
class Target:
    """A setting, or the cells of a column in the rows that have the values in `where`."""

    table: str
    column: str
    where: Mapping[str, str] = field(default_factory=dict)
    by_factor: bool = False
    """Whether a value multiplies each cell, or takes its place."""

    @property
    def spec(self) -> TableSpec:
        return registry.input_tables()[self.table]

    @property
    def declared(self) -> Column:
        if self.spec is SETTINGS:
            return registry.settings()[self.column]
        return self.column_named(self.column)

    def column_named(self, name: str) -> Column:
        """Also for the name of the table's matrix."""
        spec = self.spec
        return spec.matrix if spec.matrix and name not in spec else spec[name]

    @property
    def code(self) -> str:
        return f"{self.table}.{self.column}"


def targets(study: Study) -> Iterator[Target]:
    """Each whole column and setting that can be varied."""
    methods = registry.chosen_methods(study.calculations)
    for setting in dict.fromkeys(setting for method in methods for setting in method.settings):
        if setting.kind.is_numeric:
            yield Target(SETTINGS.name, setting.name)
    for spec in dict.fromkeys(spec for method in methods for spec in (*method.needs, *method.may_use)):
        for column in (*spec.columns, *filter(None, [spec.matrix])) if spec in study else ():
            if column.kind.is_numeric and column.name not in (*spec.key, *_CALENDAR):
                yield Target(spec.name, column.name)


def filters(study: Study, target: Target) -> dict[str, list[str]]:
    """The names that `where` may hold, each with its values. A matrix's own name chooses one of its columns."""
    table, spec = study[target.spec], target.spec
    names = () if spec is SETTINGS else spec.key or [name for name in _CALENDAR if name in spec]
    found = {name: list(dict.fromkeys(filter(None, map(cell_text, table.filled(name))))) for name in names}
    if table.matrix and target.declared is spec.matrix:
        found[target.column] = list(table.matrix.names)
    return {name: values for name, values in found.items() if values}


def lacking(study: Study, target: Target) -> Iterator[Problem]:
    """What a draft still needs and no value of the target would give it, so that every variant would fail."""
    swept = registry.settings().get(target.column) if target.table == SETTINGS.name else None
    for problem in check_study(study)[1]:
        is_swept = swept is not None and problem.place == study.settings.place(swept)
        if problem.code == "missing_table" or (problem.code == "missing_setting" and not is_swept):
            yield problem


def faults(study: Study, target: Target) -> Iterator[Problem]:
    known = [each.code for each in targets(study)]
    place = Place(target.table, column=target.column)
    if target.code not in known:
        yield replace(place, value=target.code).error("unknown_target", _UNKNOWN + nearest(target.code, known))
        return
    allowed = filters(study, target)
    strays = {name: value for name, value in target.where.items() if value not in allowed.get(name, ())}
    for name, value in strays.items():
        message = _NO_ROWS + nearest(value, allowed[name]) if name in allowed else _NO_FILTER
        yield Place(target.table, None, name, value).error("unknown_row", message)
    if strays:
        return
    if not _rows(study, target):
        yield replace(place, value=", ".join(target.where.values())).error("unknown_row", _NO_ROWS)
    elif target.by_factor and not _has_figures(study, target):
        yield place.error("nothing_to_scale", _ALL_BLANK)


def varied(study: Study, target: Target, value: Decimal) -> Study:
    """Raises `InputError` if a cell would hold what no file may give it."""
    table, rows, column = study[target.spec], _rows(study, target), target.declared
    if target.spec is SETTINGS:
        new = Decimal(study.settings.text(column)) * value if target.by_factor else value
        place = study.settings.place(column)
        return with_settings(study, {column.name: cell_text(_read(column, place, [place.row or 0], [new])[0])})
    place = Place(target.table, column=target.column)
    if table.matrix and column is target.spec.matrix:
        _read(column, place, [table.row_numbers[rows[0]]], [value])
        values, block = table.matrix.values.copy(), np.ix_(rows, _matrix_columns(table.matrix, target))
        values[block] = values[block] * float(value) if target.by_factor else float(value)
        return study.with_tables(replace(table, matrix=Matrix(table.matrix.names, values)))
    if target.by_factor:
        rows = [index for index in rows if table.row(index)[column.name] is not None]
    figures = [table.row(index).money(column.name) * value if target.by_factor else value for index in rows]
    changed = dict(zip(rows, _read(column, place, [table.row_numbers[i] for i in rows], figures), strict=True))
    cells = [changed.get(index, cell) for index, cell in enumerate(table.columns[column.name])]
    return study.with_tables(replace(table, columns={**table.columns, column.name: cells}))


def _rows(study: Study, target: Target) -> list[int]:
    wanted = {name: value for name, value in target.where.items() if name in target.spec}
    return [row.index for row in study[target.spec] if all(row.text(n) == value for n, value in wanted.items())]


def _matrix_columns(matrix: Matrix, target: Target) -> list[int]:
    return [index for index, name in enumerate(matrix.names) if target.where.get(target.column, name) == name]


def _has_figures(study: Study, target: Target) -> bool:
    table = study[target.spec]
    if target.spec is SETTINGS:
        return bool(Decimal(study.settings.text(target.declared) or 0))
    if table.matrix and target.declared is target.spec.matrix:
        return bool(table.matrix.values[np.ix_(_rows(study, target), _matrix_columns(table.matrix, target))].any())
    return any(table.row(index)[target.column] for index in _rows(study, target))


def _read(column: Column, place: Place, rows: Sequence[int], figures: Sequence[Decimal]) -> list[Cell]:
    """Through the reader, which holds each column's bounds."""
    problems: list[Problem] = []
    cells = read_field(Field(column, place, "", rows, figures), Forms(), problems)
    stop_on_errors(problems)
    return cells
