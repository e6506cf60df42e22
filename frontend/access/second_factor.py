"""Time-based codes (RFC 6238). django-otp refuses a code twice, and doubles the wait after each wrong one."""

from django.db import transaction
from django_otp.plugins.otp_totp.models import TOTPDevice

from frontend.access.accounts import end_sessions
from frontend.models import User
from tariffs.store import audit
from tariffs.store.conflicts import Conflict
from tariffs.text import Text

_ALREADY = Text("The account already has a second factor.", "La cuenta ya tiene un segundo factor.")


def enrolled_ids() -> set[int]:
    return set(TOTPDevice.objects.filter(confirmed=True).values_list("user_id", flat=True))


def is_enrolled(user: User) -> bool:
    return bool(TOTPDevice.objects.filter(user=user, confirmed=True).exists())


@transaction.atomic
def begin(user: User) -> TOTPDevice:
    """A new key, which counts for nothing until a code confirms it."""
    User.objects.select_for_update().get(pk=user.pk)
    if is_enrolled(user):
        raise Conflict("already_enrolled", _ALREADY)
    TOTPDevice.objects.filter(user=user).delete()
    return TOTPDevice.objects.create(user=user, name="app", confirmed=False)


def unconfirmed(user: User, device_id: int | None) -> TOTPDevice | None:
    return TOTPDevice.objects.filter(user=user, pk=device_id, confirmed=False).first()


@transaction.atomic
def confirm(user: User, code: str) -> bool:
    """Sessions that were opened without a code end."""
    device = _accepting(user, code, confirmed=False)
    if device:
        device.confirmed = True
        device.save()
        end_sessions(user)
        audit.record(user.username, "user.second_factor_added", f"user {user.username}")
    return device is not None


@transaction.atomic
def accepts(user: User, code: str, ip_address: str | None) -> bool:
    if _accepting(user, code, confirmed=True):
        return True
    audit.record(user.username, "user.code_refused", f"user {user.username}", ip_address=ip_address or "")
    return False


@transaction.atomic
def remove(user: User, *, by: str) -> None:
    """A lost telephone may hold a session too, so they all end."""
    if is_enrolled(user):
        TOTPDevice.objects.filter(user=user).delete()
        end_sessions(user)
        audit.record(by, "user.second_factor_removed", f"user {user.username}")


def _accepting(user: User, code: str, *, confirmed: bool) -> TOTPDevice | None:
    """The row is locked, so that guesses sent together are throttled like guesses sent in turn."""
    device = TOTPDevice.objects.select_for_update().filter(user=user, confirmed=confirmed).first()
    return device if device and device.verify_token("".join(code.split())) else None
