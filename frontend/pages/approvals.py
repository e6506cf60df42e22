"""Approving a run."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils.translation import gettext as _

from billing.store.invoices import latest_revisions
from frontend.pages.base import Request, page
from frontend.pages.runs.frame import finished_run, render_run
from frontend.roles import Permission
from tariffs.models import Run
from tariffs.problems import InputError
from tariffs.store.approvals import approvals_of, approve_run, months_of_run
from tariffs.store.conflicts import Conflict


@page(get=Permission.APPROVE_RUNS, post=Permission.APPROVE_RUNS)
def approve(request: Request, run_id: int) -> HttpResponse:
    run = finished_run(request, run_id)
    if request.method != "POST":
        return _form(request, run)
    try:
        reason, month = request.POST.get("reason", ""), request.POST.get("from_month")
        approve_run(run.pk, by=request.user.username, reason=reason, from_month=month)
    except InputError as refusal:
        response = _form(request, run, refusal)
        response.status_code = 409 if isinstance(refusal, Conflict) else 400
        return response
    messages.success(request, _("The run was approved. The transmitter can now read it and bill from it."))
    return redirect("run", run.pk)


def _form(request: Request, run: Run, refusal: InputError | None = None) -> HttpResponse:
    context = {
        "months": months_of_run(run),
        "latest": next(iter(approvals_of(run.study_id)), None),
        "last_issued": max(latest_revisions(run.study_id), default=None),
        "refusals": refusal.errors if refusal else (),
        "given": request.POST,
    }
    return render_run(request, run, "billing/approve.html", "approve", context)


urlpatterns = [path("runs/<int:run_id>/approve/", approve, name="run-approve")]
