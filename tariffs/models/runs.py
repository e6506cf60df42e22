"""Runs, their frozen input and their results."""

from django.db import models

from tariffs.engine.progress import Progress, Stage
from tariffs.models.fields import ExactJSONField
from tariffs.models.studies import StoredStudy
from tariffs.problems import Problem


class Blob(models.Model):
    """Bytes known by their hash, so snapshots of a study share the dispatch that did not change between them."""

    sha256 = models.CharField(max_length=64, primary_key=True)
    data = models.BinaryField()

    def __str__(self) -> str:
        return self.sha256


class Snapshot(models.Model):
    """A study's tables at one moment. It never changes."""

    sha256 = models.CharField(max_length=64, primary_key=True)
    tables = models.BinaryField()
    """The canonical JSON that `sha256` is the hash of, compressed. It names its matrices' blobs."""

    def __str__(self) -> str:
        return self.sha256


class Status(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    SUCCEEDED = "succeeded"
    FAILED = "failed"
    CANCELLED = "cancelled"


UNFINISHED = (Status.QUEUED, Status.RUNNING)


class _WithoutTrials(models.Manager["Run"]):
    def get_queryset(self) -> models.QuerySet["Run"]:
        return super().get_queryset().filter(is_trial=False)


class Run(models.Model):
    """The database, not the broker, knows a run's state. A finished run never changes."""

    study = models.ForeignKey(StoredStudy, models.PROTECT, related_name="runs")
    study_revision = models.PositiveIntegerField()
    snapshot = models.ForeignKey(Snapshot, models.PROTECT, related_name="+")
    reading_findings = ExactJSONField(default=list)
    calculations = models.TextField()
    illustrative = models.BooleanField()
    flows = models.BooleanField(default=False)
    """Whether line flows are kept however many scenarios there are."""
    is_trial = models.BooleanField(default=False)
    """Made for a submission, reduction, comparison or sweep. It keeps little, and only `with_trials` finds it."""
    engine_version = models.TextField()
    status = models.TextField(choices=Status, default=Status.QUEUED, db_index=True)
    progress = models.FloatField(default=0)
    stage = models.TextField(choices=[(stage.value, stage.value) for stage in Stage], null=True)
    """None before a worker takes it, and once it has finished."""
    hours_done = models.FloatField(default=0)
    hours_total = models.FloatField(default=0)
    checked_findings = ExactJSONField(default=list)
    """What checking found, kept only while the run is in parts."""
    stored_errors = ExactJSONField(default=list)
    attempts = models.PositiveSmallIntegerField(default=0)
    """How often a worker took it. Only the latest may finish it."""
    heartbeat_at = models.DateTimeField()
    """When it was last sent to the workers, or last heard of from one."""
    started_by = models.TextField()
    created_at = models.DateTimeField(auto_now_add=True)
    started_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    objects = _WithoutTrials()
    with_trials = models.Manager["Run"]()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"run {self.pk}"

    @property
    def is_finished(self) -> bool:
        return self.status not in UNFINISHED

    @property
    def is_outdated(self) -> bool:
        return self.study_revision != self.study.revision

    @property
    def errors(self) -> list[Problem]:
        return [Problem.from_stored(error) for error in self.stored_errors]

    @property
    def reached(self) -> Progress:
        return Progress(Stage(self.stage or Stage.CHECKING), self.progress, self.hours_done, self.hours_total)


class PartStatus(models.TextChoices):
    HELD_BACK = "held_back"
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"


class RunPart(models.Model):
    """Scenarios `start` to `stop` of one year of a large run. It exists only until the run ends."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="parts")
    year = models.PositiveSmallIntegerField()
    start = models.PositiveIntegerField()
    stop = models.PositiveIntegerField()
    hours = models.FloatField()
    status = models.TextField(choices=PartStatus, default=PartStatus.HELD_BACK)
    attempts = models.PositiveSmallIntegerField(default=0)
    """How often a worker took it. Only the latest may finish it."""
    heartbeat_at = models.DateTimeField(null=True)
    measures = models.BinaryField(null=True)
    """Each method's arrays, as a NumPy .npz file."""

    class Meta:
        ordering = ["year", "start"]
        constraints = [models.UniqueConstraint(fields=["run", "year", "start"], name="run_part_key")]

    def __str__(self) -> str:
        return f"year {self.year}, scenarios {self.start} to {self.stop}"


class ResultTable(models.Model):
    run = models.ForeignKey(Run, models.CASCADE, related_name="results", null=True)
    draft_of = models.ForeignKey(Run, models.CASCADE, related_name="drafts", null=True)
    """Set instead of `run` while that run's parts fill the table, so that nobody reads half of it."""
    name = models.TextField()
    row_count = models.PositiveBigIntegerField()

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["run", "name"], name="result_table_key")]

    def __str__(self) -> str:
        return self.name


class ResultChunk(models.Model):
    """Rows `start` to `stop` of a result table, as compressed JSON, so that one page of a long table is cheap."""

    table = models.ForeignKey(ResultTable, models.CASCADE, related_name="chunks")
    start = models.PositiveBigIntegerField()
    stop = models.PositiveBigIntegerField()
    years = models.JSONField(default=list)
    """The values of its `year` column."""
    data = models.BinaryField()

    class Meta:
        ordering = ["start"]
        constraints = [models.UniqueConstraint(fields=["table", "start"], name="result_chunk_key")]

    def __str__(self) -> str:
        return f"rows {self.start} to {self.stop}"
