"""The monthly data that was uploaded. It is kept apart from the study, which is the regulator's draft."""

from django.db import models

from tariffs.models import Blob, Snapshot, StoredStudy
from tariffs.models.fields import ExactJSONField


class DataUpload(models.Model):
    """Append-only."""

    study = models.ForeignKey(StoredStudy, models.PROTECT, related_name="data_uploads")
    file_name = models.TextField()
    file = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    """The bytes as they came. `file_id` is their SHA-256."""
    uploaded_by = models.TextField()
    uploaded_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"upload {self.pk}"


class Dataset(models.Model):
    """One table's rows for one month or tariff year, as an upload left them. Append-only: the newest counts."""

    upload = models.ForeignKey(DataUpload, models.PROTECT, related_name="datasets")
    table = models.TextField()
    scope = models.TextField()
    """A month such as 2011-07, or a tariff year such as 3."""
    snapshot = models.ForeignKey(Snapshot, models.PROTECT, related_name="+")
    row_count = models.PositiveIntegerField()
    row_numbers = ExactJSONField(default=list)
    """Each row's number in the file that it came from."""

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["upload", "table", "scope"], name="dataset_key")]

    def __str__(self) -> str:
        return f"{self.table}, {self.scope}"
