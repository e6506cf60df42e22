"""Sweeps and their variants."""

from decimal import Decimal

from django.db import models

from tariffs.models.fields import ExactJSONField
from tariffs.models.runs import Run, Status
from tariffs.models.studies import StoredStudy
from tariffs.problems import Problem
from tariffs.sweeping.targets import Target


class Sweep(models.Model):
    """Its variants are frozen when it starts, so later edits of the study change nothing in it."""

    study = models.ForeignKey(StoredStudy, models.PROTECT, related_name="sweeps")
    study_revision = models.PositiveIntegerField()
    calculations = models.TextField()
    illustrative = models.BooleanField()
    table = models.TextField()
    column = models.TextField()
    where = ExactJSONField(default=dict)
    by_factor = models.BooleanField()
    started_by = models.TextField()
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"sweep {self.pk}"

    @property
    def target(self) -> Target:
        return Target(self.table, self.column, self.where, self.by_factor)

    @property
    def is_outdated(self) -> bool:
        return self.study_revision != self.study.revision

    @property
    def status(self) -> str:
        """It has succeeded if any variant has."""
        found = {variant.status for variant in self.variants.all()}
        if found & {Status.QUEUED, Status.RUNNING}:
            return Status.RUNNING
        return next((status for status in (Status.CANCELLED, Status.SUCCEEDED) if status in found), Status.FAILED)


class Variant(models.Model):
    sweep = models.ForeignKey(Sweep, models.CASCADE, related_name="variants")
    written = models.TextField()
    """Its value, as text, because SQLite would round a decimal."""
    run = models.OneToOneField(Run, models.PROTECT, related_name="variant", null=True)
    """None if a cell could not take the value."""
    stored_errors = ExactJSONField(default=list)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.written

    @property
    def value(self) -> Decimal:
        return Decimal(self.written)

    @property
    def status(self) -> str:
        return self.run.status if self.run else Status.FAILED

    @property
    def errors(self) -> list[Problem]:
        return self.run.errors if self.run else [Problem.from_stored(error) for error in self.stored_errors]
