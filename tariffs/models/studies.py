"""A stored study. In the models that hold a table, field names are its column names."""

from django.db import models
from django.db.models import Q, Value
from django.db.models.functions import Coalesce

from network.models import Bus, Network, TableRow
from tariffs.models.fields import ExactDecimalField, ExactJSONField


class StoredStudy(models.Model):
    """The name, period and calculations repeat its settings, so that a list of studies reads one table."""

    network = models.OneToOneField(Network, models.PROTECT, related_name="+")
    name = models.TextField()
    period_start = models.DateField(null=True)
    years = models.PositiveSmallIntegerField(null=True)
    calculations = models.TextField(default="")
    illustrative = models.BooleanField(default=False)
    example = models.TextField(default="")
    """The example that it was loaded from, if any."""
    revision = models.PositiveIntegerField(default=0)
    """Rises with each change."""
    reading_findings = ExactJSONField(default=list)
    """What the reader noticed in the files, such as an ignored column. Every run repeats these."""
    created_by = models.TextField()
    created_at = models.DateTimeField(auto_now_add=True)
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name


class StoredTable(models.Model):
    """One for each table that a study has. A table with no model of its own keeps its values here."""

    study = models.ForeignKey(StoredStudy, models.CASCADE, related_name="tables")
    name = models.TextField()
    row_count = models.PositiveIntegerField()
    columns = models.JSONField(default=dict)
    matrix_names = models.JSONField(default=list)
    matrix = models.BinaryField(default=b"")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["study", "name"], name="stored_table_key")]

    def __str__(self) -> str:
        return self.name


class Agent(TableRow):
    study = models.ForeignKey(StoredStudy, models.CASCADE, related_name="agents")
    agent = models.TextField()
    name = models.TextField(null=True)
    kind = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["study", "agent"], name="agent_key")]

    def __str__(self) -> str:
        return self.agent


class Point(TableRow):
    study = models.ForeignKey(StoredStudy, models.CASCADE, related_name="points")
    point = models.TextField()
    name = models.TextField(null=True)
    agent = models.ForeignKey(Agent, models.RESTRICT, related_name="+")
    bus = models.ForeignKey(Bus, models.RESTRICT, related_name="+")
    side = models.TextField()
    technology = models.TextField(null=True)
    in_service = models.DateField(null=True)
    retired = models.DateField(null=True)
    chargeable = models.TextField(null=True)
    scheduled = models.TextField(null=True)
    group = models.TextField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["study", "point"], name="point_key"),
            models.CheckConstraint(condition=Q(side__in=["generation", "demand"]), name="point_has_a_side"),
        ]

    def __str__(self) -> str:
        return self.point


class Quantity(TableRow):
    study = models.ForeignKey(StoredStudy, models.CASCADE, related_name="quantities")
    year = models.PositiveIntegerField()
    point = models.ForeignKey(Point, models.RESTRICT, related_name="+")
    mw = models.FloatField()
    exempt_mw = models.FloatField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["study", "year", "point"], name="quantity_key"),
            models.CheckConstraint(condition=Q(mw__gte=0), name="quantity_not_negative"),
        ]

    def __str__(self) -> str:
        return f"{self.mw} MW in year {self.year}"


class Scenario(TableRow):
    study = models.ForeignKey(StoredStudy, models.CASCADE, related_name="scenarios")
    year = models.PositiveIntegerField()
    scenario = models.TextField()
    hours = models.FloatField()
    month = models.TextField(null=True)
    dispatch = models.BinaryField()
    """Little-endian float64 MW, in the order of its `StoredTable.matrix_names`."""

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["study", "year", "month", "scenario"], name="month_scenario_key"),
            models.UniqueConstraint(fields=["study", "year", "scenario"], condition=Q(month=None), name="scenario_key"),
            models.CheckConstraint(condition=Q(hours__gte=0), name="scenario_hours_not_negative"),
        ]

    def __str__(self) -> str:
        return self.scenario


class Revenue(TableRow):
    study = models.ForeignKey(StoredStudy, models.CASCADE, related_name="revenue")
    year = models.PositiveIntegerField()
    kv = models.FloatField()
    amount = ExactDecimalField()
    assigned_to = models.TextField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                "study",
                "year",
                "kv",
                Coalesce("assigned_to", Value("shared"), output_field=models.TextField()),
                name="revenue_key",
            )
        ]

    def __str__(self) -> str:
        return f"year {self.year}, {self.kv} kV"
