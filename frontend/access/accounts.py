"""Named operations on users."""

import secrets

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models import F

from frontend.access.tokens import issue_token as issue_token
from frontend.access.tokens import live_tokens, revoke_token
from frontend.models import User
from frontend.roles import Role
from tariffs.models import Submission
from tariffs.problems import InputError, Place, stop_on_errors
from tariffs.store import audit
from tariffs.store.conflicts import Conflict
from tariffs.text import Text, same

_BAD_NAME = Text(
    "A user name has up to 150 letters, digits and the signs @ . + - _",
    "Un nombre de usuario tiene hasta 150 letras, dígitos y los signos @ . + - _",
)
_TAKEN = Text("There is already a user with this name.", "Ya hay un usuario con este nombre.")
_LAST_ADMIN = Text(
    "This is the only active administrator. Name another first.",
    "Es el único administrador activo. Nombre antes a otro.",
)
_HOLDS_DRAFTS = Text(
    "This user submitted files for ASEP, which the transmitter would come to see. Create another account.",
    "Este usuario presentó archivos por la ASEP, que el transmisor pasaría a ver. Cree otra cuenta.",
)
_SAME_PASSWORD = Text("The new password is the same as the old one.", "La contraseña nueva es igual a la anterior.")


@transaction.atomic
def save_user(name: str, role: Role, *, by: str) -> User:
    """Creates the user, with no password yet, or gives it this role and makes it active."""
    name = User.normalize_username(name)
    user = User.objects.select_for_update().filter(username=name).first() or User(username=name)
    action = "user.changed" if user.pk else "user.created"
    if not user.pk:
        user.set_unusable_password()
    elif role == Role.TRANSMITTER != user.role and Submission.objects.filter(submitted_by=name).exists():
        raise Conflict("holds_drafts", _HOLDS_DRAFTS)
    user.role, user.is_active = role, True
    try:
        user.full_clean()
    except ValidationError:
        raise InputError(Place(value=name).error("bad_user_name", _BAD_NAME)) from None
    user.save()
    audit.record(by, action, f"user {name}", role=role.value)
    return user


@transaction.atomic
def create_user(name: str, role: Role, *, by: str) -> tuple[User, str]:
    """With a temporary password. Case makes no new name, or one user could pass for another in the audit log."""
    wanted = User.normalize_username(name).casefold()
    if wanted in {taken.casefold() for taken in User.objects.values_list("username", flat=True)}:
        raise Conflict("user_exists", _TAKEN)
    try:
        user = save_user(name, role, by=by)
    except IntegrityError:
        raise Conflict("user_exists", _TAKEN) from None
    return user, reset_password(user, by=by, temporary=True)


@transaction.atomic
def change_role(user: User, role: Role, *, by: str) -> None:
    """It also brings back a deactivated user."""
    if role != Role.ADMIN:
        _keep_an_admin(user)
    save_user(user.username, role, by=by)


@transaction.atomic
def deactivate(user: User, *, by: str) -> None:
    """Its sessions and tokens end for good, even if it is made active again."""
    _keep_an_admin(user)
    end_sessions(user)
    for token in live_tokens().filter(user=user):
        revoke_token(token, by=by)
    User.objects.filter(pk=user.pk).update(is_active=False)
    audit.record(by, "user.deactivated", f"user {user.username}")


def _keep_an_admin(leaving: User) -> None:
    """The rows are locked, so two administrators cannot remove each other at once."""
    admins = User.objects.select_for_update().filter(role=Role.ADMIN, is_active=True).order_by("pk")
    if list(admins) == [leaving]:
        raise Conflict("last_admin", _LAST_ADMIN)


@transaction.atomic
def reset_password(user: User, *, by: str, temporary: bool = False) -> str:
    """The user's sessions end. A temporary password serves only to choose another."""
    password = secrets.token_hex(10)
    _set_password(user, password, temporary=temporary)
    audit.record(by, "user.password_reset", f"user {user.username}")
    return password


@transaction.atomic
def change_password(user: User, password: str) -> None:
    """The user's sessions end."""
    faults = [_SAME_PASSWORD] if user.check_password(password) else []
    try:
        validate_password(password, user)
    except ValidationError as error:
        faults += map(same, error.messages)
    stop_on_errors([Place(column="password").error("weak_password", fault) for fault in faults])
    _set_password(user, password, temporary=False)
    audit.record(user.username, "user.password_changed", f"user {user.username}")


def _set_password(user: User, password: str, *, temporary: bool) -> None:
    user.set_password(password)
    user.must_change_password = temporary
    user.save(update_fields=["password", "must_change_password"])


def end_sessions(user: User) -> None:
    User.objects.filter(pk=user.pk).update(session_epoch=F("session_epoch") + 1)
    user.refresh_from_db(fields=["session_epoch"])
