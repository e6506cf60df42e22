"""Tables as CSV and JSON text."""

import csv
import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from network.grid import FloatArray
from tariffs.tables.spec import Cell, Column, Kind, TableSpec
from tariffs.tables.table import Matrix, Table, cell_text
from tariffs.text import Text

JsonCell = str | int | float | None

_CELLS_A_CHUNK = 100_000
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def guarded(text: str) -> str:
    """Text that a spreadsheet would run as a formula, behind an apostrophe. `unguarded` undoes it exactly."""
    return "'" + text if text.lstrip("'").startswith(_FORMULA_STARTS) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and text.lstrip("'").startswith(_FORMULA_STARTS) else text


def csv_chunks(table: Table, language: str, *, header: bool = True) -> Iterator[str]:
    """Commas, a decimal point and full precision."""

    def written(cell: Cell) -> str:
        text = cell_text(cell, language)
        return guarded(text) if isinstance(cell, str | Text) else text

    if header:
        yield _csv_lines([[guarded(name) for name in table.header]])
    step = max(1, _CELLS_A_CHUNK // len(table.header))
    for start in range(0, len(table), step):
        part = table.between(start, start + step)
        rows = list(zip(*(map(written, part.columns[name]) for name in table.spec.names), strict=True))
        if part.matrix and part.matrix.names:
            pairs = zip(rows, part.matrix.values, strict=True)
            yield "".join(f"{_csv_lines([row])[:-1]},{_csv_numbers(values)}\n" for row, values in pairs)
        else:
            yield _csv_lines(rows)


def _csv_numbers(values: FloatArray) -> str:
    """What `cell_text` gives for each, with no call for each."""
    return f"{','.join(map(repr, (values + 0.0).tolist()))},".replace(".0,", ",")[:-1]


def _csv_lines(rows: Sequence[Sequence[str]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(rows)
    return buffer.getvalue()


def json_rows(table: Table, language: str) -> list[dict[str, JsonCell]]:
    """Rows as the API gives them, and as a JSON study holds them."""

    def published(cell: Cell) -> JsonCell:
        if isinstance(cell, Decimal):
            return float(cell)
        return cell_text(cell, language) if isinstance(cell, date | Text) else cell

    return [dict(zip(table.header, map(published, row), strict=True)) for row in table.cells()]


def stored_columns(table: Table) -> dict[str, list[Any]]:
    """Exact, and without the matrix. Blank columns are left out, so a column added later changes no hash."""

    def stored(cell: Cell) -> Any:
        if isinstance(cell, Text):
            return [cell.en, cell.es]
        return cell_text(cell) if isinstance(cell, Decimal | date) else cell

    return {
        name: [stored(cell) for cell in values]
        for name, values in table.columns.items()
        if any(cell is not None for cell in values)
    }


def from_stored(spec: TableSpec, columns: Mapping[str, Sequence[Any]], matrix: Matrix | None = None) -> Table:
    return Table.of_columns(spec, {name: _restored(spec[name], values) for name, values in columns.items()}, matrix)


_RESTORE: dict[Kind, Callable[[Any], Cell]] = {
    **dict.fromkeys((Kind.MONEY, Kind.NUMBER, Kind.FRACTION), lambda v: Decimal(v) if isinstance(v, str) else v),
    Kind.DATE: date.fromisoformat,
    Kind.MESSAGE: lambda value: Text(*value),
}


def _restored(column: Column, values: Sequence[Any]) -> Sequence[Cell]:
    restore = _RESTORE.get(column.kind)
    return values if restore is None else [None if value is None else restore(value) for value in values]
