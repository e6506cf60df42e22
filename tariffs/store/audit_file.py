"""The audit log as a CSV file, which is safe in a spreadsheet and reads back exactly."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from tariffs.problems import InputError, Place
from tariffs.store.audit_chain import Line
from tariffs.tables.encoding import guarded, unguarded
from tariffs.text import Text

_LONGEST_CELL = 2**30
"""An entry lists all the invoices of its month, which can pass the csv module's own limit."""
_NOT_AN_EXPORT = Text(
    "It is not an audit log as Pliego exports it. Use the file as downloaded, not one saved by a spreadsheet.",
    "No es una bitácora como la exporta Pliego. Use el archivo descargado, no uno guardado con Excel.",
)
_UNREADABLE = Text("The file cannot be read.", "No se puede leer el archivo.")


def csv_rows(lines: Iterable[Line]) -> Iterator[str]:
    """It starts with the mark without which Excel garbles accents."""
    yield "\N{BYTE ORDER MARK}"
    for cells in chain([Line._fields], lines):
        row = io.StringIO()
        csv.writer(row).writerow(map(guarded, cells))
        yield row.getvalue()


def read_lines(path: Path) -> Iterator[Line]:
    """Raises `InputError` for a file that is not an export."""
    csv.field_size_limit(_LONGEST_CELL)
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            rows = csv.reader(file)
            if tuple(next(rows, ())) != Line._fields:
                raise _refusal(path, 1)
            for row, cells in enumerate(filter(None, rows), 2):
                if len(cells) != len(Line._fields) or not re.fullmatch("[0-9]{1,18}", cells[0]):
                    raise _refusal(path, row)
                yield Line(*map(unguarded, cells))
    except (UnicodeDecodeError, csv.Error):
        raise _refusal(path, None) from None
    except OSError:
        raise InputError(Place(value=str(path)).error("unreadable_file", _UNREADABLE)) from None


def _refusal(path: Path, row: int | None) -> InputError:
    return InputError(Place(row=row, value=str(path)).error("not_an_audit_log", _NOT_AN_EXPORT))
