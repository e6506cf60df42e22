"""A study's sweeps: starting one, watching it, and reading its curves."""

from contextlib import suppress
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from frontend.pages.base import Request, page, page_of
from frontend.pages.runs.frame import svg_response
from frontend.pages.sweeps import form
from frontend.pages.sweeps.curves import MOST_CURVES, SweepView, range_name, target_name, value_name
from frontend.pages.uploading import form_page
from frontend.roles import Permission
from frontend.visibility import get_study
from tariffs.comparing.charges import published_figures
from tariffs.models import Status
from tariffs.models.runs import UNFINISHED
from tariffs.problems import InputError
from tariffs.store.conflicts import Conflict
from tariffs.store.sweeps import all_sweeps, cancel_sweep, start_sweep
from tariffs.sweeping.ranges import FEWEST_STEPS, MOST_STEPS

_USUAL = {"target": "quantities.mw", "mode": "factor", "start": "0.8", "stop": "1.2", "steps": "5"}


@page(get=Permission.READ_DRAFTS, post=Permission.EDIT_STUDIES)
def of_study(request: Request, study_id: int) -> HttpResponse:
    study, given = get_study(study_id), request.POST if request.method == "POST" else request.GET
    typed = {name: given.get(name, usual) for name, usual in _USUAL.items()}
    context: dict[str, Any] = {"study": study, "typed": typed, "fewest": FEWEST_STEPS, "most": MOST_STEPS}
    if request.method == "POST":
        try:
            ends = (typed["start"], typed["stop"], typed["steps"])
            sweep = start_sweep(study.pk, form.asked_target(given), *ends, by=request.user.username)
            return redirect("sweep", sweep.pk)
        except InputError as error:
            found = list(form.labelled(error.errors))
            context["problems"] = error.errors
            context["in_fields"] = [(label, problem) for label, problem in found if label]
            context["in_study"] = [problem for label, problem in found if not label]
    if request.user.may(Permission.EDIT_STUDIES) and published_figures(study.calculations.split()):
        context |= form.choices(study, typed["target"], given)
    listed = page_of(request, all_sweeps().filter(study=study))
    context |= {"page": listed, "sweeps": [(sweep, target_name(sweep.target), range_name(sweep)) for sweep in listed]}
    return form_page(request, "sweeps/of_study.html", context)


@page(get=Permission.READ_DRAFTS)
def detail(request: Request, sweep_id: int) -> HttpResponse:
    sweep = get_object_or_404(all_sweeps(), pk=sweep_id)
    if request.htmx and sweep.status != Status.RUNNING:
        return HttpResponse(headers={"HX-Refresh": "true"})
    variants = list(sweep.variants.all())
    context = {
        "study": sweep.study,
        "sweep": sweep,
        "name": target_name(sweep.target),
        "range": range_name(sweep),
        "again": form.refilled(sweep),
        "view": SweepView(request, sweep),
        "done": sum(variant.status not in UNFINISHED for variant in variants),
        "count": len(variants),
        "invalid": [(value_name(sweep.target, each.value), each.errors) for each in variants if each.errors],
        "most_curves": MOST_CURVES,
    }
    return render(request, "sweeps/sweep.html", context)


@page(get=Permission.READ_DRAFTS)
def chart(request: Request, sweep_id: int) -> HttpResponse:
    view = SweepView(request, get_object_or_404(all_sweeps(), pk=sweep_id))
    return svg_response(view.chart(request.GET.get("side", view.sides[0][0])))


@page(post=Permission.EDIT_STUDIES)
def cancel(request: Request, sweep_id: int) -> HttpResponse:
    # One that finished meanwhile simply shows its results.
    with suppress(Conflict):
        cancel_sweep(get_object_or_404(all_sweeps(), pk=sweep_id).pk, by=request.user.username)
    return redirect("sweep", sweep_id)
