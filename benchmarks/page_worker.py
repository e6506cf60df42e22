"""The worker behind the pages that are measured. It has its own process, so it leaves nothing warm for them."""

import django

from benchmarks import networks
from benchmarks.studies import hourly_study
from tariffs.examples import EXAMPLES


def start() -> None:
    django.setup()


def store_and_run(name: str, method: str | None = None) -> dict[str, int]:
    """An example, or with a method the hourly study of a network. Returns the ids of the study and its run."""
    # Models can be imported only once Django is set up.
    from tariffs.reading import Read
    from tariffs.store import runs, studies
    from tariffs.store.audit import SYSTEM
    from tariffs.tasks import execute_run

    study = hourly_study(networks.named(name), method) if method else EXAMPLES[name].study()
    stored, _findings = studies.create_study(Read(list(study.tables.values()), []), by=SYSTEM)
    run = runs.queue_run(stored.pk, by=SYSTEM)
    execute_run.apply((run.pk,), throw=True)
    run.refresh_from_db()
    if run.status != "succeeded":
        raise RuntimeError(f"The run of {stored.name} ended as {run.status}: {run.stored_errors}")
    return {"study_id": stored.pk, "run_id": run.pk}


def work_out_details() -> None:
    from tariffs.detail_tasks import work_out_detail
    from tariffs.models import Status, StoredDetail

    for detail_id in StoredDetail.objects.filter(status=Status.QUEUED).values_list("pk", flat=True):
        work_out_detail.apply((detail_id,), throw=True)
