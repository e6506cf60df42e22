"""Lays the tables that were sent over a study's own."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tariffs.comparing.tables import Key, matrix_names, row_keys
from tariffs.problems import Place, Problem
from tariffs.tables.spec import Cell, TableSpec
from tariffs.tables.table import Matrix, Table
from tariffs.text import Text

YEAR = "year"

_Source = tuple[int | None, int | None]
"""A merged row's index in the study's table and in the one sent. It has at least one of them."""


@dataclass(frozen=True)
class Sent:
    table: Table
    given: Collection[str]
    """The declared columns that the file had."""
    network_names: Sequence[str] = ()
    """From a network file: what it calls each row. Such a row is partly the study's, and is numbered from 1."""

    @property
    def header_row(self) -> int:
        return max(1, self.table.row_numbers[0] - 1)

    def in_file(self, place: Place) -> Place:
        """A place on one of these rows, with no value but the file's. A network file has names in place of rows."""
        column, matrix = place.column or "", self.table.matrix
        declared = column if column in self.table.spec else None
        if self.network_names:
            return Place(place.table, None, declared, self.network_names[(place.row or 1) - 1])
        is_given = column in self.given or (matrix and column in matrix.names)
        return place if is_given else Place(place.table, place.row, declared)


def is_yearly(spec: TableSpec) -> bool:
    return YEAR in spec


def marked_as_draft(table: Table) -> Table:
    """With its row numbers negated, so that a problem's place tells the study's rows from the sender's."""
    return replace(table, row_numbers=[-number for number in table.row_numbers])


def merged(draft: Table, sent: Sent, year: int | None) -> Table:
    """Each row keeps its number in the table that it came from."""
    sources = _replacing_year(draft, sent.table, year) if is_yearly(draft.spec) else _by_key(draft, sent.table)

    def column(name: str) -> list[Cell]:
        old, new, is_given = draft.columns[name], sent.table.columns[name], name in sent.given
        return [new[n] if n is not None and (is_given or o is None) else old[o or 0] for o, n in sources]

    numbers = [draft.row_numbers[o or 0] if n is None else sent.table.row_numbers[n] for o, n in sources]
    columns = {name: column(name) for name in draft.spec.names}
    return Table(draft.spec, columns, numbers, _matrix(draft, sent.table, sources) if draft.spec.matrix else None)


def _replacing_year(draft: Table, sent: Table, year: int | None) -> list[_Source]:
    """The year's rows go where the old ones began, or else before the first later year."""
    new: list[_Source] = [(None, index) for index in np.flatnonzero(sent.equals(YEAR, year)).tolist()]
    years = draft.numbers(YEAR)
    # With no row of this year the submission is refused; an emptied table would only echo that.
    replaced = draft.equals(YEAR, year) & bool(new)
    start = next(iter([*np.flatnonzero(replaced), *np.flatnonzero(years > (year or 0))]), len(draft))
    kept: list[_Source] = [(index, None) for index in np.flatnonzero(~replaced).tolist()]
    return [*kept[:start], *new, *kept[start:]]


def _by_key(draft: Table, sent: Table) -> list[_Source]:
    """A key that was sent twice gives two rows, for the checks to find."""
    known = {key: index for index, key in enumerate(row_keys(draft))}
    sources: list[_Source] = [(index, None) for index in range(len(draft))]
    for index, key in enumerate(row_keys(sent)):
        at = known.get(key)
        if at is not None and sources[at][1] is None:
            sources[at] = (at, index)
        else:
            sources.append((at, index))
    return sources


def _matrix(draft: Table, sent: Table, sources: Sequence[_Source]) -> Matrix:
    positions = {name: position for position, name in enumerate(matrix_names(draft, sent))}
    values = np.zeros((len(sources), len(positions)))
    for side, table in enumerate((draft, sent)):
        if table.matrix:
            columns = np.array([positions[name] for name in table.matrix.names], dtype=np.intp)
            for row, source in enumerate(sources):
                if (index := source[side]) is not None:
                    values[row, columns] = table.matrix.values[index]
    return Matrix(tuple(positions), values)


def merge_problems(draft: Table, sent: Sent, year: int | None) -> Iterator[Problem]:
    """What stops the merge, or may surprise the sender. These quote nothing of the study."""
    if sent.network_names:
        return
    table = sent.table
    absent = [c for c in table.spec.columns if c.required and c.name not in sent.given]
    if is_yearly(table.spec):
        for column in absent:
            if all(cell is None for cell in table.columns[column.name]):
                message = Text("The column is missing.", f"Falta la columna ({column.label.es}).")
                yield Place(table.spec.name, sent.header_row, column.name).error("missing_column", message)
        yield from _other_years(table, year)
        return
    known: set[Key] = set(row_keys(draft))
    message = Text("The row is new, so it needs this column.", "La fila es nueva, así que necesita esta columna.")
    for row, key in zip(table, row_keys(table), strict=True):
        if key not in known:
            yield from (row.place(c.name).error("required", message) for c in absent if c.name not in table.spec.key)
    yield from _blanks(sent)


def _other_years(table: Table, year: int | None) -> Iterator[Problem]:
    message = Text(
        f"This submission is for year {year}. Send each year apart.",
        f"Este envío es del año {year}. Envíe cada año por separado.",
    )
    return (row.place(YEAR).error("other_year", message) for row in table if row[YEAR] not in (year, None))


def _blanks(sent: Sent) -> Iterator[Problem]:
    """Only for a column that is blank in part. It is said whatever the study holds, so it tells nothing of that."""
    table = sent.table
    for column in table.spec.columns:
        blank = [index for index, cell in enumerate(table.columns[column.name]) if cell is None]
        if not column.required and 0 < len(blank) < len(table):
            yield (
                table.row(blank[0])
                .place(column.name)
                .info(
                    "blank_clears",
                    Text(
                        "A blank clears any value that the study has there. Leave the column out to keep its values.",
                        "Una celda en blanco borra el valor que tenga el estudio. Omita la columna para conservarlo.",
                    ),
                )
            )
