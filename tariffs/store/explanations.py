"""Explanations of a stored run's figures."""

from functools import cache, partial

from tariffs.explaining.workings import Workings
from tariffs.models import Run
from tariffs.store.results import load_result
from tariffs.store.snapshots import Frozen


def workings_of(run: Run) -> Workings:
    """Reads nothing until a formula asks for it."""
    frozen = cache(partial(Frozen, run.snapshot_id))
    return Workings(lambda: frozen().study(matrices=False), partial(load_result, run), lambda: frozen().study())
