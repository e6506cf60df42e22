"""What a file would do to a study."""

from dataclasses import dataclass

from tariffs.engine.study import Study
from tariffs.network_import import still_needed
from tariffs.problems import Problem
from tariffs.reading import Read
from tariffs.store.studies import check_read
from tariffs.text import Text


@dataclass(frozen=True)
class RowCount:
    table: str
    before: int
    after: int


@dataclass(frozen=True)
class Preview:
    tables: list[RowCount]
    findings: list[Problem]
    still_needed: list[Text]
    """After a network file, what a tariff study would still lack."""


def preview(read: Read, base: Study | None = None, *, is_network: bool = False) -> Preview:
    """Raises `InputError` as saving would."""
    findings, before = check_read(read, base), base or Study.of([])
    counts = [RowCount(table.spec.name, len(before[table.spec]), len(table)) for table in read.tables]
    return Preview(counts, findings, still_needed(before.with_tables(*read.tables)) if is_network else [])
