"""Refuses a file that is past the limits, before the work of reading it."""

from tariffs import limits
from tariffs.problems import InputError, Place
from tariffs.tables.spec import TableSpec

_MOST_ROWS_AROUND_A_TABLE = 1000


def refuse_beyond(limit: limits.Limit, size: int, name: str) -> None:
    if size > limit.value:
        raise InputError(limit.refusal(Place(value=name)))


def refuse_large_table(spec: TableSpec, rows: int, matrix_columns: int) -> None:
    if spec.most_rows and rows > spec.most_rows.value:
        raise InputError(spec.most_rows.refusal(Place(spec.name)))
    if spec.matrix and rows * matrix_columns > limits.DISPATCH_VALUES.value:
        raise InputError(limits.DISPATCH_VALUES.refusal(Place(spec.name)))


def refuse_large_sheet(spec: TableSpec | None, name: str, rows: int, width: int) -> None:
    """For a sheet whose titles and notes are not yet told from its rows."""
    if spec:
        refuse_large_table(spec, max(0, rows - _MOST_ROWS_AROUND_A_TABLE), width - len(spec.columns))
    if not (spec and spec.matrix):
        refuse_beyond(limits.CELLS, rows * width, name)


class Budget:
    """What one upload has unpacked so far, over all its files and sheets."""

    def __init__(self, name: str) -> None:
        self._name, self._bytes, self._cells = name, 0, 0

    def unpack(self, size: int) -> None:
        self._bytes += size
        refuse_beyond(limits.UNPACKED_BYTES, self._bytes, self._name)

    def span(self, sheet: str, rows: int, columns: int) -> None:
        """A sheet is held from A1 to its last value, however empty."""
        self._cells += rows * columns
        refuse_beyond(limits.CELLS, self._cells, f"{sheet}: {rows:,} × {columns:,}")
