"""A study as a zip of CSV files, or as JSON."""

import json
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from typing import IO

from tariffs.engine.study import Study
from tariffs.problems import Place, Problem, stop_on_errors
from tariffs.tables.encoding import csv_chunks
from tariffs.tables.spec import Cell
from tariffs.tables.table import Table, cell_text
from tariffs.text import DEFAULT_LANGUAGE, Text

_READABLE_BY_ALL = 0o644 << 16


def write_zip(study: Study, file: IO[bytes]) -> None:
    """Each file starts with the mark without which Excel garbles accents. The same study gives the same bytes."""
    stop_on_errors(_clashes(study))
    with zipfile.ZipFile(file, "w") as archive:
        for name, table in study.tables.items():
            entry = zipfile.ZipInfo(f"{name}.csv")
            entry.compress_type, entry.external_attr = zipfile.ZIP_DEFLATED, _READABLE_BY_ALL
            with archive.open(entry, "w") as member:
                member.write("\N{BYTE ORDER MARK}".encode())
                member.writelines(chunk.encode() for chunk in csv_chunks(table, DEFAULT_LANGUAGE))


def write_json(study: Study, file: IO[bytes]) -> None:
    """A line for each row, without its blanks."""
    stop_on_errors(_clashes(study))
    file.write(b'{"tables": {')
    for position, (name, table) in enumerate(study.tables.items()):
        file.write(f'{"," if position else ""}\n  "{name}": ['.encode())
        file.writelines(f"{',' if index else ''}\n    {row}".encode() for index, row in enumerate(_objects(table)))
        file.write(b"\n  ]")
    file.write(b"\n}}\n")


def _objects(table: Table) -> Iterator[str]:
    keys = [_json(name) for name in table.header]
    for row in table.cells():
        pairs = (f"{key}: {_json(cell)}" for key, cell in zip(keys, row, strict=True) if cell is not None)
        yield f"{{{', '.join(pairs)}}}"


def _json(cell: Cell) -> str:
    """The json module would pass a `Decimal` through a float, and lose its last digits."""
    text = cell_text(cell)
    return text if isinstance(cell, int | float | Decimal) else json.dumps(text, ensure_ascii=False)


def _clashes(study: Study) -> Iterator[Problem]:
    message = Text(
        "It has the name of one of the table's own columns. Rename it, or export a workbook.",
        "Se llama igual que una columna propia de la tabla. Cámbiele el nombre o exporte un libro.",
    )
    for name, table in study.tables.items():
        for heading in table.matrix.names if table.matrix else ():
            if heading in table.spec:
                yield Place(name, column=heading, value=heading).error("duplicate_column", message)
