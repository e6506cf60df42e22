"""What a file would do to a study."""

from collections import Counter
from dataclasses import dataclass

from tariffs.engine.study import Study
from tariffs.network_import import still_needed
from tariffs.problems import Problem
from tariffs.reading import Read
from tariffs.store.studies import check_read
from tariffs.tables.digest import matrix_bytes
from tariffs.tables.table import Table
from tariffs.text import Text


@dataclass(frozen=True)
class RowCount:
    table: str
    before: int
    after: int
    changed: int
    """The rows that are new, or that differ in any cell."""


@dataclass(frozen=True)
class Preview:
    tables: list[RowCount]
    findings: list[Problem]
    still_needed: list[Text]
    """After a network file, what a tariff study would still lack."""


def preview(read: Read, base: Study | None = None, *, is_network: bool = False) -> Preview:
    """Raises `InputError` as saving would."""
    findings, before = check_read(read, base), base or Study.of([])
    counts = [_count(before[table.spec], table) for table in read.tables]
    return Preview(counts, findings, still_needed(before.with_tables(*read.tables)) if is_network else [])


def _count(old: Table, new: Table) -> RowCount:
    return RowCount(new.spec.name, len(old), len(new), (_rows(new) - _rows(old)).total())


def _rows(table: Table) -> Counter[object]:
    rows = zip(*(table.filled(name) for name in table.spec.names), strict=True)
    if (matrix := table.matrix) is None:
        return Counter(rows)
    names = "\0".join(matrix.names)
    return Counter((row, names, matrix_bytes(values)) for row, values in zip(rows, matrix.values, strict=True))
