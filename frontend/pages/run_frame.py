"""The heading and tabs around every page of a run that has succeeded."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from frontend.pages import methods
from frontend.pages.base import Request
from frontend.pages.run_standing import standing_of
from frontend.visibility import get_run
from frontend.wording import say
from tariffs import payments
from tariffs.engine import registry
from tariffs.engine.findings import FINDINGS
from tariffs.engine.method import Method
from tariffs.methods.cuspt_2021.tables import USED_COSTS
from tariffs.models import Run, Status
from tariffs.store.results import result_counts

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
    frame = {"run": run, "standing": standing_of(run, request.user), "tabs": list(_tabs(run)), "tab": tab}
    return render(request, template, {**frame, **context})


def svg_response(chart: bytes) -> HttpResponse:
    return HttpResponse(chart, content_type="image/svg+xml", headers=_SVG_HEADERS)


def _tabs(run: Run) -> Iterator[Tab]:
    counts = result_counts(run)
    if has_schedule(run):
        yield Tab("schedule", _("Tariff schedule"), reverse("run-schedule", args=[run.pk]))
    for method in shown_methods(run, counts):
        yield Tab(method.name, say(methods.page_for(method).label), reverse("run-method", args=[run.pk, method.name]))
        if USED_COSTS in method.results:
            yield Tab("usage", _("Use of the lines"), reverse("run-usage", args=[run.pk]))
    yield Tab("findings", _("Findings"), reverse("run-findings", args=[run.pk]), counts[FINDINGS.name])
    yield Tab("tables", _("Tables and record"), reverse("run-tables", args=[run.pk]))
