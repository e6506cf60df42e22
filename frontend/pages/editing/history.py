"""A study's history, and undoing a change."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _

from frontend import grids
from frontend.pages.base import Request, page, page_of
from frontend.roles import Permission
from frontend.visibility import get_study
from frontend.wording import say
from tariffs.comparing.tables import Fate
from tariffs.editing.changes import RowChange, declared, typed
from tariffs.engine import registry
from tariffs.models import StoredStudy
from tariffs.problems import InputError, Problem
from tariffs.store import edits, history
from tariffs.tables.inputs import SETTINGS

_EDITS_A_PAGE = 20
_CELLS_AN_EDIT = 12


@dataclass(frozen=True)
class ShownChange:
    table: str
    row: str
    fate: Fate
    column: str
    old: str
    new: str


def shown_changes(changes: Sequence[RowChange], most: int) -> tuple[list[ShownChange], int]:
    """The first cells, and how many more there are."""
    shown = list(islice((cell for change in changes for cell in _cells(change)), most))
    return shown, sum(len(_names(change)) for change in changes) - len(shown)


def _names(change: RowChange) -> list[str]:
    names = list({**change.old, **change.new})
    return [name for name in names if name not in change.spec.key or change.fate is Fate.CHANGED] or names


def _row_name(change: RowChange) -> str:
    spec = change.spec
    if spec is SETTINGS:
        return say(setting.label) if (setting := registry.settings().get(change.key[0])) else change.key[0]
    if not spec.key:
        return " · ".join(filter(None, change.key))
    parts = zip((spec[name] for name in spec.key), change.key, strict=False)
    return " · ".join(grids.key_part(typed(column, text), column) for column, text in parts if text)


def _cells(change: RowChange) -> Iterator[ShownChange]:
    spec, row = change.spec, _row_name(change)
    for name in _names(change):
        column = declared(spec, name, change.key)
        old, new = (grids.in_full(typed(column, side.get(name, "")), column).text for side in (change.old, change.new))
        label = say(spec[name].label) if name in spec else name
        label += f" ({say(column.unit)})" if column.unit else ""
        yield ShownChange(spec.name, row, Fate.CHANGED if spec is SETTINGS else change.fate, label, old, new)


@page(get=Permission.READ_DRAFTS)
def study_history(request: Request, study_id: int) -> HttpResponse:
    return _history_page(request, get_study(study_id), [])


def _history_page(request: Request, study: StoredStudy, problems: list[Problem]) -> HttpResponse:
    listed = page_of(request, history.edits_of(study).select_related("undoes", "undone_by"), _EDITS_A_PAGE)
    entries = [(edit, *shown_changes(history.changes_in(edit), _CELLS_AN_EDIT)) for edit in listed]
    context = {"study": study, "page": listed, "entries": entries, "problems": problems}
    context["own_address"] = reverse("study-history", args=[study.pk])
    return render(request, "studies/history.html", context, status=409 if problems else 200)


@page(get=Permission.READ_DRAFTS)
def study_change(request: Request, study_id: int, revision: int) -> HttpResponse:
    """One change in full."""
    study = get_study(study_id)
    edit = get_object_or_404(history.edits_of(study), revision=revision)
    listed = page_of(request, history.changes_in(edit))
    cells = [cell for change in listed for cell in _cells(change)]
    return render(request, "studies/history.html", {"study": study, "page": listed, "entries": [(edit, cells, 0)]})


@page(post=Permission.EDIT_STUDIES)
def undo(request: Request, study_id: int, revision: int) -> HttpResponse:
    study = get_study(study_id)
    get_object_or_404(history.edits_of(study), revision=revision)
    try:
        edits.undo_edit(study_id, revision, by=request.user.username)
    except InputError as error:
        return _history_page(request, study, error.errors)
    messages.success(request, _("The change was undone."))
    back = request.POST.get("next", "")
    is_ours = back.startswith("/") and url_has_allowed_host_and_scheme(back, None)
    return redirect(back) if is_ours else redirect("study-history", study_id)
