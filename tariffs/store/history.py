"""Keeps each change to a study, and tells when someone else's has come in between."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from tariffs.comparing.tables import Comparison, Fate, compare
from tariffs.editing.changes import Key, RowChange
from tariffs.engine.study import Study
from tariffs.models import StoredStudy
from tariffs.models.edits import Edit
from tariffs.problems import InputError, Place, Problem
from tariffs.store.conflicts import Conflict
from tariffs.store.snapshots import freeze
from tariffs.tables.digest import tables_sha256
from tariffs.tables.table import Table, cell_text
from tariffs.text import Text, same

_MOST_QUOTED = 3


class Overtaken(Conflict):
    """A later change stands in the way."""

    def __init__(self, *problems: Problem) -> None:
        InputError.__init__(self, *problems)


def record(stored: StoredStudy, changes: Sequence[RowChange], **fields: Any) -> Edit:
    """Call it in the transaction of the change, once the study has its new revision."""
    return Edit.objects.create(study=stored, revision=stored.revision, changes=list(map(asdict, changes)), **fields)


def record_replacement(stored: StoredStudy, old: Study, tables: Sequence[Table], **fields: Any) -> Edit:
    comparisons = {table.spec: compare(old[table.spec], table) for table in tables}
    return record(
        stored,
        [change for comparison in comparisons.values() for change in _listed(comparison)],
        tables=[spec.name for spec in comparisons],
        unlisted=[spec.name for spec, c in comparisons.items() if len(c.changes) < c.cell_count or not spec.key],
        before=freeze(Study.of(old[spec] for spec in comparisons)),
        after_sha256=tables_sha256(Study.of(tables).tables),
        **fields,
    )


def _listed(comparison: Comparison) -> Iterator[RowChange]:
    rows = defaultdict(list)
    for cell in comparison.changes:
        rows[cell.table, cell.fate, tuple(map(cell_text, cell.key))].append(cell)
    for (table, fate, key), cells in rows.items():
        old = {cell.column: cell_text(cell.old) for cell in cells if fate is not Fate.ADDED}
        new = {cell.column: cell_text(cell.new) for cell in cells if fate is not Fate.REMOVED}
        yield RowChange(table, fate, key, old, new)


def edits_of(stored: StoredStudy) -> QuerySet[Edit]:
    """Newest first."""
    return Edit.objects.filter(study=stored)


def changes_in(edit: Edit) -> list[RowChange]:
    return [RowChange.from_stored(change) for change in edit.changes]


def _since(stored: StoredStudy, revision: int) -> Iterator[Edit]:
    """Newest first."""
    if revision > stored.revision:
        message = Text(f"The study is at revision {stored.revision}.", f"La revisión actual es la {stored.revision}.")
        raise InputError(Place(column="revision", value=str(revision)).error("unknown_revision", message))
    return edits_of(stored).filter(revision__gt=revision).iterator()


def refuse_if_tables_changed(stored: StoredStudy, revision: int, tables: Sequence[str]) -> None:
    for edit in _since(stored, revision):
        if changed := [name for name in tables if name in edit.tables]:
            raise Overtaken(*(_table_changed(edit, name) for name in changed))


def refuse_if_rows_changed(stored: StoredStudy, revision: int, changes: Sequence[RowChange]) -> None:
    """Names the latest change that meets each of these."""
    waiting: dict[Key, list[RowChange]] = defaultdict(list)
    for change in changes:
        waiting[change.key].append(change)
    tables, problems = {change.table for change in changes}, list[Problem]()
    for edit in _since(stored, revision):
        problems += [_table_changed(edit, name) for name in edit.unlisted if name in tables]
        for later in changes_in(edit):
            for key in {later.key, later.new_key} & waiting.keys():
                problems += [_row_changed(edit, later, mine) for mine in waiting[key] if later.meets(mine)]
                waiting[key] = [mine for mine in waiting[key] if not later.meets(mine)]
    if problems:
        raise Overtaken(*problems)


def _who(edit: Edit) -> Text:
    return same(f"{edit.by} ({timezone.localtime(edit.at):%d/%m/%Y %H:%M})")


def _table_changed(edit: Edit, table: str) -> Problem:
    message = Text(" changed this table in the meantime.", " cambió esta tabla entretanto.")
    return Place(table).error("overtaken", _who(edit) + message)


def _row_changed(edit: Edit, later: RowChange, mine: RowChange) -> Problem:
    row = " · ".join(filter(None, later.key))
    if later.fate is Fate.REMOVED:
        message = Text(f" deleted the row {row} in the meantime.", f" eliminó entretanto la fila {row}.")
        return Place(later.table).error("overtaken", _who(edit) + message)
    columns = [name for name in later.new if name in mine.new] or list(later.new)
    values = ", ".join(f"{name} = {later.new[name] or '—'}" for name in columns[:_MOST_QUOTED])
    message = Text(f" changed {row} in the meantime: {values}.", f" cambió entretanto {row}: {values}.")
    place = Place(later.table)
    if columns:
        place = replace(place, column=columns[0], value=later.new[columns[0]])
    return place.error("overtaken", _who(edit) + message)
