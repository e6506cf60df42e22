"""Blank workbooks, exports, single tables and network files, through the API and the pages."""

import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tariffs.exporting import book
from tariffs.models import AuditEntry, StoredStudy
from tariffs.reading import read_file
from tariffs.store import snapshots, studies
from tariffs.tables.inputs import LINES, REVENUE
from tests.support import case_zip, with_settings
from tests.tariffs.studies import three_buses

NETWORK = """function mpc = triangle
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
1 3 0 0 0 0 1 1 0 230 1 1.1 0.9;
2 1 30 0 0 0 1 1 0 230 2 1.1 0.9;
3 1 70 0 0 0 1 1 0 230 2 1.1 0.9;
];
mpc.gen = [
1 100 0 50 -50 1 100 1 200 0;
];
mpc.branch = [
1 2 0 0.1 0 100 0 0 0 0 1 -360 360;
2 3 0 0.1 0 100 0 0 0 0 1 -360 360;
1 3 0 0.25 0 100 0 0 0 0 1 -360 360;
1 3 0 0.5 0 100 0 0 0 0 0 -360 360;
];
"""
RAW = """0, 100.0, 33, 0, 0, 60.0
Two buses

1,'A',230.0,3,1,1,1,1.0,0.0
2,'B',230.0,1,1,1,1,1.0,0.0
0 / end of buses
2,'1',1,1,1,50.0,0.0,0.0,0.0,0.0,0.0,1,1
0 / end of loads
0 / end of fixed shunts
1,'1',50.0,0.0,99.0,-99.0,1.0,0,100.0,0.0,1.0,0.0,0.0,1.0,1,100.0,99.0,0.0,1,1.0
0 / end of generators
1,2,'1',0.0,0.1,0.0,100.0,0.0,0.0,0.0,0.0,0.0,0.0,1,1,10.0,1,1.0
0 / end of branches
0 / end of transformers
Q
"""
CHANGED = NETWORK.replace("0.25", "0.3")


def file(name, content):
    return {"file": SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)}


def column(study, spec, name):
    return studies.load_table(study, spec).numbers(name).tolist()


def input_hash(study_id):
    return snapshots.freeze(studies.load_study(StoredStudy.objects.get(pk=study_id))).pk


@pytest.fixture
def imported(api):
    return StoredStudy.objects.get(pk=api().post("/api/v1/studies/", file("triangle.m", NETWORK)).json()["id"])


@pytest.mark.parametrize("extension", ["xlsx", "zip", "json"])
def test_an_exported_study_uploads_as_one_with_the_same_input_hash(api, store, extension):
    study = store(three_buses(illustrative="yes"))
    response = api("auditor").get(f"/api/v1/studies/{study.pk}/export.{extension}")
    assert f'filename="estudio-{study.pk}-ilustrativo.{extension}"' in response["Content-Disposition"]
    copy = api().post("/api/v1/studies/", file(f"copy.{extension}", response.getvalue())).json()
    assert input_hash(copy["id"]) == input_hash(study.pk)


def test_a_study_too_wide_for_a_workbook_is_refused_in_words(api, pages, store, monkeypatch):
    study = store()
    monkeypatch.setattr(book, "MOST_COLUMNS", 10)
    assert api().get(f"/api/v1/studies/{study.pk}/export.xlsx").json()["errors"][0]["code"] == "too_large"
    assert "Exporte un zip o JSON" in pages().get(f"/studies/{study.pk}/export.xlsx", follow=True).text
    assert api().get(f"/api/v1/studies/{study.pk}/export.pdf").status_code == 404


def test_the_transmitter_gets_blank_workbooks_but_no_study(api, pages, store):
    client, session, study = api("transmitter"), pages("transmitter"), store()
    query = "calculation=flows&calculation=compensation"
    for response in (client.get(f"/api/v1/template.xlsx?{query}"), session.get(f"/templates/?download=1&{query}")):
        assert read_file(io.BytesIO(response.getvalue()), "a.xlsx").study.calculations == ["flows", "compensation"]
    assert client.get("/api/v1/template.xlsx?calculation=x").json()["errors"][0]["code"] == "unknown_calculation"
    assert "Elija un cálculo" in session.get("/templates/?download=1").text
    assert client.get(f"/api/v1/studies/{study.pk}/export.zip").status_code == 403
    assert session.get(f"/studies/{study.pk}/export.zip").status_code == 403


def test_a_table_is_checked_and_then_replaced_from_a_file(pages, store):
    client, study, content = pages(), store(), "year,kv,amount\n1,230,4500000\n"
    url = f"/studies/{study.pk}/tables/revenue/"
    assert "Aún no se ha guardado nada" in client.post(url, file("any.csv", content) | {"dry_run": 1}).text
    assert column(study, REVENUE, "amount") == [3_000_000]
    assert "La tabla se reemplazó. Filas: 1." in client.post(url, file("any.csv", content), follow=True).text
    assert column(study, REVENUE, "amount") == [4_500_000]


def test_a_bad_table_shows_its_errors_above_the_rows_that_stay(pages, store):
    study = store()
    response = pages().post(f"/studies/{study.pk}/tables/revenue/", file("a.csv", "year,kv,amount\n1,230,<b>mucho\n"))
    assert response.status_code == 400
    assert "<mark>&lt;b&gt;mucho</mark>" in response.text
    assert "3,000,000.00" in response.text


def test_a_file_without_the_table_is_an_error_and_no_change(pages, store):
    study = store()
    response = pages().post(f"/studies/{study.pk}/tables/approved_charges/", {"file": case_zip()})
    assert response.status_code == 400
    assert StoredStudy.objects.get().revision == study.revision


def test_a_single_table_is_read_by_the_decimal_mark_of_its_study(api, store):
    study = store(with_settings(three_buses(), decimal_mark="comma"))
    api().put(f"/api/v1/studies/{study.pk}/tables/revenue/", "year;kv;amount\n1;230;900,125\n", "text/csv")
    assert column(study, REVENUE, "amount") == [900.125]


def test_a_dry_run_of_a_network_file_says_what_is_still_needed_and_stores_nothing(api, pages):
    body = api().post("/api/v1/studies/?dry_run=1", file("triangle.m", NETWORK)).json()
    assert body["errors"] == []
    assert any("revenue" in need for need in body["still_needed"])
    page = pages().post("/studies/new/", file("triangle.m", NETWORK) | {"dry_run": 1})
    assert "Lo que aún falta para un estudio tarifario" in page.text
    assert not StoredStudy.objects.exists()


def test_an_uploaded_network_opens_on_what_was_left_out_and_what_is_needed(pages):
    text = pages().post("/studies/new/", file("triangle.m", NETWORK), follow=True).text
    assert "Barras: 3 · Líneas: 3 · Zonas: 2" in text
    assert "Lo que aún falta para un estudio tarifario" in text
    assert "Observado en los archivos" in text


def test_a_network_update_changes_nothing_in_a_dry_run_and_is_logged_when_made(api, imported):
    client, url = api(), f"/api/v1/studies/{imported.pk}/network/"
    previewed = client.post(f"{url}?dry_run=1", file("new.m", CHANGED)).json()
    assert {"table": "lines", "before": 3, "after": 3, "changed": 1} in previewed["tables"]
    assert column(imported, LINES, "x_pu") == [0.1, 0.1, 0.25]
    assert client.post(url, file("new.m", CHANGED)).json() == previewed
    assert column(imported, LINES, "x_pu") == [0.1, 0.1, 0.3]
    assert AuditEntry.objects.get(action="study.changed").reason == "new.m"


def test_the_network_page_checks_refuses_and_updates(pages, imported):
    client, url = pages(), f"/studies/{imported.pk}/network/"
    assert "Filas al guardar" in client.post(url, file("new.m", CHANGED) | {"dry_run": 1}).text
    assert client.post(url, file("new.m", "mpc.bus = [1 2")).status_code == 400
    assert client.post(url, {"dry_run": 1}, headers={"HX-Request": "true"}).status_code == 200
    assert pages("auditor").post(url, file("new.m", CHANGED)).status_code == 403
    assert column(imported, LINES, "x_pu") == [0.1, 0.1, 0.25]
    assert "La red se actualizó" in client.post(url, file("new.m", CHANGED), follow=True).text
    assert column(imported, LINES, "x_pu") == [0.1, 0.1, 0.3]


def test_a_raw_file_in_miles_is_stored_in_kilometres(api, pages):
    assert api().post("/api/v1/studies/?length_unit=leguas", file("a.raw", RAW)).status_code == 400
    api().post("/api/v1/studies/?length_unit=mi", file("a.raw", RAW))
    pages().post("/studies/new/", file("a.raw", RAW) | {"length_unit": "mi"})
    assert [column(study, LINES, "length_km") for study in StoredStudy.objects.all()] == [[16.09344]] * 2
