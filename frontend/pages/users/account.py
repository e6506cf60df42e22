"""One's own account: the password, the second factor and tokens."""

from base64 import b32encode
from textwrap import wrap

import segno
from django.contrib import messages
from django.contrib.auth import authenticate, update_session_auth_hash
from django.contrib.auth.password_validation import password_validators_help_texts
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from frontend.access import accounts, second_factor
from frontend.access.rates import client_address
from frontend.models import User
from frontend.pages.base import Request, page
from frontend.pages.users.forms import TOKEN_ACTIONS, done, refusal, shown_once, tokens_of, with_forms
from frontend.roles import Permission

_ENROLLING = "enrolling_device"
"""In the session that gave the password, so that no other can see the key or confirm it."""


@page(get=Permission.OWN_ACCOUNT, post=Permission.OWN_ACCOUNT)
def account(request: Request) -> HttpResponse:
    user = request.user
    context = {**tokens_of(user), "owner": user, "is_enrolled": second_factor.is_enrolled(user)}
    return with_forms(request, user, _ACTIONS, "accounts/account.html", context)


@page(get=Permission.OWN_ACCOUNT, post=Permission.OWN_ACCOUNT)
def password(request: Request) -> HttpResponse:
    context = {"rules": password_validators_help_texts()}
    return with_forms(request, request.user, {"change": _change_password}, "accounts/password.html", context)


def _require_password(request: Request, user: User) -> None:
    """A wrong one counts towards the lock-out, as at the login."""
    if authenticate(request, username=user.username, password=request.POST.get("password", "")) is None:
        raise refusal(_("Your current password is not right."))


def _change_password(request: Request, user: User) -> HttpResponse:
    _require_password(request, user)
    new = request.POST.get("new_password", "")
    if new != request.POST.get("new_password_again"):
        raise refusal(_("The two new passwords differ."))
    was_forced = user.must_change_password
    accounts.change_password(user, new)
    update_session_auth_hash(request, user)
    messages.success(request, _("The password is changed. Your other sessions have ended."))
    return redirect("home" if was_forced else "account")


def _begin(request: Request, user: User) -> HttpResponse:
    _require_password(request, user)
    request.session[_ENROLLING] = second_factor.begin(user).pk
    return _enrolment(request, user, status=200)


def _enrolment(request: Request, user: User, status: int) -> HttpResponse:
    device = second_factor.unconfirmed(user, request.session.get(_ENROLLING))
    if device is None:
        raise refusal(_("Go back, reload the page and try again."))
    context = {
        "qr": segno.make(device.config_url, micro=False).svg_data_uri(scale=5, light="#fff"),
        "key": " ".join(wrap(b32encode(device.bin_key).decode(), 4)),
        "is_wrong": status != 200,
    }
    return shown_once(request, "accounts/enrol.html", context, status)


def _confirm(request: Request, user: User) -> HttpResponse:
    is_begun = second_factor.unconfirmed(user, request.session.get(_ENROLLING))
    if not (is_begun and second_factor.confirm(user, request.POST.get("code", ""))):
        return _enrolment(request, user, status=400)
    update_session_auth_hash(request, user)
    return done(request, _("From now on, logging in asks for a code. Your other sessions have ended."))


def _remove(request: Request, user: User) -> HttpResponse:
    _require_password(request, user)
    if not second_factor.accepts(user, request.POST.get("code", ""), client_address(request)):
        raise refusal(_("The code is not right, or came too soon after a wrong one. Wait for the next."))
    second_factor.remove(user, by=user.username)
    update_session_auth_hash(request, user)
    return done(request, _("The second factor is removed."))


_ACTIONS = {**TOKEN_ACTIONS, "begin": _begin, "confirm": _confirm, "remove": _remove}
