"""Starts a study from an example, a copy or nothing."""

from collections.abc import Sequence

from django.db import transaction

from tariffs import examples
from tariffs.engine.study import Study
from tariffs.exporting.blank import blank_study
from tariffs.models import Run, Status, StoredStudy
from tariffs.models.edits import Origin
from tariffs.problems import Problem
from tariffs.reading import Read, read_json
from tariffs.store.snapshots import Frozen
from tariffs.store.studies import create_study, load_study
from tariffs.tables import options
from tariffs.tables.inputs import SETTINGS
from tariffs.tables.table import Table


def start_from_example(example: str, *, by: str, name: str = "") -> StoredStudy:
    return _create(examples.named(example).study(), name, by)


def start_blank(calculations: Sequence[str], *, by: str, name: str = "") -> StoredStudy:
    return _create(blank_study(calculations), name, by)


@transaction.atomic
def copy_study(source: StoredStudy, *, by: str, name: str = "", run: Run | None = None) -> StoredStudy:
    """As it is now, or as one of its runs found it. Runs, history and billing stay with the original."""
    study = Frozen(run.snapshot_id).study() if run else load_study(source)
    noticed = [Problem.from_stored(finding) for finding in (run or source).reading_findings]
    copy = _create(study, name or source.name, by, noticed)
    Origin.objects.create(study=copy, source=source, run=run)
    return copy


def original_run(origin: Origin) -> Run | None:
    """What a copy's runs are compared with: the run that it was copied from, or the original's latest."""
    return origin.run if origin.run and origin.run.status == Status.SUCCEEDED else latest_run(origin.source_id)


def latest_run(study_id: int) -> Run | None:
    return Run.objects.filter(study=study_id, status=Status.SUCCEEDED).order_by("-pk").first()


def _create(study: Study, name: str, by: str, noticed: Sequence[Problem] = ()) -> StoredStudy:
    naming = read_json([{"key": options.NAME.name, "value": name}], SETTINGS)
    rows = {row[0]: row for read in (study, naming.study) for row in read[SETTINGS].cells() if row[1] is not None}
    named = study.with_tables(Table.of_rows(SETTINGS, rows.values()))
    return create_study(Read(list(named.tables.values()), [*noticed, *naming.problems]), by=by, is_draft=True)[0]
