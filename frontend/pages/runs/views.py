"""A run: its progress, then a page for each of its methods, its findings and its tables."""

from functools import partial

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django_htmx.http import HttpResponseClientRefresh

from frontend import grids
from frontend.pages import methods
from frontend.pages.base import Request, page, table_page
from frontend.pages.runs.frame import finished_run, has_schedule, render_run, run_methods, shown_methods, svg_response
from frontend.pages.schedule import schedule_page
from frontend.roles import Permission
from frontend.visibility import get_result_spec, get_run, get_study
from frontend.wording import say
from tariffs.engine.findings import FINDINGS
from tariffs.engine.method import Method
from tariffs.models import Run, Status
from tariffs.store import runs
from tariffs.store.conflicts import Conflict
from tariffs.store.results import load_result, result_counts
from tariffs.work import start_run


@page(post=Permission.EDIT_STUDIES)
def start(request: Request, study_id: int) -> HttpResponse:
    return redirect("run", start_run(get_study(study_id).pk, by=request.user.username).pk)


@page(post=Permission.EDIT_STUDIES)
def cancel(request: Request, run_id: int) -> HttpResponse:
    try:
        runs.cancel_run(get_run(request.user, run_id).pk, by=request.user.username)
    except Conflict as conflict:
        messages.warning(request, say(conflict.errors[0].message))
    return redirect("run", run_id)


@page(get=Permission.READ_RUNS)
def overview(request: Request, run_id: int) -> HttpResponse:
    """A finished run opens on its answer."""
    run = get_run(request.user, run_id)
    if run.status != Status.SUCCEEDED:
        return render(request, "runs/pending.html", {"run": run})
    if has_schedule(run):
        return schedule_page(request, run)
    shown = shown_methods(run, result_counts(run))
    return _method_page(request, run, shown[0]) if shown else redirect("run-findings", run.pk)


@page(get=Permission.READ_RUNS)
def progress(request: Request, run_id: int) -> HttpResponse:
    run = get_run(request.user, run_id)
    return HttpResponseClientRefresh() if run.is_finished else render(request, "runs/progress.html", {"run": run})


@page(get=Permission.READ_RUNS)
def method_page(request: Request, run_id: int, method: str) -> HttpResponse:
    run = finished_run(request, run_id)
    return _method_page(request, run, _method(run, method))


@page(get=Permission.READ_RUNS)
def chart(request: Request, run_id: int, method: str, name: str) -> HttpResponse:
    run = finished_run(request, run_id)
    draw = methods.page_for(_method(run, method)).charts.get(name)
    if draw is None:
        raise Http404
    return svg_response(draw(request, run))


@page(get=Permission.READ_RUNS)
def findings(request: Request, run_id: int) -> HttpResponse:
    run = finished_run(request, run_id)
    rows, found = table_page(request, result_counts(run)[FINDINGS.name], partial(load_result, run, FINDINGS))
    return render_run(request, run, "runs/findings.html", "findings", {"page": rows, "findings": list(found)})


@page(get=Permission.READ_RUNS)
def tables(request: Request, run_id: int) -> HttpResponse:
    run = finished_run(request, run_id)
    counts = result_counts(run)
    groups = [(m, [(spec, counts[spec.name]) for spec in m.results if spec.name in counts]) for m in run_methods(run)]
    return render_run(request, run, "runs/tables.html", "tables", {"groups": [group for group in groups if group[1]]})


@page(get=Permission.READ_RUNS)
def table(request: Request, run_id: int, name: str) -> HttpResponse:
    run = finished_run(request, run_id)
    spec, length = get_result_spec(run, name)
    rows, shown = table_page(request, length, partial(load_result, run, spec))
    context = {"spec": spec, "page": rows, "grid": grids.grid(shown, run_id=run.pk)}
    return render_run(request, run, "runs/table.html", "tables", context)


def _method(run: Run, name: str) -> Method:
    for method in shown_methods(run, result_counts(run)):
        if method.name == name:
            return method
    raise Http404


def _method_page(request: Request, run: Run, method: Method) -> HttpResponse:
    shown = methods.page_for(method)
    return render_run(request, run, shown.template, method.name, {"method": method, **shown.context(request, run)})
