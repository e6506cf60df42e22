import errno
import hashlib
import json
import random
from decimal import Decimal
from io import StringIO
from zipfile import ZipFile

import pytest
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction
from django.db.migrations.loader import MigrationLoader

from billing.models import Invoice
from frontend.backups import rows, saving, schema
from frontend.backups.checking import checked
from frontend.backups.restoring import restore
from frontend.backups.saving import back_up
from frontend.bundles.keys import signing_key
from tariffs.models import AuditEntry, Blob, ResultChunk, Revenue, Run, StoredStudy
from tariffs.models.audit import AuditLink
from tariffs.problems import InputError
from tariffs.reading import read_json
from tariffs.store import audit, audit_search, runs, studies
from tariffs.store.audit_chain import check_chain
from tests.backups.contents import assert_same_but_for_the_log, every_row, triggers
from tests.billing.ledger import approved_study, documents, issue, run_of
from tests.billing.studies import approved
from tests.support import case_tables

pytestmark = pytest.mark.django_db(transaction=True)

LONG_AMOUNT = Decimal("123456789012345678.0123456789010")


@pytest.fixture
def study():
    study = approved_study(approved())
    issue(study, "2011-07")
    return study


@pytest.fixture
def file(study, tmp_path):
    back_up(tmp_path / "pliego.backup", by="asep")
    return tmp_path / "pliego.backup"


def refusal(operation, path, **options):
    with pytest.raises(InputError) as raised:
        operation(path, by="asep", **options)
    return [(error.code, error.place.table) for error in raised.value.errors]


def rewritten(file, *, manifest=None, table=None, change=None, rehash=False):
    """A copy, as a sound zip, with other entries in its manifest or other bytes for a table."""
    with ZipFile(file) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    said = json.loads(members["manifest.json"]) | (manifest or {})
    if table:
        data = members[f"tables/{table}.rows"] = change(members[f"tables/{table}.rows"])
        if rehash:
            next(each for each in said["tables"] if each["name"] == table)["sha256"] = hashlib.sha256(data).hexdigest()
    with ZipFile(file.with_suffix(".other"), "w") as archive:
        for name, data in (members | {"manifest.json": json.dumps(said)}).items():
            archive.writestr(name, data)
    return file.with_suffix(".other")


def chain():
    return check_chain(audit_search.chained_lines(audit_search.matching()))


def test_a_restore_brings_back_every_row_and_guard_and_numbers_follow_on(study, tmp_path):
    draft = studies.create_study(read_json({"tables": case_tables()}), by="analyst")[0]
    trial = runs.queue_trial(draft, studies.load_study(draft), by="analyst")
    Revenue.objects.update(amount=LONG_AMOUNT)
    StoredStudy.objects.filter(pk=draft.pk).update(
        name='Año\r\n"2" \\ %s 💡', reading_findings=["\0\ud800", None, 1e-320]
    )
    Blob.objects.bulk_create([Blob("all", bytes(range(256)) + b"\n\n"), Blob("none", b"")])
    gone = runs.queue_run(draft.pk, by="analyst").pk
    Run.objects.filter(pk=gone).delete()
    SessionStore().create()
    key, guards, before = signing_key().private_bytes_raw(), triggers(), every_row()
    _saved, digest = back_up(tmp_path / "b", by="asep")
    assert (tmp_path / "b").stat().st_mode & 0o777 == 0o600
    assert AuditEntry.objects.get(action="backup.made").detail["sha256"] == digest
    issue(study, "2011-08")

    restore(tmp_path / "b", by="asep", overwrite=True)

    assert_same_but_for_the_log(before, every_row(), added=1)
    assert AuditEntry.objects.get(action="backup.restored").detail["sha256"] == digest
    assert (chain().fault, chain().count) == (None, AuditEntry.objects.count())
    assert str(Revenue.objects.first().amount) == str(LONG_AMOUNT)
    assert Run.with_trials.get(pk=trial.pk).is_trial
    assert (signing_key().private_bytes_raw(), Session.objects.count()) == (key, 0)
    assert triggers() == guards
    for change in (lambda: Invoice.objects.update(total=0), lambda: ResultChunk.objects.update(data=b"")):
        with pytest.raises(IntegrityError):
            change()
    with pytest.raises(IntegrityError):
        Run.with_trials.filter(pk=trial.pk).update(snapshot_id="no such snapshot")
    assert run_of(study).pk == gone + 1
    issue(study, "2011-08")
    assert documents(study, "2011-08")[0][0] == "RED-000004"


def test_nothing_is_overwritten_unasked(file):
    before, written = every_row(), file.read_bytes()
    assert refusal(restore, file) == refusal(back_up, file) == [("would_overwrite", None)]
    assert refusal(back_up, file.parent, overwrite=True) == [("not_a_file", None)]
    assert (every_row(), file.read_bytes()) == (before, written)
    back_up(file, by="asep", overwrite=True)
    assert file.read_bytes() != written


def test_a_full_disk_leaves_the_earlier_backup_and_no_scraps(file, monkeypatch):
    def full(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    written = file.read_bytes()
    monkeypatch.setattr(saving.os, "fsync", full)
    assert refusal(back_up, file, overwrite=True) == [("unwritable", None)]
    assert (list(file.parent.iterdir()), file.read_bytes()) == ([file], written)
    assert AuditEntry.objects.filter(action="backup.made").count() == 1


def test_a_damaged_or_later_backup_changes_nothing(file):
    before, guards = every_row(), triggers()

    def refused(**changes):
        return refusal(restore, rewritten(file, **changes), overwrite=True)

    def dearer(data):
        return data.replace(b"18000.00", b"19000.00")

    def with_no_such_study(data):
        cells = json.loads(data)
        cells[
            rows.columns_of(schema.models_after(schema.applied_migrations())["tariffs_approval"]).index("study_id")
        ] = 0
        return json.dumps(cells).encode() + b"\n"

    assert refused(table="billing_invoice", change=dearer) == [("damaged_backup", "billing_invoice")]
    assert ("damaged_backup", "tariffs_run") in refused(manifest={"tables": []})
    for later in ({"version": "999.0.0"}, {"format": 2, "tables": 0}, {"migrations": ["tariffs.9999_later"]}):
        assert refused(manifest=later) == [("later_release", None)]
    for odd in ({"version": 1}, {"migrations": [1]}, {"format": "1"}, {"tables": [{}]}):
        assert refused(manifest=odd) == [("not_a_backup", None)]
    assert refusal(restore, file.with_name("absent")) == [("unreadable", None)]
    # These pass the check of the file, and so fail after the old tables were dropped.
    assert refused(table="tariffs_run", change=lambda _: b"[1]\n", rehash=True) == [("damaged_backup", "tariffs_run")]
    assert refused(table="tariffs_approval", change=with_no_such_study, rehash=True) == [("database_failed", None)]
    assert (every_row(), triggers()) == (before, guards)


def test_a_cut_or_a_changed_byte_is_refused_unless_it_misses_the_contents(file):
    def contents(data):
        file.write_bytes(data)
        try:
            with checked(file) as backup:
                return backup.manifest
        except InputError:
            return None

    whole, chance = file.read_bytes(), random.Random(1)
    sound = contents(whole)
    assert [contents(whole[:size]) for size in (0, 100, len(whole) // 2, len(whole) - 1)] == [None] * 4
    places = chance.sample(range(len(whole)), 12)
    found = [contents(whole[:at] + bytes([whole[at] ^ 0x55]) + whole[at + 1 :]) for at in places]
    assert None in found
    assert all(each in (None, sound) for each in found)


def test_a_backup_of_an_earlier_release_is_loaded_as_it_was_and_migrated_on(tmp_path):
    """Before the audit log had a chain, or the database had invoices."""
    now, guards = schema.applied_migrations(), triggers()
    then = [".".join(key) for key in MigrationLoader(None).graph.forwards_plan(("tariffs", "0006_hybrids_and_sweeps"))]
    with connection.constraint_checks_disabled(), transaction.atomic():
        schema.drop_tables()
        schema.migrate_to(then)
    try:
        audit.record("cnd", "study.created", "study 1")
        saved, _digest = back_up(tmp_path / "old", by="asep")
        assert saved.migrations == sorted(then) == schema.applied_migrations()
    finally:
        restore(tmp_path / "old", by="asep", overwrite=True)
    assert (schema.applied_migrations(), triggers()) == (now, guards)
    assert [link.entry.action for link in AuditLink.objects.all()] == ["study.created", "backup.restored"]
    assert chain().fault is None


def test_checking_a_backup_restores_nothing(file):
    before, out = every_row(), StringIO()
    call_command("restore", file, "--check", "--lang", "en", stdout=out)
    assert out.getvalue().startswith("The backup is intact")
    assert every_row() == before
