"""Submissions by API and by page.

In the three buses GA alone pays generation's B/. 2,100,000: 10.50 a kW at 200 MW, and 8.40 at 250 MW.
"""

import hashlib
import json
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.client import encode_multipart
from django.test.utils import CaptureQueriesContext
from django.utils.html import strip_tags

from tariffs.models import Run, Submission
from tariffs.store import outages
from tests.frontend.support import work
from tests.support import case_tables, case_zip
from tests.tariffs.studies import three_buses

CSV = b"point,mw\nGA,250\nGC,100\nDB,30\nDC,170\n"
ROWS = [{"point": point, "mw": mw} for point, mw in {"GA": 250, "GC": 100, "DB": 30, "DC": 170}.items()]
ONE_CHANGED = {"quantities": {"added": 0, "changed": 1, "removed": 0, "unchanged": 3}}
JSON = "application/json"


def file(data=CSV, name="quantities.csv"):
    return SimpleUploadedFile(name, data)


def words(response):
    return " ".join(strip_tags(response.text.replace("<", " <")).split())


def refusal(response):
    return response.status_code, [(error["column"], error["code"]) for error in response.json()["errors"]]


def capacity_of_ga(client, study):
    return client.get(f"/api/v1/studies/{study.pk}/tables/quantities/").json()["results"][0]["mw"]


def edit(client, study):
    """GA becomes 210 MW, which pays 10.00."""
    rows = [{"year": 1, **row} for row in ({"point": "GA", "mw": 210}, *ROWS[1:])]
    assert client.put(f"/api/v1/studies/{study.pk}/tables/quantities/", rows, JSON).status_code == 200


@pytest.fixture
def study(store):
    return store(three_buses())


@pytest.fixture
def inbox(study):
    return f"/api/v1/studies/{study.pk}/submissions/"


@pytest.fixture
def sent(api, inbox):
    """The address of a pending submission's page. Its API address has /api/v1 before that."""
    return f"/submissions/{api('transmitter').post(inbox, {'year': 1, 'file': file()}).json()['id']}/"


def test_the_year_may_come_in_the_query_a_field_the_json_or_the_rows(api, inbox):
    client, body = api("transmitter"), {"tables": {"quantities": ROWS}}
    for response in (
        client.post(f"{inbox}?year=1", {"file": file()}),
        client.post(inbox, {"year": 1, "file": file()}),
        client.post(f"{inbox}?year=1", body, JSON),
        client.post(inbox, {"year": 1, **body}, JSON),
        client.post(inbox, {"file": file(json.dumps({"year": "1", **body}).encode("utf-16"), "data.json")}),
        client.post(inbox, {"tables": {"quantities": [{"year": 1, **row} for row in ROWS]}}, JSON),
    ):
        answer = response.json()
        assert (response.status_code, answer["year"], answer["counts"]) == (201, 1, ONE_CHANGED)


@pytest.mark.parametrize(
    ("query", "year", "code"),
    [
        ("?year=2", 1, "two_years"),
        *(("", year, "invalid") for year in ("uno", 1.5, [1], True)),
        *(("", year, "outside_period") for year in (0, 2011, 10**30)),
    ],
)
def test_a_year_that_is_unclear_or_outside_the_period_is_refused(api, inbox, query, year, code):
    response = api("transmitter").post(inbox + query, {"year": year, "tables": {"quantities": ROWS}}, JSON)
    assert refusal(response) == (400, [("year", code)])
    assert not Submission.objects.exists()


def test_a_zip_of_the_study_as_it_is_changes_nothing(api, store):
    answer = api("transmitter").post(f"/api/v1/studies/{store().pk}/submissions/", {"year": 1, "file": case_zip()})
    assert answer.json()["counts"]["lines"] == {"added": 0, "changed": 0, "removed": 0, "unchanged": 3}


def test_a_dry_run_counts_and_stores_nothing(api, inbox):
    response = api("transmitter").post(f"{inbox}?dry_run=1", {"year": 1, "file": file()})
    assert (response.status_code, response.json()["counts"]) == (200, ONE_CHANGED)
    assert not Submission.objects.exists()


def test_a_repeat_with_a_new_boundary_is_the_same_submission_and_other_data_is_refused(api, inbox):
    client = api("transmitter")

    def post(boundary, data):
        body = encode_multipart(boundary, {"year": 1, "file": file(data)})
        kind = f"multipart/form-data; boundary={boundary}"
        return client.generic("POST", inbox, body, kind, headers={"Idempotency-Key": "k"})

    assert post("zero", CSV.replace(b"250", b"abc")).status_code == 400
    first, again = post("one", CSV), post("two", CSV)
    assert (again.status_code, again.json(), first.json()["counts"]) == (201, first.json(), ONE_CHANGED)
    assert refusal(post("three", CSV.replace(b"250", b"260"))) == (409, [(None, "idempotency_key_reused")])
    assert Submission.objects.count() == 1


def test_the_original_file_comes_back_with_its_hash(api, sent):
    client = api("auditor")
    response = client.get(f"/api/v1{sent}file/")
    assert response.getvalue() == CSV
    assert re.fullmatch(r'attachment; filename="envio-\d+\.csv"', response["Content-Disposition"])
    assert client.get(f"/api/v1{sent}").json()["sha256"] == hashlib.sha256(CSV).hexdigest()


def test_asep_sees_the_cell_and_the_charge_that_move_and_no_trial_run(api, sent):
    client = api()
    assert client.get(f"/api/v1{sent}review/").json()["effect"]["state"] == "pending"
    work()
    review = client.get(f"/api/v1{sent}review/").json()
    key = {"year": 1, "point": "GA"}
    assert review["changes"] == [
        {"table": "quantities", "key": key, "column": "mw", "fate": "changed", "old": 200, "new": 250}
    ]
    (charge,) = [c for c in review["effect"]["charges"] if c["key"] == {"year": 1, "zone": "1", "side": "generation"}]
    assert (charge["before"], charge["after"], charge["difference"]) == (10.5, 8.4, -2.1)
    assert client.get("/api/v1/runs/").json()["results"] == []
    assert client.get(f"/api/v1/runs/{Run.with_trials.first().pk}/").status_code == 404


@pytest.mark.parametrize(("decision", "status", "mw"), [("accept", "accepted", 250), ("reject", "rejected", 200)])
def test_a_decision_needs_a_reason_is_made_once_and_reaches_the_transmitter(api, study, sent, decision, status, mw):
    asep, url = api(), f"/api/v1{sent}{decision}/"
    assert refusal(asep.post(url, {}, JSON)) == (400, [("reason", "required")])
    assert asep.post(url, {"reason": "Nota 12"}, JSON).status_code == 200
    assert refusal(asep.post(url, {"reason": "Otra"}, JSON)) == (409, [(None, "already_decided")])
    assert capacity_of_ga(asep, study) == mw
    (seen,) = api("transmitter").get(f"/api/v1/submissions/?status={status}&year=1").json()["results"]
    assert (seen["status"], seen["reason"]) == (status, "Nota 12")
    assert asep.get("/api/v1/submissions/?status=pending").json()["results"] == []
    assert refusal(asep.get("/api/v1/submissions/?status=x")) == (400, [("status", "invalid_choice")])


def test_an_outdated_submission_is_accepted_only_with_the_revision_of_a_new_review(api, study, sent):
    asep = api()
    edit(asep, study)
    assert refusal(asep.post(f"/api/v1{sent}accept/", {"reason": "Sí"}, JSON)) == (409, [(None, "outdated")])
    review = asep.post(f"/api/v1{sent}refresh/").json()
    assert (review["outdated"], review["changes"][0]["old"]) == (True, 210)
    assert asep.post(f"/api/v1{sent}accept/", {"reason": "Sí", "revision": review["revision"]}, JSON).status_code == 200
    assert capacity_of_ga(asep, study) == 250


@pytest.mark.parametrize(
    ("role", "reads", "submits", "decides"),
    [("transmitter", 403, 201, 403), ("auditor", 200, 403, 403), ("approver", 200, 201, 200), ("admin", 200, 201, 200)],
)
def test_each_role_does_only_its_part(api, pages, inbox, sent, role, reads, submits, decides):
    client = api(role)
    assert client.get(f"/api/v1{sent}review/").status_code == reads
    assert pages(role).get(f"{sent}effect/").status_code == reads
    assert client.post(inbox, {"year": 1, "file": file()}).status_code == submits
    assert pages(role).post(sent, {"decision": "refresh"}, follow=True).status_code == decides
    assert client.post(f"/api/v1{sent}accept/", {"reason": "Sí"}).status_code == decides


def test_the_transmitter_sees_a_colleagues_submission_and_nothing_of_the_draft(api, pages, inbox, sent):
    work()
    by_asep = f"/submissions/{api().post(inbox, {'year': 1, 'file': file()}).json()['id']}/"
    client, browser = api("transmitter", "colleague"), pages("transmitter", "colleague")
    assert [f"/submissions/{found['id']}/" for found in client.get(inbox).json()["results"]] == [sent]
    assert client.get(f"/api/v1{by_asep}file/").status_code == browser.get(by_asep).status_code == 404
    figures = re.compile(r"\b(?:200|10\.50|8\.40)\b")
    assert set(figures.findall(words(pages().get(sent)))) == {"200", "10.50", "8.40"}
    assert not figures.findall(words(browser.get(sent)))


def test_the_form_shows_errors_in_place_then_checks_then_submits(pages, study):
    browser, form = pages("transmitter"), {"study": study.pk, "year": 1}
    assert browser.post("/submissions/new/", {}).status_code == 400
    refused = browser.post("/submissions/new/", form | {"file": file(CSV.replace(b"250", b"abc"))})
    assert (refused.status_code, refused.text.count(" selected>")) == (400, 2)
    assert "Cantidades quantities 2 Potencia mw abc" in words(refused)
    assert "Cantidades 0 1 0 3" in words(browser.post("/submissions/new/", form | {"file": file(), "check": 1}))
    assert not Submission.objects.exists()
    assert "En espera de la ASEP" in words(browser.post("/submissions/new/", form | {"file": file()}, follow=True))


def test_the_review_page_asks_again_until_it_can_show_the_charges(pages, sent):
    browser = pages()
    assert f'hx-get="{sent}effect/"' in browser.get(sent).text
    work()
    effect = browser.get(f"{sent}effect/")
    assert "hx-get" not in effect.text
    assert "1 1 Generación 10.50 8.40 -2.10 -20.0 %" in words(effect)
    assert "Solo el año enviado" in words(effect)
    assert "Cantidades GA Potencia (MW) Celda modificada 200 250" in words(browser.get(sent))


def test_the_review_page_says_when_another_year_moves(api, pages, store):
    """With DB at bus C, demand's B/. 900,000 falls on 200,000 kW in both years."""
    tables = three_buses(years="2")
    for name in ("quantities", "scenarios", "revenue"):
        tables[name] += [row | {"year": "2"} for row in tables[name]]
    body = {"year": 1, "tables": {"points": [{"point": "DB", "bus": "C"}]}}
    answer = api("transmitter").post(f"/api/v1/studies/{store(tables).pk}/submissions/", body, JSON).json()
    work()
    shown = words(pages().get(f"/submissions/{answer['id']}/"))
    assert "fuera del año enviado" in shown
    assert "2 3 Demanda 5.29 4.50 -0.79" in shown


def test_among_many_moves_the_largest_comes_first(api, pages, store):
    body = {"tables": {"revenue": [{"year": 2, "kv": kv, "amount": 20_000_000} for kv in (230, 115)]}}
    study = store(case_tables("panama-2009"))
    sent = f"/submissions/{api().post(f'/api/v1/studies/{study.pk}/submissions/', body, JSON).json()['id']}/"
    work()
    charges = api().get(f"/api/v1{sent}review/").json()["effect"]["charges"]
    sizes = sorted((abs(c["difference"]) for c in charges if c["table"] == "zone_charges"), reverse=True)
    first_table = pages().get(sent).text.partition("</table>")[0]
    assert [float(size) for size in re.findall(r'fw-semibold">[+-]([\d.]+)<', first_table)] == sizes[:8]


def test_an_edit_made_while_the_page_was_open_stops_the_acceptance_and_keeps_the_reason(api, pages, study, sent):
    browser = pages()

    def accept(page):
        revision = re.search(r'name="revision" value="(\d+)"', page.text)[1]
        return browser.post(sent, {"decision": "accept", "reason": "<b>Nota</b>", "revision": revision}, follow=True)

    opened = browser.get(sent)
    edit(api(), study)
    refused = accept(opened)
    assert (refused.status_code, accept(refused).status_code) == (409, 409)
    assert "Revisar de nuevo" in refused.text
    assert "&lt;b&gt;Nota&lt;/b&gt;</textarea>" in refused.text
    browser.post(sent, {"decision": "refresh"})
    work()
    again = browser.get(sent)
    assert "10.00 8.40 -1.60" in words(again)
    assert "&lt;b&gt;Nota&lt;/b&gt;</p>" in accept(again).text
    assert capacity_of_ga(api(), study) == 250


def test_a_longer_list_takes_no_more_queries(api, pages, inbox, sent):
    client, browser = api("transmitter"), pages("transmitter")

    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert sent in browser.get("/submissions/?status=pending").text
            client.get("/api/v1/submissions/")
        return len(captured)

    queries()
    for_one = queries()
    client.post(inbox, {"year": 1, "file": file()})
    assert queries() == for_one
    assert sent not in browser.get("/submissions/?status=accepted").text


def test_an_effect_that_failed_can_be_worked_out_again(pages, sent):
    Run.with_trials.update(status="failed", stored_errors=[outages.DISK_FULL.stored()])
    client = pages()
    assert "Intentarlo de nuevo" not in words(pages("auditor").get(sent))
    assert 'value="refresh">Intentarlo de nuevo' in client.get(f"{sent}effect/").text
    client.post(sent, {"decision": "refresh"})
    work()
    assert "10.50 8.40" in words(client.get(sent))
