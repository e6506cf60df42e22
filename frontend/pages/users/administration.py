"""The administrator's pages: every user and token."""

from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from frontend.access import accounts, lockouts, second_factor
from frontend.access.tokens import live_tokens
from frontend.models import User
from frontend.pages.base import Request, page
from frontend.pages.users.forms import TOKEN_ACTIONS, done, refusal, shown_once, token_rows, tokens_of, with_forms
from frontend.roles import Permission, Role


@page(get=Permission.MANAGE_USERS, post=Permission.MANAGE_USERS)
def user_list(request: Request) -> HttpResponse:
    context = {
        **_standing(),
        "users": User.objects.order_by("-is_active", "username"),
        "tokens": token_rows(*live_tokens()),
    }
    return with_forms(request, request.user, {"create": _create}, "accounts/users.html", context)


@page(get=Permission.MANAGE_USERS, post=Permission.MANAGE_USERS)
def user_detail(request: Request, user_id: int) -> HttpResponse:
    user = get_object_or_404(User, pk=user_id)
    return with_forms(request, user, _ACTIONS, "accounts/user.html", {**_standing(), **tokens_of(user), "owner": user})


def _standing() -> dict[str, object]:
    return {"roles": list(Role), "locked": lockouts.locked_names(), "enrolled": second_factor.enrolled_ids()}


def _role(request: Request) -> Role:
    try:
        return Role(request.POST.get("role", ""))
    except ValueError:
        raise refusal(_("Choose a role.")) from None


def _create(request: Request, admin: User) -> HttpResponse:
    name = request.POST.get("username", "").strip()
    user, password = accounts.create_user(name, _role(request), by=admin.username)
    return shown_once(request, "accounts/secret.html", {"owner": user, "secret": password})


def _change_role(request: Request, user: User) -> HttpResponse:
    accounts.change_role(user, _role(request), by=request.user.username)
    return redirect("account") if user == request.user else done(request, _("The role is saved."))


def _deactivate(request: Request, user: User) -> HttpResponse:
    accounts.deactivate(user, by=request.user.username)
    return done(request, _("The account is deactivated. Its sessions and tokens have ended."))


def _unlock(request: Request, user: User) -> HttpResponse:
    lockouts.unlock(user, by=request.user.username)
    return done(request, _("The account is unlocked."))


def _not_ones_own(request: Request, user: User) -> None:
    """Or a session left open would be enough to take the account for good."""
    if user == request.user:
        raise refusal(_("Do this from your own account's page, which asks for your password."))


def _reset_password(request: Request, user: User) -> HttpResponse:
    _not_ones_own(request, user)
    with transaction.atomic():
        password = accounts.reset_password(user, by=request.user.username, temporary=True)
        lockouts.unlock(user, by=request.user.username)
    return shown_once(request, "accounts/secret.html", {"owner": user, "secret": password})


def _remove_second_factor(request: Request, user: User) -> HttpResponse:
    _not_ones_own(request, user)
    second_factor.remove(user, by=request.user.username)
    return done(request, _("The second factor is removed."))


_ACTIONS = {
    **TOKEN_ACTIONS,
    "change_role": _change_role,
    "deactivate": _deactivate,
    "unlock": _unlock,
    "reset_password": _reset_password,
    "remove_second_factor": _remove_second_factor,
}
