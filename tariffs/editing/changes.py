"""A change to one row, in a form that can be stored, applied and reversed."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

from network.grid import FloatArray
from tariffs.comparing.tables import Fate
from tariffs.engine import registry
from tariffs.tables.inputs import SETTINGS
from tariffs.tables.spec import Cell, Column, Kind, TableSpec
from tariffs.tables.table import Table, cell_text

Key = tuple[str, ...]

_TYPES: dict[Kind, Callable[[str], Cell]] = {
    Kind.INTEGER: int,
    Kind.NUMBER: float,
    Kind.FRACTION: float,
    Kind.MONEY: Decimal,
    Kind.DATE: date.fromisoformat,
}


def typed(column: Column, text: str) -> Cell:
    """Undoes `cell_text`."""
    return _TYPES.get(column.kind, str)(text) if text else None


def key_names(spec: TableSpec) -> tuple[str, ...]:
    """A table with no key knows a row by all its values."""
    return spec.key or spec.names


def key_of(spec: TableSpec, values: Mapping[str, str]) -> Key:
    return tuple(values.get(name) or cell_text(spec[name].default) for name in key_names(spec))


def row_keys(table: Table) -> list[Key]:
    return list(zip(*(map(cell_text, table.filled(name)) for name in key_names(table.spec)), strict=True))


def declared(spec: TableSpec, name: str, key: Key = ()) -> Column:
    """What a cell must hold. A setting's value has the setting's own declaration."""
    if spec is SETTINGS and name == "value" and key:
        return registry.settings().get(key[0], spec[name])
    return spec.matrix if spec.matrix and name not in spec else spec[name]


@dataclass(frozen=True)
class RowChange:
    """Values are text in their plain form. An added or removed row lists all that are not blank."""

    table: str
    fate: Fate
    key: Key
    old: Mapping[str, str]
    new: Mapping[str, str]
    position: int = 0
    """Where an added row goes, or a removed one was."""

    @property
    def spec(self) -> TableSpec:
        return registry.input_tables()[self.table]

    @property
    def new_key(self) -> Key:
        return key_of(self.spec, {**dict(zip(key_names(self.spec), self.key, strict=False)), **self.new})

    def reverse(self) -> "RowChange":
        fate = {Fate.ADDED: Fate.REMOVED, Fate.REMOVED: Fate.ADDED}.get(self.fate, self.fate)
        return replace(self, fate=fate, key=self.new_key, old=self.new, new=self.old)

    def meets(self, other: "RowChange") -> bool:
        """Whether the two concern the same cell, or one adds, removes or renames the other's row."""
        if self.table != other.table or not {self.key, self.new_key} & {other.key, other.new_key}:
            return False
        is_whole = any(one.fate is not Fate.CHANGED or one.key != one.new_key for one in (self, other))
        return is_whole or bool(self.new.keys() & other.new.keys())

    @classmethod
    def from_stored(cls, data: Mapping[str, Any]) -> "RowChange":
        return cls(data["table"], Fate(data["fate"]), tuple(data["key"]), data["old"], data["new"], data["position"])


class Version:
    """A table as it is now. Its matrix is large, so `fetch` is asked for one row of it at a time."""

    def __init__(self, table: Table, fetch: Callable[[int], FloatArray]) -> None:
        self.table, self.spec, self._fetch = table, table.spec, cache(fetch)
        self._matrix = {name: at for at, name in enumerate(table.matrix.names if table.matrix else ())}
        self._rows: dict[Key, list[int]] = defaultdict(list)
        for index, key in enumerate(row_keys(table)):
            self._rows[key].append(index)

    def find(self, key: Key, taken: Collection[int] = ()) -> int | None:
        return next((index for index in self._rows.get(key, ()) if index not in taken), None)

    def text(self, index: int, name: str) -> str:
        """A matrix's zero is its blank."""
        if name in self.spec:
            return cell_text(self.table.columns[name][index])
        return cell_text(float(self._fetch(index)[self._matrix[name]]) or None) if name in self._matrix else ""

    def row(self, index: int) -> dict[str, str]:
        return {name: text for name in self.table.header if (text := self.text(index, name))}

    def holds(self, change: RowChange) -> bool:
        """Whether the row is still as the change expects to find it."""
        index = self.find(change.key)
        if change.fate is Fate.ADDED:
            return index is None or not self.spec.key
        if index is None:
            return False
        if change.fate is Fate.REMOVED:
            return self.row(index) == change.old
        return all(self.text(index, name) == text for name, text in change.old.items())


@dataclass(frozen=True)
class Patched:
    """A changed table, without the values of its matrix."""

    table: Table
    origins: Sequence[int | None]
    """Where each row was before. None for a new one."""
    written: Mapping[int, Mapping[str, str]]
    """What was written in each row that is new or changed, in the matrix too."""


def patched(version: Version, changes: Sequence[RowChange]) -> Patched:
    """The version must hold every change."""
    spec, table = version.spec, version.table
    found: dict[int | None, RowChange] = {}
    for change in changes:
        if change.fate is not Fate.ADDED:
            found[version.find(change.key, [] if spec.key else [at for at in found if at is not None])] = change
    rows: list[tuple[int | None, RowChange | None]] = [(at, found.get(at)) for at in range(len(table))]
    rows = [(at, change) for at, change in rows if change is None or change.fate is not Fate.REMOVED]
    for change in sorted((one for one in changes if one.fate is Fate.ADDED), key=lambda one: one.position):
        rows.insert(change.position, (None, change))
    columns = {name: [None if at is None else table.columns[name][at] for at, _ in rows] for name in spec.names}
    written = {index: change.new for index, (_, change) in enumerate(rows) if change}
    for index, values in written.items():
        for name in values.keys() & columns.keys():
            columns[name][index] = typed(spec[name], values[name])
    return Patched(Table.of_columns(spec, columns), [at for at, _ in rows], written)
