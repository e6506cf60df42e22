"""The answer to a request that failed for want of disk or database, wherever in it that happened."""

import sys

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from frontend.middleware import is_api
from frontend.pages import errors
from frontend.wording import current_language
from tariffs.problems import Problem
from tariffs.store import outages


def server_error(request: HttpRequest) -> HttpResponse:
    """Django calls it while the exception is being handled, and does not pass that."""
    if outages.is_disk_full(sys.exception()):
        return _answer(request, 507, _("The server has no room left"), outages.DISK_FULL)
    if outages.is_database_lost(sys.exception()):
        return _answer(request, 503, _("Pliego is not available just now"), outages.NO_DATABASE)
    return errors.server_error(request)


def _answer(request: HttpRequest, status: int, title: str, problem: Problem) -> HttpResponse:
    published = problem.published(current_language())
    if is_api(request):
        return JsonResponse({"errors": [published]}, status=status)
    context = {"title": title, "advice": published["message"]}
    return HttpResponse(render_to_string("errors/message.html", context), status=status)
