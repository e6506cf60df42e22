"""Comparisons with the engine for tables that `Model.compare` cannot pair row for row."""

from collections.abc import Iterator
from dataclasses import replace

from frontend.reports.live.model import Comparison, Figure
from frontend.reports.live.sheet import Sheet
from tariffs.tables.table import Table


class Subset(Comparison):
    """For a sheet that rightly has figures in rows that the engine's table leaves out."""

    def figures(self, table: Table) -> Iterator[Figure]:
        listed = set(table.keys())
        return (figure for figure in super().figures(table) if figure.key in listed)


def numbered(table: Table, sheet: Sheet) -> Table:
    """A table with no key, whose rows are the sheet's own, in order."""
    spec = replace(table.spec, columns=(sheet["n"].column, *table.spec.columns), key=("n",))
    return Table.of_rows(spec, [(number, *cells) for number, cells in enumerate(table.cells(), 1)])
