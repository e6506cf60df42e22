"""Tables that a run does not keep, worked out on request from its results or its snapshot."""

from functools import lru_cache

from tariffs import payments
from tariffs.engine.checking import prepared
from tariffs.models import Run
from tariffs.store.results import load_result
from tariffs.store.snapshots import Frozen
from tariffs.tables.table import Table
from tariffs.usage import Question, answer


def load_payments(run: Run) -> Table:
    calculations = run.calculations.split()
    results = {spec.name: load_result(run, spec) for spec in payments.tables_read(calculations)}
    return payments.agent_payments(calculations, results)


@lru_cache(maxsize=8)
def load_shares(snapshot_id: str, question: Question) -> Table:
    """A snapshot never changes, so the next page of an answer does not trace the year again."""
    return answer(prepared(Frozen(snapshot_id).study()), question)
