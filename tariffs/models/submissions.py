"""The transmitter's data for a study, and the regulator's decision on it."""

from django.db import models
from django.db.models import Q

from tariffs.comparing.tables import Counts
from tariffs.models.fields import ExactJSONField
from tariffs.models.runs import Blob, Run
from tariffs.models.studies import StoredStudy
from tariffs.problems import Problem


class SubmissionStatus(models.TextChoices):
    PENDING = "pending"
    ACCEPTED = "accepted"
    REJECTED = "rejected"


class Submission(models.Model):
    """Its sender may see all of this. What shows the study's own data is in its `Assessment`."""

    study = models.ForeignKey(StoredStudy, models.PROTECT, related_name="submissions")
    study_revision = models.PositiveIntegerField()
    """When it was submitted."""
    year = models.PositiveSmallIntegerField(null=True)
    """Null if none was named and no table has years."""
    submitted_by = models.TextField()
    submitted_at = models.DateTimeField(auto_now_add=True)
    file_name = models.TextField()
    file = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    """The bytes as they came. `file_id` is their SHA-256."""
    stored_counts = ExactJSONField(default=dict)
    stored_findings = ExactJSONField(default=list)
    status = models.TextField(choices=SubmissionStatus, default=SubmissionStatus.PENDING, db_index=True)
    reason = models.TextField(default="")
    decided_by = models.TextField(default="")
    decided_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(condition=Q(status="pending") | ~Q(reason=""), name="decision_has_a_reason")
        ]

    def __str__(self) -> str:
        return f"submission {self.pk}"

    @property
    def is_pending(self) -> bool:
        return self.status == SubmissionStatus.PENDING

    @property
    def counts(self) -> dict[str, Counts]:
        """By table, as they were when it was submitted."""
        return {name: Counts(**counts) for name, counts in self.stored_counts.items()}

    @property
    def findings(self) -> list[Problem]:
        return [Problem.from_stored(finding) for finding in self.stored_findings]


class Assessment(models.Model):
    """What a submission does to one revision of its study. For the regulator only."""

    submission = models.OneToOneField(Submission, models.CASCADE, primary_key=True, related_name="+")
    revision = models.PositiveIntegerField()
    comparisons = ExactJSONField(default=dict)
    findings = ExactJSONField(default=list)
    before = models.ForeignKey(Run, models.PROTECT, null=True, related_name="+")
    after = models.ForeignKey(Run, models.PROTECT, null=True, related_name="+")
    """Trial runs without and with the submission. Null if the study's calculations publish no charges."""
    made_revision = models.PositiveIntegerField(null=True)
    """The study's revision that accepting it made, if it changed anything."""

    def __str__(self) -> str:
        return f"assessment of submission {self.pk}"
