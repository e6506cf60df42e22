"""Where each of a study's months stands, and whether an issued one can be worked out again."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

from django.core.cache import cache

from billing.engine import calendar
from billing.engine.bill import Bill, bill_month
from billing.models import BilledMonth
from billing.store import invoices
from billing.store.books import Books, books_of
from billing.store.drafts import Draft, changed, drafts_of
from billing.store.previews import affected
from tariffs.methods.flows import LINE_FLOWS
from tariffs.models import Approval
from tariffs.store.approvals import in_force
from tariffs.store.results import load_results
from tariffs.store.snapshots import Frozen
from tariffs.tables.digest import tables_sha256


class State(StrEnum):
    OPEN = "open"
    ISSUED = "issued"
    NEEDS_CORRECTION = "needs_correction"
    """A later upload or approval changes at least one of its invoices."""


@dataclass(frozen=True)
class MonthState:
    month: str
    year: int
    approval: Approval
    """The one in force now."""
    state: State
    billed: BilledMonth | None
    """Its latest revision."""
    uploaded: Sequence[str]
    """The tables that were uploaded for this very month."""


def month_states(study_id: int) -> list[MonthState]:
    """Each month that has an approved run in force or is issued, in order."""
    return month_states_of([study_id])[study_id]


def month_states_of(study_ids: Collection[int]) -> dict[int, list[MonthState]]:
    """The same by study, in as few queries for many as for one."""
    issued = invoices.latest_revisions_of(study_ids)
    return {books.study_id: _states(books, issued[books.study_id]) for books in books_of(study_ids)}


def _states(books: Books, issued: Mapping[str, BilledMonth]) -> list[MonthState]:
    return [_state(books, month, issued.get(month)) for month in sorted({*books.months, *issued})]


def month_state(study_id: int, month: str) -> MonthState:
    """Raises `InputError` if the month is not issued and cannot be."""
    calendar.first_day(month)
    return _state(Books(study_id), month, invoices.revisions(study_id, month).last())


def next_to_do(states: Sequence[MonthState]) -> MonthState | None:
    """A correction, else the month after the last one issued, else one that was skipped."""
    last = max((state.month for state in states if state.billed), default="")
    waiting = [state for state in states if state.state is not State.ISSUED]
    return min(waiting, key=lambda state: (state.state is State.OPEN, state.month < last), default=None)


def _state(books: Books, month: str, billed: BilledMonth | None) -> MonthState:
    uploaded = [spec.name for spec, scope in books.datasets if scope == month]
    if billed is None:
        approval = books.approval(month)
        year = calendar.year_of(books.outline(approval), month)
        return MonthState(month, year, approval, State.OPEN, None, uploaded)
    state = State.NEEDS_CORRECTION if _is_outdated(books, billed) else State.ISSUED
    return MonthState(month, billed.year, in_force(books.approvals, month) or billed.approval, state, billed, uploaded)


def _is_outdated(books: Books, billed: BilledMonth) -> bool:
    """The month is worked out again only if something has happened since, and once for each such thing."""
    if billed.month not in books.months:
        return True
    basis = (books.approval(billed.month).pk, books.last_upload(billed.month))
    if basis == (billed.approval_id, billed.last_upload):
        return False
    key = f"outdated-{billed.pk}-{billed.issued_at.timestamp()}-{basis[0]}-{basis[1]}"
    return bool(cache.get_or_set(key, lambda: affected(books, billed.month) is not None, timeout=None))


@dataclass(frozen=True)
class Recalculation:
    billed: BilledMonth
    bill: Bill
    snapshot_is_intact: bool
    differences: Sequence[Draft]

    @property
    def agrees(self) -> bool:
        return self.snapshot_is_intact and not self.differences


def recalculate(billed: BilledMonth) -> Recalculation:
    """From its own snapshot and its run's results, against the invoices that stood once it was issued."""
    study = Frozen(billed.snapshot_id).study()
    bill = bill_month(study, load_results(billed.approval.run, without=[LINE_FLOWS]), billed.month)
    differences = changed(drafts_of(study, bill.lines, invoices.invoices_as_of(billed)))
    return Recalculation(billed, bill, tables_sha256(study.tables) == billed.snapshot_id, differences)
