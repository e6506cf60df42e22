"""A tariff year's reconciliation, from the invoices that stand."""

from dataclasses import dataclass

from billing.engine.lines import Line
from billing.engine.reconciliation import Reconciliation, months_to_reconcile, reconcile_year
from billing.store import invoices
from billing.store.books import Books
from tariffs.engine.months import MONTHS_A_YEAR
from tariffs.models import Approval
from tariffs.store.conflicts import Conflict
from tariffs.text import Text


@dataclass(frozen=True)
class Reconciled:
    approval: Approval
    """Whose run sets the targets: the one in force in the year's last month."""
    reconciliation: Reconciliation


def reconcile(study_id: int, year: int) -> Reconciled:
    """Net of credit notes. Raises `InputError` for a year outside the period or with no approved run in force."""
    books = Books(study_id)
    if not books.approvals:
        raise Conflict("not_approved", Text("No run is approved yet.", "Aún no hay ninguna corrida aprobada."))
    approval = books.approval(months_to_reconcile(books.input(books.approvals[0]), year)[MONTHS_A_YEAR - 1])
    study, issued = books.input(approval), invoices.latest_revisions(study_id)
    billed = {month: list[Line]() for month in months_to_reconcile(study, year) if month in issued}
    for line in invoices.standing_lines(study_id, billed):
        billed[line.month].append(line)
    return Reconciled(approval, reconcile_year(study, books.results(approval), year, billed))
