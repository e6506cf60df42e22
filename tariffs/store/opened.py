"""A snapshot opened for questions, and the source of its dispatch and its details."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from django.db import OperationalError

from network.grid import FloatArray, IntArray
from tariffs.engine.checking import prepared
from tariffs.engine.details import NET_FLOWS, Argument, Detail, Source, T
from tariffs.engine.year import TariffYear
from tariffs.models import Blob
from tariffs.store import details
from tariffs.store.details import NotReadyError, Wanted
from tariffs.store.snapshots import Frozen
from tariffs.tables.digest import MATRIX_ROWS_A_BLOCK
from tariffs.tables.inputs import SCENARIOS
from tariffs.tables.table import Table


class Opened(Frozen):
    """Without its dispatch, which is read a block at a time and never held whole."""

    def __init__(self, snapshot_id: str) -> None:
        super().__init__(snapshot_id)
        self.snapshot_id, self.outline = snapshot_id, self.study(matrices=False)
        self.period = prepared(self.outline)

    def read(self, rows: IntArray) -> Iterator[tuple[IntArray, FloatArray]]:
        """In one query however many blocks there are, and in a fixed order, so that sums keep their last digit."""
        form = self._form[SCENARIOS.name]
        width = len(form.get("matrix_names", ()))
        if not width:
            yield np.arange(len(rows)), np.zeros((len(rows), 0))
            return
        blocks, offsets = np.divmod(rows, MATRIX_ROWS_A_BLOCK)
        wanted: dict[str, list[int]] = {}
        for block in np.unique(blocks).tolist():
            wanted.setdefault(form["matrix_blocks"][block], []).append(block)
        for blob in Blob.objects.filter(pk__in=wanted).order_by("pk").iterator(chunk_size=1):
            values = np.frombuffer(blob.data, dtype="<f8").reshape(-1, width)
            for block in wanted[blob.pk]:
                positions = np.flatnonzero(blocks == block)
                yield positions, values[offsets[positions]]

    def work_out(self, wanted: Wanted) -> FloatArray | Table:
        value: FloatArray | Table = Source(self.read).detail(
            wanted.detail, self.period.year(wanted.year), *wanted.arguments
        )
        return value


recently_opened = lru_cache(maxsize=4)(Opened)


@dataclass(frozen=True)
class Leave:
    """Whether the caller may solve a large year itself. All are equal as keys, so each finds what another kept."""

    given: bool = field(compare=False)


GIVEN, WITHHELD = Leave(given=True), Leave(given=False)


class StoredSource(Source):
    """Without leave, a large year's detail that no worker has made yet raises `NotReadyError`."""

    def __init__(self, snapshot_id: str, leave: Leave) -> None:
        super().__init__(lambda rows: recently_opened(snapshot_id).read(rows))
        self._snapshot_id, self._leave = snapshot_id, leave

    def detail(self, detail: Detail[T], year: TariffYear, *arguments: Argument) -> T:
        if not details.is_for_a_worker(year):
            return super().detail(detail, year, *arguments)
        wanted = Wanted(self._snapshot_id, detail.name, year.number, arguments)
        if (kept := details.load(wanted, detail)) is not None:
            return kept
        if not self._leave.given:
            raise NotReadyError(wanted)
        value = super().detail(detail, year, *arguments)
        with suppress(OperationalError):  # The caller has its answer, even if the database is too busy to keep it.
            details.keep(wanted, value)
        return value


def prepare_map(snapshot_id: str) -> None:
    """Keeps what any map of a large run needs, so that the first reader does not wait for it."""
    opened = Opened(snapshot_id)
    for year in filter(details.is_for_a_worker, opened.period.years):
        wanted = Wanted(snapshot_id, NET_FLOWS.name, year.number)
        if details.load(wanted, NET_FLOWS) is None:
            details.keep(wanted, opened.work_out(wanted))
