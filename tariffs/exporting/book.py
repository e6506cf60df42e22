"""Writes any table, input or result, as a sheet of a workbook. No value changes on the way, and text stays text."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from tempfile import TemporaryDirectory
from typing import IO, Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from tariffs.problems import InputError, Place
from tariffs.tables.display import heading, shown
from tariffs.tables.spec import Cell, Column, Kind, TableSpec
from tariffs.tables.table import Table, cell_text
from tariffs.text import DEFAULT_LANGUAGE, Text, fold

MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384
NAVY, MUTED, RULE = "#12395B", "#52606D", "#DDE3EA"

_SHEET_NAME = re.compile(r"[^][:*?/\\']{1,31}")
_SPREADSHEET_DIGITS = 15
# Excel counts a 29 February 1900 that never was, and has no earlier century.
_FIRST_DATE = date(1900, 3, 1)
_NARROWEST, _WIDEST, _ROWS_MEASURED = 12, 50, 200


class _EveryDigit(float):
    """XlsxWriter formats a number to 16 digits, and a float may need 17."""

    def __format__(self, spec: str) -> str:
        return float.__repr__(self).removesuffix(".0")


def sheet_name(spec: TableSpec, language: str = DEFAULT_LANGUAGE) -> str:
    """Its label, if a spreadsheet allows that as a name."""
    label = spec.label.of(language)
    return label if _SHEET_NAME.fullmatch(label) else spec.name


def refuse_oversize(table: Table) -> None:
    if len(table) >= MOST_ROWS or len(table.header) > MOST_COLUMNS:
        rows, columns = len(table) + 1, len(table.header)
        message = Text(
            f"A sheet holds {MOST_ROWS:,} rows and {MOST_COLUMNS:,} columns; this table needs {rows:,} and "
            f"{columns:,}. Export a zip or JSON.",
            f"Una hoja admite {MOST_ROWS:,} filas y {MOST_COLUMNS:,} columnas; esta tabla necesita {rows:,} y "
            f"{columns:,}. Exporte un zip o JSON.",
        )
        raise InputError(Place(table.spec.name).error("too_large", message))


@contextmanager
def open_book(file: IO[bytes], language: str = DEFAULT_LANGUAGE) -> Iterator["Book"]:
    """Rows go to disk as they are written, so each sheet must be written from the top down."""
    with TemporaryDirectory(prefix="pliego-") as scratch:
        try:
            with Workbook(file, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}) as workbook:
                yield Book(workbook, language)
        except FileCreateError as error:
            raise error.args[0] from None


class Book:
    def __init__(self, workbook: Workbook, language: str) -> None:
        self.workbook, self.language = workbook, language
        self._styles: dict[tuple[tuple[str, Any], ...], Format] = {}

    def style(self, **properties: Any) -> Format:
        key = tuple(sorted(properties.items()))
        if key not in self._styles:
            self._styles[key] = self.workbook.add_format(properties)
        return self._styles[key]

    def heading_style(self, *, required: bool = True, right: bool = False) -> Format:
        paper, ink = (NAVY, "#FFFFFF") if required else ("#DDE5EE", NAVY)
        margin = {"align": "right"} if right else {"align": "left", "indent": 1}
        return self.style(bold=True, bg_color=paper, font_color=ink, valign="vcenter", num_format="@", **margin)

    def cell_style(self, column: Column, **properties: Any) -> Format:
        """Identifiers are formatted as text, so that a 007 typed later keeps its zeros."""
        decimals = f".{'0' * column.places}" if column.places else ""
        number_format = {
            Kind.INTEGER: "0",
            Kind.NUMBER: "General",
            Kind.FRACTION: f"0{decimals}%",
            Kind.MONEY: f"#,##0{decimals}",
            Kind.DATE: "yyyy-mm-dd",
        }.get(column.kind, "@")
        margin = {} if column.kind.is_numeric else {"align": "left", "indent": 1}
        return self.style(num_format=number_format, **(margin | properties))

    def add_sheet(self, name: str) -> Worksheet:
        sheet = self.workbook.add_worksheet(name)
        sheet.set_landscape()
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        return sheet

    def add_table(self, table: Table, name: str | None = None) -> Worksheet:
        """Headings in row 1, which stays in view. Raises `InputError` if the table does not fit a sheet."""
        refuse_oversize(table)
        spec = table.spec
        sheet = self.add_sheet(name or sheet_name(spec, self.language))
        further = table.matrix.names if table.matrix else ()
        columns = [*spec.columns, *([spec.matrix] * len(further) if spec.matrix else ())]
        headings = [*self._headings(spec, further), *further]
        styles = [self.cell_style(column) for column in columns]
        sheet.set_row(0, 24)
        for position, (column, words) in enumerate(zip(columns, headings, strict=True)):
            sheet.set_column(position, position, self._width(table, column, words), styles[position])
            style = self.heading_style(required=column.required, right=column.kind.is_numeric)
            sheet.write_string(0, position, words, style)
        sheet.freeze_panes(1, len(spec.columns) if further else 0)
        sheet.repeat_rows(0)
        if not further:
            sheet.fit_to_pages(1, 0)
        for number, row in enumerate(table.cells(), 1):
            for position, cell in enumerate(row):
                self.write(sheet, number, position, cell, columns[position], styles[position])
        return sheet

    def write(self, sheet: Worksheet, row: int, position: int, cell: Cell, column: Column, style: Format) -> None:
        """A number or a date that a spreadsheet cannot hold exactly is written as text."""
        if cell is None:
            sheet.write_blank(row, position, None, style)
        elif isinstance(cell, int | float) or (isinstance(cell, Decimal) and _fits(cell)):
            sheet.write_number(row, position, _EveryDigit(cell), style)
        elif isinstance(cell, date) and cell >= _FIRST_DATE:
            sheet.write_datetime(row, position, cell, style)
        else:
            text = shown(cell, column, self.language) if column.choices else cell_text(cell, self.language)
            sheet.write_string(row, position, text, style)

    def _headings(self, spec: TableSpec, further: Sequence[str]) -> list[str]:
        """A column whose label is also a point's name goes by its own name."""
        taken = {fold(name) for name in further}
        labels = [heading(column, self.language) for column in spec.columns]
        return [name if fold(label) in taken else label for name, label in zip(spec.names, labels, strict=True)]

    def _width(self, table: Table, column: Column, words: str) -> int:
        cells = table.columns.get(column.name, ())[:_ROWS_MEASURED]
        texts = [words, *(shown(cell, column, self.language) for cell in cells)]
        texts += [choice.label.of(self.language) for choice in column.choices]
        least = _NARROWEST + 6 * (column.kind in (Kind.TEXT, Kind.MONEY, Kind.HOUR))
        return min(_WIDEST, max(least, max(map(len, texts)) + 4))


def _fits(amount: Decimal) -> bool:
    return Decimal(f"{float(amount):.{_SPREADSHEET_DIGITS}g}") == amount
