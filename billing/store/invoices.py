"""Finding what was issued."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import QuerySet

from billing.engine.lines import Line
from billing.models import BilledMonth, Invoice, InvoiceKind, InvoiceLine
from tariffs.store.conflicts import Conflict
from tariffs.text import Text


def total(amounts: Iterable[Decimal]) -> Decimal:
    """In Python, because SQLite would add them as floats."""
    return sum(amounts, Decimal("0.00"))


def documents(study_id: int, month: str | None = None) -> QuerySet[Invoice]:
    """Invoices and credit notes, in the order of issue."""
    found = Invoice.objects.filter(billed__study_id=study_id)
    found = found.select_related("billed__approval", "cancels", "replaces", "credit_note", "replacement")
    return found if month is None else found.filter(month=month)


def standing_invoices(study_id: int, month: str | None = None) -> QuerySet[Invoice]:
    """Those that no credit note has cancelled, with their lines."""
    found = documents(study_id, month).filter(kind=InvoiceKind.INVOICE, credit_note=None)
    return found.order_by("month", "issuer", "agent").prefetch_related("lines")


def invoices_as_of(billed: BilledMonth) -> QuerySet[Invoice]:
    """Those that stood once this revision was issued."""
    found = documents(billed.study_id, billed.month).filter(kind=InvoiceKind.INVOICE)
    found = found.filter(billed__revision__lte=billed.revision).prefetch_related("lines")
    return found.exclude(credit_note__billed__revision__lte=billed.revision)


def standing_lines(study_id: int, months: Iterable[str]) -> list[Line]:
    """What is billed in those months, net of credit notes."""
    standing = standing_invoices(study_id).filter(month__in=list(months))
    return [line.as_line() for line in InvoiceLine.objects.filter(invoice__in=standing.values("pk"))]


def revisions(study_id: int, month: str) -> QuerySet[BilledMonth]:
    """The first issue, and then each correction."""
    return BilledMonth.objects.filter(study_id=study_id, month=month).select_related("approval__run")


def issued_revisions(study_id: int, month: str) -> list[BilledMonth]:
    """Raises `Conflict` if there is none."""
    if found := list(revisions(study_id, month)):
        return found
    raise Conflict("not_issued", Text("The month is not issued yet.", "El mes aún no se ha emitido."))


def latest_revisions(study_id: int) -> dict[str, BilledMonth]:
    """By month, in order."""
    return latest_revisions_of([study_id])[study_id]


def latest_revisions_of(study_ids: Collection[int]) -> dict[int, dict[str, BilledMonth]]:
    """By study, then by month, in order."""
    latest: dict[int, dict[str, BilledMonth]] = {study_id: {} for study_id in study_ids}
    for billed in BilledMonth.objects.filter(study_id__in=study_ids).select_related("approval"):
        latest[billed.study_id][billed.month] = billed
    return latest


def billed_agents(study_id: int) -> dict[str, str]:
    """Each one's latest name."""
    return dict(sorted(dict(documents(study_id).values_list("agent", "agent_name")).items()))


@dataclass(frozen=True)
class Entry:
    invoice: Invoice
    balance: Decimal
    """All that is billed up to and with this document. Payments are not recorded."""


@dataclass(frozen=True)
class Statement:
    agent: str
    agent_name: str
    entries: list[Entry]
    """By month, and then in the order of issue."""
    by_concept: dict[str, Decimal]
    by_issuer: dict[str, Decimal]
    total: Decimal
    """Net of credit notes, as are the other sums."""

    @property
    def illustrative(self) -> bool:
        return any(entry.invoice.illustrative for entry in self.entries)


def statement(study_id: int, agent: str, year: int | None = None) -> Statement:
    """An agent's invoices and credit notes, for the months of one tariff year or of all."""
    found = documents(study_id).filter(agent=agent).order_by("month", "id").prefetch_related("lines")
    entries, balance = list[Entry](), total([])
    by_concept, by_issuer = dict[str, Decimal](), dict[str, Decimal]()
    for invoice in found if year is None else found.filter(billed__year=year):
        balance += invoice.total
        entries.append(Entry(invoice, balance))
        by_issuer[invoice.issuer] = by_issuer.get(invoice.issuer, 0) + invoice.total
        for line in invoice.lines.all():
            by_concept[line.concept] = by_concept.get(line.concept, 0) + line.amount
    name = entries[-1].invoice.agent_name if entries else agent
    return Statement(agent, name, entries, by_concept, by_issuer, balance)
