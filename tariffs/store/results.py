"""Stores a run's result tables in chunks, and reads them back whole or in part."""

import json
import zlib
from collections.abc import Iterable, Iterator

from django.db.models import QuerySet

from tariffs.engine import registry
from tariffs.models import ResultChunk, ResultTable, Run
from tariffs.tables.digest import json_bytes
from tariffs.tables.encoding import from_stored, stored_columns
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import Table

ROWS_A_CHUNK = 5000


def save_results(run_id: int, tables: Iterable[Table]) -> None:
    for table in tables:
        stored = ResultTable.objects.create(run_id=run_id, name=table.spec.name, row_count=len(table))
        for start in range(0, len(table), ROWS_A_CHUNK):
            save_chunks(stored, [packed(table.between(start, start + ROWS_A_CHUNK), start)])


def packed(rows: Table, start: int) -> ResultChunk:
    """These rows of a table, the first of which is its row `start`, ready to be saved."""
    columns = stored_columns(rows)
    years, data = sorted(set(columns.get("year", ())) - {None}), zlib.compress(json_bytes(columns), 1)
    return ResultChunk(start=start, stop=start + len(rows), years=years, data=data)


def save_chunks(table: ResultTable, chunks: Iterable[ResultChunk]) -> None:
    for chunk in chunks:
        chunk.table = table
        chunk.save()


def result_counts(run: Run) -> dict[str, int]:
    """The number of rows of each table that it has."""
    return dict(run.results.values_list("name", "row_count"))


def result_chunks(run: Run, spec: TableSpec) -> Iterator[Table]:
    """The whole table, a piece at a time."""
    for chunk_id in list(_chunks(run, spec).values_list("pk", flat=True)):
        yield _opened(ResultChunk.objects.get(pk=chunk_id), spec)


def load_result(run: Run, spec: TableSpec, start: int = 0, stop: int | None = None) -> Table:
    """Empty if the run has no such table."""
    later = _chunks(run, spec).filter(stop__gt=start)
    chunks = list(later if stop is None else later.filter(start__lt=stop))
    table = Table.joined(spec, [_opened(chunk, spec) for chunk in chunks])
    skipped = chunks[0].start if chunks else start
    return table.between(start - skipped, len(table) if stop is None else stop - skipped)


def load_result_year(run: Run, spec: TableSpec, year: int) -> Table:
    ids = [pk for pk, years in _chunks(run, spec).values_list("pk", "years") if year in years]
    return Table.joined(spec, [_opened(c, spec).where(year=year) for c in ResultChunk.objects.filter(pk__in=ids)])


def load_results(run: Run, without: Iterable[TableSpec] = ()) -> dict[str, Table]:
    specs, unwanted = registry.result_tables(), {spec.name for spec in without}
    return {name: load_result(run, specs[name]) for name in result_counts(run) if name not in unwanted}


def _chunks(run: Run, spec: TableSpec) -> QuerySet[ResultChunk]:
    return ResultChunk.objects.filter(table__run=run, table__name=spec.name)


def _opened(chunk: ResultChunk, spec: TableSpec) -> Table:
    return from_stored(spec, json.loads(zlib.decompress(chunk.data)))
