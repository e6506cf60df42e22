"""A page that lacks a large year's detail shows the rest at once, and fills itself in when a worker has made it."""

from dataclasses import dataclass

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django_htmx.http import trigger_client_event

from frontend.bookkeeping import unless_busy
from frontend.pages.base import Request, page
from frontend.pages.runs.frame import finished_run
from frontend.roles import Permission
from tariffs.detail_tasks import request_detail
from tariffs.models import Run, Status, StoredDetail
from tariffs.store import details
from tariffs.store.derived import load_period
from tariffs.store.details import NotReadyError, Wanted


@dataclass(frozen=True)
class Waiting:
    job: StoredDetail | None
    """None if the database was too busy to take it."""
    url: str
    scenario_count: int
    line_count: int


def waiting_for(run: Run, missing: NotReadyError) -> Waiting:
    """For `waiting/detail.html`, inside the element `#answer` that it will load again."""
    return _asked(run, missing.wanted)


def _asked(run: Run, wanted: Wanted) -> Waiting:
    job, year = None, load_period(run.snapshot_id).year(wanted.year)
    with unless_busy():
        details.still_awaited(job := request_detail(wanted))
    return Waiting(job, reverse("run-detail", args=[run.pk, wanted.key]), len(year.hours), len(year.network.lines))


@page(get=Permission.READ_RUNS)
def progress(request: Request, run_id: int, key: str) -> HttpResponse:
    """With nothing to wait for, the page loads again: it then shows the detail or its failure, or asks anew."""
    run = finished_run(request, run_id)
    stored = details.find(run.snapshot_id, key)
    if stored is None or stored.status in (Status.SUCCEEDED, Status.FAILED) or Wanted.of(stored).key != key:
        return trigger_client_event(HttpResponse(status=204), "detail-settled")
    waiting = _asked(run, Wanted.of(stored))
    if waiting.job is None or waiting.job.status == request.GET.get("shown"):
        return HttpResponse(status=204)  # A screen reader would say the same words again.
    return render(request, "waiting/progress.html", {"waiting": waiting})
