"""What the users' pages and one's own account share: several forms on a page, and a user's tokens."""

from collections.abc import Callable, Mapping

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _

from frontend.access import tokens
from frontend.models import Token, User
from frontend.pages.base import Request
from frontend.roles import SCOPES
from tariffs.problems import InputError, Place
from tariffs.store.conflicts import Conflict
from tariffs.text import same

Action = Callable[[Request, User], HttpResponse]


def with_forms(
    request: Request, user: User, actions: Mapping[str, Action], template: str, context: Mapping[str, object]
) -> HttpResponse:
    """A POST does the action that its button names. A refusal shows the page again, with what was typed."""
    if request.method != "POST":
        return render(request, template, context)
    try:
        action = actions.get(request.POST.get("action", ""))
        if action is None:
            raise refusal(_("Go back, reload the page and try again."))
        return action(request, user)
    except InputError as error:
        status = 409 if isinstance(error, Conflict) else 400
        return render(request, template, {**context, "refusals": error.errors, "given": request.POST}, status=status)


def refusal(message: str) -> InputError:
    return InputError(Place().error("invalid", same(message)))


def done(request: Request, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect(request.path)


def shown_once(request: Request, template: str, context: Mapping[str, object], status: int = 200) -> HttpResponse:
    """A secret is in this answer alone: not in a redirect, a session, a message or a cache."""
    response = render(request, template, context, status=status)
    add_never_cache_headers(response)
    return response


def tokens_of(user: User) -> dict[str, object]:
    return {
        "tokens": token_rows(*user.tokens.select_related("user")),
        "scopes": [(scope.value, SCOPES[scope]) for scope in tokens.scopes_of(user)],
        "token_days": tokens.TOKEN_DAYS,
        "most_days": tokens.MOST_DAYS,
        "longest_label": tokens.LONGEST_LABEL,
    }


def token_rows(*listed: Token) -> list[dict[str, object]]:
    """Those in force first, and the newest first."""
    return [
        {
            "token": token,
            "last_use": tokens.last_use(token),
            "scopes": [label for scope, label in SCOPES.items() if scope in (token.scopes or ())],
        }
        for token in sorted(listed, key=lambda token: (not token.is_live, -token.pk))
    ]


def _number(request: Request, name: str) -> int:
    text = request.POST.get(name, "").strip()
    return int(text) if text.isdecimal() and len(text) < 10 else 0


def _issue_token(request: Request, user: User) -> HttpResponse:
    label, scopes = request.POST.get("label", "").strip(), request.POST.getlist("scopes")
    secret = tokens.issue_token(
        user, by=request.user.username, days=_number(request, "days"), scopes=scopes, label=label
    )
    return shown_once(request, "accounts/secret.html", {"owner": user, "secret": secret, "is_token": True})


def _revoke_token(request: Request, user: User) -> HttpResponse:
    tokens.revoke_token(get_object_or_404(user.tokens, pk=_number(request, "token")), by=request.user.username)
    return done(request, _("The token is revoked."))


TOKEN_ACTIONS: dict[str, Action] = {"issue_token": _issue_token, "revoke_token": _revoke_token}
