"""The heading and tabs around every page of a run that has succeeded."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from frontend.pages import methods
from frontend.pages.base import Request
from frontend.visibility import get_run
from frontend.wording import say
from tariffs.engine import registry
from tariffs.engine.findings import FINDINGS
from tariffs.engine.method import Method
from tariffs.models import Run, Status
from tariffs.store.results import result_counts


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


def render_run(request: Request, run: Run, template: str, tab: str, context: Mapping[str, object]) -> HttpResponse:
    tabs = [
        Tab(m.name, say(methods.page_for(m).label), reverse("run-method", args=[run.pk, m.name]))
        for m in run_methods(run)
    ]
    tabs += [
        Tab("findings", _("Findings"), reverse("run-findings", args=[run.pk]), result_counts(run)[FINDINGS.name]),
        Tab("tables", _("Tables and record"), reverse("run-tables", args=[run.pk])),
    ]
    return render(request, template, {"run": run, "tabs": tabs, "tab": tab, **context})
