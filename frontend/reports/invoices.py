"""An invoice or a credit note, in Spanish. It reads only what was issued, so it never changes."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import IO

from billing.engine import catalogue
from billing.engine.lines import Line, plain
from billing.models import BilledMonth, Invoice
from billing.store.invoices import total
from billing.tables import INVOICE_LINES
from frontend.downloads import file_name, name_part
from frontend.reports.dates import day_in_words, month_in_words
from frontend.reports.document import (
    ILLUSTRATIVE,
    Block,
    Card,
    Cards,
    Document,
    Fact,
    Facts,
    Grid,
    GridColumn,
    GridRow,
    Heading,
    Noted,
    Notice,
    Paragraph,
)
from frontend.reports.pdf import render
from tariffs.models import Approval
from tariffs.tables.display import balboas, number, percent, shown

NOT_FISCAL = "Relación de cargos. No es un documento fiscal."
ILLUSTRATIVE_NOTICE = Notice("Hecho con datos ilustrativos: no crea ninguna obligación de pago.", "warning")

_COLUMNS = (
    GridColumn("Concepto y fundamento", share=1),
    GridColumn("Cantidad", figures=True),
    GridColumn("Unidad"),
    GridColumn("Tarifa (B/.)", figures=True),
    GridColumn("Monto (B/.)", figures=True),
)
_ROUNDING = (
    "Cada monto es la cantidad por la tarifa, redondeado al centavo. Una tarifa de diez decimales se aplica sin "
    "redondear. Un monto negativo es un crédito al agente."
)


def kind_of(invoice: Invoice) -> str:
    return "Nota de crédito" if invoice.is_credit_note else "Factura"


def label(column: str, value: str | None) -> str:
    """A choice in `invoice_lines`, in Spanish."""
    return shown(value, INVOICE_LINES[column], "es")


def invoice_name(invoice: Invoice) -> str:
    parts = (name_part(kind_of(invoice)), name_part(invoice.issuer), f"{invoice.number:06d}", name_part(invoice.agent))
    return file_name("-".join(filter(None, parts)), "pdf", illustrative=invoice.illustrative)


def invoice_document(invoice: Invoice) -> Document:
    billed = invoice.billed
    return Document(
        title=f"{kind_of(invoice)} de {month_in_words(invoice.month)}",
        subtitle=f"N.º {invoice.code} · Emitida el {day_in_words(billed.issued_at)}",
        header=invoice.issuer_name,
        reference=invoice.code,
        footer=NOT_FISCAL,
        marks=[ILLUSTRATIVE] if invoice.illustrative else [],
        created=billed.issued_at,
        blocks=[
            _parties_and_total(invoice),
            *_notices(invoice),
            Grid(_COLUMNS, list(_rows(invoice.as_lines())), ("Total", "", "", "", number(invoice.total))),
            Paragraph(_ROUNDING, quiet=True),
            *_origin(invoice),
        ],
    )


def write_invoice(invoice: Invoice, file: IO[bytes]) -> None:
    file.write(render(invoice_document(invoice)))


def approval_fact(approval: Approval) -> Fact:
    day = day_in_words(approval.approved_at)
    return Fact("Corrida aprobada", f"N.º {approval.run_id}, aprobada por {approval.approved_by} el {day}")


def origin_facts(billed: BilledMonth) -> list[Fact]:
    """What an auditor needs to work the month out again."""
    issue = f"Corrección {billed.revision - 1}" if billed.is_correction else "Original"
    return [
        Fact("Estudio", billed.study_name),
        approval_fact(billed.approval),
        Fact("Emisión", f"{issue}, por {billed.issued_by} el {day_in_words(billed.issued_at)}"),
        Fact("Versión del motor", billed.engine_version),
        Fact("SHA-256 del mes", billed.snapshot_id, code=True),
    ]


def _origin(invoice: Invoice) -> list[Block]:
    """A credit note's figures are those of the invoice that it cancels, and so is their origin."""
    if invoice.cancels is None:
        return [Heading("Origen de las cifras"), Facts(origin_facts(invoice.billed))]
    issued = Fact("Anulación", f"Por {invoice.billed.issued_by} el {day_in_words(invoice.billed.issued_at)}")
    return [Heading("Origen de las cifras anuladas"), Facts([*origin_facts(invoice.cancels.billed), issued])]


def _parties_and_total(invoice: Invoice) -> Cards:
    side = "A favor del agente" if invoice.total < 0 else "A cargo del agente" if invoice.total else ""
    return Cards(
        [
            party("Emisor", invoice.issuer, invoice.issuer_name),
            party("Agente", invoice.agent, invoice.agent_name),
            Card("Total", balboas(invoice.total), side, headline=True),
        ]
    )


def party(role: str, code: str, name: str) -> Card:
    return Card(role, name, "" if code == name else code)


def _notices(invoice: Invoice) -> Iterator[Notice]:
    reason = f"\nMotivo: {invoice.billed.reason}"
    if old := invoice.cancels:
        yield Notice(f"Anula por completo la factura {_cited(old)}.{reason}")
    elif old := invoice.replaces:
        difference = balboas(invoice.total - old.total)
        yield Notice(
            f"Sustituye a la factura {_cited(old)}, anulada por la nota de crédito {old.credit_note.code}. "
            f"Diferencia: {difference}.{reason}"
        )
    elif invoice.billed.is_correction:
        yield Notice(f"Se emite por una corrección del mes.{reason}")
    if invoice.illustrative:
        yield ILLUSTRATIVE_NOTICE


def _cited(invoice: Invoice) -> str:
    return f"{invoice.code}, del {day_in_words(invoice.billed.issued_at)}, por {balboas(invoice.total)}"


def _rows(lines: Sequence[Line]) -> Iterator[GridRow]:
    """Lines go under their concept and legal source, in the order in which each first appears."""
    groups = dict[tuple[str, str], list[Line]]()
    for line in lines:
        groups.setdefault((line.concept, line.source.es), []).append(line)
    for (concept, source), group in groups.items():
        yield GridRow([Noted(label("concept", concept), source)], "group")
        quantity_places = decimal_places((line.quantity for line in group), least=0)
        rate_places = decimal_places((line.rate for line in group), least=INVOICE_LINES["rate"].places)
        for line in group:
            quantity, rate = number(line.quantity, quantity_places), number(line.rate, rate_places)
            yield GridRow([_subject(line), quantity, label("unit", line.unit), rate, number(line.amount)])
        if len(group) > 1 and len(groups) > 1:
            yield GridRow(["Subtotal", "", "", "", number(total(line.amount for line in group))], "subtotal")


def decimal_places(figures: Iterable[Decimal], least: int) -> int:
    """Enough to hide no digit, so that the printed quantity and rate give the printed amount."""
    return max(least, *(-int(plain(figure).as_tuple().exponent) for figure in figures))


def _monthly_rate(line: Line) -> str:
    """How a rate that is not rounded comes from the yearly charges that the agent knows."""
    if line.concept == catalogue.CUSPT and line.base_charge is not None:
        return f"Tarifa: {number(line.base_charge)} ÷ 12"
    if line.factor is None or line.previous_charge is None or line.base_charge is None:
        return ""
    previous, new = (number(c) if c >= 0 else f"({number(c)})" for c in (line.previous_charge, line.base_charge))
    return f"Tarifa: {percent(line.factor, 4)} × ({previous} − {new}) ÷ 12"


def _subject(line: Line) -> Noted:
    notes = (
        label("side", line.side),
        line.zone and f"Zona {line.zone}",
        label("origin", line.origin),
        line.exempt_mw and f"{plain(line.exempt_mw):,f} MW exentos",
        _monthly_rate(line),
    )
    subject = " · ".join(filter(None, (line.point or (line.bus and f"Barra {line.bus}"), line.detail)))
    return Noted(subject or line.agent, " · ".join(str(note) for note in notes if note))
