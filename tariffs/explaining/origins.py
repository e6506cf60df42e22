"""Where a number in a formula comes from."""

from dataclasses import dataclass

from tariffs.tables.table import Row
from tariffs.text import Text


@dataclass(frozen=True)
class Figure:
    """A cell of a result table, stored or worked out on request. It may have an explanation of its own."""

    table: str
    key: tuple[str, ...]
    """As `cell_text` writes it, in the order of the table's key."""
    column: str

    @classmethod
    def of(cls, row: Row, column: str) -> "Figure":
        return cls(row.table.spec.name, tuple(row.text(name) for name in row.table.spec.key), column)


@dataclass(frozen=True)
class InputCell:
    """A cell of the run's snapshot."""

    table: str
    row: int
    """As a spreadsheet counts: the first is 2."""
    column: str


@dataclass(frozen=True)
class Stated:
    """Neither: a default, a number that the regulation prints, or the answer of a solver."""

    by: Text
    see: InputCell | None = None
    """A cell that decides it without being it, as a date decides the months in service."""


Origin = Figure | InputCell | Stated
