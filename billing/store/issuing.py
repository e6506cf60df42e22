"""Issuing a month's invoices together, and correcting them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from django.db import transaction
from django.db.models import Max

from billing.engine import calendar
from billing.engine.lines import Line
from billing.models import BilledMonth, Invoice, InvoiceKind, InvoiceLine, Issuer
from billing.store import invoices
from billing.store.books import Books
from billing.store.drafts import Draft
from billing.store.previews import Preview, preview_of
from tariffs.store import audit
from tariffs.store.conflicts import Conflict
from tariffs.store.reasons import checked_reason
from tariffs.store.snapshots import freeze
from tariffs.store.studies import locked_study
from tariffs.tables import options
from tariffs.text import Text
from tariffs.version import ENGINE_VERSION

_ALREADY_ISSUED = Text(
    "The month is already issued. To change it, issue a correction.",
    "El mes ya fue emitido. Para cambiarlo, emita una corrección.",
)
_NOTHING_TO_CORRECT = Text(
    "No invoice of this month changes, so there is nothing to correct.",
    "Ninguna factura de este mes cambia, así que no hay nada que corregir.",
)
_PREVIEW_OUTDATED = Text(
    "The month's data or its approved run changed after that preview. Look at the new preview first.",
    "Los datos del mes o su corrida aprobada cambiaron después de esa vista previa. Revise antes la nueva.",
)


class Issued(NamedTuple):
    billed: BilledMonth
    is_new: bool
    """False if that very preview had already been issued."""


@transaction.atomic
def issue_month(study_id: int, month: str, *, by: str, fingerprint: str) -> Issued:
    """Issues all the invoices of the preview with this `Preview.fingerprint`, or none."""
    _lock(study_id, month)
    if first := invoices.revisions(study_id, month).first():
        if first.fingerprint != fingerprint:
            raise Conflict("already_issued", _ALREADY_ISSUED)
        return Issued(first, is_new=False)
    books = Books(study_id)
    return Issued(_issue(books, _as_seen(books, month, fingerprint), by, ""), is_new=True)


@transaction.atomic
def correct_month(study_id: int, month: str, *, by: str, reason: str, fingerprint: str) -> Issued:
    """For each invoice that changes, a credit note for the whole of it and a new invoice. The others stand."""
    _lock(study_id, month)
    reason, revisions = checked_reason(reason), invoices.issued_revisions(study_id, month)
    if done := [billed for billed in revisions[1:] if billed.fingerprint == fingerprint]:
        return Issued(done[0], is_new=False)
    books = Books(study_id)
    preview = _as_seen(books, month, fingerprint)
    if not preview.changes:
        raise Conflict("nothing_to_correct", _NOTHING_TO_CORRECT)
    return Issued(_issue(books, preview, by, reason), is_new=True)


def _lock(study_id: int, month: str) -> None:
    """The study's lock also holds off approvals and uploads."""
    calendar.first_day(month)
    locked_study(study_id)


def _as_seen(books: Books, month: str, fingerprint: str) -> Preview:
    preview = preview_of(books, month)
    if preview.fingerprint != fingerprint:
        raise Conflict("preview_outdated", _PREVIEW_OUTDATED)
    return preview


def _issue(books: Books, preview: Preview, by: str, reason: str) -> BilledMonth:
    changes = preview.changes
    _lock_issuers(draft.issuer for draft in changes)
    billed = BilledMonth.objects.create(
        study_id=books.study_id,
        month=preview.month,
        year=preview.year,
        revision=preview.revision,
        approval=preview.approval,
        snapshot_id=freeze(preview.study).sha256,
        last_upload=books.last_upload(preview.month),
        fingerprint=preview.fingerprint,
        study_name=preview.study.settings.text(options.NAME) or preview.approval.study.name,
        illustrative=preview.illustrative,
        engine_version=ENGINE_VERSION,
        total=preview.total,
        stored_findings=[finding.stored() for finding in preview.findings],
        reason=reason,
        issued_by=by,
    )
    written = [invoice.code for draft in changes for invoice in _documents(billed, draft)]
    audit.record(
        by,
        "month.corrected" if billed.is_correction else "month.issued",
        str(billed),
        study_id=books.study_id,
        reason=reason,
        run=preview.approval.run_id,
        revision=billed.revision,
        sha256=billed.snapshot_id,
        total=f"{billed.total:f}",
        documents=written,
    )
    return billed


def _lock_issuers(names: Iterable[str]) -> None:
    """Studies share issuers. Locking in one order keeps two of them from waiting on each other."""
    for name in sorted(set(names)):
        Issuer.objects.select_for_update().get_or_create(name=name)


def _documents(billed: BilledMonth, draft: Draft) -> list[Invoice]:
    written = []
    if old := draft.standing:
        note = Invoice(kind=InvoiceKind.CREDIT_NOTE, cancels=old, illustrative=old.illustrative)
        negated = [replace(line, quantity=-line.quantity, amount=-line.amount) for line in old.as_lines()]
        written.append(_write(note, billed, old, negated))
    if draft.lines:
        invoice = Invoice(kind=InvoiceKind.INVOICE, replaces=old, illustrative=billed.illustrative)
        written.append(_write(invoice, billed, draft, draft.lines))
    return written


def _write(invoice: Invoice, billed: BilledMonth, parties: Draft | Invoice, lines: Sequence[Line]) -> Invoice:
    """The number comes from the invoices themselves, as a database sequence would skip one at each rollback."""
    series = Invoice.objects.filter(issuer=parties.issuer, illustrative=invoice.illustrative)
    invoice.number = series.aggregate(last=Max("number", default=0))["last"] + 1
    invoice.billed, invoice.month = billed, billed.month
    invoice.issuer, invoice.issuer_name = parties.issuer, parties.issuer_name
    invoice.agent, invoice.agent_name = parties.agent, parties.agent_name
    invoice.total, invoice.line_count = invoices.total(line.amount for line in lines), len(lines)
    invoice.save()
    InvoiceLine.objects.bulk_create(InvoiceLine.of(invoice, position, line) for position, line in enumerate(lines, 1))
    return invoice
