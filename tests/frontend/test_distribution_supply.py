"""From three buses to a household. CIUDAD pays 5.29 × 170,000 kW = 899,300.00 for use, over 100 million kWh."""

import pytest

from tariffs.methods.distribution.tables import COSTS, SUPPLY_SOURCES
from tariffs.models import AuditEntry
from tariffs.reading import read_json
from tariffs.store import approvals, runs, studies
from tariffs.store.supply import take_supply_cost
from tariffs.tasks import execute_run
from tests.frontend.test_distribution_pages import households, rows
from tests.frontend.test_pages import words
from tests.support import case_tables, with_settings


def calculated(study):
    run = runs.queue_run(study.pk, by="analyst")
    execute_run.apply((run.pk,))
    run.refresh_from_db()
    return run


def order(run, **changes):
    return {"component": "Transmisión", "run": run.pk, "agent": "CIUDAD", "year": 1} | changes


def take(study, run):
    return take_supply_cost(study.pk, **order(run) | {"run": run}, by="analyst")


def post(client, study, body):
    return client.post(f"/api/v1/studies/{study.pk}/supply/", body, content_type="application/json")


def without_compensation():
    return with_settings(case_tables(), calculations="cuspt-2011")


def test_contributing_to_the_compensation_adds_20_cents_to_a_households_bill(pages, store, finished):
    """It adds 150,000 × 154,700 / 454,700 = 51,033.65, so 0.008993 a kWh becomes 0.009503.

    400 kWh cost 2.70 + 0.90 before, and 2.85 + 0.95 after.
    """
    client, study, billed = pages(), store(households()), []
    for source in (finished(without_compensation()), finished()):
        assert f'<option value="{source.pk}"' in client.get(f"/studies/{study.pk}/supply/").text
        assert client.post(f"/studies/{study.pk}/supply/", order(source)).status_code == 302
        billed.append(calculated(study))
    response = client.get(f"/runs/{billed[1].pk}/bill/?category=BTS&energy=400&against={billed[0].pk}")
    text = words(response)
    assert "La factura sube (3.03 %) B/. 0.20" in text
    assert "Transmisión 3.60 3.80 +0.20 Comercial 3.00 3.00 0.00 Total 6.60 6.80 +0.20" in text
    assert "Transmisión: B/. 899,300.00" in text
    assert "Transmisión: B/. 950,333.65" in text
    assert f'href="/runs/{source.pk}/schedule/?year=1"' in response.text


def test_the_credit_takes_68_cents_off_the_bill_of_the_compensated_distributors_household(api, store, finished):
    """A previous credit of 1.00 × 170,000 kW leaves 729,300.00, so 400 kWh cost 2.19 + 0.73 instead of 3.60."""
    tables = with_settings(case_tables(), compensated_agent="CIUDAD")
    tables["previous_charges"] = [
        row | {"charge": -1} if (row["zone"], row["side"]) == ("3", "demand") else row
        for row in tables["previous_charges"]
    ]
    client, study = api(), store(households())
    take(study, finished(without_compensation()))
    before = calculated(study)
    taken = post(client, study, order(finished(tables))).json()
    assert taken["by_concept"] == {"cuspt": "899300.00", "edechi_credit": "-170000.00"}
    assert (taken["amount"], taken["previous"]) == ("729300.00", "899300.00")
    bill = client.get(f"/api/v1/runs/{calculated(study).pk}/bill/?category=BTS&energy=400&against={before.pk}").json()
    assert (bill["old"]["total"], bill["new"]["total"], bill["change"]) == ("6.60", "5.92", "-0.68")


def test_a_credit_beyond_what_the_distributor_pays_is_handed_on_to_its_customers(api, store, finished):
    """OESTE pays nothing and receives 150,000.00: −0.0015 a kWh."""
    client, study = api(), store(households())
    assert post(client, study, order(finished(), agent="OESTE")).json()["amount"] == "-150000.00"
    bill = client.get(f"/api/v1/runs/{calculated(study).pk}/bill/?category=BTS&energy=400").json()
    assert bill["new"]["by_component"]["Transmisión"] == "-0.60"


def test_taking_a_cost_changes_one_row_records_the_run_and_is_audited(store, finished):
    study, source = store(households()), finished()
    take(study, finished(without_compensation()))
    take(study, source)
    study.refresh_from_db()
    assert studies.load_table(study, COSTS).texts("amount") == ["950333.65", "900000"]
    (record,) = studies.load_table(study, SUPPLY_SOURCES)
    assert (record["run"], record["input_sha256"], record["agent"]) == (str(source.pk), source.snapshot_id, "CIUDAD")
    entry = AuditEntry.objects.filter(action="study.supply_taken").latest("pk")
    assert (entry.by, entry.detail["amount"], entry.detail["previous"]) == ("analyst", "950333.65", "899300.00")


@pytest.mark.parametrize(
    ("own", "theirs", "expected"), [("no", "no", False), (None, "yes", True), ("no", "yes", True), ("yes", "no", True)]
)
def test_the_study_is_illustrative_if_either_was(store, finished, own, theirs, expected):
    study = store(with_settings(households(), illustrative=own))
    take(study, finished(with_settings(case_tables(), illustrative=theirs)))
    assert calculated(study).illustrative is expected


def test_every_fault_of_an_order_is_named_and_nothing_is_saved(api, store, finished):
    study = store(households())
    response = post(api(), study, order(finished(), component="Comercial", agent="HIDRO", year=2))
    assert response.status_code == 400
    assert [error["column"] for error in response.json()["errors"]] == ["component", "agent", "year"]
    study.refresh_from_db()
    assert study.revision == 1


def test_a_run_that_is_unfinished_sets_no_payments_or_counts_them_twice_is_no_source(api, store, finished):
    client, study = api(), store(households())
    rivals = finished(with_settings(case_tables(), calculations="cuspt-2011 cuspt-2021"))
    assert rivals.status == "succeeded"
    for run in (runs.queue_run(store().pk, by="analyst"), calculated(study), rivals):
        response = post(client, study, order(run))
        assert (response.status_code, response.json()["errors"][0]["code"]) == (409, "not_a_source")


def test_the_page_keeps_the_choices_of_a_refused_order(pages, store, finished):
    response = pages().post(f"/studies/{store(households()).pk}/supply/", order(finished(), component=""))
    assert response.status_code == 400
    assert '<option value="CIUDAD" selected>' in response.text
    assert "CIUDAD 1 899,300.00 51,033.65 0.00 950,333.65" in words(response)


def test_a_cost_edited_after_it_was_taken_is_flagged(pages, store, finished):
    study = store(households())
    take(study, finished())
    studies.replace_tables(study.pk, read_json(households()["distribution_costs"], COSTS), by="analyst")
    assert "El costo se editó después: es B/. 1,200,000.00" in words(pages().get(f"/runs/{calculated(study).pk}/"))


@pytest.mark.parametrize(("own_hash", "amount"), [(False, 950333.65), (True, 1_200_000)])
def test_a_record_that_the_run_of_its_number_does_not_bear_out_is_not_linked(pages, finished, own_hash, amount):
    source = finished()
    record = ("Transmisión", 1, "CIUDAD", str(source.pk), source.snapshot_id if own_hash else "ab" * 32, 1, amount)
    run = finished(households() | {"supply_sources": rows(" ".join(SUPPLY_SOURCES.names), record)})
    response = pages().get(f"/runs/{run.pk}/")
    assert "Ninguna corrida que usted pueda ver aquí confirma" in words(response)
    assert f"/runs/{source.pk}/" not in response.text


def test_the_transmitter_is_not_led_to_drafts_from_an_approved_run(pages, store, finished):
    study, source = store(households()), finished()
    draft = calculated(study)
    take(study, source)
    run = calculated(study)
    approvals.approve_run(run.pk, by="approver", reason="Conforme")
    client = pages("transmitter")
    response = client.get(f"/runs/{run.pk}/bill/")
    assert response.status_code == 200
    assert f"/runs/{source.pk}/" not in response.text
    assert f'<option value="{draft.pk}"' not in response.text
    assert client.get(f"/runs/{run.pk}/bill/?against={draft.pk}").status_code == 400
