"""Input tables as CSV that reads back bit for bit, so that the files alone give the run's SHA-256.

The ordinary reader guesses at what people type, and may guess otherwise in later versions. This one guesses nothing.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

import numpy as np

from frontend.bundles.checksums import Checksums
from network.grid import FloatArray
from tariffs.problems import InputError, Place
from tariffs.reading.sizes import refuse_large_table
from tariffs.tables.encoding import guarded, unguarded
from tariffs.tables.spec import Cell, Kind, TableSpec
from tariffs.tables.table import FIRST_ROW, Matrix, Table, cell_text
from tariffs.text import Text

_PARSERS: dict[str, Callable[[str], Cell]] = {
    "str": str,
    "int": int,
    "float": float,
    "Decimal": Decimal,
    "date": date.fromisoformat,
}
_TYPES = {Kind.INTEGER: "int", Kind.NUMBER: "float", Kind.FRACTION: "float", Kind.MONEY: "Decimal", Kind.DATE: "date"}
_LARGEST_EXPONENT = 400
_UNREADABLE = Text("This is not a value of the column's type.", "No es un valor del tipo de la columna.")
_RAGGED = Text("The row does not have a cell for each column.", "La fila no tiene una celda por cada columna.")
_UNKNOWN = Text("This version does not know the column.", "Esta versión no conoce la columna.")


@dataclass(frozen=True)
class Layout:
    """What a table's hash depends on and CSV cannot say."""

    matrix_from: int | None
    """The position of the dispatch's first column. A point may have the name of one of the table's own."""
    odd_types: dict[str, str] = field(default_factory=dict)
    """By "row:column", the cells that are not of their column's usual type, such as 5 among 5.0s."""

    @classmethod
    def of(cls, table: Table) -> "Layout":
        odd = {
            f"{row}:{column.name}": _type_of(cell)
            for column in table.spec.columns
            for row, cell in enumerate(table.columns[column.name], FIRST_ROW)
            if cell is not None and (cell == "" or _type_of(cell) != _TYPES.get(column.kind, "str"))
        }
        return cls(len(table.spec.names) if table.matrix else None, odd)

    @classmethod
    def usual(cls, spec: TableSpec) -> "Layout":
        return cls(len(spec.names) if spec.matrix else None)


def _type_of(cell: Cell) -> str:
    return next(kind.__name__ for kind in (str, float, int, Decimal, date) if isinstance(cell, kind))


def packed(layout: Layout, checksums: Checksums) -> bytes:
    return json.dumps(vars(layout) | vars(checksums), separators=(",", ":")).encode()


def unpacked(data: bytes) -> tuple[Layout, Checksums] | None:
    try:
        fields = json.loads(data)
        start, odd = fields["matrix_from"], {cell: str(kind) for cell, kind in fields["odd_types"].items()}
        checksums = Checksums(list(fields["header"]), list(fields["rows"]), list(fields["columns"]))
        return Layout(None if start is None else int(start), odd), checksums
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, OverflowError):
        return None


def lines_of(table: Table) -> Iterator[list[str]]:
    """The header, and then each row."""
    yield [guarded(name) for name in table.header]
    for index, cells in enumerate(zip(*(table.columns[name] for name in table.spec.names), strict=True)):
        dispatch = table.matrix.values[index].tolist() if table.matrix else ()
        yield [*map(_written, cells), *(repr(mw).removesuffix(".0") for mw in dispatch)]


def _written(cell: Cell) -> str:
    """Unlike `cell_text`, it keeps the sign of a zero."""
    if isinstance(cell, float):
        return repr(float(cell)).removesuffix(".0")
    return guarded(cell) if isinstance(cell, str) else cell_text(cell)


def table_of(spec: TableSpec, file: str, lines: Iterator[list[str]], layout: Layout) -> Table:
    """Raises `InputError` at the first cell that cannot be read."""
    header = [unguarded(name) for name in next(lines, [])]
    own = header[: layout.matrix_from]
    for position, name in enumerate(own):
        if name not in spec or name in own[:position]:
            raise InputError(Place(file, 1, name).error("input_unreadable", _UNKNOWN))
    points, dispatch = header[len(own) :], bytearray()
    columns: dict[str, list[Cell]] = {name: [] for name in own}
    count = 0
    for count, cells in enumerate(lines, 1):
        row = count + 1
        if len(cells) != len(header):
            raise InputError(Place(file, row).error("input_unreadable", _RAGGED))
        for name, text in zip(own, cells, strict=False):
            odd = layout.odd_types.get(f"{row}:{name}")
            kind = odd or _TYPES.get(spec[name].kind, "str")
            columns[name].append(_parsed(kind, text, file, row, name) if text or odd else None)
        if points:
            refuse_large_table(spec, count, len(points))
            dispatch += _dispatch(cells[len(own) :], file, row, points).tobytes()
    values = np.frombuffer(dispatch).reshape(count, len(points))
    return Table.of_columns(spec, columns, None if layout.matrix_from is None else Matrix(tuple(points), values))


def _parsed(kind: str, text: str, file: str, row: int, column: str) -> Cell:
    try:
        cell = _PARSERS[kind](unguarded(text) if kind == "str" else text)
        if isinstance(cell, float | Decimal):
            exact = Decimal(cell)
            if not exact.is_finite() or abs(exact.adjusted()) > _LARGEST_EXPONENT:
                raise ValueError(text)
    except (ValueError, ArithmeticError, KeyError):
        raise InputError(Place(file, row, column, text).error("input_unreadable", _UNREADABLE)) from None
    return cell


def _dispatch(cells: Sequence[str], file: str, row: int, points: Sequence[str]) -> FloatArray:
    try:
        values = np.fromiter(map(float, cells), np.float64, len(cells))
        if np.isfinite(values).all():
            return values
    except ValueError:
        pass
    return np.array([_parsed("float", text, file, row, point) for text, point in zip(cells, points, strict=True)])
