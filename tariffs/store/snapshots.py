"""Freezes a study, and thaws it again."""

import json
import zlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from network.grid import FloatArray, IntArray
from tariffs.engine import registry
from tariffs.engine.study import Study
from tariffs.models import Blob, Snapshot
from tariffs.tables.digest import MATRIX_ROWS_A_BLOCK, canonical, json_bytes, matrix_blocks, sha256
from tariffs.tables.encoding import from_stored
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import Matrix, Table


def freeze(study: Study) -> Snapshot:
    form = canonical(study.tables)
    for name, table in study.tables.items():
        if table.matrix:
            hashes = form[name]["matrix_blocks"]
            known = set(Blob.objects.filter(pk__in=hashes).values_list("pk", flat=True))
            for digest, block in zip(hashes, matrix_blocks(table.matrix), strict=True):
                if digest not in known:
                    Blob.objects.bulk_create([Blob(digest, block)], ignore_conflicts=True)
    data = json_bytes(form)
    snapshot = Snapshot(sha256(data), zlib.compress(data, 1))
    Snapshot.objects.bulk_create([snapshot], ignore_conflicts=True)
    return snapshot


class Frozen:
    """A snapshot, opened. Matrices are large, so their values are fetched only when asked for."""

    def __init__(self, snapshot: Snapshot | str) -> None:
        stored = Snapshot.objects.get(pk=snapshot) if isinstance(snapshot, str) else snapshot
        self._form: dict[str, Any] = json.loads(zlib.decompress(stored.tables))

    def study(self, *, matrices: bool = True) -> Study:
        """Without `matrices`, each has its names and NaN for every value."""
        return Study.of(self.table(spec, matrices=matrices) for spec in registry.input_tables().values())

    def form(self, spec: TableSpec) -> Mapping[str, Any]:
        """As `canonical` gives it."""
        form: Mapping[str, Any] = self._form.get(spec.name, {"columns": {}})
        return form

    def table(self, spec: TableSpec, *, matrices: bool = True) -> Table:
        form = self.form(spec)
        table = from_stored(spec, form["columns"])
        if "matrix_names" not in form:
            return table
        names, rows = tuple(form["matrix_names"]), np.arange(len(table))
        values = self.matrix_rows(spec, rows) if matrices else np.broadcast_to(np.nan, (len(rows), len(names)))
        return Table(spec, table.columns, table.row_numbers, Matrix(names, values))

    def matrix_rows(self, spec: TableSpec, rows: IntArray) -> FloatArray:
        form = self._form[spec.name]
        hashes: Sequence[str] = form.get("matrix_blocks", ())
        values = np.empty((len(rows), len(form.get("matrix_names", ()))))
        blocks, offsets = np.divmod(rows, MATRIX_ROWS_A_BLOCK)
        for block in np.unique(blocks) if values.size else ():
            stored = np.frombuffer(Blob.objects.get(pk=hashes[block]).data, dtype="<f8").reshape(-1, values.shape[1])
            values[blocks == block] = stored[offsets[blocks == block]]
        return values
