"""When a session ends, and what it may do until its password is changed."""

import time

from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRefresh

from frontend.access.settings import access
from frontend.bookkeeping import unless_busy
from frontend.middleware import View, is_api
from frontend.models import User
from tariffs.problems import Place
from tariffs.store import audit
from tariffs.text import same

STARTED, SEEN = "started_at", "seen_at"
_STAMP_EVERY_S = 60


def stamp_start(request: HttpRequest, **_signal: object) -> None:
    request.session[STARTED] = request.session[SEEN] = time.time()


def guard(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        if isinstance(request.user, User):
            _age(request, request.user)
        if isinstance(request.user, User) and request.user.must_change_password and not _may_pass(request):
            return _to_password(request)
        response = get_response(request)
        if "HX-Request" in request.headers and response.get("Location", "").startswith(reverse("login")):
            return HttpResponseClientRefresh()  # Or the login page would be drawn inside the page that asked.
        return response

    return middleware


def _age(request: HttpRequest, user: User) -> None:
    session, now = request.session, time.time()
    idle_s = now - session.get(SEEN, 0)
    if idle_s > access.SESSION_IDLE_SECONDS or now - session.get(STARTED, 0) > access.SESSION_COOKIE_AGE:
        session.flush()
        request.user = AnonymousUser()
        audit.record(user.username, "user.session_expired", f"user {user.username}")
    elif idle_s > min(_STAMP_EVERY_S, access.SESSION_IDLE_SECONDS / 10):
        session[SEEN] = now
        with unless_busy():
            session.save()
        session.modified = False


def _may_pass(request: HttpRequest) -> bool:
    return request.path in {reverse(name) for name in ("account-password", "login", "logout")}


def _to_password(request: HttpRequest) -> HttpResponse:
    if not is_api(request):
        return redirect("account-password")
    problem = Place().error("password_change_required", same(_("Choose a password of your own before you go on.")))
    return JsonResponse({"errors": [problem.published(request.LANGUAGE_CODE)]}, status=403)
