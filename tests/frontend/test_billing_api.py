import io

import pytest

from billing.models import DataUpload, Invoice
from frontend import demo
from tariffs.examples import EXAMPLES
from tests.billing.studies import approved, rows


def post(client, path, key=None, **body):
    headers = {"Idempotency-Key": key} if key else {}
    return client.post(f"/api/v1/{path}", body, content_type="application/json", headers=headers)


def get(client, path):
    return client.get(f"/api/v1/{path}").json()


def refusal(response):
    return response.status_code, response.json()["errors"][0]["code"]


@pytest.fixture
def study(api, finished):
    """The address of a study with an approved run."""
    run = finished(approved())
    assert post(api("approver"), f"runs/{run.pk}/approve/", reason="Resolución").status_code == 200
    return f"studies/{run.study_id}/"


def test_a_second_person_approves_and_only_then_does_the_transmitter_see_the_run(api, finished):
    run, draft, etesa = finished(), finished(), api("transmitter")
    address = f"runs/{run.pk}/approve/"
    assert get(etesa, "runs/")["results"] == []
    assert refusal(post(api("approver", "analyst"), address, reason="Mía")) == (403, "own_run")
    assert refusal(post(api("approver"), address)) == (400, "required")

    approval = post(api("approver"), address, reason="Resolución", from_month="2011-09").json()["approval"]
    assert (approval["approved_by"], approval["from_month"]) == ("approver", "2011-09")
    assert refusal(post(api("admin"), address, reason="Otra vez")) == (409, "already_approved")
    assert get(etesa, f"studies/{run.study_id}/approvals/")["results"] == [approval]
    assert [each["id"] for each in get(etesa, "runs/")["results"]] == [run.pk]
    assert [etesa.get(f"/api/v1/runs/{r.pk}/tables/zone_charges/").status_code for r in (run, draft)] == [200, 404]
    assert refusal(etesa.get(f"/api/v1/studies/{draft.study_id}/months/2011-09/preview/")) == (409, "not_approved")
    assert get(etesa, f"studies/{draft.study_id}/months/")["results"] == []


def test_data_is_checked_without_saving_and_uploaded_once(api, study):
    etesa, address = api("transmitter"), f"{study}months/2011-07/data/"
    tables = {"readings": rows("point,mw", "D1,31")}
    checked = post(etesa, f"{address}?dry_run=1", tables=tables)
    assert (checked.status_code, checked.json()["counts"][0]["added"], DataUpload.objects.count()) == (200, 1, 0)
    assert [post(etesa, address, "k", tables=tables).status_code for _ in range(2)] == [201, 201]
    assert get(etesa, f"{study}uploads/")["count"] == 1

    file = io.BytesIO(b"month,point,mw\n2011-07,D2,21\n")
    assert (
        etesa.post(f"/api/v1/{study}uploads/", {"file": file, "table": "readings", "replace": "1"}).status_code == 201
    )
    assert get(etesa, f"{address}readings/")["results"] == [{"month": "2011-07", "point": "D2", "mwh": None, "mw": 21}]
    assert refusal(post(etesa, address, tables={"quantities": rows("year,point,mw", "1,G,1")})) == (400, "no_tables")
    assert refusal(post(etesa, f"{study}months/2011-13/data/", tables=tables)) == (400, "not_a_month")


def test_the_transmitter_previews_issues_and_corrects_and_an_auditor_reads_it_all(api, study):
    etesa, auditor, month = api("transmitter"), api("auditor"), f"{study}months/2011-07/"
    preview = get(etesa, f"{month}preview/")
    assert [(each["agent"], each["total"]) for each in preview["invoices"]] == [
        ("ESTE", "18000.00"),
        ("GEN", "105000.00"),
        ("OESTE", "12000.00"),
    ]
    assert post(api("admin"), f"{month}issue/", fingerprint=preview["fingerprint"]).status_code == 403
    assert refusal(post(etesa, f"{month}issue/", fingerprint="0")) == (409, "preview_outdated")
    first, again = (post(etesa, f"{month}issue/", fingerprint=preview["fingerprint"]) for _ in range(2))
    assert (first.status_code, again.status_code, first.json()) == (201, 200, again.json())
    assert first.json()["input_sha256"] == preview["input_sha256"]

    receipt = post(etesa, f"{month}data/", tables={"exchanges": rows("agent,bus,direction,mwh", "GEN,A,import,100")})
    # 100 MWh × (12 / 12 and 0.05) × 1000 / 730 / 0.60 = 228.31 + 11.42
    assert receipt.json()["affected"][0]["difference"] == "239.73"
    assert get(auditor, month)["state"] == "needs_correction"
    seen = get(etesa, f"{month}preview/")["fingerprint"]
    assert refusal(post(etesa, f"{month}correct/", fingerprint=seen)) == (400, "required")
    done = [post(etesa, f"{month}correct/", fingerprint=seen, reason="Importación omitida") for _ in range(2)]
    assert [each.status_code for each in done] == [201, 200]

    old, note, new = get(auditor, f"{study}invoices/?agent=GEN")["results"]
    assert (old["credit_note"], note["cancels"], new["replaces"]) == (note["id"], old["id"], old["id"])
    line = get(auditor, f"invoices/{note['id']}/")["lines"][0]
    assert (line["quantity"], line["unit"], line["amount"]) == ("-100000", "kW", "-100000.00")
    assert "4524" in line["source"]
    assert get(auditor, f"{study}statement/?agent=GEN")["total"] == "105239.73"
    assert [each["agrees"] for each in get(auditor, f"{month}recalculation/")] == [True, True]
    assert get(auditor, f"{study}months/")["results"][0]["billed"]["revision"] == 2
    assert sum(row["billed"] for row in get(auditor, f"{study}reconciliation/1/")["tables"]["reconciliation"]) == 135000
    assert refusal(auditor.get(f"/api/v1/{study}reconciliation/3/")) == (400, "outside_period")


@pytest.mark.parametrize("name", demo.BILLED_MONTHS)
def test_the_demo_bills_its_months_once_and_as_illustrative(name):
    for _ in range(2):
        demo.bill_example(demo.load_example(EXAMPLES[name]))
    issued = set(Invoice.objects.values_list("month", "illustrative", "billed__revision"))
    assert issued == {(month, True, 1) for month in demo.BILLED_MONTHS[name]}
