"""Billing's home, and a study's months."""

from django.db.models import Count, Max, OuterRef, Subquery
from django.http import HttpResponse
from django.shortcuts import render

from billing.store import invoices
from billing.store.months import MonthState, next_to_do
from frontend.pages.base import Request, chosen, page, page_of
from frontend.pages.billing.frame import calendar_of
from frontend.pages.runs.standing import approved_among
from frontend.roles import Permission
from tariffs.engine.months import MONTHS_A_YEAR
from tariffs.models import Approval, StoredStudy
from tariffs.store.approvals import approvals_of, months_of_run


@page(get=Permission.READ_BILLING)
def home(request: Request) -> HttpResponse:
    latest = Approval.objects.filter(study=OuterRef("pk"))
    listed = StoredStudy.objects.annotate(
        run_id=Subquery(latest.values("run_id")[:1]),
        run_is_illustrative=Subquery(latest.values("run__illustrative")[:1]),
        issued=Count("billed_months__month", distinct=True),
        last_issued=Max("billed_months__month"),
    )
    return render(request, "billing/home.html", {"page": page_of(request, listed.exclude(run_id=None).order_by("-pk"))})


@page(get=Permission.READ_BILLING)
def study_months(request: Request, study_id: int) -> HttpResponse:
    calendar, approvals = calendar_of(study_id), approvals_of(study_id)
    if not approvals:
        return render(request, "billing/unapproved.html", {"study": calendar.study})
    period, upcoming = months_of_run(approvals[0].run), next_to_do(calendar.states)
    # The month after the period bills the last year's true-ups alone, so it is listed with that year.
    last_year, by_year = len(period) // MONTHS_A_YEAR, dict[int, list[MonthState]]()
    for state in calendar.states:
        by_year.setdefault(min(state.year, last_year), []).append(state)
    years = list(by_year)
    year = chosen(request, "year", years, min(upcoming.year, last_year) if upcoming else years[-1])
    totals = [state.billed.total for state in by_year[year] if state.billed]
    context = {
        "study": calendar.study,
        "illustrative": approvals[0].run.illustrative,
        "upcoming": upcoming,
        "years": years,
        "year": year,
        "states": by_year[year],
        "issued": len(totals),
        "total": invoices.total(totals),
        "approvals": [approved_among(approvals, each) for each in approvals],
        "agents": list(invoices.billed_agents(study_id).items()),
    }
    return render(request, "billing/months.html", context)
