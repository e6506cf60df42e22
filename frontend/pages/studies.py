"""The list of studies, uploading one, its tables, and replacing one of them."""

from typing import Any

from django.contrib import messages
from django.db.models import OuterRef, QuerySet, Subquery
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from frontend import grids
from frontend.models import User
from frontend.pages.base import Request, page, page_of
from frontend.pages.editing.history import shown_changes
from frontend.pages.editing.sheet import sheet_context
from frontend.pages.uploading import form_page, noticed, only_checks, posted_revision, posted_upload
from frontend.roles import Permission
from frontend.visibility import get_input_spec, get_study, visible_runs
from tariffs.editing.checklist import checklist
from tariffs.engine import registry
from tariffs.examples import EXAMPLES
from tariffs.exporting.blank import tables_in_use
from tariffs.models import StoredStudy
from tariffs.models.edits import Origin
from tariffs.problems import InputError
from tariffs.store import history, starting, studies
from tariffs.store.previews import preview
from tariffs.store.reductions import reduction_of
from tariffs.tables.inputs import LINES, SCENARIOS, SETTINGS
from tariffs.tables.spec import TableSpec

_RUNS_A_PAGE = 10


def listed_studies(user: User) -> QuerySet[StoredStudy]:
    """For `studies/rows.html`: each with the latest run that this user may see."""
    latest = visible_runs(user).filter(study=OuterRef("pk"))
    return StoredStudy.objects.annotate(
        latest_run=Subquery(latest.values("pk")[:1]), latest_status=Subquery(latest.values("status")[:1])
    )


@page(get=Permission.LIST_STUDIES)
def study_list(request: Request) -> HttpResponse:
    return render(request, "studies/list.html", {"page": page_of(request, listed_studies(request.user))})


@page(get=Permission.EDIT_STUDIES, post=Permission.EDIT_STUDIES)
def new_study(request: Request) -> HttpResponse:
    context: dict[str, Any] = {}
    if request.method == "POST":
        try:
            upload = posted_upload(request)
            read = upload.study()
            if not only_checks(request):
                study, findings = studies.create_study(read, by=request.user.username, name=upload.stem)
                messages.success(request, _("The study was saved. Findings: %(count)d.") % {"count": len(findings)})
                return redirect("study-network" if upload.is_network else "study", study.pk)
            context["checked"] = preview(read, is_network=upload.is_network)
        except InputError as error:
            context["problems"] = error.problems
    return new_study_page(request, context)


def new_study_page(request: Request, context: dict[str, Any]) -> HttpResponse:
    choices = {
        "examples": EXAMPLES.values(),
        "methods": registry.methods().values(),
        "studies": StoredStudy.objects.values_list("pk", "name"),
        "own_address": reverse("study-new"),
    }
    return form_page(request, "studies/new.html", context | choices)


def _row_counts(study: StoredStudy) -> dict[TableSpec, int]:
    """The tables that it has, and with no rows those that it could be given."""
    counts, used = studies.row_counts(study), tables_in_use(study.calculations.split())
    used |= {spec: False for extension in registry.extensions.values() for spec in extension.tables}
    return {
        spec: counts.get(name, 0) for name, spec in registry.input_tables().items() if name in counts or spec in used
    }


@page(get=Permission.READ_DRAFTS)
def study_detail(request: Request, study_id: int) -> HttpResponse:
    study = get_study(study_id)
    counts, settings = _row_counts(study), studies.load_study(study, [SETTINGS])
    needs = checklist(settings, {spec.name: count for spec, count in counts.items() if count})
    origin = Origin.objects.select_related("source", "run").filter(study=study).first()
    context = {
        "study": study,
        "tables": [(spec, count) for spec, count in counts.items() if count],
        "absent": [spec for spec, count in counts.items() if not count],
        "has_network": LINES in counts,
        "reducible": counts.get(SCENARIOS, 0) > (study.years or 1),
        "reduction": reduction_of(study),
        "settings": grids.settings_facts(settings),
        "checklist": needs,
        "lacking": not all(need.is_met for need in needs),
        "origin": origin,
        "original_run": origin and starting.original_run(origin),
        "latest_run": starting.latest_run(study.pk),
        "noticed": noticed(study),
        "page": page_of(request, study.runs.all(), _RUNS_A_PAGE),
    }
    return render(request, "studies/detail.html", context)


@page(get=Permission.READ_DRAFTS, post=Permission.EDIT_STUDIES)
def study_table(request: Request, study_id: int, name: str) -> HttpResponse:
    study, spec = get_study(study_id), get_input_spec(name)
    context: dict[str, Any] = {}
    if request.method == "POST":
        try:
            read, revision = posted_upload(request).table(spec, study), posted_revision(request)
            if not only_checks(request):
                findings = studies.replace_tables(study_id, read, by=request.user.username, revision=revision)
                figures = {"rows": sum(map(len, read.tables)), "count": len(findings)}
                messages.success(request, _("The table was replaced. Rows: %(rows)d. Findings: %(count)d.") % figures)
                return redirect("study-table", study_id, name)
            studies.refuse_if_changed(study, read, revision)
            context["checked"] = preview(read, studies.load_study(study))
        except InputError as error:
            context["problems"] = error.problems
    return form_page(request, "studies/table.html", context | _table_context(request, study, spec))


def _table_context(request: Request, study: StoredStudy, spec: TableSpec) -> dict[str, Any]:
    counts, used = studies.row_counts(study), tables_in_use(study.calculations.split())
    tables = [one for name, one in registry.input_tables().items() if name in counts or used.get(one) or one is spec]
    context = {"study": study, "spec": spec, "tables": tables}
    if (latest := history.edits_of(study).first()) and spec.name in latest.tables:
        cells, more = shown_changes(history.changes_in(latest), 1)
        context |= {"latest": latest, "latest_cells": cells, "latest_more": more}
    return context | sheet_context(request, study, spec, counts.get(spec.name, 0))
