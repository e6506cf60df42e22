"""Starting a study without a file, checking it, and what the table's script asks of the server."""

import json
from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from rest_framework.exceptions import ValidationError

from frontend.api.base import validated
from frontend.api.errors import published
from frontend.edit_requests import EditRequestSerializer, requested_edit, started
from frontend.pages.base import Request, page
from frontend.pages.editing import history
from frontend.pages.editing.sheet import keys_in_view, layout_of
from frontend.pages.studies import new_study_page
from frontend.roles import Permission
from frontend.visibility import get_input_spec, get_study
from tariffs.editing import pasting
from tariffs.editing.wishes import Wish
from tariffs.models import StoredStudy
from tariffs.problems import InputError, Place, Problem
from tariffs.store import edits, studies
from tariffs.tables.spec import TableSpec
from tariffs.text import Text
from tariffs.work import start_run

_CELLS_IN_A_PREVIEW = 200
_NO_CALCULATION = Text(
    "To start from nothing, tick at least one calculation.", "Para empezar desde cero, marque al menos un cálculo."
)
_GONE = Text("That cell is no longer there. Reload the page.", "Esa celda ya no existe. Recargue la página.")


@page(post=Permission.EDIT_STUDIES)
def start(request: Request) -> HttpResponse:
    try:
        if request.POST.keys() - {"csrfmiddlewaretoken"} == {"name"}:
            raise InputError(Place(column="calculations").error("required", _NO_CALCULATION))
        study = started(request.user, request.POST)
    except ValidationError:
        raise BadRequest from None
    except InputError as error:
        return new_study_page(request, {"start_problems": error.errors})
    messages.success(request, _("The study is ready to edit. Open a table to change it."))
    return redirect("study", study.pk)


@page(get=Permission.READ_DRAFTS, post=Permission.EDIT_STUDIES)
def check(request: Request, study_id: int) -> HttpResponse:
    """Reads the whole study, so it is done on request. With `run`, a study that passes is also run."""
    study = get_study(study_id)
    if request.method != "POST":
        return redirect("study", study_id)
    context: dict[str, Any] = {"study": study}
    try:
        context["problems"] = studies.check_stored(study)
        if "run" in request.POST:
            return redirect("run", start_run(study_id, by=request.user.username).pk)
    except InputError as error:
        context |= {"problems": error.problems, "stopped": True}
    return render(request, "studies/check.html", context)


@page(post=Permission.EDIT_STUDIES)
def edit(request: Request, study_id: int, name: str) -> HttpResponse:
    """A refusal is an ordinary answer here: the script shows it beside the cell."""
    study, spec = get_study(study_id), get_input_spec(name)
    try:
        revision, wishes = requested_edit(validated(EditRequestSerializer, json.loads(request.POST.get("edit", ""))))
    except (ValueError, RecursionError, ValidationError):
        raise BadRequest from None
    try:
        outcome = edits.edit_table(study_id, spec, wishes, revision=revision, by=request.user.username)
    except InputError as error:
        return JsonResponse({"revision": study.revision, "errors": published(error.errors)})
    return JsonResponse({"revision": outcome.revision, "errors": [], "findings": published(list(outcome.findings))})


@page(post=Permission.EDIT_STUDIES)
def paste(request: Request, study_id: int, name: str) -> HttpResponse:
    """Only the preview. Its button sends the same rows to `edit`, with the revision that the preview showed."""
    study, spec = get_study(study_id), get_input_spec(name)
    context: dict[str, Any] = {"study": study}
    try:
        wishes, findings = _pasted(request, study, spec)
        outcome = edits.edit_table(study_id, spec, wishes, revision=study.revision, by="", dry_run=True)
    except InputError as error:
        context["problems"] = error.errors
    else:
        rows = [{"key": wish.key, "values": wish.values} for wish in wishes]
        context["cells"], context["more"] = history.shown_changes(outcome.changes, _CELLS_IN_A_PREVIEW)
        context["edit"] = json.dumps({"revision": outcome.revision, "rows": rows})
        context["findings"] = [*findings, *outcome.findings]
    return render(request, "studies/pasted.html", context)


def _pasted(request: Request, study: StoredStudy, spec: TableSpec) -> tuple[list[Wish], list[Problem]]:
    text, layout = request.POST.get("text", ""), layout_of(request, study, spec)
    columns = [column.name for column in layout.columns]
    if "key" not in request.POST:
        return pasting.whole_rows(text, spec, columns, studies.load_study(study, matrices=False))
    keys = keys_in_view(study, spec, layout.view)
    try:
        keys = keys[keys.index(tuple(json.loads(request.POST["key"]))) :]
        columns = columns[columns.index(request.POST.get("column", "")) :]
    except (ValueError, TypeError):
        raise InputError(Place(spec.name).error("unknown_row", _GONE)) from None
    return pasting.block(text, spec, keys, columns), []
