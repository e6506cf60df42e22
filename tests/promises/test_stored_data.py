"""What a release stored or exported keeps opening, and gives the same figures."""

import csv
import io

import pytest
from django.apps import apps
from django.test import Client

from billing.models import BilledMonth, Invoice
from billing.store import months
from frontend.access import accounts
from frontend.backups.restoring import restore
from frontend.bundles.comparing import Comparison
from frontend.models import SigningKey, Token, User
from tariffs.engine import pipeline
from tariffs.engine.findings import FINDINGS
from tariffs.models import Approval, Run, Status, StoredStudy, Submission
from tariffs.models.edits import Edit
from tariffs.problems import stop_on_errors
from tariffs.reading import read_path
from tariffs.store import audit_search, edits, studies
from tariffs.store.audit_chain import check_chain
from tariffs.store.results import load_results
from tariffs.store.snapshots import Frozen
from tariffs.tables.digest import tables_sha256
from tariffs.tables.encoding import csv_chunks
from tariffs.version import corrections_since
from tests.promises.facts import releases
from tests.promises.recording import DATABASE


def differences(stored, recalculated, version):
    """By the rules of `pliego verify`. Only a listed correction of the engine may move a figure."""
    for name, table in stored.items():
        if name != FINDINGS.name and not corrections_since(version, name):
            lines = csv.reader(io.StringIO("".join(csv_chunks(table, "en")), newline=""))
            found = Comparison(table.spec, name, "en", may_be_new=True).differences(lines, [recalculated[name]])
            yield from (problem.describe("en") for problem in found if problem.is_error)


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("release", releases(), ids=lambda folder: folder.name)
def test_a_released_database_migrates_and_all_of_it_opens_and_recalculates(release):
    """One test, because restoring is the slow part."""
    restore(release / DATABASE, by="test")
    for model in apps.get_models():
        list(model._base_manager.all())
    for model in (StoredStudy, Run, Approval, Invoice, Submission, Edit, User):
        assert model.objects.exists()
    assert (Token.objects.count(), SigningKey.objects.count()) == (0, 0)
    assert not any(user.has_usable_password() for user in User.objects.all())
    assert check_chain(audit_search.chained_lines(audit_search.matching())).fault is None

    _assert_studies_and_runs_are_as_they_were()
    for billed in BilledMonth.objects.all():
        assert corrections_since(billed.engine_version, "invoice_lines") or months.recalculate(billed).agrees
    for invoice in Invoice.objects.all():
        assert sum(line.amount for line in invoice.as_lines()) == invoice.total
    _assert_the_api_serves_it()
    _assert_exports_read_as_their_studies(release)
    last = Edit.objects.first()
    assert edits.undo_edit(last.study_id, last.revision, by="analyst").undoes == last


def _assert_studies_and_runs_are_as_they_were():
    for stored in StoredStudy.objects.all():
        assert tables_sha256(studies.load_study(stored).tables) == stored.runs.first().snapshot_id, stored.name
    for run in Run.with_trials.all():
        study, stored = Frozen(run.snapshot_id).study(), load_results(run)
        assert (run.status, tables_sha256(study.tables)) == (Status.SUCCEEDED, run.snapshot_id)
        assert stored
        assert list(differences(stored, pipeline.calculate(study), run.engine_version)) == [], run.study.name


def _assert_the_api_serves_it():
    token = accounts.issue_token(User.objects.get(username="auditor"), by="test")
    client = Client(headers={"Authorization": f"Bearer {token}"})
    for route, model in {"studies": StoredStudy, "runs": Run, "submissions": Submission, "invoices": Invoice}.items():
        for key in model.objects.values_list("pk", flat=True):
            assert client.get(f"/api/v1/{route}/{key}/").json()["id"] == key


def _assert_exports_read_as_their_studies(release):
    files = list((release / "exports").iterdir())
    assert {file.suffix for file in files} == {".xlsx", ".zip", ".json"}
    for file in files:
        read = read_path(file)
        stop_on_errors(read.problems)
        assert tables_sha256(read.study.tables) == Run.objects.get(study__example=file.stem).snapshot_id, file.name
