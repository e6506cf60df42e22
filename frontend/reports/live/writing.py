"""Writes a model's sheets. Each formula carries its value, so the file reads right before it is recalculated."""

from collections.abc import Sequence
from typing import Any

from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from frontend.reports.live.cells import SETTINGS_TITLE, Cells
from frontend.reports.live.sheet import FIRST_ROW, Field, Role, Sheet
from tariffs.exporting.book import MUTED, NAVY, Book
from tariffs.tables.display import heading, shown
from tariffs.tables.spec import Column, Kind
from tariffs.text import Text

WARNING = {"font_color": "#734A08", "bg_color": "#FDF2DC"}
LINE_HEIGHT = 15
LOOKS: dict[Role, dict[str, Any]] = {
    Role.LABEL: {},
    Role.LINK: {"font_color": MUTED},
    Role.INPUT: {"font_color": "#0B3FC4", "bg_color": "#FFF9DB"},
    Role.FIXED: {"italic": True, "bg_color": "#E8ECF0"},
    Role.FORMULA: {},
}
ROLES = {
    Role.INPUT: Text("Input", "Dato"),
    Role.FIXED: Text("Fixed value", "Valor fijo"),
    Role.FORMULA: Text("Formula", "Fórmula"),
}
_ROWS_MEASURED, _NOTE_WIDTH, _MONEY_WIDTH = 100, 130, 16
_SETTINGS_NOTE = Text("The settings that the formulas use.", "Los parámetros que usan las fórmulas.")
_SETTINGS_HEADINGS = (Text("Setting", "Parámetro"), Text("Value", "Valor"), Text("Note", "Nota"))


def style(book: Book, column: Column, role: Role) -> Format:
    """A formula in a cell formatted as text would turn into text when edited."""
    decimals = f".{'0' * column.places}" if column.places else ""
    formats = {Kind.INTEGER: "0", Kind.FRACTION: f"0{decimals}%", Kind.DATE: "yyyy-mm-dd"}
    other = f"#,##0{decimals}" if column.kind.is_numeric else "General" if role is Role.FORMULA else "@"
    margin = {} if column.kind.is_numeric else {"align": "left", "indent": 1}
    return book.style(num_format=formats.get(column.kind, other), **margin, **LOOKS[role])


def start_sheet(book: Book, title: Text, note: str, widths: Sequence[int]) -> Worksheet:
    """Its title and note. The note spans the first columns, about a screen's width of them."""
    page = book.add_sheet(title.of(book.language))
    page.hide_gridlines(1)
    page.fit_to_pages(1, 0)
    page.freeze_panes(FIRST_ROW - 1, 0)
    page.repeat_rows(FIRST_ROW - 3, FIRST_ROW - 2)
    for position, width in enumerate(widths):
        page.set_column(position, position, width)
    page.write_string(0, 0, title.of(book.language), book.style(bold=True, font_size=14, font_color=NAVY))
    spanned = next((i for i in range(2, len(widths)) if sum(widths[:i]) >= _NOTE_WIDTH), len(widths))
    page.set_row(1, LINE_HEIGHT * (1 + len(note) // sum(widths[:spanned])))
    wrapped = book.style(font_color=MUTED, text_wrap=True, valign="top")
    page.merge_range(1, 0, 1, spanned - 1, "", wrapped)
    page.write_string(1, 0, note, wrapped)
    return page


def write_headings(book: Book, page: Worksheet, headings: Sequence[str], right: Sequence[bool]) -> None:
    page.set_row(FIRST_ROW - 2, 3 * LINE_HEIGHT + 4)
    for position, (words, is_right) in enumerate(zip(headings, right, strict=True)):
        margin = {"align": "right"} if is_right else {"align": "left", "indent": 1}
        look = book.style(bold=True, bg_color=NAVY, font_color="#FFFFFF", valign="vcenter", text_wrap=True, **margin)
        page.write_string(FIRST_ROW - 2, position, words, look)


def write_sheet(book: Book, cells: Cells, sheet: Sheet) -> None:
    language, fields = book.language, sheet.fields
    note = " ".join(text.of(language) for text in (sheet.note, sheet.fixed_because) if text)
    page = start_sheet(book, sheet.title, note, [_width(cells, sheet, field) for field in fields])
    for position, field in enumerate(fields):
        if field.role in ROLES:
            look = book.style(font_size=9, align="right", **({"font_color": MUTED} | LOOKS[field.role]))
            page.write_string(FIRST_ROW - 3, position, ROLES[field.role].of(language), look)
        if field.role is Role.INPUT:
            page.set_tab_color("#E0B400")
            _offer_choices(
                page, field.column, (FIRST_ROW - 1, position, FIRST_ROW + sheet.count - 2, position), language
            )
    headings = [heading(field.column, language) for field in fields]
    write_headings(book, page, headings, [field.column.kind.is_numeric for field in fields])
    styles = [style(book, field.column, field.role) for field in fields]
    for row in range(sheet.count):
        for position, (field, look) in enumerate(zip(fields, styles, strict=True)):
            value = cells.value(sheet, field, row)
            if field.role is Role.FORMULA:
                text = cells.term(sheet, field, row).text(row)
                page.write_formula(FIRST_ROW - 1 + row, position, f"={text}", look, value)
            else:
                book.write(page, FIRST_ROW - 1 + row, position, value, field.column, look)


def write_settings(book: Book, cells: Cells) -> None:
    language = book.language
    page = start_sheet(book, SETTINGS_TITLE, _SETTINGS_NOTE.of(language), (48, 32, 90))
    page.set_tab_color("#E0B400")
    write_headings(book, page, [words.of(language) for words in _SETTINGS_HEADINGS], (False, True, False))
    for row, column in enumerate(cells.settings, FIRST_ROW - 1):
        page.write_string(row, 0, heading(column, language), book.style(indent=1))
        book.write(page, row, 1, cells.setting(column), column, style(book, column, Role.INPUT))
        page.write_string(row, 2, column.note.of(language), book.style(font_color=MUTED, indent=1))
        _offer_choices(page, column, (row, 1, row, 1), language)


def _offer_choices(page: Worksheet, column: Column, area: tuple[int, int, int, int], language: str) -> None:
    if column.choices:
        page.data_validation(*area, {"validate": "list", "source": [c.label.of(language) for c in column.choices]})


def _width(cells: Cells, sheet: Sheet, field: Field) -> int:
    """A figure has room to grow tenfold, and a heading may take three lines."""
    words = heading(field.column, cells.language)
    values = cells.column(sheet, field)
    figures = [value for value in values if isinstance(value, int | float)]
    some = [min(figures), max(figures)] if figures else values[:_ROWS_MEASURED]
    longest = max((len(shown(value, field.column, cells.language)) for value in some), default=0)
    least = _MONEY_WIDTH if field.column.kind is Kind.MONEY else 0
    return min(44, max(least, longest + 4, len(words) // 3 + 5, max(map(len, words.split())) + 3))
