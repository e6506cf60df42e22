"""A study's sweeps: starting one, watching it, and reading its curves."""

from contextlib import suppress
from typing import Any

from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render

from frontend.pages.base import Request, page, page_of
from frontend.pages.runs.frame import svg_response
from frontend.pages.sweeps.curves import MOST_CURVES, SweepView, target_name, value_name
from frontend.pages.uploading import form_page
from frontend.roles import Permission
from frontend.visibility import get_study
from frontend.wording import say
from tariffs.comparing.charges import published_figures
from tariffs.engine import registry
from tariffs.engine.study import Study
from tariffs.models import Status, StoredStudy
from tariffs.models.runs import UNFINISHED
from tariffs.problems import InputError
from tariffs.store.conflicts import Conflict
from tariffs.store.studies import load_study, load_table
from tariffs.store.sweeps import all_sweeps, cancel_sweep, start_sweep
from tariffs.sweeping.ranges import FEWEST_STEPS, MOST_STEPS
from tariffs.sweeping.targets import Target, filters, targets
from tariffs.tables.inputs import SETTINGS

_USUAL = {"target": "quantities.mw", "mode": "factor", "start": "0.8", "stop": "1.2", "steps": "5"}
_WHERE = "where."


@page(get=Permission.READ_DRAFTS, post=Permission.EDIT_STUDIES)
def of_study(request: Request, study_id: int) -> HttpResponse:
    study, given = get_study(study_id), request.POST if request.method == "POST" else request.GET
    typed = {name: given.get(name, usual) for name, usual in _USUAL.items()}
    context: dict[str, Any] = {"study": study, "typed": typed, "fewest": FEWEST_STEPS, "most": MOST_STEPS}
    if request.method == "POST":
        try:
            ends = (typed["start"], typed["stop"], typed["steps"])
            return redirect("sweep", start_sweep(study.pk, _target(given), *ends, by=request.user.username).pk)
        except InputError as error:
            context["problems"] = error.errors
    if request.user.may(Permission.EDIT_STUDIES) and published_figures(study.calculations.split()):
        context |= _choices(study, typed["target"], given)
    listed = page_of(request, all_sweeps().filter(study=study))
    context |= {"page": listed, "sweeps": [(sweep, target_name(sweep.target)) for sweep in listed]}
    return form_page(request, "sweeps/of_study.html", context)


def _target(given: QueryDict) -> Target:
    table, _dot, column = given.get("target", "").partition(".")
    where = {
        name.removeprefix(_WHERE): str(value) for name, value in given.items() if name.startswith(_WHERE) and value
    }
    return Target(table, column, where, given.get("mode") == "factor")


def _outline(stored: StoredStudy) -> Study:
    """The settings and one row of each other table, so that a large study's form opens quickly."""
    specs = registry.input_tables()
    names = stored.tables.filter(name__in=specs).values_list("name", flat=True)
    return Study.of(load_table(stored, specs[name], 0, None if name == SETTINGS.name else 1) for name in names)


def _choices(stored: StoredStudy, code: str, given: QueryDict) -> dict[str, Any]:
    study = _outline(stored)
    known = {target.code: target for target in targets(study)}
    if not known:
        return {}
    target = known.get(code) or next(iter(known.values()))
    whole, rows = load_study(stored, [target.spec], matrices=False)[target.spec], []
    for name, values in filters(study.with_tables(whole), target).items():
        column = target.column_named(name)
        options = [(value, say(column.choice_label(value)) if column.choices else value) for value in values]
        rows.append((_WHERE + name, say(column.label), options, given.get(_WHERE + name)))
    return {"targets": {each: target_name(known[each]) for each in known}, "target": target.code, "filters": rows}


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
