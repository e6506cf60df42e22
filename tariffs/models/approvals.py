"""The regulator's approval of a run."""

from django.db import models
from django.db.models import Q

from tariffs.models.runs import Run
from tariffs.models.studies import StoredStudy


class Approval(models.Model):
    """Append-only. In force for a month is the study's newest approval whose `from_month` is not after it."""

    run = models.OneToOneField(Run, models.PROTECT, related_name="approval")
    study = models.ForeignKey(StoredStudy, models.PROTECT, related_name="approvals")
    from_month = models.CharField(max_length=7)
    """Such as 2011-07."""
    reason = models.TextField()
    approved_by = models.TextField()
    approved_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]
        constraints = [models.CheckConstraint(condition=~Q(reason=""), name="approval_has_a_reason")]

    def __str__(self) -> str:
        return f"approval of run {self.run_id}"
