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


class AuditLink(models.Model):
    """An entry's place in the chain of hashes. It is a row of its own because it is added after the entry commits."""

    number = models.PositiveBigIntegerField(primary_key=True)
    """From 1, with no gaps. Being the key, it leaves no room for a fork."""
    entry = models.OneToOneField(AuditEntry, models.PROTECT, related_name="link")
    previous_sha256 = models.CharField(max_length=64)
    sha256 = models.CharField(max_length=64)

    class Meta:
        ordering = ["number"]

    def __str__(self) -> str:
        return f"link {self.number}"
