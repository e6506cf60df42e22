"""Named operations on users and their tokens."""

import secrets
from datetime import timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from frontend.models import Token, User
from frontend.roles import Role
from tariffs.problems import InputError, Place
from tariffs.store import audit
from tariffs.tables.digest import sha256
from tariffs.text import Text

TOKEN_DAYS = 365

_BAD_NAME = Text(
    "A user name has up to 150 letters, digits and the signs @ . + - _",
    "Un nombre de usuario tiene hasta 150 letras, dígitos y los signos @ . + - _",
)


@transaction.atomic
def save_user(name: str, role: Role, *, by: str) -> User:
    """Creates the user, with no password yet, or changes its role."""
    name = User.normalize_username(name)
    user = User.objects.filter(username=name).first() or User(username=name)
    action = "user.changed" if user.pk else "user.created"
    if not user.pk:
        user.set_unusable_password()
    user.role, user.is_active = role, True
    try:
        user.full_clean()
    except ValidationError:
        raise InputError(Place(value=name).error("bad_user_name", _BAD_NAME)) from None
    user.save()
    audit.record(by, action, f"user {name}", role=role.value)
    return user


@transaction.atomic
def reset_password(user: User, *, by: str) -> str:
    password = secrets.token_hex(10)
    user.set_password(password)
    user.save(update_fields=["password"])
    audit.record(by, "user.password_reset", f"user {user.username}")
    return password


@transaction.atomic
def issue_token(user: User, *, by: str, days: int = TOKEN_DAYS) -> str:
    """The secret, which cannot be had again."""
    secret = f"pliego_{secrets.token_hex(32)}"
    expires_at = timezone.now() + timedelta(days=days)
    token = Token.objects.create(user=user, sha256=sha256(secret.encode()), prefix=secret[:13], expires_at=expires_at)
    audit.record(by, "token.issued", f"user {user.username}", token=token.prefix, expires_at=expires_at.isoformat())
    return secret


def valid_token(secret: str) -> Token | None:
    tokens = Token.objects.select_related("user").filter(expires_at__gt=timezone.now(), user__is_active=True)
    return tokens.filter(sha256=sha256(secret.encode())).first()
