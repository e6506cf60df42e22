"""The heading and tabs around every page of a run that has succeeded."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from frontend.maps.rules import rules_among
from frontend.pages import methods
from frontend.pages.base import Request
from frontend.pages.runs.standing import standing_of
from frontend.visibility import get_run
from frontend.wording import say
from tariffs import payments
from tariffs.engine import registry
from tariffs.engine.findings import FINDINGS
from tariffs.engine.method import Method
from tariffs.methods.cuspt_2021.tables import USED_COSTS
from tariffs.methods.flows import LINE_LOADING
from tariffs.models import Run, Status
from tariffs.store.results import result_counts
from tariffs.tables.inputs import AGENTS

_MOST_IN_A_ROW = 6
# matplotlib styles its shapes inline. An image runs no script, and this forbids one all the same.
_SVG_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'",
    "Cache-Control": "private, max-age=3600",
}


@dataclass(frozen=True)
class Tab:
    key: str
    label: str
    url: str
    count: int | None = None
    of_method: bool = False
    """These come and go with the run's calculations, so they have a row of their own."""


def finished_run(request: Request, run_id: int) -> Run:
    run = get_run(request.user, run_id)
    if run.status != Status.SUCCEEDED:
        raise Http404
    return run


def run_methods(run: Run) -> list[Method]:
    """Those that set charges come before those that only lead up to them."""
    return sorted(registry.chosen_methods(run.calculations.split()), key=lambda m: methods.page_for(m).supporting)


def shown_methods(run: Run, counts: Mapping[str, int]) -> list[Method]:
    """Those with something to show. `counts` has the number of rows of each of the run's tables."""
    return [method for method in run_methods(run) if any(counts.get(spec.name) for spec in method.results)]


def has_schedule(run: Run) -> bool:
    """Whether it sets anything that agents pay."""
    return bool(payments.concepts(run.calculations.split()))


def render_run(request: Request, run: Run, template: str, tab: str, context: Mapping[str, object]) -> HttpResponse:
    tabs = list(_tabs(run))
    rows = (
        [[t for t in tabs if t.of_method == own] for own in (False, True)] if len(tabs) > _MOST_IN_A_ROW else [tabs, []]
    )
    frame = {
        "run": run,
        "standing": standing_of(run, request.user),
        "tabs": rows[0],
        "method_tabs": rows[1],
        "tab": tab,
    }
    return render(request, template, {**frame, **context})


def svg_response(chart: bytes) -> HttpResponse:
    return HttpResponse(chart, content_type="image/svg+xml", headers=_SVG_HEADERS)


def _tabs(run: Run) -> Iterator[Tab]:
    counts = result_counts(run)
    if has_schedule(run):
        yield Tab("schedule", _("Tariff schedule"), reverse("run-schedule", args=[run.pk]))
    if LINE_LOADING.name in counts:
        yield Tab("map", _("Map"), reverse("run-map", args=[run.pk]))
    if rules_among(run.calculations.split()):
        yield Tab("charts", _("Charts"), reverse("run-graphs", args=[run.pk]))
    if any(AGENTS in method.needs for method in run_methods(run)):
        yield Tab("agents", _("Agents"), reverse("run-agents", args=[run.pk]))
    for method in shown_methods(run, counts):
        url = reverse("run-method", args=[run.pk, method.name])
        yield Tab(method.name, say(methods.page_for(method).label), url, of_method=True)
        if USED_COSTS in method.results:
            yield Tab("usage", _("Use of the lines"), reverse("run-usage", args=[run.pk]), of_method=True)
    yield Tab("findings", _("Findings"), reverse("run-findings", args=[run.pk]), counts[FINDINGS.name])
    yield Tab("reports", _("Reports"), reverse("run-reports", args=[run.pk]))
    yield Tab("tables", _("Tables and record"), reverse("run-tables", args=[run.pk]))
