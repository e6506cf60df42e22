"""Logging in and out."""

import time
from typing import Any

from django.contrib.auth import login
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView, LogoutView
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.urls import path
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _

from frontend.access import rates, second_factor
from frontend.access.settings import access
from frontend.models import User
from frontend.pages.errors import wrong_method
from tariffs.store import audit

_AWAITED = "awaiting_code"
_CODE_WITHIN_S = 300


class Login(LoginView):
    """With a second factor, nobody is logged in until the code is right. So no page or endpoint has to ask for it."""

    template_name = "login.html"

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if wait_s := rates.seconds_to_wait(f"login-{rates.client_address(request)}", access.LOGIN_RATE):
            context = {"title": _("Too many attempts"), "advice": _("Wait a little and try again.")}
            response = render(request, "errors/message.html", context, status=429)
            response["Retry-After"] = wait_s
            return response
        return self._check_code() if "code" in request.POST else super().post(request, *args, **kwargs)

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        user = form.get_user()
        if not second_factor.is_enrolled(user):
            return self._enter(user)
        self.request.session.cycle_key()
        self.request.session[_AWAITED] = [user.pk, user.get_session_auth_hash(), time.time() + _CODE_WITHIN_S]
        return self._ask_for_code(is_wrong=False)

    def _ask_for_code(self, *, is_wrong: bool) -> HttpResponse:
        return render(self.request, "accounts/code.html", {"next": self.get_redirect_url(), "is_wrong": is_wrong})

    def _check_code(self) -> HttpResponse:
        request = self.request
        user_id, credentials, deadline = request.session.get(_AWAITED, (None, "", 0))
        user = User.objects.filter(pk=user_id, is_active=True).first()
        if not user or time.time() > deadline or not constant_time_compare(credentials, user.get_session_auth_hash()):
            return render(request, "login.html", {"next": self.get_redirect_url(), "is_late": True})
        if not second_factor.accepts(user, request.POST["code"], rates.client_address(request)):
            return self._ask_for_code(is_wrong=True)
        del request.session[_AWAITED]
        return self._enter(user)

    def _enter(self, user: User) -> HttpResponse:
        address = rates.client_address(self.request) or ""
        audit.record(user.username, "user.logged_in", f"user {user.username}", ip_address=address)
        self.request.session.clear_expired()
        login(self.request, user, "django.contrib.auth.backends.ModelBackend")
        return HttpResponseRedirect(self.get_success_url())


class Logout(LogoutView):
    http_method_names = ["post"]

    def http_method_not_allowed(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return wrong_method(request, ["POST"])


urlpatterns = [path("login/", Login.as_view(), name="login"), path("logout/", Logout.as_view(), name="logout")]
