"""Writes the audit log, and chains it.

An entry is saved with its change and takes no lock. It is chained just after that commits, in a short transaction
that holds only the chain's lock. So a long change delays nobody, and the order of other locks does not matter.
"""

from django.db import connection, transaction

from tariffs.models.audit import AuditEntry, AuditLink
from tariffs.store.audit_chain import ORIGIN, line_of

SYSTEM = "(Pliego)"
"""Who acts when a command or a worker does. No user can have this name."""

_CHAIN_LOCK = int.from_bytes(b"auditlog")


def record(
    by: str, action: str, subject: str, *, study_id: int | None = None, reason: str = "", **detail: object
) -> None:
    """Call it in the transaction of the change itself."""
    entry = AuditEntry.objects.create(
        by=by, action=action, subject=subject, study_id=study_id, reason=reason, detail=detail
    )
    # Robust, because by then the change is saved, and must not seem to have failed.
    transaction.on_commit(lambda: _chain(entry.pk), robust=True)


def chain_waiting() -> int:
    """Chains the entries whose process stopped between saving and chaining them. How many there were."""
    waiting = AuditEntry.objects.filter(link=None).order_by("pk").values_list("pk", flat=True)
    return sum(_chain(entry_id) for entry_id in list(waiting))


@transaction.atomic
def _chain(entry_id: int) -> bool:
    """False if another process already has. SQLite needs no lock: it has one writer at a time."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_CHAIN_LOCK])
    entry = AuditEntry.objects.filter(pk=entry_id, link=None).first()
    if entry is None:
        return False
    last = AuditLink.objects.last()
    number, previous = (last.number + 1, last.sha256) if last else (1, ORIGIN)
    digest = line_of(entry, number, previous).digest()
    AuditLink.objects.create(number=number, entry=entry, previous_sha256=previous, sha256=digest)
    return True
