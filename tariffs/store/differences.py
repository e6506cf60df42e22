"""What differs between two snapshots, found without opening what they share."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from network.grid import IntArray
from tariffs.comparing.tables import Comparison, compare
from tariffs.engine import registry
from tariffs.store.snapshots import Frozen
from tariffs.tables.digest import MATRIX_ROWS_A_BLOCK
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import Matrix, Table


@lru_cache(maxsize=8)
def input_differences(before_id: str, after_id: str) -> dict[str, Comparison]:
    before, after = Frozen(before_id), Frozen(after_id)
    specs = [spec for spec in registry.input_tables().values() if before.form(spec) != after.form(spec)]
    found = {spec.name: _compare(before, after, spec) for spec in specs}
    return {name: comparison for name, comparison in found.items() if comparison.counts.differs}


def _compare(before: Frozen, after: Frozen, spec: TableSpec) -> Comparison:
    if not spec.key:  # Its rows are known by their order, so none can be left out.
        return compare(before.table(spec), after.table(spec))
    old, new = before.table(spec, matrices=False), after.table(spec, matrices=False)
    pairs = zip(*(replace(table, matrix=None).cells() for table in (old, new)), strict=False)
    same = np.array([index for index, (one, other) in enumerate(pairs) if one == other], dtype=np.intp)
    if spec.matrix:
        same = same[np.isin(same // MATRIX_ROWS_A_BLOCK, _shared_blocks(before, after, spec))]
    found = compare(_without(before, old, same), _without(after, new, same))
    return replace(found, counts=replace(found.counts, unchanged=found.counts.unchanged + len(same)))


def _shared_blocks(before: Frozen, after: Frozen, spec: TableSpec) -> list[int]:
    old, new = before.form(spec), after.form(spec)
    if old.get("matrix_names") != new.get("matrix_names"):
        return []
    pairs = zip(old.get("matrix_blocks", ()), new.get("matrix_blocks", ()), strict=False)
    return [block for block, (one, other) in enumerate(pairs) if one == other]


def _without(frozen: Frozen, outline: Table, rows: IntArray) -> Table:
    """The other rows, with their matrix."""
    kept = np.setdiff1d(np.arange(len(outline)), rows)
    matrix = outline.matrix and Matrix(outline.matrix.names, frozen.matrix_rows(outline.spec, kept))
    return replace(replace(outline, matrix=None).take(kept.tolist()), matrix=matrix)
