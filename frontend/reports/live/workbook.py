"""From a run to its model, and from any model to a file."""

from importlib import import_module
from typing import IO

from frontend.reports.live.cells import Cells
from frontend.reports.live.checking import checked, verdict, write_checks
from frontend.reports.live.cover import Cover, marks, run_cover, write_cover
from frontend.reports.live.model import Model
from frontend.reports.live.payments import add_payments
from frontend.reports.live.writing import write_settings, write_sheet
from frontend.reports.subject import RunSubject
from tariffs.engine import registry
from tariffs.engine.checking import prepared, tables_to_supply
from tariffs.exporting.book import open_book
from tariffs.text import DEFAULT_LANGUAGE

_METHODS = "frontend.reports.live.methods"


def write_run(subject: RunSubject, file: IO[bytes], language: str = DEFAULT_LANGUAGE) -> None:
    write_model(run_model(subject), run_cover(subject, language), file, language)


def run_model(subject: RunSubject) -> Model:
    model = Model(prepared(subject.study), subject.results, tables_to_supply(subject.study))
    for method in registry.chosen_methods(subject.study.calculations):
        import_module(f"{_METHODS}.{method.name.replace('-', '_')}").add_sheets(model)
    add_payments(model)
    return model


def write_model(model: Model, cover: Cover, file: IO[bytes], language: str = DEFAULT_LANGUAGE) -> None:
    cells = Cells(model, language)
    checks = checked(cells)
    with open_book(file, language) as book:
        write_cover(book, cells, cover, verdict(checks, language) if checks else None)
        if cells.settings:
            write_settings(book, cells)
        for sheet in model.in_order():
            write_sheet(book, cells, sheet)
        if checks:
            write_checks(book, cells, checks)
        for page in book.workbook.worksheets():
            page.set_header(f"&C{marks(cover, language)}")
            page.set_footer("&L&A&R&P / &N")
