import re

from django.db import connection
from django.test.utils import CaptureQueriesContext

from tariffs.models import Run
from tariffs.store import runs
from tariffs.store.submissions import reject_submission, submit
from tests.billing.ledger import approve, issue, run_of
from tests.tariffs.submitting import as_file, quantities


def listed(client, section):
    """The addresses in the rows of one section of the home page."""
    found = re.search(rf'<section[^>]* id="{section}".*?</section>', client.get("/").text, re.DOTALL)
    return re.findall(r'<a class="fw-semibold" href="([^"]+)"', found[0]) if found else []


def test_an_approver_is_offered_each_studys_latest_draft_but_not_their_own(pages, finished):
    superseded, approved = finished(), finished()
    latest = run_of(superseded.study_id)
    approve(approved)
    assert listed(pages("approver"), "to-approve") == [f"/runs/{latest.pk}/"]
    assert listed(pages("auditor"), "to-approve") == listed(pages("analyst", "other"), "to-approve") == []
    assert listed(pages("approver", "analyst"), "to-approve") == []


def test_an_analyst_sees_their_unfinished_runs_and_a_failure_until_the_study_is_run_again(pages, store):
    client, study = pages(), store().pk
    failed, queued = runs.queue_run(study, by="analyst"), runs.queue_run(store().pk, by="analyst")
    runs.queue_run(store().pk, by="other")
    Run.objects.filter(pk=failed.pk).update(status="failed")
    assert listed(client, "own-runs") == [f"/runs/{queued.pk}/", f"/runs/{failed.pk}/"]
    run_of(study)
    assert listed(client, "own-runs") == [f"/runs/{queued.pk}/"]


def test_a_submission_awaits_asep_and_then_tells_the_transmitter_why(pages, store):
    analyst, transmitter = pages(), pages("transmitter")
    file = as_file(quantities=quantities(GA=250, GC=100, DB=30, DC=170))
    study = store().pk
    sent = submit(study, 1, *file, by="transmitter")
    assert listed(analyst, "to-decide") == [f"/submissions/{sent.pk}/"]
    reject_submission(sent.pk, by="analyst", reason="Falta el sustento")
    assert listed(analyst, "to-decide") == []
    assert "No tiene nada pendiente." in analyst.get("/").text
    assert "Falta el sustento" in transmitter.get("/").text


def test_the_transmitter_sees_the_next_month_to_bill_and_no_draft(pages, finished):
    client, run = pages("transmitter"), finished()
    finished()
    approve(run)
    issue(run.study_id, "2011-07")
    assert listed(client, "to-bill") == [f"/billing/{run.study_id}/months/2011-08/"]
    assert listed(client, "approved") == [f"/runs/{run.pk}/"]
    assert listed(client, "recent") == []


def test_the_transmitters_queries_do_not_grow_with_the_approved_studies(pages, finished):
    client, expected, counts = pages("transmitter"), set(), []
    for issued, following in ((["2011-07"], "2011-08"), ([], "2011-07"), (["2011-07", "2011-08"], "2011-09")):
        run = finished()
        approve(run)
        for month in issued:
            issue(run.study_id, month)
        expected.add(f"/billing/{run.study_id}/months/{following}/")
        assert set(listed(client, "to-bill")) == expected
        with CaptureQueriesContext(connection) as captured:
            client.get("/")
        counts.append(len(captured))
    assert counts == [counts[0]] * 3


def test_the_navigation_marks_the_section_and_offers_only_what_the_role_may_open(pages, finished):
    text = pages().get(f"/runs/{finished().pk}/findings/").text
    assert re.findall(r'<a href="(/\w*/?)" aria-current', text) == ["/studies/"]
    assert 'href="/compare/"' in text
    assert 'href="/compare/"' not in pages("transmitter").get("/").text


def test_an_auditor_reaches_an_approved_runs_files_in_two_clicks(pages, finished):
    client, run = pages("auditor"), finished()
    approve(run)
    reports = f"/runs/{run.pk}/reports/"
    assert f'href="{reports}"' in client.get("/").text
    offered = client.get(reports).text
    for file in ("report.pdf", "report.xlsx", "bundle.zip"):
        assert f'href="/api/v1/runs/{run.pk}/{file}' in offered
