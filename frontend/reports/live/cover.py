"""The first sheet: what the workbook is, its verdict, how to use it, and which figures are fixed and why."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from xlsxwriter.worksheet import Worksheet

from frontend.reports.document import DRAFT, ILLUSTRATIVE, Fact
from frontend.reports.live import checking
from frontend.reports.live.cells import SETTINGS_TITLE, Cells
from frontend.reports.live.expressions import Term
from frontend.reports.live.sheet import Role
from frontend.reports.live.writing import LINE_HEIGHT, LOOKS, ROLES, WARNING
from frontend.reports.subject import Act, RunSubject
from tariffs.engine import registry
from tariffs.engine.schedule import schedule_of
from tariffs.exporting.book import MUTED, NAVY, Book
from tariffs.tables import options
from tariffs.text import Text, same

TITLE = Text("Cover", "Portada")
_LABEL_WIDTH, _VALUE_WIDTH = 38, 110
_USES = {
    Role.INPUT: Text(
        "Blue on yellow, in the sheets with a yellow tab. Change one, and every figure that rests on it moves. Do "
        "not sort, add or delete rows: formulas find each other by the columns headed No.",
        "Azul sobre amarillo, en las hojas de pestaña amarilla. Cambie uno y se moverá toda cifra que dependa de él. "
        "No ordene, añada ni borre filas: las fórmulas se enlazan por las columnas N.º.",
    ),
    Role.FIXED: Text(
        "Italic on grey. It comes from the engine, and only a new run changes it.",
        "Cursiva sobre gris. Viene del motor y solo cambia con una nueva corrida.",
    ),
    Role.FORMULA: Text(
        "Worked out from the cells before it, with no rounding but the method's. In LibreOffice, Ctrl+Shift+F9 "
        "recalculates them all; in Excel, Ctrl+Alt+F9.",
        "Se calcula con las celdas anteriores, sin más redondeo que el del método. En LibreOffice, Ctrl+Mayús+F9 las "
        "recalcula todas; en Excel, Ctrl+Alt+F9.",
    ),
}


@dataclass(frozen=True)
class Cover:
    title: str
    facts: Sequence[Fact]
    marks: Sequence[Text]
    """They head every printed page too."""


def run_cover(subject: RunSubject, language: str) -> Cover:
    marks = [DRAFT] * subject.identity.is_draft + [ILLUSTRATIVE] * subject.study.is_illustrative
    facts = [Fact(name.of(language), value.of(language)) for name, value in _facts(subject)]
    return Cover(subject.study.settings.text(options.NAME), facts, marks)


def _facts(subject: RunSubject) -> Iterator[tuple[Text, Text]]:
    identity = subject.identity
    if identity.run_number is not None:
        yield Text("Run", "Corrida"), same(str(identity.run_number))
    yield Text("SHA-256 of the input", "SHA-256 de los datos"), same(identity.input_sha256)
    yield Text("Engine version", "Versión del motor"), same(identity.engine_version)
    if identity.started:
        yield Text("Run by", "Ejecutada por"), _act(identity.started)
    if identity.approved:
        yield Text("Approved by", "Aprobada por"), _act(identity.approved) + same(f": {identity.approved.reason}")
    for method in registry.chosen_methods(subject.study.calculations):
        caution = schedule_of(method).caution
        yield method.title, method.source + same(". ") + caution if caution else method.source


def _act(act: Act) -> Text:
    return same(f"{act.by}, {act.at:%Y-%m-%d %H:%M}")


def write_cover(book: Book, cells: Cells, cover: Cover, verdict: str | None) -> None:
    language, page = book.language, book.add_sheet(TITLE.of(book.language))
    page.hide_gridlines(2)
    page.fit_to_pages(1, 0)
    page.set_column(0, 0, _LABEL_WIDTH)
    page.set_column(1, 1, _VALUE_WIDTH)
    page.write_string(0, 0, cover.title, book.style(bold=True, font_size=16, font_color=NAVY))
    if cover.marks:
        page.write_string(1, 0, marks(cover, language), book.style(bold=True, **WARNING))
    if verdict:
        page.write_string(3, 0, checking.TITLE.of(language), book.style(font_color=MUTED))
        source = f"={cells.tab(checking.TITLE)}{checking.VERDICT_CELL}"
        page.write_formula(3, 1, source, book.style(bold=True, font_size=12, font_color=NAVY), verdict)
    lines, sheets = _Lines(book, page), cells.model.in_order()
    for condition, alert in cells.model.alerts:
        lines.alert(cells.alone(f'IF({condition}, "{alert.of(language)}", "")'))
    for fact in cover.facts:
        lines.add(fact.label, fact.value)
    lines.head(Text("How to use it", "Cómo usarlo"))
    for role, use in _USES.items():
        lines.add(ROLES[role].of(language), use.of(language), role)
    if reasons := [(sheet.title, sheet.fixed_because) for sheet in sheets if sheet.fixed_because]:
        lines.head(Text("Fixed values, and what needs a new run", "Valores fijos y lo que exige una nueva corrida"))
        for title, because in reasons:
            lines.add_sheet(title, because)
    lines.head(Text("Sheets", "Hojas"))
    if cells.settings:
        lines.add_sheet(SETTINGS_TITLE, Text("Shares, rates and options.", "Proporciones, tasas y opciones."))
    for sheet in sheets:
        lines.add_sheet(sheet.title, sheet.note)


def marks(cover: Cover, language: str) -> str:
    return " · ".join(mark.of(language) for mark in cover.marks)


@dataclass
class _Lines:
    book: Book
    page: Worksheet
    row: int = 3

    def head(self, words: Text) -> None:
        self.row += 2
        look = self.book.style(bold=True, font_size=12, font_color=NAVY, bottom=1)
        self.page.merge_range(self.row, 0, self.row, 1, words.of(self.book.language), look)

    def add(self, name: str, words: str, role: Role = Role.LINK) -> None:
        self.row += 1
        self.page.set_row(self.row, LINE_HEIGHT * (1 + max(len(words) // _VALUE_WIDTH, len(name) // _LABEL_WIDTH)))
        self.page.write_string(self.row, 0, name, self.book.style(text_wrap=True, valign="top", **LOOKS[role]))
        self.page.write_string(self.row, 1, words, self.book.style(text_wrap=True, valign="top"))

    def alert(self, term: Term) -> None:
        self.row += 1
        look = self.book.style(bold=True, font_color="#9B1C1C")
        self.page.write_formula(self.row, 1, f"={term.text(0)}", look, term.value(0))

    def add_sheet(self, title: Text, words: Text) -> None:
        name = title.of(self.book.language)
        self.add(name, words.of(self.book.language))
        look = self.book.style(font_color=NAVY, underline=1, valign="top")
        self.page.write_url(self.row, 0, f"internal:'{name}'!A1", look, name)
