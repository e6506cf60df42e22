"""The details of a large year: asked for by a page, worked out once by a worker, and kept for every process."""

import io
import json
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from network.grid import FloatArray
from tariffs.engine.details import Argument, Detail, T, declared
from tariffs.engine.year import TariffYear
from tariffs.explaining.catalogue import explainers
from tariffs.models import Status, StoredDetail
from tariffs.store import jobs
from tariffs.tables.digest import json_bytes, sha256
from tariffs.tables.encoding import from_stored, stored_columns
from tariffs.tables.table import Table
from tariffs.version import ENGINE_VERSION

MOST_KEPT = 1000
PATIENCE = timedelta(seconds=15)
"""A waiting page asks every second. One that has not asked for this long was left, and its detail is not begun."""
_MOST_FLOWS_AT_ONCE = 1_000_000
"""Scenarios × lines: about a tenth of a second of solving."""


def is_for_a_worker(year: TariffYear) -> bool:
    return len(year.hours) * len(year.network.lines) > _MOST_FLOWS_AT_ONCE


@dataclass(frozen=True)
class Wanted:
    snapshot_id: str
    name: str
    year: int
    arguments: tuple[Argument, ...] = ()

    @classmethod
    def of(cls, stored: StoredDetail) -> "Wanted":
        return cls(stored.snapshot_id, stored.name, stored.year, tuple(stored.arguments))

    @property
    def detail(self) -> Detail[Any]:
        explainers()  # Which declare theirs, in a worker that has shown no page.
        return declared(self.name)

    @property
    def key(self) -> str:
        return sha256(json_bytes([ENGINE_VERSION, self.snapshot_id, self.name, self.year, self.arguments]))

    def fields(self) -> dict[str, object]:
        own = {"snapshot_id": self.snapshot_id, "name": self.name, "year": self.year, "arguments": list(self.arguments)}
        return {**own, "awaited_at": timezone.now()}


class NotReadyError(Exception):
    """A worker has yet to work this out."""

    def __init__(self, wanted: Wanted) -> None:
        super().__init__(wanted)
        self.wanted = wanted


def _without_data() -> QuerySet[StoredDetail]:
    return StoredDetail.objects.defer("data")


def find(snapshot_id: str, key: str) -> StoredDetail | None:
    return _without_data().filter(snapshot=snapshot_id, key=key).first()


def load(wanted: Wanted, detail: Detail[T]) -> T | None:
    ready = StoredDetail.objects.filter(key=wanted.key, status=Status.SUCCEEDED)
    if (data := ready.values_list("data", flat=True).first()) is None:
        return None
    value: Any = from_stored(detail.table, json.loads(bytes(data))) if detail.table else np.load(io.BytesIO(data))
    return value  # type: ignore[no-any-return]


def ask_for(wanted: Wanted) -> tuple[StoredDetail, bool]:
    """The job, and whether a worker must be told."""
    return jobs.ask_for(_without_data(), {"key": wanted.key}, wanted.fields())


def still_awaited(stored: StoredDetail) -> None:
    StoredDetail.objects.filter(pk=stored.pk, status=Status.QUEUED).update(awaited_at=timezone.now())


def claim(detail_id: int) -> StoredDetail | None:
    """None if another worker has it, or if nobody waits for it any more."""
    StoredDetail.objects.filter(pk=detail_id, status=Status.QUEUED, awaited_at__lt=timezone.now() - PATIENCE).delete()
    return jobs.claim(_without_data(), detail_id)


@transaction.atomic
def keep(wanted: Wanted, value: FloatArray | Table) -> None:
    """Whoever worked it out, because any two answers are the same. The oldest make room."""
    done = {"status": Status.SUCCEEDED, "heartbeat_at": timezone.now(), "data": _packed(value)}
    StoredDetail.objects.bulk_create(
        [StoredDetail(key=wanted.key, **wanted.fields(), **done)],
        update_conflicts=True,
        unique_fields=["key"],
        update_fields=list(done),
    )
    oldest = StoredDetail.objects.order_by("-heartbeat_at", "-pk").values_list("pk", flat=True)[MOST_KEPT:]
    StoredDetail.objects.filter(pk__in=list(oldest)).delete()


def _packed(value: FloatArray | Table) -> bytes:
    if isinstance(value, Table):
        return json_bytes(stored_columns(value))
    np.save(buffer := io.BytesIO(), value)
    return buffer.getvalue()
