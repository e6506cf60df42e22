"""Result tables as the blocks of a report: in one language, numbered, cut if long and split if wide."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import count

from frontend.reports.document import Block, Figure, Grid, GridColumn, GridRow, Heading, Notice, Paragraph
from tariffs.engine.schedule import Listing
from tariffs.listings import printed_tables
from tariffs.tables.display import heading, shown
from tariffs.tables.spec import Column
from tariffs.tables.table import Table
from tariffs.text import NOTHING, Text, same

MOST_ROWS = 60
MOST_CHARGE_ROWS = 200
"""The charges are what a resolution approves, so they are cut much later than their workings."""
TOTAL = same("Total")

Words = Text | str

_MOST_UNBROKEN_ROWS, _MOST_PARTS = 14, 12
# Widths in points, at the size of a table's type.
_PAGE, _LETTER, _PADDING, _WIDEST_LABEL, _ALL_LABELS, _NARROWEST_WRAPPED = 498, 5.1, 11, 190, 160, 110
_NARROW = 0.6
"""The width of a table of few columns, so that the eye does not lose the row."""
_LEAST_SCALE = 0.8
"""A wide table's type shrinks this far before the table is split."""


class Composer:
    """One for each document, since it counts the sections, tables and charts."""

    def __init__(self, language: str) -> None:
        self.language = language
        self._sections, self._tables, self._figures = count(1), count(1), count(1)

    def say(self, words: Words) -> str:
        return words if isinstance(words, str) else words.of(self.language)

    def section(self, title: Words) -> Heading:
        return Heading(f"{next(self._sections)}. {self.say(title)}")

    def note(self, words: Words) -> Paragraph:
        return Paragraph(self.say(words), quiet=True)

    def warning(self, words: Words) -> Notice:
        return Notice(self.say(words), "warning")

    def figure(self, svg: bytes, caption: Words, width: float = 1) -> Figure:
        word = self.say(Text("Figure", "Figura"))
        return Figure(svg.decode(), f"{word} {next(self._figures)}. {self.say(caption)}", width)

    def table(
        self, table: Table, *names: str, title: Words = "", totals: Sequence[str] = (), most: int = MOST_ROWS
    ) -> Iterator[Block]:
        """These columns, or all of them. The `totals` are of every row, printed or not."""
        columns = [table.spec[name] for name in names or table.spec.names]
        rows = [[shown(row[c.name], c, self.language) for c in columns] for row in table.between(0, most)]
        sums = [shown(column_sum(table, c.name), c, self.language) if c.name in totals else "" for c in columns]
        last = [self.say(TOTAL), *sums[1:]] if totals and len(table) > 1 else []
        heads = [self.column(column, is_key=column.name in table.spec.key) for column in columns]
        return self.grid(title or table.spec.label, heads, rows, last, of=len(table))

    def column(self, column: Column, *, is_key: bool = False) -> GridColumn:
        return GridColumn(heading(column, self.language), column.kind.is_numeric and not is_key)

    def listing(self, listing: Listing, table: Table, most: int = MOST_CHARGE_ROWS) -> Iterator[Block]:
        """As the regulator prints charges: a table for each side, a column for each year, the unit in the title."""
        for printed in printed_tables(listing, table, self.language):
            years = (GridColumn(year, figures=True) for year in printed.header.figures)
            yield from self.grid(
                f"{printed.title} ({printed.unit})" if printed.unit else printed.title,
                [*map(GridColumn, printed.header.labels), *years],
                [[*row.labels, *row.figures] for row in printed.rows[:most]],
                [cell for row in printed.totals for cell in (*row.labels, *row.figures)],
                of=len(printed.rows),
            )

    def by_year(self, title: Text, table: Table, figure: str, *keys: str, summed: bool = True) -> Iterator[Block]:
        columns = [
            replace(c, label=same(heading(c, self.language))) if c.name in keys else c for c in table.spec.columns
        ]
        keyed = replace(table, spec=replace(table.spec, columns=tuple(columns), key=("year", *keys)))
        return self.listing(Listing(title, keyed.spec, (figure,), summed), keyed, MOST_ROWS)

    def sideways(
        self, title: Words, table: Table, names: Sequence[str], spans: Sequence[str], *, result: bool = False
    ) -> Iterator[Block]:
        """A line for each of these columns, and a heading in `spans` for each row. A `result` is the last line."""
        lines = [table.spec[name] for name in names]
        rows = [[heading(c, self.language), *(shown(row[c.name], c, self.language) for row in table)] for c in lines]
        columns = [GridColumn(self.say(Text("Concept", "Concepto"))), *(GridColumn(span, True) for span in spans)]
        return self.grid(title, columns, rows[:-1], rows[-1]) if result else self.grid(title, columns, rows)

    def grid(
        self,
        title: Words,
        columns: Sequence[GridColumn],
        rows: Sequence[Sequence[str]],
        totals: Sequence[str] = (),
        *,
        of: int = 0,
    ) -> Iterator[Block]:
        """`of` is how many rows there were before any were cut. A table with no rows is left out."""
        if not rows:
            return
        sized = _sized(columns, [*rows, *([totals] if totals else [])])
        name, parts = f"{self.say(Text('Table', 'Cuadro'))} {next(self._tables)}", _parts(sized)
        for index, part in enumerate(parts[:_MOST_PARTS]):
            continued = self.say(Text(" (continued)", " (continuación)")) if index else ""
            yield Heading(f"{name}{continued}. {self.say(title)}", 2)
            cells = [GridRow([row[i] for i in part]) for row in rows]
            last = [totals[i] for i in part] if totals else []
            needed = sum(sized[i].share for i in part) / _PAGE
            scale, width = max(_LEAST_SCALE, min(1, 1 / needed)), _NARROW if needed < _NARROW / 2 else 1
            yield Grid([sized[i] for i in part], cells, last, len(rows) <= _MOST_UNBROKEN_ROWS, scale, width)
        if of > len(rows):
            yield self.cut(len(rows), of, totalled=bool(totals))
        if len(parts) > _MOST_PARTS:
            yield self.note(Text("The last columns are left out. ", "Se omiten las últimas columnas. ") + _ELSEWHERE)

    def cut(self, printed: int, of: int, *, totalled: bool = False) -> Paragraph:
        counts = Text(f"The first {printed:,} of {of:,} rows. ", f"Las primeras {printed:,} de {of:,} filas. ")
        total = Text("The total is of all of them. ", "El total es de todas. ") if totalled else NOTHING
        return self.note(counts + total + _ELSEWHERE)


_ELSEWHERE = Text(
    "The workbook and the audit bundle hold the rest.",
    "El resto está en el libro de cálculo y el paquete de auditoría.",
)


def column_sum(table: Table, name: str) -> Decimal:
    return sum((row.money(name) for row in table if row[name] is not None), Decimal(0))


def _sized(columns: Sequence[GridColumn], rows: Sequence[Sequence[str]]) -> list[GridColumn]:
    """Each column's share is the width that it needs. Words may wrap, and figures may not."""
    widths = []
    for index, column in enumerate(columns):
        letters = max(len(text) for text in (*column.heading.split(), *(row[index] for row in rows)))
        width = letters * _LETTER + _PADDING
        widths.append(width if column.figures else min(width, _WIDEST_LABEL))
    labels = [index for index, column in enumerate(columns) if not column.figures]
    while sum(widths) > _PAGE and sum(widths[index] for index in labels) > _ALL_LABELS:
        widest = max(labels, key=widths.__getitem__)
        if widths[widest] < _NARROWEST_WRAPPED:
            break
        widths[widest] -= _LETTER
    return [replace(column, share=max(1, round(width))) for column, width in zip(columns, widths, strict=True)]


def _parts(columns: Sequence[GridColumn]) -> list[list[int]]:
    """The columns of each table that a wide one is split into. Every part repeats the labels."""
    labels = [index for index, column in enumerate(columns) if not column.figures]
    room = _PAGE / _LEAST_SCALE - sum(columns[index].share for index in labels)
    figures = [index for index, column in enumerate(columns) if column.figures]
    for size in range(len(figures), 0, -1):
        even = -(-len(figures) // -(-len(figures) // size))
        parts = [figures[start : start + even] for start in range(0, len(figures), even)]
        if size == 1 or all(sum(columns[index].share for index in part) <= room for part in parts):
            return [sorted([*labels, *part]) for part in parts]
    return [labels]
