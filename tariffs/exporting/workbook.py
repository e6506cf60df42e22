"""A study as a workbook in Spanish, ready to edit. A blank workbook is that of a study with nothing in it yet."""

from datetime import date
from decimal import Decimal
from typing import IO

from tariffs.engine import registry
from tariffs.engine.study import Study
from tariffs.exporting.blank import tables_in_use
from tariffs.exporting.book import MUTED, Book, open_book, refuse_oversize, sheet_name
from tariffs.exporting.guidance import Guidance, column_note
from tariffs.exporting.instructions import add_instructions
from tariffs.tables.display import heading
from tariffs.tables.inputs import LINES, SETTINGS
from tariffs.tables.spec import Cell, Column, Kind, TableSpec
from tariffs.tables.table import Row, Table

_SETTINGS_WIDTHS = {"Clave": 28, "Valor": 42, "Nota": 95}
_LINE_HEIGHT = 15
_MARGIN = {"align": "left", "indent": 1, "valign": "vcenter"}


def write_workbook(study: Study, file: IO[bytes]) -> None:
    """A table that its calculations could use, but that it lacks, gets an empty sheet."""
    for table in study.tables.values():
        refuse_oversize(table)
    needed = _sheets(study)
    with open_book(file) as book:
        guidance = Guidance(book, needed)
        add_instructions(book, study, needed)
        for spec in needed:
            if spec is SETTINGS:
                _add_settings(book, study[spec], guidance)
            else:
                guidance.annotate(book.add_table(study[spec]), spec)
        guidance.add_lists()


def _sheets(study: Study) -> dict[TableSpec, bool]:
    """An imported network is there to be completed, so it gets the sheets of the calculations that build on it."""
    used = tables_in_use(study.calculations)
    if LINES in study:
        later = [name for name, method in registry.methods().items() if set(study.calculations) <= set(method.implies)]
        used = dict.fromkeys(tables_in_use(later), False) | used
    return {spec: used.get(spec, False) for spec in registry.input_tables().values() if spec in used or spec in study}


def _add_settings(book: Book, table: Table, guidance: Guidance) -> None:
    """Each value has the format and the list of its own setting, and a note beside it."""
    sheet, known = book.add_sheet(sheet_name(SETTINGS)), registry.settings()
    sheet.freeze_panes(1, 0)
    sheet.fit_to_pages(1, 0)
    sheet.set_row(0, 24)
    for position, (words, width) in enumerate(_SETTINGS_WIDTHS.items()):
        sheet.set_column(position, position, width)
        sheet.write_string(0, position, words, book.heading_style(required=words != "Nota"))
    for number, row in enumerate(table, 1):
        setting = known.get(row.text("key"), SETTINGS["value"])
        note = f"{heading(setting, 'es')}. {column_note(setting)}" if row["key"] in known else ""
        sheet.set_row(number, 6 + _LINE_HEIGHT * (1 + len(note) // _SETTINGS_WIDTHS["Nota"]))
        sheet.write_string(number, 0, row.text("key"), book.style(bold=setting.required, **_MARGIN))
        style = book.cell_style(setting, border=1, border_color="#C5CED8", **_MARGIN)
        book.write(sheet, number, 1, _typed(row, setting), setting, style)
        sheet.write_string(number, 2, note, book.style(font_color=MUTED, text_wrap=True, **_MARGIN))
        guidance.restrict(sheet, setting, 1, range(number, number + 1))


def _typed(row: Row, setting: Column) -> Cell:
    """A number or a date goes in as one, so that no spreadsheet's regional settings can change its meaning."""
    text = row.text("value")
    if not text:
        return None
    if setting.kind.is_numeric:
        return Decimal(text) if setting.kind is Kind.MONEY else float(text)
    return date.fromisoformat(text) if setting.kind is Kind.DATE else text
