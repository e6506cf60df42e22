import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from drf_spectacular.validation import validate_schema

from tariffs.models import AuditEntry, Run, StoredStudy
from tariffs.tasks import execute_run
from tests.frontend.support import downloaded
from tests.support import CASE_NAMES, CASES, assert_matches, case_tables, case_zip, csv_rows, folder_tables

JSON = "application/json"


def every_row(client, url):
    rows = []
    while url:
        page = client.get(url).json()
        rows, url = rows + page["results"], page["next"]
    return rows


@pytest.mark.parametrize("case", CASE_NAMES)
def test_a_case_matches_its_expected_tables_and_the_command(api, case, tmp_path):
    client = api()
    created = client.post("/api/v1/studies/", {"file": case_zip(case)})
    assert created.status_code == 201
    started = client.post(f"/api/v1/studies/{created.json()['id']}/runs/")
    assert (started.status_code, started.json()["status"]) == (202, "queued")
    execute_run.apply((started.json()["id"],))
    url = f"/api/v1/runs/{started.json()['id']}/"
    run = client.get(url).json()
    assert (run["status"], run["progress"], run["errors"]) == ("succeeded", 1, [])

    call_command("calculate", str(CASES / case / "study"), "--out", str(tmp_path))
    assert set(run["tables"]) == {file.stem for file in tmp_path.iterdir()}
    for name in run["tables"]:
        csv = downloaded(client.get(f"{url}tables/{name}/?format=csv"))
        assert csv == (tmp_path / f"{name}.csv").read_text(encoding="utf-8")
    for name, expected in folder_tables(CASES / case / "expected").items():
        assert_matches(name, every_row(client, f"{url}tables/{name}/?page_size=200"), expected)


def test_json_and_a_zip_of_one_study_have_one_hash(api):
    client = api()
    studies = [
        client.post("/api/v1/studies/", {"file": case_zip()}),
        client.post("/api/v1/studies/", {"tables": case_tables()}, JSON),
    ]
    runs = [client.post(f"/api/v1/studies/{study.json()['id']}/runs/").json() for study in studies]
    assert runs[0]["input_sha256"] == runs[1]["input_sha256"]


def test_all_errors_come_at_once_and_nothing_is_saved(api):
    tables = case_tables()
    tables["lines"][1]["x_pu"] = "abc"
    tables["points"][2]["bus"] = "Z"
    tables["scenarios"][0]["hours"] = 100
    response = api().post("/api/v1/studies/", {"tables": tables}, JSON)
    assert response.status_code == 400
    assert {(e["table"], e["row"], e["column"], e["value"]) for e in response.json()["errors"]} == {
        ("lines", 3, "x_pu", "abc"),
        ("points", 4, "bus", "Z"),
        ("scenarios", 2, "hours", "100"),
    }
    assert not StoredStudy.objects.exists()


def test_errors_are_spanish_unless_english_is_asked_for(api):
    tables = case_tables()
    tables["lines"][0]["x_pu"] = 0

    def message(query="", **headers):
        response = api().post(f"/api/v1/studies/{query}", {"tables": tables}, JSON, headers=headers)
        return response.json()["errors"][0]["message"]

    assert message() == "No puede ser cero."
    assert message("?lang=en") == message(**{"Accept-Language": "en-GB"}) == "It cannot be zero."


@pytest.mark.parametrize("body", [b"", b"{", b"[]", b'{"tables": 3}', b'{"tables": {"buses": [1]}}', b"\xff\x00PK"])
def test_a_body_that_is_no_study_is_refused_clearly(api, body):
    response = api().post("/api/v1/studies/", body, JSON)
    assert response.status_code == 400
    assert response.json()["errors"][0]["message"]


@pytest.mark.parametrize(("value", "status"), [("1", 200), ("true", 200), ("ture", 400)])
def test_a_dry_run_saves_nothing_even_if_misspelt(api, value, status):
    assert api().post(f"/api/v1/studies/?dry_run={value}", {"file": case_zip()}).status_code == status
    assert not StoredStudy.objects.exists()


def test_an_upload_past_the_limit_is_refused_unread(api, monkeypatch):
    monkeypatch.setenv("PLIEGO_MAX_UPLOAD_BYTES", "100")
    response = api().post("/api/v1/studies/", {"file": case_zip()})
    assert (response.status_code, response.json()["errors"][0]["code"]) == (413, "too_large")


def test_a_repeated_key_creates_one_study_and_one_run(api):
    client, key = api(), {"Idempotency-Key": "a"}
    first, second = (client.post("/api/v1/studies/", {"file": case_zip()}, headers=key) for _ in range(2))
    assert (first.status_code, first.json()) == (second.status_code, second.json())
    for _ in range(2):
        client.post(f"/api/v1/studies/{first.json()['id']}/runs/", {}, JSON, headers={"Idempotency-Key": "b"})
    assert (StoredStudy.objects.count(), Run.objects.count()) == (1, 1)
    assert client.post("/api/v1/studies/", {"file": case_zip("edechi-2011")}, headers=key).status_code == 409


def test_a_key_belongs_to_its_user_and_a_refusal_leaves_it_free(api):
    key = {"Idempotency-Key": "a"}
    assert api().post("/api/v1/studies/", {"tables": {}}, JSON, headers=key).status_code == 400
    for role in ("analyst", "approver"):
        assert api(role).post("/api/v1/studies/", {"tables": case_tables()}, JSON, headers=key).status_code == 201
    assert StoredStudy.objects.count() == 2


CSV = "year,kv,amount\n1,230,6000000\n"


@pytest.mark.parametrize(
    ("body", "content_type"),
    [
        (json.dumps([{"year": 1, "kv": 230, "amount": 6000000}]), JSON),
        (json.dumps({"rows": csv_rows(CSV)}), JSON),
        (CSV, "text/csv"),
        (encode_multipart(BOUNDARY, {"file": SimpleUploadedFile("otro.csv", CSV.encode())}), MULTIPART_CONTENT),
    ],
)
def test_replacing_a_table_changes_the_study_and_not_its_earlier_run(api, finished, body, content_type):
    client, run = api(), finished()
    url = f"/api/v1/studies/{run.study_id}/tables/revenue/"
    assert client.put(url, body, content_type).status_code == 200
    assert client.get(url).json()["results"] == [{"year": 1, "kv": 230, "amount": 6000000, "assigned_to": None}]
    assert client.get(f"/api/v1/runs/{run.pk}/").json()["study_has_changed"]
    assert every_row(client, f"/api/v1/runs/{run.pk}/tables/zone_charges/")[0]["charge"] == pytest.approx(10.5)
    assert AuditEntry.objects.filter(by="analyst", action="study.changed", study_id=run.study_id).count() == 1


def test_a_table_that_would_break_another_is_refused(api, store):
    client, url = api(), f"/api/v1/studies/{store().pk}/tables/buses/"
    before = client.get(url).json()["results"]
    response = client.put(url, json.dumps(before[1:]), JSON)
    assert response.status_code == 400
    assert {(e["table"], e["value"]) for e in response.json()["errors"]} == {("lines", "A"), ("points", "A")}
    assert client.get(url).json()["results"] == before


def test_every_table_can_be_put_back_as_it_was_given(api, store):
    client, url = api(), f"/api/v1/studies/{store(case_tables('panama-2009')).pk}/"
    before = client.post(f"{url}runs/").json()["input_sha256"]
    for name in client.get(url).json()["tables"]:
        table = f"{url}tables/{name}/"
        assert client.put(table, client.get(table).content, JSON).status_code == 200
        assert client.put(table, downloaded(client.get(f"{table}?format=csv&bom=1")), "text/csv").status_code == 200
    assert client.post(f"{url}runs/").json()["input_sha256"] == before


def test_a_queued_run_can_be_cancelled_and_a_finished_one_cannot(api, finished):
    client, done = api(), finished()
    queued = client.post(f"/api/v1/studies/{done.study_id}/runs/").json()["id"]
    assert client.post(f"/api/v1/runs/{queued}/cancel/").json()["status"] == "cancelled"
    assert client.get(f"/api/v1/runs/{queued}/tables/zone_charges/").status_code == 404
    assert client.post(f"/api/v1/runs/{done.pk}/cancel/").status_code == 409


def test_a_failed_run_gives_its_errors(api, finished):
    tables = case_tables()
    tables["previous_charges"] = [row | {"charge": -1} for row in tables["previous_charges"]]
    run = api().get(f"/api/v1/runs/{finished(tables).pk}/").json()
    assert (run["status"], [error["code"] for error in run["errors"]]) == ("failed", ["no_saving"])


def test_a_formula_in_a_name_is_inert_in_a_csv_and_a_negative_number_stays_a_number(api, finished):
    tables = json.loads(json.dumps(case_tables()).replace("HIDRO", "=1+1"))
    client, url = api(), f"/api/v1/runs/{finished(tables).pk}/tables/"
    assert csv_rows(downloaded(client.get(f"{url}contributions/?format=csv")))[0]["agent"] == "'=1+1"
    assert float(csv_rows(downloaded(client.get(f"{url}compensation/?format=csv")))[0]["previous_bill"]) == -150000


@pytest.mark.parametrize("path", ["studies/9/", "runs/9/", f"runs/{10**30}/", "nothing/"])
def test_what_does_not_exist_is_a_json_404(api, path):
    response = api().get(f"/api/v1/{path}")
    assert (response.status_code, response.json()["errors"][0]["code"]) == (404, "not_found")


def test_the_schema_is_valid_openapi_and_declares_each_table(api, capsys):
    schema = api().get("/api/v1/schema/?format=json").json()
    validate_schema(schema)
    assert "/api/v1/runs/{run_id}/tables/{name}/" in schema["paths"]
    assert schema["components"]["schemas"]["input.lines"]["required"] == ["line", "from_bus", "to_bus", "x_pu"]
    assert not capsys.readouterr().err
