"""Blank workbooks, and a study as one file."""

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import path

from frontend.downloads import blank_download, study_download
from frontend.pages.base import Request, page
from frontend.roles import Permission
from frontend.visibility import get_study
from frontend.wording import say
from tariffs.engine import registry
from tariffs.exporting.blank import tables_in_use
from tariffs.problems import InputError, Problem


@page(get=Permission.LIST_STUDIES)
def blank_workbooks(request: Request) -> HttpResponseBase:
    problems: list[Problem] = []
    if "download" in request.GET:
        try:
            return blank_download(request.GET.getlist("calculation"))
        except InputError as error:
            problems = error.problems
    methods = [(method, list(tables_in_use([name]))) for name, method in registry.methods().items()]
    context = {"methods": methods, "problems": problems}
    return render(request, "studies/blank_workbooks.html", context, status=400 if problems else 200)


@page(get=Permission.READ_DRAFTS)
def export(request: Request, study_id: int, extension: str) -> HttpResponseBase:
    try:
        return study_download(get_study(study_id), extension)
    except InputError as error:
        for problem in error.errors:
            messages.error(request, f"{problem.place.value or problem.place.table}: {say(problem.message)}")
        return redirect("study", study_id)


urlpatterns = [
    path("templates/", blank_workbooks, name="templates"),
    path("studies/<int:study_id>/export.<slug:extension>", export, name="study-export"),
]
