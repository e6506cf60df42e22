"""Issued documents, their lines and their sums, as tables for a workbook."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from billing.engine import catalogue
from billing.engine.lines import lines_table
from billing.models import Invoice, InvoiceKind
from billing.tables import CONCEPT, INVOICE_LINES
from frontend.reports.dates import local_day
from tariffs.tables import columns as c
from tariffs.tables.spec import Cell, Choice, Column, Kind, TableSpec
from tariffs.tables.table import Table
from tariffs.text import Text

_NUMBER = Column("number", Kind.TEXT, Text("Number", "Número"))
_KINDS = (
    Choice(InvoiceKind.INVOICE, Text("Invoice", "Factura")),
    Choice(InvoiceKind.CREDIT_NOTE, Text("Credit note", "Nota de crédito")),
)
_DOCUMENTS = TableSpec(
    "documents",
    Text("Documents", "Documentos"),
    Text(
        "Every invoice and credit note. A cancelled invoice and its credit note add up to zero.",
        "Todas las facturas y notas de crédito. Una factura anulada y su nota de crédito suman cero.",
    ),
    (
        _NUMBER,
        Column("kind", Kind.CHOICE, Text("Kind", "Tipo"), choices=_KINDS),
        c.MONTH,
        INVOICE_LINES["issuer"],
        c.AGENT,
        Column("agent_name", Kind.TEXT, Text("Name", "Nombre")),
        c.AMOUNT,
        Column("issued_on", Kind.DATE, Text("Issued", "Emisión")),
        Column("corrects", Kind.TEXT, Text("Corrects", "Corrige a"), required=False),
        Column("cancelled_by", Kind.TEXT, Text("Cancelled by", "Anulada por"), required=False),
        Column("reason", Kind.TEXT, Text("Reason", "Motivo"), required=False),
        Column("run", Kind.INTEGER, Text("Approved run", "Corrida aprobada")),
        Column("sha256", Kind.TEXT, Text("The month's SHA-256", "SHA-256 del mes")),
    ),
)
_LINES = replace(
    INVOICE_LINES,
    note=Text(
        "The lines of the invoices that stand, with the figures behind each. A negative amount is a credit.",
        "Las líneas de las facturas vigentes, con las cifras de cada una. Un monto negativo es un crédito.",
    ),
    columns=(_NUMBER, *INVOICE_LINES.columns),
)
_CONCEPTS = TableSpec(
    "concepts",
    Text("By concept", "Por concepto"),
    Text("What is billed, net of credit notes.", "Lo facturado, neto de notas de crédito."),
    (CONCEPT, c.AMOUNT),
)


def stands(invoice: Invoice) -> bool:
    return not (invoice.is_credit_note or invoice.is_cancelled)


def documents_table(documents: Iterable[Invoice]) -> Table:
    return Table.of_rows(_DOCUMENTS, [_document_row(invoice) for invoice in documents])


def _document_row(invoice: Invoice) -> tuple[Cell, ...]:
    billed, corrected = invoice.billed, invoice.cancels or invoice.replaces
    return (
        *(invoice.code, invoice.kind, invoice.month, invoice.issuer, invoice.agent, invoice.agent_name),
        invoice.total,
        local_day(billed.issued_at),
        corrected.code if corrected else None,
        invoice.credit_note.code if invoice.is_cancelled else None,
        billed.reason or None,
        billed.approval.run_id,
        billed.snapshot_id,
    )


def numbered_lines(documents: Iterable[Invoice]) -> Table:
    standing = filter(stands, documents)
    rows = [(invoice.code, *row) for invoice in standing for row in lines_table(invoice.as_lines()).cells()]
    return Table.of_rows(_LINES, rows)


def in_invoice_order(by_concept: Mapping[str, Decimal]) -> Sequence[tuple[str, Decimal]]:
    return [(concept.value, by_concept[concept.value]) for concept in catalogue.CONCEPTS if concept.value in by_concept]


def concepts_table(documents: Iterable[Invoice]) -> Table:
    sums = dict[str, Decimal]()
    for invoice in filter(stands, documents):
        for line in invoice.lines.all():
            sums[line.concept] = sums.get(line.concept, 0) + line.amount
    return Table.of_rows(_CONCEPTS, in_invoice_order(sums))


def report_tables(documents: Sequence[Invoice]) -> list[Table]:
    """The amounts of each add up to the same total."""
    return [documents_table(documents), concepts_table(documents), numbered_lines(documents)]
