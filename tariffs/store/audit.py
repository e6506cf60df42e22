"""Writes the audit log."""

from tariffs.models import AuditEntry

SYSTEM = "(Pliego)"
"""Who acts when a command or a worker does. No user can have this name."""


def record(
    by: str, action: str, subject: str, *, study_id: int | None = None, reason: str = "", **detail: object
) -> None:
    """Call it in the transaction of the change itself."""
    AuditEntry.objects.create(by=by, action=action, subject=subject, study_id=study_id, reason=reason, detail=detail)
