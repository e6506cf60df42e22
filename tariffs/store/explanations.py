"""Explanations of a stored run's figures."""

from datetime import datetime
from functools import cache, lru_cache, partial

from tariffs.explaining.catalogue import Explained, explain
from tariffs.explaining.origins import Figure
from tariffs.explaining.workings import Workings
from tariffs.models import Run
from tariffs.store.results import load_result
from tariffs.store.snapshots import Frozen


def workings_of(run: Run) -> Workings:
    """Reads nothing until a formula asks for it."""
    frozen = cache(partial(Frozen, run.snapshot_id))
    return Workings(lambda: frozen().study(matrices=False), partial(load_result, run), lambda: frozen().study())


def load_explanation(run: Run, figure: Figure) -> Explained:
    """Results never change, so the next page of a sum, or a step back, does not solve the year again."""
    return _remembered(run, run.created_at, figure)


@lru_cache(maxsize=8)
def _remembered(run: Run, _created_at: datetime, figure: Figure) -> Explained:
    """Runs compare by number alone, and a restored database may give a number out again."""
    return explain(workings_of(run), figure)
