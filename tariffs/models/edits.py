"""A study's history, and where a copy came from."""

from django.db import models

from tariffs.models.fields import ExactJSONField
from tariffs.models.runs import Run, Snapshot
from tariffs.models.studies import StoredStudy


class Edit(models.Model):
    """One change to a study, which is undone as a whole."""

    study = models.ForeignKey(StoredStudy, models.CASCADE, related_name="edits")
    revision = models.PositiveIntegerField()
    """The study's revision that it made."""
    by = models.TextField()
    at = models.DateTimeField(auto_now_add=True)
    reason = models.TextField(default="")
    tables = models.JSONField(default=list)
    changes = ExactJSONField(default=list)
    """Each a `RowChange`."""
    unlisted = models.JSONField(default=list)
    """The replaced tables of which `changes` does not tell everything."""
    before = models.ForeignKey(Snapshot, models.PROTECT, null=True, related_name="+")
    """Where whole tables were replaced: those tables as they were."""
    after_sha256 = models.TextField(default="")
    undoes = models.OneToOneField("self", models.CASCADE, null=True, related_name="undone_by")

    class Meta:
        ordering = ["-revision"]
        constraints = [models.UniqueConstraint(fields=["study", "revision"], name="edit_key")]

    def __str__(self) -> str:
        return f"revision {self.revision} of study {self.study_id}"


class Origin(models.Model):
    study = models.OneToOneField(StoredStudy, models.CASCADE, related_name="origin")
    source = models.ForeignKey(StoredStudy, models.CASCADE, related_name="+")
    run = models.ForeignKey(Run, models.SET_NULL, null=True, related_name="+")
    """Set if it is a copy of that run's input."""

    def __str__(self) -> str:
        return f"study {self.study_id} from study {self.source_id}"
