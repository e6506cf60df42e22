"""Work that a request asks of a worker, whose result can always be made again."""

from django.db import models

from tariffs.models.fields import ExactJSONField
from tariffs.models.runs import Snapshot, Status
from tariffs.problems import Problem


class Job(models.Model):
    status = models.TextField(choices=Status, default=Status.QUEUED)
    attempts = models.PositiveSmallIntegerField(default=0)
    """How often a worker took it. Only the latest may finish it."""
    heartbeat_at = models.DateTimeField()
    """When it was last sent to the workers, or last heard of from one."""

    class Meta:
        abstract = True


class StoredDetail(Job):
    """A detail of a large year: see `tariffs.engine.details`."""

    key = models.CharField(max_length=64, unique=True)
    """The hash of the next four, and of the engine's version."""
    snapshot = models.ForeignKey(Snapshot, models.CASCADE, related_name="+")
    name = models.TextField()
    year = models.PositiveSmallIntegerField()
    arguments = ExactJSONField(default=list)
    awaited_at = models.DateTimeField()
    """When a page last asked whether it was ready."""
    stored_errors = ExactJSONField(default=list)
    data = models.BinaryField(null=True)

    def __str__(self) -> str:
        return f"detail {self.name} of year {self.year}"

    @property
    def errors(self) -> list[Problem]:
        return [Problem.from_stored(error) for error in self.stored_errors]
