"""A checksum for each row and each column of an input table. Where a changed row meets a changed column is the cell.

They only say where to look. That something changed is proved by SHA-256.
"""

import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest

from tariffs.problems import Place, Problem
from tariffs.tables.table import FIRST_ROW
from tariffs.text import Text, listing

_ROWS_A_BATCH = 128
_CHANGED_CELL = Text(
    "This input cell is not what it was when the bundle was made.",
    "Esta celda de entrada no es la que había al crear el expediente.",
)
_CHANGED_HEADER = Text("The columns were renamed, added or removed.", "Se renombraron, añadieron o quitaron columnas.")


def _crc(cells: Iterable[str], before: int = 0) -> int:
    return zlib.crc32(("\x1f".join(cells) + "\x1f").encode(errors="replace"), before)


@dataclass
class Checksums:
    header: list[str] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)
    columns: list[int] = field(default_factory=list)

    def noting(self, lines: Iterator[list[str]]) -> Iterator[list[str]]:
        """Passes on the header and the rows."""
        self.header = next(lines, [])
        self.columns = [0] * len(self.header)
        yield self.header
        while batch := list(islice(lines, _ROWS_A_BATCH)):
            self.rows += map(_crc, batch)
            for index, cells in enumerate(islice(zip_longest(*batch, fillvalue=""), len(self.header))):
                self.columns[index] = _crc(cells, self.columns[index])
            yield from batch


def changed_cells(file: str, then: Checksums, now: Checksums, lines: Iterable[Sequence[str]]) -> Iterator[Problem]:
    """`lines` are the file's, with its header."""
    if then.header != now.header:
        yield Place(file, 1).error("input_changed", _CHANGED_HEADER)
        return
    rows = [row for row, (old, new) in enumerate(zip_longest(then.rows, now.rows), FIRST_ROW) if old != new]
    if len(then.rows) != len(now.rows):
        message = Text(
            f"It had {len(then.rows):,} rows and has {len(now.rows):,}. This is the first that differs.",
            f"Tenía {len(then.rows):,} filas y tiene {len(now.rows):,}. Esta es la primera que difiere.",
        )
        yield Place(file, rows[0]).error("input_changed", message)
        return
    columns = [index for index, (old, new) in enumerate(zip(then.columns, now.columns, strict=False)) if old != new]
    names, changed = listing([now.header[index] for index in columns]), set(rows)
    somewhere = Text(
        f"This input row was changed, in one or more of these columns: {names}.",
        f"Esta fila de entrada cambió en una o más de estas columnas: {names}.",
    )
    for row, cells in enumerate(lines if rows else (), 1):
        if row in changed and 1 in (len(rows), len(columns)):
            for index in columns:
                value = cells[index] if index < len(cells) else ""
                yield Place(file, row, now.header[index], value).error("input_changed", _CHANGED_CELL)
        elif row in changed:
            yield Place(file, row).error("input_changed", somewhere)
