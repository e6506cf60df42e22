"""The sheet that opens a study's workbook."""

from collections.abc import Mapping

from xlsxwriter.utility import quote_sheetname

from tariffs.engine import registry
from tariffs.engine.study import Study
from tariffs.exporting.book import MUTED, NAVY, RULE, Book, sheet_name
from tariffs.tables import options
from tariffs.tables.spec import TableSpec

INSTRUCTIONS = "Instrucciones"

_STEPS = (
    "Llene una hoja por tabla, desde la fila 2. Las hojas opcionales pueden quedar vacías.",
    "Los encabezados oscuros son obligatorios y los claros, opcionales. Cada uno lleva una nota con lo que pide.",
    "Use la unidad del encabezado: MW y no kW, km y no metros, balboas y no miles de balboas.",
    "Escriba cada barra, agente y punto igual en todas las hojas. Puede usar fórmulas: se lee su resultado.",
    "Cargue el libro en Pliego. Se revisa completo, y cada error indica su hoja, su fila y su columna.",
)
_WIDTHS = (36, 14, 85)
_LINE_HEIGHT = 15


def add_instructions(book: Book, study: Study, needed: Mapping[TableSpec, bool]) -> None:
    sheet = book.add_sheet(INSTRUCTIONS)
    sheet.hide_gridlines(2)
    sheet.fit_to_pages(1, 0)
    for position, width in enumerate(_WIDTHS):
        sheet.set_column(position, position, width)
    title = study.settings.text(options.NAME) or "Estudio tarifario"
    lines = [(title, book.style(bold=True, font_size=18, font_color=NAVY))]
    if study.is_illustrative:
        lines.append(("Datos ilustrativos: no son cifras oficiales.", book.style(bold=True, font_color="#734A08")))
    for method in registry.chosen_methods(study.calculations):
        lines.append((f"{method.title.es} · {method.source.es}", book.style(font_color=MUTED)))
    lines += [("", None), *((f"{number}. {step}", None) for number, step in enumerate(_STEPS, 1)), ("", None)]
    sheet.set_row(0, 30)
    for row, (text, style) in enumerate(lines):
        sheet.write_string(row, 0, text, style)
    for position, words in enumerate(("Hoja", "Uso", "Contenido")):
        sheet.write_string(len(lines), position, words, book.heading_style())
    ruled = {"valign": "vcenter", "text_wrap": True, "indent": 1, "align": "left", "bottom": 1, "bottom_color": RULE}
    link = book.style(font_color="#1B5A91", underline=1, **ruled)
    for row, (spec, is_needed) in enumerate(needed.items(), len(lines) + 1):
        sheet.set_row(row, 6 + _LINE_HEIGHT * (1 + len(spec.note.es) // _WIDTHS[-1]))
        sheet.write_url(row, 0, f"internal:{quote_sheetname(sheet_name(spec))}!A1", link, spec.label.es)
        sheet.write_string(row, 1, "Obligatoria" if is_needed else "Opcional", book.style(**ruled))
        sheet.write_string(row, 2, spec.note.es, book.style(**ruled))
