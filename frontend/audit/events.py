"""Logs what changes nothing, and so has no operation of its own: downloads, logouts, refused logins, warnings."""

from collections.abc import Mapping
from email.message import Message
from typing import Any

from axes.signals import user_locked_out
from django.contrib.auth.signals import user_logged_in, user_logged_out, user_login_failed
from django.db.models import Q, QuerySet
from django.db.models.signals import post_save
from django.http import HttpRequest, HttpResponseBase

from billing.models import Invoice
from frontend.models import User
from tariffs.models import Approval, AuditEntry, Run, Submission
from tariffs.models.sweeps import Sweep
from tariffs.store import audit

_UNKNOWN = "(?)"
"""Stands for a name that is no user's, which may well be a password typed in the wrong box."""

_GIVES_ACCESS = ("user.password_reset", "token.issued")
_LONGEST_ADDRESS = 500
_OWNERS: dict[str, tuple[QuerySet[Any], str]] = {
    "run": (Run.objects.all(), "study_id"),
    "submission": (Submission.objects.all(), "study_id"),
    "sweep": (Sweep.objects.all(), "study_id"),
    "invoice": (Invoice.objects.all(), "billed__study_id"),
}
"""What an address may name, and the way from it to its study."""


def log_download(request: HttpRequest, response: HttpResponseBase) -> None:
    """Any attachment or PDF, before its first byte leaves."""
    headers = Message()
    for name in ("Content-Disposition", "Content-Type"):
        headers[name] = response.get(name, "")
    is_file = headers.get_content_disposition() == "attachment" or headers.get_content_type() == "application/pdf"
    if not is_file or response.status_code != 200 or request.method == "HEAD":
        return
    subject, study_id = _source(request.resolver_match.kwargs if request.resolver_match else {})
    audit.record(
        request.user.get_username() or _UNKNOWN,
        "file.downloaded",
        subject,
        study_id=study_id,
        file=headers.get_filename() or request.path.rstrip("/").rpartition("/")[2],
        address=request.get_full_path()[:_LONGEST_ADDRESS],
    )


def _source(arguments: Mapping[str, Any]) -> tuple[str, int | None]:
    for kind, (rows, study) in _OWNERS.items():
        if key := arguments.get(f"{kind}_id"):
            return f"{kind} {key}", rows.filter(pk=key).values_list(study, flat=True).first()
    study_id = arguments.get("study_id")
    if study_id is None:
        return "file", None
    return f"month {arguments['month']}" if "month" in arguments else f"study {study_id}", study_id


def listen() -> None:
    from frontend.access.sessions import stamp_start  # It imports the middleware, which imports this.

    user_logged_in.connect(stamp_start)
    post_save.connect(_approved, sender=Approval)
    user_logged_out.connect(_logged_out)
    user_login_failed.connect(_login_failed)
    user_locked_out.connect(_locked_out)


def _approved(instance: Approval, created: bool, raw: bool, **_signal: object) -> None:
    """Whoever has held a password or token of the other account could be both people of the two-person rule."""
    if raw or not created:
        return
    run, approver = instance.run, instance.approved_by
    between = Q(by=run.started_by, subject=f"user {approver}") | Q(by=approver, subject=f"user {run.started_by}")
    if held := AuditEntry.objects.filter(between, action__in=_GIVES_ACCESS).first():
        accounts = {"holder": held.by, "account": held.subject.removeprefix("user ")}
        audit.record(audit.SYSTEM, "run.approval_flagged", str(run), study_id=run.study_id, **accounts)


def _logged_out(user: User | None, **_signal: object) -> None:
    if user:
        audit.record(user.username, "user.logged_out", f"user {user.username}")


def _login_failed(credentials: Mapping[str, str], request: HttpRequest | None = None, **_signal: object) -> None:
    _refused("user.login_failed", credentials.get("username"), getattr(request, "axes_ip_address", None))


def _locked_out(username: str | None, ip_address: str | None, **_signal: object) -> None:
    _refused("user.locked_out", username, ip_address)


def _refused(action: str, typed: str | None, ip_address: str | None) -> None:
    name = typed if typed and User.objects.filter(username=typed).exists() else _UNKNOWN
    audit.record(name, action, f"user {name}", ip_address=ip_address or "")
