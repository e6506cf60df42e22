"""Finds entries of the audit log."""

from collections.abc import Iterator
from datetime import date

from django.db.models import Q, QuerySet, TextField
from django.db.models.functions import Cast

from tariffs.models.audit import AuditEntry, AuditLink
from tariffs.store.audit_chain import Line, line_of

_BATCH = 2000


def matching(
    *,
    by: str = "",
    action: str = "",
    study: int | None = None,
    since: date | None = None,
    until: date | None = None,
    text: str = "",
) -> QuerySet[AuditEntry]:
    """Newest first. `action` may be a family, such as `run`. Both dates are Panama's, and are included."""
    wanted = {"by": by, "study_id": study, "at__date__gte": since, "at__date__lte": until}
    entries = AuditEntry.objects.filter(**{name: value for name, value in wanted.items() if value not in ("", None)})
    if action:
        entries = entries.filter(Q(action=action) | Q(action__startswith=f"{action}."))
    if text:
        found = Q(subject__icontains=text) | Q(reason__icontains=text) | Q(written__icontains=text)
        entries = entries.alias(written=Cast("detail", TextField())).filter(found | Q(link__sha256=text.lower()))
    return entries.select_related("link")


def head() -> AuditLink | None:
    return AuditLink.objects.last()


def chained_lines(entries: QuerySet[AuditEntry]) -> Iterator[Line]:
    """In the chain's order, a batch at a time, so that a slow reader keeps no cursor open."""
    ordered, after = entries.select_related("link").order_by("link__number"), -1
    while batch := list(ordered.filter(link__number__gt=after)[:_BATCH]):
        for entry in batch:
            yield line_of(entry, entry.link.number, entry.link.previous_sha256, entry.link.sha256)
        after = batch[-1].link.number
