"""A backup moves a working installation from SQLite to PostgreSQL and back."""

import json
import subprocess
from zipfile import ZipFile

import pytest

from tests.backups.contents import assert_same_but_for_the_log
from tests.support import ROOT
from tests.system.installation import Api, Installation

pytestmark = pytest.mark.services

_ROWS = f"""
import json, sys
sys.path.insert(0, {str(ROOT)!r})
from tests.backups.contents import every_row, triggers
print(json.dumps([every_row(), triggers()]))
"""
_NEXT_MONTH = """
from billing.models import Invoice
from billing.store import issuing, previews
from django.test import Client
login = {{"username": "asep", "password": {password!r}}}
assert Client(SERVER_NAME="localhost").post("/login/", login).status_code == 302
last = Invoice.objects.filter(month="2011-07").last()
numbers = Invoice.objects.filter(issuer=last.issuer).order_by("number").values_list("number", flat=True)
count, study = numbers.count(), last.billed.study_id
issuing.issue_month(study, {month!r}, by="etesa", fingerprint=previews.preview_month(study, {month!r}).fingerprint)
assert numbers.count() > count and list(numbers) == list(range(1, len(numbers) + 1))
"""
_WRITTEN_MEANWHILE = """
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from frontend.backups import rows, saving
from tariffs.store import audit

def dumped_after_a_write(model, dumped=rows.dumped):
    other.submit(audit.record, "cnd", "study.created", "meanwhile").result(timeout=60)
    return dumped(model)

rows.dumped = dumped_after_a_write
with ThreadPoolExecutor(1) as other:
    saving.back_up(Path("busy.backup"), by="asep")
print(audit.AuditEntry.objects.filter(subject="meanwhile").count())
"""


def moved(source, target, *options):
    before, _triggers = json.loads(source.python(_ROWS))
    file = source.folder / f"to-{target.port}.backup"
    source.command("backup", file)
    assert "all intact" in target.command("restore", file, "--lang", "en", *options)
    after, triggers = json.loads(target.python(_ROWS))
    assert_same_but_for_the_log(before, after, added=1)
    assert {"billing_invoice_no_gap", "tariffs_auditentry_no_update", "tariffs_run_frozen_update"} <= set(triggers)
    return file


def test_the_demo_moves_to_postgresql_and_back_and_goes_on_working(tmp_path, database_url):
    (tmp_path / "other").mkdir()
    with Installation(tmp_path) as embedded, Installation(tmp_path / "other", DATABASE_URL=database_url) as postgresql:
        embedded.command("demo", "--no-serve")
        password = embedded.password("asep", "admin")
        token = embedded.command("user", "cnd", "--role", "analyst", "--token").splitlines()[-1]
        file = moved(embedded, postgresql)

        again = [postgresql.executable, "restore", file, "--lang", "en"]
        refused = subprocess.run(again, env=postgresql.environment, capture_output=True, text=True, check=False)
        assert (refused.returncode, "--force" in refused.stderr) == (2, True)

        server, api = postgresql.serve(), Api(postgresql, token)
        last = api.get("runs/")["results"][0]["id"]
        assert api.start_run(api.upload()) == last + 1
        api.assert_gives_expected_tables(last + 1)
        server.stop()
        postgresql.python(_NEXT_MONTH.format(password=password, month="2011-08"))

        moved(postgresql, embedded, "--force")
        embedded.python(_NEXT_MONTH.format(password=password, month="2011-09"))


@pytest.mark.parametrize("vendor", ["sqlite", "postgresql"])
def test_a_backup_holds_one_moment_and_holds_up_no_writer(tmp_path, request, vendor):
    url = request.getfixturevalue("database_url") if vendor == "postgresql" else ""
    with Installation(tmp_path, DATABASE_URL=url) as installation:
        installation.password("asep", "admin")
        assert int(installation.python(_WRITTEN_MEANWHILE)) > 20
    with ZipFile(tmp_path / "busy.backup") as archive:
        log = archive.read("tables/tariffs_auditentry.rows")
    assert (b"user asep" in log, b"meanwhile" in log) == (True, False)
