"""What a person, or a program, gets when a request goes wrong."""

from collections.abc import Iterable

from django.core.exceptions import DisallowedHost
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from frontend.middleware import is_api
from frontend.wording import current_language
from tariffs.problems import Place
from tariffs.text import same


def _answer(request: HttpRequest, status: int, code: str, title: str, advice: str) -> HttpResponse:
    if is_api(request):
        return JsonResponse({"errors": [Place().error(code, same(title)).published(current_language())]}, status=status)
    context = {"title": title, "advice": advice}
    if status == 500:  # The database may be the cause, so this page does not look up the user.
        return HttpResponse(render_to_string("errors/message.html", context), status=status)
    return render(request, "errors/message.html", context, status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, DisallowedHost):
        advice = _("If this is a new address for the server, an administrator must add it to PLIEGO_ALLOWED_HOSTS.")
    else:
        advice = _("Go back, reload the page and try again.")
    return _answer(request, 400, "bad_request", _("The request was not understood"), advice)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = _("An administrator can change your role.")
    return _answer(request, 403, "permission_denied", _("Your role does not allow this"), advice)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    return _answer(request, 403, "stale_form", _("The form has expired"), _("Go back, reload the page and try again."))


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = _("Check the address, or look for the page from the home page.")
    return _answer(request, 404, "not_found", _("There is nothing at this address"), advice)


def wrong_method(request: HttpRequest, allowed: Iterable[str]) -> HttpResponse:
    """A person gets here from a bookmark of a form's answer, or by logging in again after sending the form."""
    advice = _("Nothing was changed. Go back to the page that you were on, and try again from there.")
    response = _answer(request, 405, "method_not_allowed", _("This address cannot be opened this way"), advice)
    response["Allow"] = ", ".join(allowed)
    return response


def server_error(request: HttpRequest) -> HttpResponse:
    advice = _("Nothing was half saved. Try again, and tell an administrator if it keeps happening.")
    return _answer(request, 500, "server_error", _("Something failed on the server"), advice)
