import io
from datetime import timedelta

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.core.management import call_command
from django.urls import reverse
from django.utils import timezone

from frontend import tasks
from frontend.bundles import files, signing, sources, stored
from frontend.bundles.keys import signing_key
from frontend.bundles.verifying import verify
from frontend.models import ReportChunk, StoredReport
from tariffs.store import runs
from tests.billing.ledger import approve, approved_study, correct, issue, upload
from tests.billing.studies import approved, rows
from tests.frontend.bundles.tampering import Bundle, stand_in_reports
from tests.support import ROOT

LINES = "month/results/invoice_lines.csv"


@pytest.fixture
def quick():
    with stand_in_reports():
        yield


def url(run, file="bundle.zip"):
    return reverse("api:run-report", kwargs={"run_id": run.pk, "file": file})


def downloaded(response, folder):
    assert response.status_code == 200
    return Bundle(response.getvalue(), folder)


def test_a_run_and_a_month_give_both_reports_at_once(api, finished):
    client, run, study = api("auditor"), finished(), approved_study(approved())
    issue(study, "2011-07")
    for file, start in (("report.pdf", b"%PDF"), ("report.xlsx", b"PK")):
        response = client.get(url(run, file) + "?lang=en")
        assert response.getvalue().startswith(start)
        assert f"corrida-{run.pk}-borrador-en" in response["Content-Disposition"]
        assert client.get(reverse("api:month-report", args=[study, "2011-07", file])).getvalue().startswith(start)


def test_refusals(api, finished, store):
    run, client = finished(), api()
    assert api("transmitter").get(url(run)).status_code == 404
    assert client.get(url(run) + "?lang=fr").status_code == 400
    assert client.get(url(runs.queue_run(store().pk, by="analyst"))).status_code == 409
    assert client.get(reverse("api:month-report", args=[run.study_id, "2011-07", "bundle.zip"])).status_code == 404


def test_only_an_approved_run_is_signed_and_the_published_key_checks_it(api, pages, finished, quick, tmp_path):
    run, client = finished(), api("auditor")
    (tmp_path / "key.pem").write_bytes(client.get(reverse("api:signing-key")).getvalue())
    key = signing.read_key(tmp_path / "key.pem")
    assert signing.fingerprint(key) in pages("transmitter").get(reverse("signing-key")).text
    draft = downloaded(client.get(url(run)), tmp_path)
    assert (draft.errors(), [error[0] for error in draft.errors(key)]) == ([], ["unsigned"])

    approve(run)
    bundle = downloaded(client.get(url(run)), tmp_path)
    key.verify(bundle.files["manifest.sig"], bundle.files["manifest.json"])
    said = bundle.manifest["run"]
    assert (said["input_sha256"], said["started"]["by"]) == (run.snapshot_id, "analyst")
    assert (said["approved"]["by"], said["approved"]["reason"]) == ("approver", "Resolución")
    assert [problem.code for problem in bundle.problems(key)] == ["signature_checked"]
    assert [problem.code for problem in bundle.problems()] == ["signature_not_checked"]
    assert [error[0] for error in bundle.errors(Ed25519PrivateKey.generate().public_key())] == ["other_key"]
    assert [error[0] for error in bundle.repair(run_number=7).errors(key)] == ["signature_broken"]
    del bundle.files["manifest.sig"]
    assert [error[0] for error in bundle.errors()] == ["signature_missing"]


def test_a_months_bundle_holds_its_latest_correction_and_catches_a_cent(api, pages, quick, tmp_path):
    study = approved_study(approved())
    issue(study, "2011-07")
    upload(study, "2011-07", readings=rows("month,point,mw,mwh", "2011-07,D1,40,100"))
    upload(study, "2011-07", exchanges=rows("month,agent,bus,direction,mwh", "2011-07,GEN,A,import,100"))
    correct(study, "2011-07")
    address = reverse("api:month-report", args=[study, "2011-07", "bundle.zip"])
    assert address in pages("transmitter").get(reverse("billing-reports", args=[study, "2011-07"])).text
    bundle = downloaded(api("transmitter").get(address), tmp_path)
    assert bundle.errors(signing_key().public_key()) == []
    assert bundle.manifest["month"]["issued"]["revision"] == 2
    assert ("result_differs", LINES, 2, "amount") in bundle.change(LINES, 2, "amount", lambda x: x + 0.01).errors()
    exchanges = "month/input/exchanges.csv"
    assert ("input_changed", exchanges, 2, "mwh") in bundle.change(exchanges, 2, "mwh", "99").repair().errors()


def test_bill_writes_a_bundle_that_verifies(quick, tmp_path):
    study = ROOT / "tariffs" / "examples" / "billing-2011"
    call_command("bill", study, "--month=2011-04", "--out", tmp_path, "--report", stdout=io.StringIO())
    assert verify(tmp_path / "bundle.zip").agrees
    held = Bundle((tmp_path / "bundle.zip").read_bytes(), tmp_path).files
    assert held[LINES] == (tmp_path / "invoice_lines.csv").read_bytes()


@pytest.fixture
def sent(monkeypatch, quick):
    """Makes every study large, and collects the messages for the workers."""
    messages = []
    monkeypatch.setattr(sources, "MOST_ROWS_AT_ONCE", 1)
    monkeypatch.setattr(sources, "MOST_DISPATCH_AT_ONCE", 1)
    monkeypatch.setattr(stored, "BYTES_A_CHUNK", 1000)
    monkeypatch.setattr(tasks, "send", messages.append)
    monkeypatch.setattr(tasks.transaction, "on_commit", lambda then, **options: then())
    return messages


def ask(run):
    return tasks.request_reports(sources.Source(run), "es")


def fall_silent():
    StoredReport.objects.update(heartbeat_at=timezone.now() - runs.SILENCE - timedelta(seconds=1))


def test_a_large_runs_files_come_from_the_worker_and_a_draft_is_not_served_once_approved(
    api, pages, finished, sent, tmp_path
):
    run, client, browser = finished(), api(), pages()
    page = reverse("run-reports", args=[run.pk])
    ask(run)
    waiting = client.get(url(run))
    assert (waiting.status_code, waiting["Retry-After"], waiting.json()["status"]) == (202, "3", "queued")
    assert browser.get(url(run), headers={"Sec-Fetch-Mode": "navigate"})["Location"] == f"{page}?in=es"
    assert "<progress" in browser.get(page).text
    (message,) = sent
    tasks.make_reports(message)
    assert url(run) in browser.get(page, headers={"HX-Request": "true"}).text
    assert ReportChunk.objects.filter(file="bundle.zip").count() > 1
    draft = downloaded(client.get(url(run)), tmp_path)
    assert draft.errors() == []
    assert "results/line_flows.csv" in draft.files

    approve(run)
    assert ask(run).status == "queued"
    assert client.get(url(run)).status_code == 202
    tasks.make_reports(sent[-1])
    assert downloaded(client.get(url(run)), tmp_path).errors(signing_key().public_key()) == []
    assert StoredReport.objects.count() == 1


def test_lost_work_is_sent_again_and_the_lost_worker_cannot_finish_it(finished, sent, tmp_path):
    run = finished()
    report = ask(run)
    fall_silent()
    ask(run)
    lost = stored.claim(report.pk)
    assert stored.claim(report.pk) is None
    fall_silent()
    ask(run)
    assert sent == [report.pk] * 3
    stored.claim(report.pk)
    for name in files.FILES:
        (tmp_path / name).write_bytes(b"stale")
    stored.keep(lost, tmp_path)
    assert (ask(run).status, ReportChunk.objects.count()) == ("running", 0)


def test_work_that_keeps_stopping_its_worker_fails(finished, sent):
    run = finished()
    for _ in range(runs.MOST_ATTEMPTS):
        stored.claim(ask(run).pk)
        fall_silent()
    assert ask(run).status == "failed"


def test_a_failure_is_told_once_and_then_tried_again(api, finished, sent, monkeypatch):
    run = finished()
    monkeypatch.setattr(tasks, "write_all", lambda *arguments: 1 / 0)
    tasks.make_reports(ask(run).pk)
    assert api().get(url(run)).json()["errors"][0]["code"] == "report_failed"
    assert (ask(run).status, len(sent)) == ("queued", 2)
