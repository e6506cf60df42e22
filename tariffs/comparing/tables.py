"""Compares two versions of a table, row by row and cell by cell. The order of rows is no difference."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import islice

import numpy as np

from network.grid import FloatArray
from tariffs.engine import registry
from tariffs.tables.spec import Cell, Column, TableSpec
from tariffs.tables.table import Table

Key = tuple[Cell, ...]

MOST_CHANGES = 2000
"""How many of one table's changed cells are listed."""


class Fate(StrEnum):
    ADDED = "added"
    CHANGED = "changed"
    REMOVED = "removed"


@dataclass(frozen=True)
class Counts:
    """Of rows."""

    added: int = 0
    changed: int = 0
    removed: int = 0
    unchanged: int = 0

    @property
    def differs(self) -> bool:
        return bool(self.added or self.changed or self.removed)


@dataclass(frozen=True)
class Change:
    """One cell. `fate` is that of its row: an added row has no `old`, and a removed one no `new`."""

    table: str
    key: Key
    column: str
    old: Cell
    new: Cell
    fate: Fate

    @property
    def spec(self) -> TableSpec:
        return (registry.input_tables() | registry.result_tables())[self.table]

    @property
    def declared(self) -> Column:
        """The column's declaration. All the columns of a matrix share one."""
        spec = self.spec
        return spec.matrix if spec.matrix and self.column not in spec else spec[self.column]


@dataclass(frozen=True)
class Comparison:
    counts: Counts
    cell_count: int
    """How many cells differ, listed or not."""
    changes: Sequence[Change]
    keys: Sequence[Key]
    """Of every row that differs."""


def row_keys(table: Table) -> list[Key]:
    """A table with no key knows its rows by their order: within their year, if it has years."""
    if table.spec.key:
        return table.keys()
    groups: list[Key] = [(year,) for year in table.columns["year"]] if "year" in table.spec else [()] * len(table)
    seen: Counter[Key] = Counter()
    keys: list[Key] = []
    for group in groups:
        seen[group] += 1
        keys.append((*group, seen[group]))
    return keys


def matrix_names(*tables: Table) -> tuple[str, ...]:
    """Their union, in the order in which they first appear."""
    return tuple(dict.fromkeys(name for table in tables if table.matrix for name in table.matrix.names))


def compare(old: Table, new: Table, most: int = MOST_CHANGES) -> Comparison:
    """A blank equals its column's default, and a column that a matrix lacks holds zeros."""
    names = matrix_names(old, new)
    before, after = _Version(old, names), _Version(new, names)
    fates: Counter[Fate] = Counter()
    keys, changes, cell_count = list[Key](), list[Change](), 0
    for key in after.rows | before.rows:
        fate = Fate.ADDED if key not in before.rows else Fate.CHANGED if key in after.rows else Fate.REMOVED
        count, cells = _differences(before, after, key)
        if count or fate is not Fate.CHANGED:
            fates[fate] += 1
            keys.append(key)
            cell_count += count
            changes += [Change(new.spec.name, key, *cell, fate) for cell in islice(cells, most - len(changes))]
    unchanged = len(after.rows) - fates[Fate.ADDED] - fates[Fate.CHANGED]
    counts = Counts(fates[Fate.ADDED], fates[Fate.CHANGED], fates[Fate.REMOVED], unchanged)
    return Comparison(counts, cell_count, changes, keys)


class _Version:
    """A table by key, with its matrix under the columns of both versions."""

    def __init__(self, table: Table, names: Sequence[str]) -> None:
        self.table, self.names = table, names
        self.rows = {key: index for index, key in enumerate(row_keys(table))}
        self.columns = [column for column in table.spec.columns if column.name not in table.spec.key]
        positions = {name: position for position, name in enumerate(names)}
        self._positions = np.array([positions[name] for name in matrix_names(table)], dtype=np.intp)

    def written(self, key: Key) -> list[Cell]:
        index = self.rows.get(key)
        return [None if index is None else self.table.columns[column.name][index] for column in self.columns]

    def values(self, key: Key) -> FloatArray:
        values = np.zeros(len(self.names))
        if self.table.matrix and key in self.rows:
            values[self._positions] = self.table.matrix.values[self.rows[key]]
        return values


def _differences(before: _Version, after: _Version, key: Key) -> tuple[int, Iterator[tuple[str, Cell, Cell]]]:
    """How many of a row's cells differ, and each one's column and two values."""
    was, stays = key in before.rows, key in after.rows
    declared = []
    for column, old, new in zip(after.columns, before.written(key), after.written(key), strict=True):
        if was and stays:
            old, new = (column.default if cell is None else cell for cell in (old, new))
        if old != new:
            declared.append((column.name, old, new))
    if not after.names:
        return len(declared), iter(declared)
    old_values, new_values = before.values(key), after.values(key)
    differing = np.flatnonzero(old_values != new_values)

    def cells() -> Iterator[tuple[str, Cell, Cell]]:
        yield from declared
        for at in differing.tolist():
            yield after.names[at], float(old_values[at]) if was else None, float(new_values[at]) if stays else None

    return len(declared) + len(differing), cells()
