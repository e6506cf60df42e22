"""Moves input tables to and from the database. The core tables have models; any other is kept whole as JSON."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.db import models

from network.grid import FloatArray
from network.models import Bus, Line
from tariffs.engine import registry
from tariffs.models import Agent, Point, Quantity, Revenue, Scenario, StoredStudy, StoredTable
from tariffs.tables import inputs
from tariffs.tables.digest import matrix_bytes, matrix_values
from tariffs.tables.encoding import from_stored, stored_columns
from tariffs.tables.spec import Cell, Column, TableSpec
from tariffs.tables.table import FIRST_ROW, Matrix, Table

BATCH = 500


@dataclass(frozen=True)
class _Modelled:
    spec: TableSpec
    model: type[models.Model]

    def owner(self, study: StoredStudy) -> dict[str, int]:
        return {"network_id": study.network_id} if self.model in (Bus, Line) else {"study_id": study.pk}

    def rows(self, study: StoredStudy) -> models.QuerySet:
        return self.model._default_manager.filter(**self.owner(study)).order_by("position")

    def ids(self, study: StoredStudy) -> dict[str, int]:
        return dict(self.rows(study).values_list(self.spec.key[0], "pk"))

    def declared(self, rows: models.QuerySet) -> Table:
        return Table.of_rows(self.spec, rows.values_list(*map(_path, self.spec.columns)))

    def load(self, study: StoredStudy, stored: StoredTable, start: int, stop: int, matrices: bool) -> Table:
        rows = self.rows(study).filter(position__gte=start, position__lt=stop)
        table = self.declared(rows)
        if self.spec.matrix is None:
            return table
        shape = (len(table), len(stored.matrix_names))
        values = np.zeros(shape) if matrices else np.broadcast_to(np.nan, shape)
        if matrices:
            for index, data in enumerate(rows.values_list(self.spec.matrix.name, flat=True).iterator(BATCH)):
                fill_row(values[index], data)
        return Table(self.spec, table.columns, table.row_numbers, Matrix(tuple(stored.matrix_names), values))

    def save(self, study: StoredStudy, table: Table) -> list[int]:
        """Returns the rows to delete once no other table refers to them."""
        fields: dict[str, Sequence[Any]] = {"position": range(len(table))}
        for column in self.spec.columns:
            if column.refers:
                ids = _MODELLED[column.refers].ids(study)
                fields[f"{column.name}_id"] = [ids[key] for key in table.texts(column.name)]
            else:
                fields[column.name] = table.columns[column.name]
        if len(self.spec.key) == 1:
            return self._merge(study, table, fields)
        self.rows(study).delete()
        for start in range(0, len(table), BATCH):
            batch = range(start, min(start + BATCH, len(table)))
            self.model._default_manager.bulk_create(self._object(study, table, fields, index) for index in batch)
        return []

    def _merge(self, study: StoredStudy, table: Table, fields: dict[str, Sequence[Any]]) -> list[int]:
        """Other tables point at these rows, so each keeps its identity for as long as it keeps its key."""
        key = self.spec.key[0]
        old = {row[0]: row[1:] for row in self.rows(study).values_list(key, "pk", *fields)}
        changed = [
            self._object(study, table, fields, index)
            for index, values in enumerate(zip(*fields.values(), strict=True))
            if old.get(table.columns[key][index], ())[1:] != values
        ]
        self.model._default_manager.bulk_create(
            changed,
            BATCH,
            update_conflicts=True,
            unique_fields=[*self.owner(study), key],
            update_fields=[name for name in fields if name != key],
        )
        return [old[name][0] for name in old.keys() - set(table.columns[key])]

    def _object(self, study: StoredStudy, table: Table, fields: dict[str, Sequence[Any]], index: int) -> models.Model:
        values = {name: column[index] for name, column in fields.items()}
        if self.spec.matrix:
            values[self.spec.matrix.name] = matrix_bytes(table.matrix.values[index]) if table.matrix else b""
        return self.model(**self.owner(study), **values)


_MODELLED = {
    modelled.spec.name: modelled
    for modelled in (
        _Modelled(inputs.BUSES, Bus),
        _Modelled(inputs.LINES, Line),
        _Modelled(inputs.AGENTS, Agent),
        _Modelled(inputs.POINTS, Point),
        _Modelled(inputs.QUANTITIES, Quantity),
        _Modelled(inputs.SCENARIOS, Scenario),
        _Modelled(inputs.REVENUE, Revenue),
    )
}


def _path(column: Column) -> str:
    return f"{column.name}__{_MODELLED[column.refers].spec.key[0]}" if column.refers else column.name


def fill_row(zeros: FloatArray, data: bytes | memoryview) -> None:
    """A stored row stops short of the columns that were added after it was last written."""
    values = matrix_values(data, 1)[0]
    zeros[: len(values)] = values


def load_matching(study: StoredStudy, spec: TableSpec, condition: models.Q, most: int | None = None) -> Table:
    """Some rows of a core table, without its matrix."""
    modelled = _MODELLED[spec.name]
    return modelled.declared(modelled.rows(study).filter(condition)[:most])


def is_modelled(spec: TableSpec) -> bool:
    return spec.name in _MODELLED


def load_column(study: StoredStudy, spec: TableSpec, name: str) -> list[Cell]:
    """Of a core table, with its default for a blank."""
    column = spec[name]
    cells = _MODELLED[spec.name].rows(study).values_list(_path(column), flat=True)
    return [column.default if cell is None else cell for cell in cells]


def load_at(study: StoredStudy, spec: TableSpec, positions: Sequence[int]) -> Table:
    """A page's worth of a core table's rows, in this order and without its matrix."""
    ranks = {position: rank for rank, position in enumerate(sorted(positions))}
    found = load_matching(study, spec, models.Q(position__in=positions)).take([ranks[at] for at in positions])
    return Table(spec, found.columns, [FIRST_ROW + position for position in positions])


def load_names(study: StoredStudy, spec: TableSpec) -> list[str]:
    """The keys of a table that others refer to."""
    if spec.name in _MODELLED:
        return list(_MODELLED[spec.name].ids(study))
    return [key for stored in study.tables.filter(name=spec.name) for key in stored.columns[spec.key[0]]]


def load_rows(
    study: StoredStudy, stored: StoredTable, start: int = 0, stop: int | None = None, *, matrices: bool = True
) -> Table:
    spec, stop = registry.input_tables()[stored.name], stored.row_count if stop is None else stop
    if spec.name in _MODELLED:
        table = _MODELLED[spec.name].load(study, stored, start, stop, matrices)
        return Table(spec, table.columns, range(FIRST_ROW + start, FIRST_ROW + start + len(table)), table.matrix)
    names = tuple(stored.matrix_names)
    matrix = Matrix(names, matrix_values(stored.matrix, stored.row_count)) if spec.matrix else None
    return from_stored(spec, stored.columns, matrix).between(start, stop)


def save_rows(study: StoredStudy, tables: Sequence[Table]) -> None:
    """Replaces these tables. Their keys and references must already have been checked."""
    order = list(registry.input_tables())
    obsolete = []
    for table in sorted(tables, key=lambda table: order.index(table.spec.name)):
        name, matrix = table.spec.name, table.matrix
        stored = StoredTable(
            study=study, name=name, row_count=len(table), matrix_names=list(matrix.names if matrix else ())
        )
        if name in _MODELLED:
            obsolete.append((_MODELLED[name], _MODELLED[name].save(study, table)))
        else:
            stored.columns, stored.matrix = stored_columns(table), matrix_bytes(matrix.values) if matrix else b""
        study.tables.filter(name=name).delete()
        if len(table):
            stored.save()
    for modelled, ids in reversed(obsolete):
        for start in range(0, len(ids), BATCH):
            modelled.rows(study).filter(pk__in=ids[start : start + BATCH]).delete()
