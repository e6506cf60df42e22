"""A row that gets a new name takes along whatever refers to it."""

from collections.abc import Iterator, Sequence

from tariffs.comparing.tables import Fate
from tariffs.editing.changes import RowChange, declared, row_keys
from tariffs.engine.study import Study
from tariffs.tables.table import Table


def new_names(changes: Sequence[RowChange], table: str) -> dict[str, str]:
    changed = (change for change in changes if change.table == table and change.fate is Fate.CHANGED)
    return {change.key[0]: change.new_key[0] for change in changed if change.key[0] != change.new_key[0]}


def following(changes: Sequence[RowChange], table: str, study: Study) -> list[RowChange]:
    """The changes to other tables that these changes to one call for."""
    names = new_names(changes, table)
    return [change for other in study.tables.values() for change in _renamed(other, table, names)] if names else []


def _renamed(table: Table, target: str, names: dict[str, str]) -> Iterator[RowChange]:
    spec = table.spec
    for row, key in zip(table, row_keys(table), strict=True):
        old = {n: row.text(n) for n in spec.names if row[n] in names and declared(spec, n, key).refers == target}
        if old:
            yield RowChange(spec.name, Fate.CHANGED, key, old, {n: names[text] for n, text in old.items()}, row.index)
