"""Metrics that are read from the database at each scrape, so that every server gives the same and none is lost."""

from collections.abc import Iterator
from datetime import timedelta

from django.db.models import Count, F, Min, Q, Sum
from django.utils import timezone
from prometheus_client.core import GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector

from frontend.monitoring import readiness
from tariffs.models import Run, Status
from tariffs.version import ENGINE_VERSION

_RUN_SECONDS = (1, 5, 15, 60, 300, 1800, 7200)


class StateCollector(Collector):
    def collect(self) -> Iterator[Metric]:
        yield _gauge("pliego_info", "The version.", "version", {ENGINE_VERSION: 1})
        parts = readiness.parts()
        yield _gauge("pliego_ready", "1 if the part answers.", "part", {name: int(up) for name, up in parts.items()})
        if parts["database"] and parts["migrations"]:
            yield _runs_by_status()
            yield _queue_age()
            yield _durations("pliego_run_wait_seconds", "From the request to the start.", "created_at", "started_at")
            yield _durations("pliego_run_duration_seconds", "From the start to the end.", "started_at", "finished_at")


def _gauge(name: str, meaning: str, label: str, values: dict[str, int]) -> Metric:
    family = GaugeMetricFamily(name, meaning, labels=[label])
    for key, value in values.items():
        family.add_metric([key], value)
    return family


def _runs_by_status() -> Metric:
    counts = dict(Run.with_trials.order_by().values_list("status").annotate(Count("id")))
    return _gauge("pliego_runs", "Runs, with trials.", "status", dict.fromkeys(Status.values, 0) | counts)


def _queue_age() -> Metric:
    oldest = Run.with_trials.filter(status=Status.QUEUED).aggregate(at=Min("created_at"))["at"]
    seconds = (timezone.now() - oldest).total_seconds() if oldest else 0
    return GaugeMetricFamily("pliego_queue_age_seconds", "The age of the oldest queued run.", seconds)


def _durations(name: str, meaning: str, start: str, end: str) -> Metric:
    """Of runs that succeeded. Those are never deleted, so the counts only grow, as a histogram's must."""
    runs = Run.objects.filter(status=Status.SUCCEEDED).annotate(span=F(end) - F(start))
    within = {str(float(most)): Count("id", filter=Q(span__lte=timedelta(seconds=most))) for most in _RUN_SECONDS}
    found = runs.aggregate(total=Sum("span", default=timedelta(0)), **within, **{"+Inf": Count("span")})
    total = found.pop("total")
    return HistogramMetricFamily(name, meaning, buckets=list(found.items()), sum_value=total.total_seconds())
