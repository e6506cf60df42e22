"""Two runs side by side: who pays more, why, which charges move, and what changed in the input."""

from collections.abc import Sequence

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from frontend import charts
from frontend.charts.comparisons import waterfall_chart
from frontend.comparing import PUBLISHED, compared, named_pair, named_run
from frontend.pages.base import Request, page
from frontend.pages.comparisons.selection import ComparisonView
from frontend.pages.runs.frame import svg_response
from frontend.roles import Permission
from frontend.visibility import get_run, visible_runs
from frontend.wording import say
from tariffs.comparing.rules import other_rules
from tariffs.models import Status
from tariffs.models.edits import Origin
from tariffs.problems import InputError, Problem
from tariffs.store.attributions import attribute
from tariffs.store.comparisons import published_charges, run_under_other_rules
from tariffs.store.starting import original_run
from tariffs.tables.columns import BALBOAS

_MOST_RUNS = 300
_MOST_BARS = 16


@page(get=Permission.READ_DRAFTS)
def compare(request: Request) -> HttpResponse:
    if not (request.GET.get("before") and request.GET.get("after")):
        return _chooser(request)
    before, after = named_pair(request.user, request.GET["before"], request.GET["after"])
    if waiting := next((run for run in (after, before) if run and not run.is_finished), None):
        return render(request, "comparisons/waiting.html", {"run": waiting})
    if request.htmx:
        return HttpResponse(headers={"HX-Refresh": "true"})
    try:
        view = ComparisonView(request, compared(before, after))
    except InputError as error:
        return _chooser(request, [*error.errors, *(found for run in (before, after) if run for found in run.errors)])
    return render(request, "comparisons/compare.html", view.context() | {"most_bars": _MOST_BARS})


def _chooser(request: Request, problems: Sequence[Problem] = (), status: int = 200) -> HttpResponse:
    before, after = request.GET.get("before", ""), request.GET.get("after", "")
    named = [named_run(request.user, number) for number in (after, before) if number not in ("", PUBLISHED)]
    usable = [run for run in named if run.status == Status.SUCCEEDED]
    latest = visible_runs(request.user).filter(status=Status.SUCCEEDED)[:_MOST_RUNS]
    context = {
        "runs": list(dict.fromkeys([*latest, *usable])),
        "unusable": [run for run in dict.fromkeys(named) if run.is_finished and run not in usable],
        "before": before,
        "after": after,
        "refusals": [problem for problem in problems if not problem.place.table],
        "problems": [problem for problem in problems if problem.place.table],
    }
    for run in usable[:1]:
        origin = Origin.objects.filter(study=run.study_id).first()
        shortcuts = {
            "run": run,
            "original": origin and original_run(origin),
            "earlier": run.study.runs.filter(status=Status.SUCCEEDED, pk__lt=run.pk).first(),
            "has_published": published_charges(run) is not None,
            "other_rules": other_rules(run.calculations.split()),
        }
        return render(request, "comparisons/choose.html", {**context, **shortcuts}, status=status)
    return render(request, "comparisons/choose.html", context, status=status)


def _view(request: Request) -> ComparisonView:
    try:
        pair = named_pair(request.user, request.GET.get("before", ""), request.GET.get("after", ""))
        return ComparisonView(request, compared(*pair))
    except InputError:
        raise Http404 from None


@page(get=Permission.READ_DRAFTS, post=Permission.EDIT_STUDIES)
def causes(request: Request) -> HttpResponse:
    view = _view(request)
    if request.method == "POST":
        if view.compared.before:
            attribute(view.compared.before, view.compared.after, by=request.user.username)
        if not request.htmx:
            return redirect(f"{reverse('compare')}?{request.GET.urlencode()}#causes")
    return render(request, "comparisons/causes.html", view.causes_context())


@page(get=Permission.READ_DRAFTS)
def agents_chart(request: Request) -> HttpResponse:
    agents = _view(request).agents
    largest = sorted(agents, key=lambda change: -abs(change.difference))[:_MOST_BARS]
    moved = [change for change in agents if change in largest and change.difference]
    series = {_("Difference"): [float(change.difference) for change in moved]}
    unit = f"{_('Difference')} ({say(BALBOAS)})"
    return svg_response(charts.bars_chart([change.agent for change in moved], series, unit))


@page(get=Permission.READ_DRAFTS)
def causes_chart(request: Request) -> HttpResponse:
    view = _view(request)
    waterfall = view.waterfall
    if waterfall is None:
        raise Http404
    column = waterfall.column
    return svg_response(waterfall_chart(waterfall.steps, view.sides, say(column.unit), column.places))


@page(post=Permission.EDIT_STUDIES)
def under_other_rules(request: Request, run_id: int) -> HttpResponse:
    run = get_run(request.user, run_id)
    try:
        other = run_under_other_rules(run, by=request.user.username)
    except InputError as error:
        return _chooser(request, error.errors, status=400)
    return redirect(f"{reverse('compare')}?before={run.pk}&after={other.pk}")
