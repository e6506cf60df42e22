"""What the pages that take a file share. Each can check the file without saving it."""

import io
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from frontend.edit_requests import requested_revision
from frontend.pages.base import Request
from frontend.uploads import Upload
from tariffs.models import StoredStudy
from tariffs.problems import InputError, Place, Problem, abridged
from tariffs.text import Text


def posted_upload(request: Request) -> Upload:
    files = request.FILES.getlist("file")
    if not files:
        raise InputError(Place().error("required", Text("Choose a file.", "Elija un archivo.")))
    return Upload(io.BytesIO(files[0].open().read()), str(files[0].name), request.POST.get("length_unit", ""))


def posted_revision(request: Request) -> int | None:
    """The study's revision when the form was drawn."""
    return requested_revision(request.POST.get("revision"))


def noticed(study: StoredStudy) -> list[Problem]:
    """The findings of the files that it came from. A file that is sent again repeats its own."""
    return abridged(Problem.from_stored(finding) for finding in study.reading_findings)


def only_checks(request: Request) -> bool:
    return "dry_run" in request.POST


def form_page(request: Request, template: str, context: dict[str, Any]) -> HttpResponse:
    """htmx sends the check, so that the file stays chosen for saving, and it shows no answer of status 400."""
    return render(request, template, context, status=400 if context.get("problems") and not request.htmx else 200)
