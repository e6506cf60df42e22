"""A month: its preview and issue, its invoices, and their correction."""

from decimal import Decimal

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from billing.engine.bill import Bill
from billing.engine.calendar import first_day
from billing.store import invoices, issuing
from billing.store.months import MonthState, State, recalculate
from billing.store.previews import preview_month
from frontend import grids
from frontend.pages.base import Request, page, page_of
from frontend.pages.billing import moves as billing_moves
from frontend.pages.billing.frame import Calendar, calendar_of
from frontend.pages.billing.lines import by_concept, compared_concepts, concepts_grid, month_headings
from frontend.roles import Permission
from frontend.visibility import get_study
from tariffs.engine.months import add_months, month_name
from tariffs.problems import InputError
from tariffs.store.conflicts import Conflict
from tariffs.tables.spec import TableSpec

Context = dict[str, object]


@page(get=Permission.READ_BILLING, post=Permission.ISSUE_INVOICES)
def month_page(request: Request, study_id: int, month: str) -> HttpResponse:
    if request.method != "POST":
        return _page(request, calendar_of(study_id), month)
    try:
        messages.success(request, _issue(request, get_study(study_id).pk, month))
    except InputError as refusal:
        return _page(request, calendar_of(study_id), month, refusal)
    return redirect("billing-month", study_id, month)


@page(get=Permission.READ_BILLING)
def recalculation(request: Request, study_id: int, month: str) -> HttpResponse:
    """It also shows the steps of Paso 10, which an invoice does not keep."""
    calendar = calendar_of(study_id)
    billed, context = calendar.state(month).billed, dict(calendar.around(month))
    if billed is None:
        raise Http404
    try:
        found = recalculate(billed)
    except InputError as refusal:
        context["problems"] = refusal.errors
    else:
        differences = billing_moves.corrected_moves(study_id, month, found.differences, linked=False)
        context |= {"recalculation": found, "differences": differences, "steps": _steps(found.bill)}
    return render(request, "billing/recalculation.html", context)


def _issue(request: Request, study_id: int, month: str) -> str:
    """Returns what to tell the user."""
    by, fingerprint = request.user.username, request.POST.get("fingerprint", "")
    if "reason" in request.POST:
        issued = issuing.correct_month(study_id, month, by=by, reason=request.POST["reason"], fingerprint=fingerprint)
    else:
        issued = issuing.issue_month(study_id, month, by=by, fingerprint=fingerprint)
    if not issued.is_new:
        return _("These documents had already been issued. Nothing was issued twice.")
    return _("Documents issued: %(count)d.") % {"count": issued.billed.invoices.count()}


def _page(request: Request, calendar: Calendar, month: str, refusal: InputError | None = None) -> HttpResponse:
    state, study_id = calendar.state(month), calendar.study.pk
    before = month_name(add_months(first_day(month), -1))
    previous = before if any(other.month == before and other.billed for other in calendar.states) else None
    context: Context = {
        **calendar.around(month),
        "previous_month": previous,
        "outdated": [s.month for s in calendar.states if s.state is State.NEEDS_CORRECTION and s.month != month],
        "refusals": refusal.errors if refusal else (),
        "reason": request.POST.get("reason", ""),
    }
    if state.billed:
        context |= _issued(request, study_id, month, previous)
    if state.state is not State.ISSUED:
        context |= _pending(request, study_id, state, previous)
    status = 200 if refusal is None else 409 if isinstance(refusal, Conflict) else 400
    return render(request, "billing/issued.html" if state.billed else "billing/preview.html", context, status=status)


def _issued(request: Request, study_id: int, month: str, previous: str | None) -> Context:
    documents = list(invoices.documents(study_id, month))
    standing = [invoice for invoice in documents if not invoice.is_credit_note and not invoice.is_cancelled]
    earlier = invoices.standing_invoices(study_id, previous).prefetch_related(None) if previous else None
    moves, sums = billing_moves.issued_moves(standing, earlier), by_concept(invoices.standing_lines(study_id, [month]))
    return {
        "moves": moves,
        "page": page_of(request, moves.rows),
        "concepts": _concepts(study_id, month, previous, sums),
        "revisions": [
            (billed, [invoice for invoice in documents if invoice.billed_id == billed.pk])
            for billed in invoices.revisions(study_id, month)
        ],
    }


def _pending(request: Request, study_id: int, state: MonthState, previous: str | None) -> Context:
    try:
        preview = preview_month(study_id, state.month)
    except InputError as blocked:
        return {"blockers": blocked.errors}
    if state.billed:
        return {"preview": preview, "changes": billing_moves.corrected_moves(study_id, state.month, preview.changes)}
    moves = billing_moves.previewed_moves(study_id, state.month, preview.drafts)
    return {
        "preview": preview,
        "moves": moves,
        "page": page_of(request, moves.rows),
        "concepts": _concepts(study_id, state.month, previous, by_concept(preview.bill.lines)),
        "steps": _steps(preview.bill),
    }


def _concepts(study_id: int, month: str, previous: str | None, sums: dict[str, Decimal]) -> grids.Grid:
    if previous is None:
        return concepts_grid(sums)
    before = by_concept(invoices.standing_lines(study_id, [previous]))
    return compared_concepts(before, sums, month_headings(previous, month))


def _steps(bill: Bill) -> list[tuple[TableSpec, grids.Grid]]:
    return [(table.spec, grids.grid(table, *table.spec.names[1:])) for table in bill.steps]
