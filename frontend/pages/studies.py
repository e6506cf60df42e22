"""The list of studies, uploading one, and its tables."""

from functools import partial
from pathlib import PurePosixPath

from django.contrib import messages
from django.db.models import OuterRef, Subquery
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from frontend import grids
from frontend.pages.base import Request, chosen, page, page_of, table_page
from frontend.roles import Permission
from frontend.visibility import get_input_spec, get_study, visible_runs
from tariffs.engine import registry
from tariffs.models import StoredStudy
from tariffs.problems import InputError, Place, Problem
from tariffs.reading import Read, read_file
from tariffs.store import studies
from tariffs.tables.inputs import SETTINGS
from tariffs.tables.spec import TableSpec
from tariffs.text import Text

_RUNS_A_PAGE = 10


@page(get=Permission.LIST_STUDIES)
def study_list(request: Request) -> HttpResponse:
    latest = visible_runs(request.user).filter(study=OuterRef("pk"))
    listed = StoredStudy.objects.annotate(
        latest_run=Subquery(latest.values("pk")[:1]), latest_status=Subquery(latest.values("status")[:1])
    )
    return render(request, "studies/list.html", {"page": page_of(request, listed)})


def read_posted_file(request: Request, only: TableSpec | None = None) -> Read:
    file = request.FILES.get("file")
    if file is None:
        raise InputError(Place().error("required", Text("Choose a file.", "Elija un archivo.")))
    return read_file(file.open(), str(file.name), only)  # type: ignore[arg-type]


@page(get=Permission.EDIT_STUDIES, post=Permission.EDIT_STUDIES)
def new_study(request: Request) -> HttpResponse:
    problems: list[Problem] = []
    if request.method == "POST":
        try:
            read = read_posted_file(request)
            name = PurePosixPath(str(request.FILES["file"])).stem
            study, findings = studies.create_study(read, by=request.user.username, name=name)
        except InputError as error:
            problems = error.problems
        else:
            messages.success(request, _("The study was saved. Findings: %(count)d.") % {"count": len(findings)})
            return redirect("study", study.pk)
    return render(request, "studies/new.html", {"problems": problems}, status=400 if problems else 200)


@page(get=Permission.READ_DRAFTS)
def study_detail(request: Request, study_id: int) -> HttpResponse:
    study = get_study(study_id)
    context = {
        "study": study,
        "tables": [(registry.input_tables()[name], count) for name, count in studies.row_counts(study).items()],
        "settings": grids.settings_facts(studies.load_study(study, [SETTINGS])),
        "noticed": [Problem.from_stored(finding) for finding in study.reading_findings],
        "page": page_of(request, study.runs.all(), _RUNS_A_PAGE),
    }
    return render(request, "studies/detail.html", context)


@page(get=Permission.READ_DRAFTS)
def study_table(request: Request, study_id: int, name: str) -> HttpResponse:
    study, spec = get_study(study_id), get_input_spec(name)
    counts = studies.row_counts(study)
    rows, table = table_page(request, counts.get(name, 0), partial(studies.load_table, study, spec))
    names = table.matrix.names if table.matrix else ()
    starts = range(0, max(1, len(names)), grids.MOST_MATRIX_COLUMNS)
    start = chosen(request, "columns", starts)
    context = {
        "study": study,
        "spec": spec,
        "tables": [registry.input_tables()[name] for name in counts],
        "page": rows,
        "grid": grids.input_grid(table, start),
        "column_groups": [(first, f"{names[first]} …") for first in starts] if len(starts) > 1 else [],
        "first_column": start,
    }
    return render(request, "studies/table.html", context)
