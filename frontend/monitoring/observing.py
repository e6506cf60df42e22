"""Gives each request an identifier, one line in the log, and its place in the metrics."""

import logging
import re
import time
import uuid

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils.encoding import escape_uri_path

from frontend.middleware import View
from frontend.monitoring import metrics
from tariffs import logs

logger = logging.getLogger(__name__)

_HEADER = "X-Request-ID"
_SOUND_ID = re.compile(r"[A-Za-z0-9._-]{8,64}")
_METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")
_ROUTINE = ("static", "healthz", "readyz", "metrics")
_LONGEST_PATH = 300


def observe(get_response: View) -> View:
    meters = metrics.request_meters()

    def middleware(request: HttpRequest) -> HttpResponse:
        given = request.headers.get(_HEADER, "")
        request_id = given if _SOUND_ID.fullmatch(given) else uuid.uuid4().hex
        with logs.context(request_id=request_id):
            started = time.perf_counter()
            response = get_response(request)
            seconds = time.perf_counter() - started
            # Labels come from closed lists, so that no visitor can make the metrics grow.
            route, method = _route(request), request.method if request.method in _METHODS else "OTHER"
            meters.count(route, str(method), response.status_code, seconds)
            _log(request, route, response.status_code, seconds)
        response[_HEADER] = request_id
        return response

    return middleware


def _route(request: HttpRequest) -> str:
    if request.resolver_match:
        return request.resolver_match.view_name
    return "static" if request.path.startswith(str(settings.STATIC_URL)) else "none"


def _log(request: HttpRequest, route: str, status: int, seconds: float) -> None:
    """Never the query, the headers or the body."""
    usual = logging.DEBUG if route in _ROUTINE and status < 400 else logging.INFO
    arguments = request.resolver_match.kwargs if request.resolver_match else {}
    with logs.context(
        route=route, status=status, ms=round(1000 * seconds), user=_user(request), run_id=arguments.get("run_id")
    ):
        path = escape_uri_path(request.path)[:_LONGEST_PATH]
        logger.log(logging.ERROR if status >= 500 else usual, "%s %s", request.method, path)


def _user(request: HttpRequest) -> str | None:
    """Only one that the request has already loaded: looking it up would need the database, which may be away."""
    user = getattr(request, "user", None)
    # Django's is a lazy wrapper, which holds a bare object until it is used. The API puts the user itself.
    return getattr(getattr(user, "_wrapped", user), "username", None) or None
