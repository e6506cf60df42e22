"""Approval and billing as people meet them in the browser.

In `approved()`, a month at the forecast bills GEN 100,000 kW × (12 / 12 + 0.05) = 105,000, ESTE 30,000 × (6 / 12 +
0.10) = 18,000 and OESTE 20,000 × 0.60 = 12,000.
"""

import html
import re
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from billing.models import DataUpload, Invoice
from billing.store import issuing, previews
from frontend.pages.billing.moves import Move
from tariffs.models import Approval
from tariffs.store import runs
from tariffs.store.approvals import approve_run
from tariffs.tasks import execute_run
from tests.billing.studies import approved, rows, traced, with_point
from tests.frontend.test_pages import words
from tests.support import with_settings
from tests.tariffs.studies import added

JULY = "2011-07"
YEAR_1 = [f"2011-{month:02}" for month in range(7, 13)] + [f"2012-{month:02}" for month in range(1, 7)]
ENERGIES = "point,mwh\nGA,100000\nGC,30000\nDB,20000\nDC,110000\n"


@pytest.fixture
def english(pages):
    def client(role, name=None):
        session = pages(role, name)
        session.get("/billing/?lang=en")
        return session

    return client


@pytest.fixture
def etesa(english):
    return english("transmitter")


@pytest.fixture
def billable(finished):
    """billable(tables, *months) approves a run, issues those months, and gives the address of the study's billing."""

    def study(tables, *months):
        run = finished(tables)
        approve_run(run.pk, by="approver", reason="Resolution 1")
        for month in months:
            seen = previews.preview_month(run.study_id, month).fingerprint
            issuing.issue_month(run.study_id, month, by="transmitter", fingerprint=seen)
        return f"/billing/{run.study_id}/"

    return study


def another_run(run):
    queued = runs.queue_run(run.study_id, by="analyst")
    execute_run.apply((queued.pk,))
    return queued


def upload(client, month_url, text, name="readings.csv", **fields):
    return client.post(f"{month_url}data/", {"file": SimpleUploadedFile(name, text.encode()), **fields})


def fingerprint(response):
    return re.search(r'name="fingerprint" value="(\w+)"', response.text)[1]


def links(response):
    found = re.findall(r'(?:href|src)="(/[^"#]*)', response.text)
    return {html.unescape(link) for link in found if not link.startswith("/static/")}


def first_month(tables):
    return next(row["value"] for row in tables["settings"] if row["key"] == "period_start")[:7]


def test_an_approval_shows_who_why_and_for_which_months_until_a_later_one_takes_over(english, finished):
    first, approver = finished(approved()), english("approver")
    assert "Draft. Nothing is billed from it" in words(approver.get(f"/runs/{first.pk}/"))
    shown = words(approver.post(f"/runs/{first.pk}/approve/", {"reason": "Resolution 1"}, follow=True))
    assert "Approved. In force from July 2011 to June 2013. approver" in shown
    assert "Reason: Resolution 1" in shown
    second = another_run(first)
    assert f"Run {first.pk} is approved from July 2011" in words(approver.get(f"/runs/{second.pk}/approve/"))
    approver.post(f"/runs/{second.pk}/approve/", {"reason": "Resolution 2", "from_month": "2012-01"})
    handed_over = f"In force from July 2011 to December 2011. Run {second.pk} takes over from January 2012."
    assert handed_over in words(approver.get(f"/runs/{first.pk}/"))
    assert handed_over in words(approver.get(f"/billing/{first.study_id}/"))
    assert words(approver.get(f"/studies/{first.study_id}/")).count("Finished Approved") == 2


def test_the_person_who_started_a_run_is_told_why_they_cannot_approve_it(english, finished):
    run, starter = finished(approved()), english("approver", "analyst")
    page = starter.get(f"/runs/{run.pk}/")
    assert "You started this run, so someone else must approve it." in words(page)
    assert f"/runs/{run.pk}/approve/" not in links(page)
    assert starter.post(f"/runs/{run.pk}/approve/", {"reason": "Mine"}).status_code == 409
    assert not Approval.objects.exists()


def test_a_refused_approval_keeps_what_was_written(english, finished):
    url = f"/runs/{finished(approved()).pk}/approve/"
    refused = english("approver").post(url, {"reason": "A long reason", "from_month": "2030-01"})
    assert refused.status_code == 400
    assert "Give a month from 2011-07 to 2013-06" in words(refused)
    assert "A long reason" in words(refused)


@pytest.mark.parametrize("tables", [approved(), traced()], ids=["2011", "2021"])
def test_the_transmitter_reads_an_approved_run_and_meets_no_draft(etesa, finished, tables):
    run = finished(tables)
    assert "nothing to bill until ASEP approves" in words(etesa.get("/billing/"))
    assert "nothing to bill until ASEP approves" in words(etesa.get(f"/billing/{run.study_id}/"))
    approve_run(run.pk, by="approver", reason="Resolution 1")
    draft = another_run(run)
    for url in {link for link in links(etesa.get(f"/runs/{run.pk}/")) if link.startswith(("/runs/", "/billing/"))}:
        page = etesa.get(url)
        assert page.status_code == 200, url
        if ".svg" not in url:
            assert "draft" not in words(page).lower()
            assert not [link for link in links(page) if re.match(rf"/studies/\d|/runs/{draft.pk}/", link)]
    assert etesa.get(f"/runs/{draft.pk}/").status_code == 404


def test_a_month_is_previewed_beside_the_one_before_with_the_largest_move_first(etesa, billable):
    """OESTE exports 4,380 MWh: × 6 × 1000 / 12 / 730 / 0.6 (1.1416) = 5,000.21, and SOI (0.2283) = 999.95."""
    study = billable(approved(), JULY)
    assert "What comes next August 2011 Upload the month's data" in words(etesa.get(study))
    august = f"{study}months/2011-08/"
    upload(etesa, august, "agent,bus,direction,mwh\nOESTE,B,export,4380\n", "exchanges.csv")
    shown = words(etesa.get(august))
    assert "To be billed B/. 141,000.16 Invoices: 3 Against the month before B/. +6,000.16" in shown
    assert "OESTE RED 12,000.00 18,000.16 +6,000.16 +50.0 % GEN RED 105,000.00 105,000.00 0.00" in shown
    lines = words(etesa.get(f"{august}preview/", {"issuer": "RED", "agent": "OESTE"}))
    assert "4,380.000 MWh 1.1416 5,000.21" in lines
    assert "Resolución AN 4524-Elec" in lines
    assert "Concept July 2011 B/. August 2011 B/. Change B/. Sporadic use 0.00 5,000.21 +5,000.21" in lines
    assert "SOI on sporadic use 0.00 999.95 +999.95" in lines


def test_a_change_from_a_credit_has_no_percentage():
    assert [Move(None, Decimal(50), Decimal(before)).relative for before in (40, 0, -40)] == ["+25.0\xa0%", "", ""]


def test_each_tab_of_a_month_is_marked_on_its_own_page(etesa, billable):
    month = f"{billable(approved(), JULY)}months/{JULY}/"
    for tab in (month + rest for rest in ("", "data/", "recalculation/", "reports/")):
        assert f'href="{tab}" aria-current="page"' in etesa.get(tab).text


def test_issuing_twice_issues_once_and_only_what_was_seen(etesa, english, billable):
    july = f"{billable(approved())}months/{JULY}/"
    assert "fingerprint" not in english("analyst").get(july).text
    stale = fingerprint(etesa.get(july))
    upload(etesa, july, "point,mw\nD1,31\n")
    refused = etesa.post(july, {"fingerprint": stale})
    assert (refused.status_code, Invoice.objects.count()) == (409, 0)
    assert "changed after that preview" in words(refused)
    seen = {"fingerprint": fingerprint(refused)}
    assert "Documents issued: 3." in words(etesa.post(july, seen, follow=True))
    assert "Nothing was issued twice." in words(etesa.post(july, seen, follow=True))
    assert Invoice.objects.count() == 3


def test_bad_doubled_and_missing_readings_are_named(etesa, billable):
    month = f"{billable(traced())}months/{first_month(traced())}/"
    refused = upload(etesa, month, "point,mwh\nGA,lots\nGC,1\nGC,2\n")
    assert (refused.status_code, DataUpload.objects.count()) == (400, 0)
    assert re.search(r"readings 2 [^.]*mwh lots", words(refused))
    assert re.search(r"readings 4 \S+ [^.]*GC", words(refused))
    assert "Nothing has been saved yet" in words(upload(etesa, month, ENERGIES, dry_run="1"))
    assert not DataUpload.objects.exists()
    for page in (upload(etesa, month, ENERGIES.replace("DB,20000\n", "")), etesa.get(month)):
        assert re.search(r"This month cannot be issued yet .*?Error (Readings )?readings [^.]*DB", words(page))
        assert "fingerprint" not in page.text


def test_a_corrected_reading_shows_who_else_is_affected_and_then_issues_the_documents(etesa, billable):
    name = first_month(traced())
    study = billable(traced(name), name)
    month, before = f"{study}months/{name}/", {invoice.agent: invoice for invoice in Invoice.objects.all()}
    assert "Who is affected in" in words(upload(etesa, month, "point,mw\nDB,60\n"))
    assert "Review the correction" in words(etesa.get(study))
    page = etesa.get(month)
    affected = {move.parties.agent: move.difference for move in page.context["changes"].rows}
    payers = {row["point"]: row["agent"] for row in traced()["points"]}
    assert affected.keys() == {payers["DB"], payers["DC"]}
    assert affected[payers["DB"]] > 0 > affected[payers["DC"]]
    old = before[payers["DC"]]
    draft = etesa.get(f"{month}preview/", {"issuer": old.issuer, "agent": old.agent})
    assert f"What changes from invoice {old.code}" in words(draft)
    assert etesa.post(month, {"fingerprint": fingerprint(page), "reason": " "}).status_code == 400
    done = etesa.post(month, {"fingerprint": fingerprint(page), "reason": "<b>Meter</b>"}, follow=True)
    assert "Documents issued: 4." in words(done)
    old = Invoice.objects.get(pk=old.pk)
    page = etesa.get(f"/invoices/{old.pk}/")
    assert f"Cancelled by a credit note: {old.credit_note.code} . Replaced by {old.replacement.code}" in words(page)
    assert "&lt;b&gt;Meter" in page.text
    assert f"It cancels the whole of invoice {old.code}" in words(etesa.get(f"/invoices/{old.credit_note.pk}/"))
    statement = words(etesa.get(f"{study}statement/", {"agent": old.agent}))
    assert f"Billed, net of credit notes B/. {old.replacement.total:,}" in statement


def test_the_reconciliation_explains_an_excess_and_proposes_its_refund(etesa, billable):
    """The forecast collects 1,500,000. D1's maximum is 1 MW over it: a true-up of 1,000 kW × 6."""
    tables = approved() | {
        "readings": rows("month,point,mw", "2011-09,D1,31"),
        "exchanges": rows("month,agent,bus,direction,mwh", "2011-08,OESTE,B,export,4380"),
    }
    study = billable(tables, *YEAR_1, "2012-07")
    page = etesa.get(f"{study}reconciliation/1/")
    shown = words(page)
    assert "B/. 1,506,000.00 of B/. 1,500,000.00, in 12 of 12 months Difference in the year: B/. +6,000.00" in shown
    assert "True-ups 6,000.00 Total 6,000.00" in shown
    assert "August 2011 Yes 125,000.00 125,000.00 0.00" in shown
    assert "2 -6,000.00 Devolución del exceso" in shown
    assert "Sporadic use 5,000.21 4,750.20 250.01" in shown
    assert etesa.get(page.context["chart_url"])["Content-Type"] == "image/svg+xml"
    assert "B/. 216,000.00" in words(etesa.get(f"{study}statement/", {"agent": "ESTE", "year": 1}))


def test_an_issued_month_is_worked_out_again_and_a_changed_engine_shows(etesa, billable, monkeypatch):
    url = f"{billable(approved(), JULY)}months/{JULY}/recalculation/"
    assert "Every line agrees with what was issued, to the cent. Lines: 6, for B/. 135,000.00." in words(etesa.get(url))
    monkeypatch.setattr("billing.engine.concepts.soi.bill", lambda month: [])
    shown = words(etesa.get(url))
    assert "does not give what was issued" in shown
    assert "105,000.00 100,000.00 -5,000.00" in shown


def test_every_download_that_a_page_offers_is_served(etesa, billable):
    study = billable(approved(), JULY)
    urls = [f"{study}{rest}" for rest in (f"months/{JULY}/", "statement/?agent=GEN&year=1", "reconciliation/1/")]
    offered = {link for url in (*urls, f"/invoices/{Invoice.objects.first().pk}/") for link in links(etesa.get(url))}
    files = [link for link in offered if re.search(r"\.(pdf|xlsx|zip)", link)]
    assert [etesa.get(link).status_code for link in files] == [200] * 6


def test_what_does_not_exist_is_not_found(etesa, billable):
    study = billable(approved(), JULY)
    for rest in (
        *(f"months/{month}/{page}" for month in ("2030-01", "july") for page in ("", "data/", "preview/")),
        f"months/{JULY}/preview/?agent=NOBODY",
        "months/2011-08/recalculation/",
        "statement/?agent=NOBODY",
        "reconciliation/0/",
        "reconciliation/9/",
        "reconciliation/1/other.svg",
    ):
        assert etesa.get(study + rest, follow=True).status_code == 404, rest


def test_no_page_makes_more_queries_for_a_larger_study(etesa, billable):
    def counts(tables, *months):
        study = billable(tables, *months)
        invoice, month = Invoice.objects.filter(agent="GEN").last(), f"{study}months/{months[-1]}/"
        pages = ("", "statement/?agent=GEN", "reconciliation/1/", f"months/{YEAR_1[len(months)]}/")
        made = []
        for url in ("/billing/", f"/invoices/{invoice.pk}/", month, f"{month}data/", *(study + p for p in pages)):
            with CaptureQueriesContext(connection) as queries:
                assert etesa.get(url).status_code == 200
            made.append(len(queries))
        return made

    large = approved()
    for number in range(8):
        large = with_point(added(large, "agents", agent=f"A{number}", kind="generator"), f"P{number}", 5, f"A{number}")
        large = with_point(large, f"G{number}", 5)
    assert counts(approved(), *YEAR_1[:2]) == counts(large, *YEAR_1[:5])


@pytest.mark.parametrize(("tables", "points"), [(approved(), ["D1", "D2"]), (traced(), ["GA", "GC", "DB", "DC"])])
@pytest.mark.parametrize("illustrative", ["yes", "no"])
def test_the_blank_readings_file_names_the_points_to_read_and_uploads_as_it_is_named(
    etesa, billable, tables, points, illustrative
):
    month = next(row["value"] for row in tables["settings"] if row["key"] == "period_start")[:7]
    url = f"{billable(with_settings(tables, illustrative=illustrative))}months/{month}/"
    file = etesa.get(re.search(r'href="([^"]*blank-readings[^"]*)"', etesa.get(f"{url}data/").text)[1])
    text, name = b"".join(file.streaming_content).decode(), file["Content-Disposition"].split('"')[1]
    assert text.splitlines()[1:] == [f"{month},{point},," for point in points]
    upload(etesa, url, text.replace(",,", ",20000,30"), name)
    assert DataUpload.objects.get().datasets.get().row_count == len(points)
