"""The worker behind the pages that are measured. It has its own process, so it leaves nothing warm for them."""

import django

from benchmarks import networks
from benchmarks.studies import hourly_study
from tariffs.editing.changes import row_keys
from tariffs.editing.wishes import Wish
from tariffs.examples import EXAMPLES
from tariffs.tables.inputs import SCENARIOS
from tariffs.tables.table import Table

_MORE_MW = 0.1


def start() -> None:
    django.setup()


def store_and_run(name: str, method: str | None = None) -> dict[str, int]:
    """An example, or with a method the hourly study of a network. It is run before and after an edit.

    Returns the ids of the study and of its two runs.
    """
    # Models can be imported only once Django is set up.
    from tariffs.reading import Read
    from tariffs.store import edits, studies
    from tariffs.store.audit import SYSTEM

    study = hourly_study(networks.named(name), method) if method else EXAMPLES[name].study()
    stored, _findings = studies.create_study(Read(list(study.tables.values()), []), by=SYSTEM)
    earlier = _run(stored.pk)
    edits.edit_table(stored.pk, SCENARIOS, [_more_dispatch(study[SCENARIOS])], revision=stored.revision, by=SYSTEM)
    return {"study_id": stored.pk, "run_id": _run(stored.pk), "earlier_id": earlier}


def _more_dispatch(scenarios: Table) -> Wish:
    """Dispatch is the largest thing that a comparison can have to look through."""
    assert scenarios.matrix
    point = int(scenarios.matrix.values[0].argmax())
    mw = scenarios.matrix.values[0, point] + _MORE_MW
    return Wish(row_keys(scenarios)[0], {scenarios.matrix.names[point]: f"{mw:.2f}"})


def _run(study_id: int) -> int:
    from tariffs.store import runs
    from tariffs.store.audit import SYSTEM
    from tariffs.tasks import execute_run

    run = runs.queue_run(study_id, by=SYSTEM)
    execute_run.apply((run.pk,), throw=True)
    run.refresh_from_db()
    if run.status != "succeeded":
        raise RuntimeError(f"The run of {run.study.name} ended as {run.status}: {run.stored_errors}")
    return run.pk


def work_out_details() -> None:
    from tariffs.detail_tasks import work_out_detail
    from tariffs.models import Status, StoredDetail

    for detail_id in StoredDetail.objects.filter(status=Status.QUEUED).values_list("pk", flat=True):
        work_out_detail.apply((detail_id,), throw=True)
