"""Reads and writes single rows of a study's dispatch, which is too large to load for the sake of one cell."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from django.db.models import F, QuerySet

from network.grid import FloatArray
from tariffs.editing.changes import Patched
from tariffs.models import Scenario, StoredStudy, StoredTable
from tariffs.store.rows import BATCH, fill_row
from tariffs.tables.digest import matrix_bytes
from tariffs.tables.inputs import SCENARIOS


def dispatch_names(study: StoredStudy) -> list[str]:
    return study.tables.filter(name=SCENARIOS.name).values_list("matrix_names", flat=True).first() or []


def dispatch_rows(study: StoredStudy, positions: Sequence[int], width: int) -> FloatArray:
    values, indexes = np.zeros((len(positions), width)), {position: at for at, position in enumerate(positions)}
    for rows in _in_batches(study, "position", positions):
        for position, data in rows.values_list("position", "dispatch"):
            fill_row(values[indexes[position]], data)
    return values


def save_dispatch(study: StoredStudy, patch: Patched, names: Sequence[str]) -> None:
    """`names` begins with the columns that are stored, in their order. Only the rows written in are rewritten."""
    ids = dict(study.scenarios.values_list("position", "pk"))
    kept = {at: index for index, at in enumerate(patch.origins) if at is not None and index not in patch.written}
    rewritten = list(_written_rows(study, patch, names))
    for rows in _in_batches(study, "pk", [pk for at, pk in ids.items() if at not in kept]):
        rows.delete()
    shifts = defaultdict(list)
    for at, index in kept.items():
        if index != at:
            shifts[index - at].append(ids[at])
    for shift, moved in shifts.items():
        for rows in _in_batches(study, "pk", moved):
            rows.update(position=F("position") + shift)
    Scenario.objects.bulk_create(rewritten, BATCH)
    study.tables.filter(name=SCENARIOS.name).delete()
    if len(patch.table):
        StoredTable.objects.create(study=study, name=SCENARIOS.name, row_count=len(patch.table), matrix_names=names)


def _written_rows(study: StoredStudy, patch: Patched, names: Sequence[str]) -> Iterator[Scenario]:
    columns = {name: at for at, name in enumerate(names)}
    sources = [at for index in patch.written if (at := patch.origins[index]) is not None]
    old = dict(zip(sources, dispatch_rows(study, sources, len(names)), strict=True))
    for index, written in patch.written.items():
        origin = patch.origins[index]
        values = np.zeros(len(names)) if origin is None else old[origin]
        for name in written.keys() & columns.keys():
            values[columns[name]] = float(written[name] or 0)
        cells = {name: patch.table.columns[name][index] for name in SCENARIOS.names}
        yield Scenario(study=study, position=index, dispatch=matrix_bytes(values), **cells)


def _in_batches(study: StoredStudy, field: str, values: Sequence[int]) -> Iterator[QuerySet[Scenario]]:
    for start in range(0, len(values), BATCH):
        yield Scenario.objects.filter(study=study, **{f"{field}__in": values[start : start + BATCH]})
