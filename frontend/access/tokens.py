"""Named operations on API tokens."""

import secrets
from collections.abc import Collection, Iterator
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from frontend.access import rates
from frontend.bookkeeping import unless_busy
from frontend.models import Token, User
from frontend.roles import SCOPES, Permission
from tariffs.problems import Place, Problem, stop_on_errors
from tariffs.store import audit
from tariffs.tables.digest import sha256
from tariffs.text import Text

TOKEN_DAYS = 365
MOST_DAYS = 730
LONGEST_LABEL = 80

_SAVE_USE_EVERY = timedelta(minutes=10)
_BAD_DAYS = Text(f"A token lasts from 1 to {MOST_DAYS} days.", f"Un token dura de 1 a {MOST_DAYS} días.")
_BAD_LABEL = Text(
    f"A token's purpose is one line of up to {LONGEST_LABEL} characters.",
    f"El uso de un token es una línea de hasta {LONGEST_LABEL} caracteres.",
)
_BAD_SCOPE = Text("The user's role does not have this scope.", "El rol del usuario no tiene este alcance.")
_INACTIVE = Text("The account is deactivated.", "La cuenta está desactivada.")


def scopes_of(user: User) -> list[Permission]:
    return [scope for scope in SCOPES if user.may(scope)]


@transaction.atomic
def issue_token(
    user: User, *, by: str, days: int = TOKEN_DAYS, scopes: Collection[str] | None = None, label: str = ""
) -> str:
    """The secret, which cannot be had again. With `scopes` None it has the whole role, and with none it only reads."""
    user = User.objects.select_for_update().get(pk=user.pk)
    stop_on_errors(list(_problems(user, days, scopes or (), label)))
    secret = f"pliego_{secrets.token_hex(32)}"
    token = Token.objects.create(
        user=user,
        sha256=sha256(secret.encode()),
        prefix=secret[:13],
        label=label,
        scopes=None if scopes is None else sorted(set(scopes)),
        expires_at=timezone.now() + timedelta(days=days),
    )
    narrowed = {} if token.scopes is None else {"scopes": token.scopes}
    expiry = token.expires_at.isoformat()
    audit.record(by, "token.issued", f"user {user.username}", token=token.prefix, expires_at=expiry, **narrowed)
    return secret


def _problems(user: User, days: int, scopes: Collection[str], label: str) -> Iterator[Problem]:
    if not user.is_active:
        yield Place(value=user.username).error("inactive_user", _INACTIVE)
    if not 1 <= days <= MOST_DAYS:
        yield Place(column="days", value=str(days)).error("bad_days", _BAD_DAYS)
    if len(label) > LONGEST_LABEL or not label.isprintable():
        yield Place(column="label", value=label).error("bad_label", _BAD_LABEL)
    for scope in scopes:
        if scope not in scopes_of(user):
            yield Place(column="scopes", value=scope).error("bad_scope", _BAD_SCOPE)


@transaction.atomic
def revoke_token(token: Token, *, by: str) -> None:
    if Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        audit.record(by, "token.revoked", f"user {token.user.username}", token=token.prefix)


def live_tokens() -> QuerySet[Token]:
    return Token.objects.select_related("user").filter(
        expires_at__gt=timezone.now(), revoked_at=None, user__is_active=True
    )


def use_token(secret: str) -> Token | None:
    """Its `user` may do only what both the role and the token allow."""
    token = live_tokens().filter(sha256=sha256(secret.encode())).first()
    if token:
        token.user.token_scopes = token.scopes
        _note_use(token)
    return token


def _note_use(token: Token) -> None:
    """Each use goes to the cache, and only one now and then to the database, so that reading stays reading."""
    now = timezone.now()
    rates.shared(lambda store: store.set(_use_key(token), now.timestamp(), MOST_DAYS * 24 * 3600))
    if now - (token.last_used_at or token.created_at) > _SAVE_USE_EVERY:
        with unless_busy():
            Token.objects.filter(pk=token.pk).update(last_used_at=now)


def last_use(token: Token) -> datetime | None:
    stamp = rates.shared(lambda store: store.get(_use_key(token)))
    return datetime.fromtimestamp(stamp, timezone.get_current_timezone()) if stamp else token.last_used_at


def _use_key(token: Token) -> str:
    return f"token-use-{token.pk}-{token.prefix}"
