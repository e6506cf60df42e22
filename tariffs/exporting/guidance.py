"""What helps whoever fills in a workbook: a note for each column, drop-down lists and ranges."""

from collections.abc import Collection
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_range_abs
from xlsxwriter.worksheet import Worksheet

from tariffs.engine import registry
from tariffs.exporting.book import MOST_ROWS, Book, sheet_name
from tariffs.tables.display import shown
from tariffs.tables.spec import Column, Kind, TableSpec
from tariffs.tables.table import cell_text

LISTS = "Listas"

_FORMS = {
    Kind.DATE: "Una fecha, como 2011-07-15.",
    Kind.MONTH: "Un mes, como 2011-07.",
    Kind.HOUR: "El inicio de la hora, como 2011-07-20T13:00.",
    Kind.FRACTION: "Un porcentaje: 70 % o 0.7.",
}


def column_note(column: Column) -> str:
    """What to write in a column or a setting."""
    parts = ["Dato obligatorio." if column.required else "Dato opcional.", column.note.es, _FORMS.get(column.kind)]
    if column.in_period:
        parts.append("El año tarifario: 1 es el primero del período.")
    if column.refers:
        parts.append(f"Debe figurar en la hoja «{sheet_name(registry.input_tables()[column.refers])}».")
    if column.default is not None:
        default = column.default
        parts.append(
            f"En blanco: {cell_text(default) if column.kind is Kind.NUMBER else shown(default, column, 'es')}."
        )
    return " ".join(filter(None, parts))


class Guidance:
    """Call `add_lists` last: the sheet that the drop-down lists read comes after all the others."""

    def __init__(self, book: Book, specs: Collection[TableSpec]) -> None:
        self._book, self._specs = book, {spec.name: spec for spec in specs}
        self._lists: list[tuple[str, ...]] = []

    def annotate(self, sheet: Worksheet, spec: TableSpec) -> None:
        for position, column in enumerate(spec.columns):
            note = f"{column_note(column)}\n\nEn CSV y en la API: {column.name}"
            sheet.write_comment(0, position, note, {"width": 300, "height": 70 + len(note) // 2, "font_size": 10})
            self.restrict(sheet, column, position, range(1, MOST_ROWS))
        if spec.matrix:
            hint = {"validate": "any", "input_title": spec.matrix.label.es, "input_message": spec.note.es[:255]}
            sheet.data_validation(0, len(spec.columns), 0, len(spec.columns), hint)

    def restrict(self, sheet: Worksheet, column: Column, position: int, rows: range) -> None:
        if rule := self._rule(column):
            sheet.data_validation(rows[0], position, rows[-1], position, {"error_title": "Revise el valor", **rule})

    def add_lists(self) -> None:
        sheet = self._book.add_sheet(LISTS)
        for row, labels in enumerate(self._lists):
            for position, label in enumerate(labels):
                sheet.write_string(row, position, label)
        sheet.hide()

    def _rule(self, column: Column) -> dict[str, Any] | None:
        if column.choices:
            return {"validate": "list", "source": self._list(column), "error_message": "Elija un valor de la lista."}
        if column.refers in self._specs:
            return _reference_rule(self._specs[str(column.refers)])
        return _range_rule(column)

    def _list(self, column: Column) -> str:
        labels = tuple(choice.label.es for choice in column.choices)
        if labels not in self._lists:
            self._lists.append(labels)
        row = self._lists.index(labels)
        return f"={LISTS}!{xl_range_abs(row, 0, row, len(labels) - 1)}"


def _reference_rule(target: TableSpec) -> dict[str, Any]:
    """The list grows with the other sheet. It only warns, since that sheet may be filled in later."""
    name, position = sheet_name(target), target.names.index(target.key[0])
    keys = f"{quote_sheetname(name)}!{xl_range_abs(1, position, MOST_ROWS - 1, position)}"
    return {
        "validate": "list",
        "source": f"=OFFSET({keys},0,0,MAX(1,COUNTA({keys})),1)",
        "error_type": "warning",
        "error_message": f"No figura en la hoja «{name}».",
    }


def _range_rule(column: Column) -> dict[str, Any] | None:
    least, most = column.minimum, column.maximum
    if least is None:
        return None
    kind, words = ("integer", "un número entero") if column.kind is Kind.INTEGER else ("decimal", "un número")
    if most is None:
        message = f"Escriba {words} no menor que {least:g}."
        return {"validate": kind, "criteria": ">=", "value": least, "error_message": message}
    message = f"Escriba {words} entre {least:g} y {most:g}."
    return {"validate": kind, "criteria": "between", "minimum": least, "maximum": most, "error_message": message}
