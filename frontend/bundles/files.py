"""The three files of a run or a month: two reports, and the bundle that holds them."""

from collections.abc import Callable
from pathlib import Path
from typing import IO

from billing.engine.bill import Bill
from billing.engine.month_data import month_data, with_month_data
from frontend.bundles.manifest import PDF, WORKBOOK
from frontend.bundles.writing import Extras, write_bundle
from frontend.reports.subject import Identity, MonthSubject, RunSubject
from tariffs.engine.pipeline import Results
from tariffs.engine.study import Study
from tariffs.tables.digest import tables_sha256
from tariffs.version import ENGINE_VERSION

BUNDLE = "bundle.zip"
FILES = (PDF, WORKBOOK, BUNDLE)

Subject = RunSubject | MonthSubject


def write_report(subject: Subject, name: str, file: IO[bytes], language: str) -> None:
    """The writers are slow to import, so a server or a worker loads them only when one is asked for."""
    from frontend.reports import live, month_pdf, run_pdf
    from frontend.reports.live.month import write_month

    if isinstance(subject, RunSubject):
        (run_pdf.write if name == PDF else live.write_run)(subject, file, language)
    else:
        (month_pdf.write if name == PDF else write_month)(subject, file, language)


def write_all(
    subject: Subject, folder: Path, language: str, extras: Extras, starting: Callable[[str], object] | None = None
) -> None:
    """`starting` is told of each file before it is written."""
    for name in FILES:
        if starting:
            starting(name)
        with (folder / name).open("wb") as file:
            if name == BUNDLE:
                write_bundle(subject, file, language, [folder / PDF, folder / WORKBOOK], extras)
            else:
                write_report(subject, name, file, language)


def export_run(folder: Path, language: str, study: Study, results: Results) -> tuple[str, ...]:
    """For `pliego calculate --report`."""
    write_all(_unstored(study, results), folder, language, Extras())
    return FILES


def export_month(folder: Path, language: str, study: Study, results: Results, bill: Bill) -> tuple[str, ...]:
    """For `pliego bill --report`."""
    billed = with_month_data(study, month_data(study, bill.month))
    subject = MonthSubject(
        _unstored(study, results), bill.month, billed, bill, tables_sha256(billed.tables), ENGINE_VERSION
    )
    write_all(subject, folder, language, Extras())
    return FILES


def _unstored(study: Study, results: Results) -> RunSubject:
    return RunSubject(study, results, Identity(tables_sha256(study.tables), ENGINE_VERSION))
