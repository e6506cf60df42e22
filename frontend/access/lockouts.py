"""The names that django-axes has locked out, and letting them in again."""

from axes.models import AccessAttempt
from django.db import transaction
from django.db.models import Sum
from django.utils import timezone
from django_otp.plugins.otp_totp.models import TOTPDevice

from frontend.access.settings import access
from frontend.models import User
from tariffs.store import audit


def locked_names() -> set[str]:
    """From at least one address."""
    recent = AccessAttempt.objects.filter(attempt_time__gte=timezone.now() - access.AXES_COOLOFF_TIME)
    counted = recent.values("username", "ip_address").annotate(failures=Sum("failures_since_start"))
    return {row["username"] for row in counted.filter(failures__gte=access.AXES_FAILURE_LIMIT)}


@transaction.atomic
def unlock(user: User, *, by: str) -> None:
    """Forgets wrong passwords and wrong codes, if there are any."""
    passwords, _by_model = AccessAttempt.objects.filter(username=user.username).delete()
    codes = TOTPDevice.objects.filter(user=user, throttling_failure_count__gt=0).update(throttling_failure_count=0)
    if passwords or codes:
        audit.record(by, "user.unlocked", f"user {user.username}")
