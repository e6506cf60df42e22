"""A report as a workbook: a sheet that says what it is, and then a sheet for each table."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import IO

from frontend.reports.document import ILLUSTRATIVE, Fact
from tariffs.exporting.book import MUTED, NAVY, Book, open_book, sheet_name
from tariffs.tables.table import Table
from tariffs.text import DEFAULT_LANGUAGE, Text, same

_COVER = Text("Summary", "Resumen")
_LABEL_WIDTH, _VALUE_WIDTH, _LINE_HEIGHT = 44, 90, 15
_WARNING = {"font_color": "#734A08", "bg_color": "#FDF2DC"}


@dataclass(frozen=True)
class Cover:
    title: str
    amounts: Sequence[tuple[str, Decimal]]
    """The answer, in balboas."""
    facts: Sequence[Fact]
    illustrative: bool


def write_report(file: IO[bytes], cover: Cover, tables: Sequence[Table], language: str = DEFAULT_LANGUAGE) -> None:
    with open_book(file, language) as book:
        names = [_name(table, language) for table in tables]
        contents = [Fact(name, table.spec.note.of(language)) for name, table in zip(names, tables, strict=True)]
        _add_cover(book, cover, contents)
        for name, table in zip(names, tables, strict=True):
            book.add_table(_as_numbers(table), name).autofilter(0, 0, len(table), len(table.header) - 1)
        if cover.illustrative:
            for sheet in book.workbook.worksheets():
                sheet.set_header(f"&C{ILLUSTRATIVE.of(language)}")


def _name(table: Table, language: str) -> str:
    """A sheet's name cannot hold a slash, which "95 / 5" has."""
    label = same(table.spec.label.of(language).replace(" / ", "-"))
    return sheet_name(replace(table.spec, label=label), language)


def _as_numbers(table: Table) -> Table:
    """`Book` keeps a figure of over 15 digits whole by making it text. In a report it must stay a number."""
    rows = [[float(cell) if isinstance(cell, Decimal) else cell for cell in row] for row in table.cells()]
    return Table.of_rows(table.spec, rows)


def _add_cover(book: Book, cover: Cover, contents: Sequence[Fact]) -> None:
    sheet, language = book.add_sheet(_COVER.of(book.language)), book.language
    label, value = book.style(font_color=MUTED, valign="top"), book.style(text_wrap=True, valign="top")
    amount = book.style(
        bold=True, font_color=NAVY, align="left", valign="top", num_format='"B/." #,##0.00;"B/." -#,##0.00'
    )
    sheet.hide_gridlines(2)
    sheet.fit_to_pages(1, 0)
    sheet.set_column(0, 0, _LABEL_WIDTH)
    sheet.set_column(1, 1, _VALUE_WIDTH)
    sheet.set_row(0, 2 * _LINE_HEIGHT)
    sheet.write_string(0, 0, cover.title, book.style(bold=True, font_size=16, font_color=NAVY))
    if cover.illustrative:
        sheet.write_string(1, 0, ILLUSTRATIVE.of(language), book.style(bold=True, **_WARNING))
    for row, (words, figure) in enumerate(cover.amounts, 3):
        sheet.write_string(row, 0, words, label)
        sheet.write_number(row, 1, float(figure), amount)
    facts = [*cover.facts, Fact("", ""), *contents]
    for row, fact in enumerate(facts, 4 + len(cover.amounts)):
        sheet.set_row(row, _LINE_HEIGHT * (1 + len(fact.value) // _VALUE_WIDTH))
        sheet.write_string(row, 0, fact.label, label)
        sheet.write_string(row, 1, fact.value, value)
