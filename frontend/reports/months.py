"""All that was issued for a month, as one zip or one workbook."""

import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import IO

from billing.engine.lines import lines_table
from billing.models import BilledMonth, Invoice
from billing.store import invoices
from billing.tables import INVOICE_LINES
from frontend.downloads import file_name
from frontend.reports.dates import local_day, month_in_words
from frontend.reports.document import Fact
from frontend.reports.invoices import NOT_FISCAL, invoice_document, invoice_name, origin_facts
from frontend.reports.listings import report_tables, stands
from frontend.reports.pdf import render
from frontend.reports.sheets import Cover, write_report
from tariffs.tables.encoding import csv_chunks
from tariffs.text import DEFAULT_LANGUAGE

_READABLE_BY_ALL = 0o644 << 16


@dataclass(frozen=True)
class IssuedMonth:
    billed: BilledMonth
    """Its latest revision."""
    documents: Sequence[Invoice]
    """Those of every revision, in the order of issue."""

    @property
    def illustrative(self) -> bool:
        return self.billed.illustrative or any(invoice.illustrative for invoice in self.documents)

    def name(self, extension: str) -> str:
        billed = self.billed
        correction = f"-correccion-{billed.revision - 1}" if billed.is_correction else ""
        stem = f"facturas-estudio-{billed.study_id}-{billed.month}{correction}"
        return file_name(stem, extension, illustrative=self.illustrative)


def issued_month(study_id: int, month: str) -> IssuedMonth | None:
    """Documents are read first, so that a correction issued meanwhile is either whole or left out."""
    documents = list(invoices.documents(study_id, month).prefetch_related("lines"))
    billed = documents[-1].billed if documents else invoices.revisions(study_id, month).first()
    return IssuedMonth(billed, documents) if billed else None


def write_month_zip(month: IssuedMonth, file: IO[bytes]) -> None:
    """The same revision gives the same bytes."""
    day = local_day(month.billed.issued_at)
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in _members(month):
            entry = zipfile.ZipInfo(name, (day.year, day.month, day.day, 0, 0, 0))
            entry.compress_type, entry.external_attr = zipfile.ZIP_DEFLATED, _READABLE_BY_ALL
            archive.writestr(entry, content)


def _members(month: IssuedMonth) -> Iterator[tuple[str, bytes]]:
    taken = set[str]()
    for invoice in month.documents:
        folder = "notas-de-credito" if invoice.is_credit_note else "facturas" if stands(invoice) else "anuladas"
        name = _unique(f"{folder}/{invoice_name(invoice)}", taken)
        taken.add(name)
        yield name, render(invoice_document(invoice))
    lines = lines_table(line for invoice in filter(stands, month.documents) for line in invoice.as_lines())
    yield f"{INVOICE_LINES.name}.csv", "".join(csv_chunks(lines, DEFAULT_LANGUAGE)).encode("utf-8-sig")


def _unique(name: str, taken: set[str]) -> str:
    """Two issuers' names may differ only in what a file's name leaves out."""
    others = (f"{name.removesuffix('.pdf')}-{copy}.pdf" for copy in count(2))
    return name if name not in taken else next(other for other in others if other not in taken)


def write_month_workbook(month: IssuedMonth, file: IO[bytes]) -> None:
    billed = month.billed
    facts = [
        Fact("Facturas vigentes", str(sum(map(stands, month.documents)))),
        *origin_facts(billed),
        *([Fact("Motivo de la corrección", billed.reason)] if billed.is_correction else []),
        Fact("Aviso", NOT_FISCAL),
    ]
    title = f"Facturación de {month_in_words(billed.month)}"
    cover = Cover(title, [("Total del mes", billed.total)], facts, month.illustrative)
    write_report(file, cover, report_tables(month.documents))


MONTH_WRITERS = {"zip": write_month_zip, "xlsx": write_month_workbook}
