"""The audit log."""

from django.db import models


class AuditEntry(models.Model):
    """Holds names and numbers, not keys, so that it outlives what it speaks of."""

    at = models.DateTimeField(auto_now_add=True)
    by = models.TextField()
    action = models.TextField()
    """Such as `study.created` or `run.cancelled`."""
    subject = models.TextField()
    """Such as `run 12`."""
    study_id = models.BigIntegerField(null=True, db_index=True)
    detail = models.JSONField(default=dict)
    reason = models.TextField(default="")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.by}: {self.action}, {self.subject}"
