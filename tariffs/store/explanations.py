"""Explanations of a stored run's figures."""

from datetime import datetime
from functools import lru_cache, partial

from tariffs.explaining.catalogue import Explained, explain
from tariffs.explaining.origins import Figure
from tariffs.explaining.workings import Workings
from tariffs.models import Run
from tariffs.payments import AGENT_PAYMENTS
from tariffs.store.derived import kept_table, load_outline, load_payments, load_period
from tariffs.store.opened import GIVEN, Leave, StoredSource
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import Table


def workings_of(run: Run, leave: Leave = GIVEN) -> Workings:
    """Reads nothing until a formula asks for it."""
    outline, period = partial(load_outline, run.snapshot_id), partial(load_period, run.snapshot_id)
    return Workings(outline, partial(_result, run), period, StoredSource(run.snapshot_id, leave))


def _result(run: Run, spec: TableSpec) -> Table:
    return load_payments(run) if spec is AGENT_PAYMENTS else kept_table(run, spec)


def load_explanation(run: Run, figure: Figure, leave: Leave = GIVEN) -> Explained:
    """Results never change, so the next page of a sum, or a step back, does not solve the year again."""
    return _remembered(run, run.created_at, figure, leave)


@lru_cache(maxsize=16)
def _remembered(run: Run, _created_at: datetime, figure: Figure, leave: Leave) -> Explained:
    """Runs compare by number alone, and a restored database may give a number out again."""
    return explain(workings_of(run, leave), figure)
