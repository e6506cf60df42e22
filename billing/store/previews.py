"""What issuing or correcting a month would do. Nothing here writes."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from billing.engine import calendar
from billing.engine.bill import Bill, bill_month
from billing.engine.lines import lines_table
from billing.models import BilledMonth, InvoiceKind, InvoiceLine
from billing.store import invoices
from billing.store.books import SCOPE_COLUMNS, YEAR, Books, Slot
from billing.store.drafts import Draft, changed, drafts_of
from tariffs.engine.months import add_months, month_name
from tariffs.engine.study import Study
from tariffs.models import Approval
from tariffs.problems import InputError, Place, Problem
from tariffs.tables.digest import json_bytes, sha256, tables_sha256
from tariffs.tables.encoding import stored_columns
from tariffs.text import Text, listing


@dataclass(frozen=True)
class Affected:
    """An issued month whose invoices no longer agree with the data."""

    month: str
    changes: Sequence[Draft]
    errors: Sequence[Problem] = ()
    """Why it can no longer be worked out, if so."""

    @property
    def difference(self) -> Decimal:
        return invoices.total(draft.difference for draft in self.changes)


@dataclass(frozen=True)
class Preview:
    month: str
    year: int
    approval: Approval
    study: Study
    """The approved run's input with the month's data in it."""
    input_sha256: str
    bill: Bill
    findings: Sequence[Problem]
    drafts: Sequence[Draft]
    previous_month: str
    previous_total: Decimal | None
    """None if the month before is not issued."""
    billed: BilledMonth | None
    """The latest revision, if the month is issued. The preview is then that of a correction."""
    later: Sequence[Affected]
    """Other issued months that read this month's data, such as a true-up's. Each needs its own correction."""

    @property
    def total(self) -> Decimal:
        return invoices.total(draft.total for draft in self.drafts)

    @property
    def changes(self) -> list[Draft]:
        return changed(self.drafts)

    @property
    def illustrative(self) -> bool:
        return self.study.is_illustrative

    @property
    def revision(self) -> int:
        """That issuing it would make."""
        return self.billed.revision + 1 if self.billed else 1

    @property
    def fingerprint(self) -> str:
        """Of all that decides what is issued. Issuing asks for it, so that only what was seen is issued."""
        lines = stored_columns(lines_table(self.bill.lines))
        return sha256(json_bytes([self.approval.run_id, self.month, self.revision, self.input_sha256, lines]))


def preview_month(study_id: int, month: str) -> Preview:
    """Raises `InputError`, naming every missing or doubled reading, or `Conflict` if no run is in force."""
    return preview_of(Books(study_id), month)


def preview_of(books: Books, month: str) -> Preview:
    approval, study = books.approval(month), books.month_input(month)
    bill, issued = bill_month(study, books.results(approval), month), invoices.latest_revisions(books.study_id)
    before = month_name(add_months(calendar.first_day(month), -1))
    previous = invoices.standing_invoices(books.study_id, before).prefetch_related(None) if before in issued else None
    own = [(spec, month) for spec, column in SCOPE_COLUMNS.items() if column != YEAR]
    return Preview(
        month=month,
        year=calendar.year_of(study, month),
        approval=approval,
        study=study,
        input_sha256=tables_sha256(study.tables),
        bill=bill,
        findings=[*_billed_elsewhere(books.study_id, bill, study.is_illustrative), *bill.findings],
        drafts=drafts_of(study, bill.lines, invoices.standing_invoices(books.study_id, month), previous),
        previous_month=before,
        previous_total=issued[before].total if before in issued else None,
        billed=issued.get(month),
        later=affected_months(books, own, [other for other in issued if other != month]),
    )


def affected_months(books: Books, slots: Collection[Slot], issued: Collection[str]) -> list[Affected]:
    """Those of the issued months that read these slots and no longer agree with the data."""
    reading = (month for month in books.months if month in issued and set(slots) & set(books.slots(month)))
    return [found for month in reading if (found := affected(books, month))]


def affected(books: Books, month: str) -> Affected | None:
    try:
        study = books.month_input(month)
        lines = bill_month(study, books.results(books.approval(month)), month).lines
    except InputError as refusal:
        return Affected(month, [], refusal.errors)
    changes = changed(drafts_of(study, lines, invoices.standing_invoices(books.study_id, month)))
    return Affected(month, changes) if changes else None


def _billed_elsewhere(study_id: int, bill: Bill, illustrative: bool) -> Iterator[Problem]:
    """A copy of a study could bill the same month again."""
    others = InvoiceLine.objects.filter(
        invoice__month=bill.month,
        invoice__illustrative=illustrative,
        invoice__kind=InvoiceKind.INVOICE,
        invoice__credit_note=None,
    ).exclude(invoice__billed__study_id=study_id)
    billed = set(others.values_list("invoice__issuer", "invoice__agent", "point", "concept", "detail"))
    twice = sorted({x.agent for x in bill.lines if (x.issuer, x.agent, x.point, x.concept, x.detail) in billed})
    if twice:
        names = listing(twice, most=20)
        message = Text(
            f"Another study has already billed the same concepts for {bill.month} to: {names}.",
            f"Otro estudio ya facturó los mismos conceptos de {bill.month} a: {names}.",
        )
        yield Place(column="month", value=bill.month).warning("billed_by_another_study", message)
