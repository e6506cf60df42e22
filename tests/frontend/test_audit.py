"""What the audit log holds, and how auditors read it."""

import csv
import hashlib
import io
import json
import re
from datetime import UTC, datetime
from pathlib import Path
from unittest.mock import patch

import pytest
from django.db import connection
from django.http import HttpResponse
from django.test.utils import CaptureQueriesContext

import tariffs
from billing.models import Invoice
from frontend.access import accounts
from frontend.audit import wording
from frontend.audit.events import log_download
from frontend.roles import Role
from tariffs.models import AuditEntry, ResultTable
from tariffs.store import audit
from tests.billing.ledger import approved_study, issue
from tests.billing.studies import approved


def logged(*fields, **filters):
    return list(AuditEntry.objects.filter(**filters).order_by("pk").values_list(*fields))


def exported(client, query=""):
    text = b"".join(client.get(f"/api/v1/audit.csv{query}").streaming_content).decode("utf-8-sig")
    return list(csv.reader(io.StringIO(text, newline="")))[1:]


def test_a_writing_route_that_logs_nothing_is_caught(api, store, monkeypatch, pytestconfig):
    unlogged = pytestconfig.pluginmanager.get_plugin("tests.unlogged")
    address, client = f"/api/v1/studies/{store().pk}/runs/", api()
    # Keeps the plugin's own watch from failing this test.
    monkeypatch.setattr(type(client), "request", type(client).request.__wrapped__)
    with unlogged.unlogged_requests() as caught:
        client.post(address)
        assert caught == []
        with patch.object(audit, "record"):
            client.post(address)
    monkeypatch.undo()
    assert [(method, path) for method, path, _tables in caught] == [("POST", address)]


def test_logins_are_logged_without_anything_secret(client, settings):
    settings.AXES_FAILURE_LIMIT = 2
    password = accounts.reset_password(accounts.save_user("asep", Role.AUDITOR, by="test"), by="test")
    client.post("/login/", {"username": password, "password": "asep"})
    client.post("/login/", {"username": "asep", "password": password})
    client.post("/logout/")
    for _ in range(2):
        client.post("/login/", {"username": "asep", "password": "mistyped"})
    events = logged("by", "action")[2:]
    assert events[:3] == [("(?)", "user.login_failed"), ("asep", "user.logged_in"), ("asep", "user.logged_out")]
    assert sorted(events[3:]) == [("asep", "user.locked_out"), *[("asep", "user.login_failed")] * 2]
    assert AuditEntry.objects.first().detail == {"ip_address": "127.0.0.1"}
    assert not re.search(f"{password}|mistyped", str(AuditEntry.objects.values_list()[::1]))


def test_each_download_is_logged_with_its_study_and_a_page_is_not(api, pages):
    study = approved_study(approved())
    issue(study, "2011-07")
    invoice, table = Invoice.objects.first(), ResultTable.objects.first()
    etesa, auditor = api("transmitter"), pages("auditor")
    etesa.get(f"/api/v1/invoices/{invoice.pk}.pdf")
    etesa.get(f"/api/v1/studies/{study}/export.zip")
    auditor.get(f"/studies/{study}/")
    auditor.get(f"/studies/{study}/export.zip")
    auditor.get(f"/api/v1/runs/{table.run_id}/tables/{table.name}/?format=csv")
    assert logged("by", "subject", "study_id", action="file.downloaded") == [
        ("transmitter", f"invoice {invoice.pk}", study),
        ("auditor", f"study {study}", study),
        ("auditor", f"run {table.run_id}", study),
    ]
    assert AuditEntry.objects.filter(detail__file__startswith=f"estudio-{study}").count() == 1


def test_a_pdf_shown_in_the_browser_is_a_download_too(rf):
    request = rf.get("/report.pdf")
    request.user = accounts.save_user("asep", Role.AUDITOR, by="test")
    log_download(request, HttpResponse(content_type="application/pdf"))
    assert logged("by", "detail__file", action="file.downloaded") == [("asep", "report.pdf")]


@pytest.mark.parametrize(
    ("query", "subjects"),
    [
        ("by=asep", ["run 1"]),
        ("action=run", ["run 2", "run 1"]),
        ("action=run.approved", ["run 2"]),
        ("study=7", ["run 1"]),
        ("until=2020-01-01", ["run 1"]),
        ("since=2020-01-02&until=2020-01-02", ["run 2"]),
        ("text=an+4524&by=&study=&since=", ["run 2"]),
        ("text=2011-07", ["run 2"]),
    ],
)
def test_the_log_is_filtered_by_panamas_days_and_the_rest(api, query, subjects):
    with patch("django.utils.timezone.now", return_value=datetime(2020, 1, 2, 4, 59, tzinfo=UTC)):
        audit.record("asep", "run.started", "run 1", study_id=7)
    with patch("django.utils.timezone.now", return_value=datetime(2020, 1, 2, 5, 0, tzinfo=UTC)):
        audit.record("cnd", "run.approved", "run 2", study_id=8, reason="AN 4524", from_month="2011-07")
    client = api("auditor")
    assert [entry["subject"] for entry in client.get(f"/api/v1/audit/?{query}").json()["results"]] == subjects
    assert [row[4] for row in exported(client, f"?{query}") if row[4] != "file"] == subjects[::-1]


@pytest.mark.parametrize("query", ["since=ayer", "study=x", f"study={10**30}", "text=%00"])
def test_a_bad_filter_is_refused_not_ignored(pages, query):
    client = pages("auditor")
    for address in ("/audit/", "/api/v1/audit/", "/api/v1/audit.csv"):
        assert client.get(f"{address}?{query}").status_code == 400


def test_the_export_is_safe_in_a_spreadsheet_and_its_hashes_follow_the_documented_form(api):
    audit.record("@asep", "run.approved", "run 1", reason='=1+1\r\n"ñ"', total="-1.00")
    rows, previous = exported(api("auditor")), "0" * 64
    assert rows[0][2:8] == ["'@asep", "run.approved", "run 1", "", '\'=1+1\r\n"ñ"', '{"total":"-1.00"}']
    assert rows[-1][2:4] == ["auditor", "file.downloaded"]
    for *cells, digest in rows:
        form = json.dumps([cell.removeprefix("'") for cell in cells], ensure_ascii=False, separators=(",", ":"))
        assert (cells[-1], hashlib.sha256(form.encode()).hexdigest()) == (previous, digest)
        previous = digest


def test_the_page_tells_in_spanish_with_links_and_as_many_queries_for_a_long_log(pages, finished):
    client = pages("auditor")
    with CaptureQueriesContext(connection) as few:
        client.get("/audit/")
    count, run = len(few), finished()
    audit.record("asep", "month.issued", "month 2011-07", study_id=run.study_id, reason="<b>x</b>", total="1234.50")
    audit.record("asep", "user.created", "user <i>")
    audit.chain_waiting()
    with CaptureQueriesContext(connection) as many:
        text = client.get("/audit/").text
    assert len(many) == count
    assert f'Inició <a href="/runs/{run.pk}/">la corrida {run.pk}</a>' in text
    assert '/2011-07/">el mes 2011-07</a>' in text
    assert "&lt;b&gt;x" in text
    assert "Total: B/.\xa01,234.50" in text
    assert "la cuenta &lt;i&gt;" in text
    assert AuditEntry.objects.first().link.sha256 in text


def test_every_action_in_the_source_has_words():
    root, families = Path(tariffs.__file__).parent.parent, "|".join(wording.FAMILIES)
    sources = [path.read_text() for app in ("tariffs", "billing", "frontend") for path in (root / app).rglob("*.py")]
    logging = "".join(source for source in sources if "audit.record(" in source)
    actions = set(re.findall(rf'"((?:{families})\.\w+)"', logging))
    actions |= set(re.findall(r'audit\.record\(\s*[^,]+,\s*"([\w.]+)"', logging))
    assert {"run.approved", "month.corrected"} <= actions <= set(wording.ACTIONS)
