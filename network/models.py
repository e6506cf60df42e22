"""A stored grid. Field names are the column names of the `buses` and `lines` tables."""

from django.db import models
from django.db.models import F, Q


class Network(models.Model):
    def __str__(self) -> str:
        return f"network {self.pk}"


class TableRow(models.Model):
    """A row of an input table. An optional column is NULL where it was left blank, and keeps its default unstored."""

    position = models.PositiveIntegerField()

    class Meta:
        abstract = True


class Bus(TableRow):
    network = models.ForeignKey(Network, models.CASCADE, related_name="buses")
    bus = models.TextField()
    name = models.TextField(null=True)
    kv = models.FloatField()
    zone = models.TextField()
    lat = models.FloatField(null=True)
    lon = models.FloatField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["network", "bus"], name="bus_key"),
            models.CheckConstraint(condition=Q(kv__gte=0), name="bus_kv_not_negative"),
        ]

    def __str__(self) -> str:
        return self.bus


class Line(TableRow):
    network = models.ForeignKey(Network, models.CASCADE, related_name="lines")
    line = models.TextField()
    from_bus = models.ForeignKey(Bus, models.RESTRICT, related_name="+")
    to_bus = models.ForeignKey(Bus, models.RESTRICT, related_name="+")
    x_pu = models.FloatField()
    r_pu = models.FloatField(null=True)
    tap = models.FloatField(null=True)
    shift_deg = models.FloatField(null=True)
    kv = models.FloatField(null=True)
    length_km = models.FloatField(null=True)
    rating_mw = models.FloatField(null=True)
    asset_class = models.TextField(null=True)
    assigned_to = models.TextField(null=True)
    in_service = models.DateField(null=True)
    retired = models.DateField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["network", "line"], name="line_key"),
            models.CheckConstraint(condition=~Q(x_pu=0), name="line_has_reactance"),
            models.CheckConstraint(condition=~Q(from_bus=F("to_bus")), name="line_joins_two_buses"),
        ]

    def __str__(self) -> str:
        return self.line
