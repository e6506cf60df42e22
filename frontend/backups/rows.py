"""A table's rows as a stream that belongs to no database.

A row is one line of JSON with its cells. A cell of bytes holds their number, and the bytes themselves follow the line.
JSON cells travel as their text, which keeps JSON's null apart from SQL's.
"""

import json
from collections.abc import Iterator
from typing import IO, Any

from django.db import connection, models
from django.db.models.functions import Cast

from tariffs.models.fields import ExactJSONField

Model = type[models.Model]

_BATCH_ROWS = 500
_BATCH_BYTES = 4 * 2**20
_JSON = (models.JSONField, ExactJSONField)


def fields_of(model: Model) -> list[models.Field]:
    return list(model._meta.local_concrete_fields)


def columns_of(model: Model) -> list[str]:
    return [str(field.column) for field in fields_of(model)]


def dumped(model: Model) -> Iterator[bytes]:
    """Each row, in the order of the key. Rows that may be large are fetched one at a time."""
    fields = fields_of(model)
    wanted = [Cast(f.attname, models.TextField()) if isinstance(f, _JSON) else f.attname for f in fields]
    may_be_large = any(isinstance(field, (models.BinaryField, *_JSON)) for field in fields)
    rows = model._base_manager.order_by(model._meta.pk.attname).values_list(*wanted)
    for row in rows.iterator(chunk_size=1 if may_be_large else _BATCH_ROWS):
        cells = [len(cell) if isinstance(cell, bytes | memoryview) else cell for cell in row]
        line = json.dumps(cells, default=str, separators=(",", ":")).encode()
        yield b"".join([line, b"\n", *(cell for cell in row if isinstance(cell, bytes | memoryview))])


def load(model: Model, columns: list[str], stream: IO[bytes]) -> None:
    """In plain SQL, because saving a model would stamp it with the time of the restore."""
    by_column, quoted = dict(zip(columns_of(model), fields_of(model), strict=True)), connection.ops.quote_name
    fields, names, marks = [by_column[c] for c in columns], map(quoted, columns), ["%s"] * len(columns)
    insert = f"INSERT INTO {quoted(model._meta.db_table)} ({', '.join(names)}) VALUES ({', '.join(marks)})"
    with connection.cursor() as cursor:
        for batch in _batches(fields, stream):
            cursor.executemany(insert, batch)


def _batches(fields: list[models.Field], stream: IO[bytes]) -> Iterator[list[list[Any]]]:
    batch, start = [], 0
    while line := stream.readline():
        batch.append([_stored(field, cell, stream) for field, cell in zip(fields, json.loads(line), strict=True)])
        if len(batch) == _BATCH_ROWS or stream.tell() - start > _BATCH_BYTES:
            yield batch
            batch, start = [], stream.tell()
    if batch:
        yield batch


def _stored(field: models.Field, cell: Any, stream: IO[bytes]) -> Any:
    if cell is None or isinstance(field, _JSON):
        return cell
    value = stream.read(cell) if isinstance(field, models.BinaryField) else field.to_python(cell)
    return field.get_db_prep_save(value, connection)
