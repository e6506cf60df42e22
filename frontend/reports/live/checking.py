"""The check sheet: each formula's result beside the engine's, and one verdict."""

from dataclasses import dataclass

from frontend.reports.live.cells import Cells
from frontend.reports.live.model import Figure
from frontend.reports.live.sheet import FIRST_ROW, Role
from frontend.reports.live.writing import start_sheet, style, write_headings
from tariffs.exporting.book import Book
from tariffs.tables.display import heading, shown
from tariffs.tables.spec import Column, Kind
from tariffs.text import Text

TITLE = Text("Check", "Comprobación")
VERDICT_CELL = "A3"
AGREE = Text("Every figure agrees with the engine's", "Todas las cifras coinciden con las del motor")
DIFFER = Text("Figures that differ from the engine's: ", "Cifras que difieren de las del motor: ")
_NOTE = Text(
    "Each formula's result beside the engine's, which is a fixed value. They agree within a thousandth of the last "
    "digit shown on the figure's sheet. Once you change an input, they are meant to differ.",
    "El resultado de cada fórmula junto al del motor, que es un valor fijo. Coinciden si distan menos de una milésima "
    "del último dígito que muestra la hoja de la cifra. Si usted cambia un dato, es normal que difieran.",
)
_HEADINGS = (
    Text("Sheet", "Hoja"),
    Text("Row", "Fila"),
    Text("Figure", "Cifra"),
    Text("Formula", "Fórmula"),
    Text("Engine (fixed value)", "Motor (valor fijo)"),
    Text("Difference", "Diferencia"),
    Text("Tolerance", "Tolerancia"),
    Text("Agrees (1 = yes)", "Coincide (1 = sí)"),
)
_FIGURE = Column("figure", Kind.NUMBER, _HEADINGS[2], places=6)


@dataclass(frozen=True)
class Checked:
    figure: Figure
    key: tuple[str, ...]
    value: float

    @property
    def agrees(self) -> bool:
        return abs(self.value - self.figure.expected) <= tolerance(self.figure)


def tolerance(figure: Figure) -> float:
    """Never finer than a spreadsheet's sums can be."""
    places = figure.column.places + 2 * (figure.column.kind is Kind.FRACTION)
    return max(10.0 ** -(places + 3), 1e-12 * abs(figure.expected))


def checked(cells: Cells) -> list[Checked]:
    return [
        Checked(figure, comparison.key, cells.value(figure.sheet, figure.sheet[figure.column.name], figure.row))
        for comparison in cells.model.comparisons
        for figure in comparison.figures(comparison.table)
    ]


def verdict(checks: list[Checked], language: str) -> str:
    differing = sum(not check.agrees for check in checks)
    return f"{DIFFER.of(language)}{differing}" if differing else AGREE.of(language)


def write_checks(book: Book, cells: Cells, checks: list[Checked]) -> None:
    language, last = book.language, FIRST_ROW + len(checks) - 1
    page = start_sheet(book, TITLE, _NOTE.of(language), (32, 36, 44, 22, 22, 18, 12, 12))
    # Counting those that agree makes a cell with an error count as a difference.
    differing = f"ROWS(H{FIRST_ROW}:H{last})-COUNTIF(H{FIRST_ROW}:H{last},1)"
    text = f'=IF({differing}=0,"{AGREE.of(language)}","{DIFFER.of(language)}"&({differing}))'
    page.write_formula(VERDICT_CELL, text, book.style(bold=True, font_size=12), verdict(checks, language))
    write_headings(book, page, [words.of(language) for words in _HEADINGS], [False] * 3 + [True] * 5)
    live, fixed = style(book, _FIGURE, Role.FORMULA), style(book, _FIGURE, Role.FIXED)
    for row, check in enumerate(checks, FIRST_ROW):
        figure, sheet = check.figure, check.figure.sheet
        key = [shown(cell, sheet[name].column, language) for name, cell in zip(check.key, figure.key, strict=True)]
        for position, words in enumerate((sheet.title.of(language), " · ".join(key), heading(figure.column, language))):
            page.write_string(row - 1, position, words, book.style(indent=1, num_format="@"))
        page.write_formula(row - 1, 3, f"={cells.address(sheet, figure.column.name, figure.row)}", live, check.value)
        book.write(page, row - 1, 4, figure.expected, _FIGURE, fixed)
        page.write_formula(row - 1, 5, f"=D{row}-E{row}", live, check.value - figure.expected)
        page.write_number(row - 1, 6, tolerance(figure), book.style(num_format="0E+00"))
        page.write_formula(row - 1, 7, f"=IF(ABS(F{row})<=G{row},1,0)", None, int(check.agrees))
    page.autofilter(FIRST_ROW - 2, 0, last - 1, len(_HEADINGS) - 1)
    alarm = book.workbook.add_format({"font_color": "#9B1C1C", "bg_color": "#FDE8E8"})
    rule = {"type": "formula", "criteria": f"=$H{FIRST_ROW}<>1", "format": alarm}
    page.conditional_format(FIRST_ROW - 1, 0, last - 1, len(_HEADINGS) - 1, rule)
