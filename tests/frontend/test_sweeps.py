"""Sweeps of the three buses, where zone 1's plant pays all of generation's 70 % of B/. 3,000,000."""

import re
from html import unescape

import pytest

from frontend.pages.sweeps import form as sweep_form
from tariffs.models import Run
from tariffs.models.sweeps import Sweep
from tariffs.store import runs
from tariffs.store.studies import load_study
from tariffs.sweeping.targets import Target, varied
from tariffs.tables.inputs import SCENARIOS
from tariffs.tasks import execute_run
from tests.frontend.support import work
from tests.frontend.test_comparisons import buses, text
from tests.support import case_tables

PLANT = {"table": "quantities", "column": "mw", "where": {"point": "GA"}, "start": 200, "stop": 300, "steps": 3}
REVENUE = {"table": "revenue", "column": "amount", "where": {"year": 1}, "by_factor": True, "start": 1, "stop": 2}
SHARE = {"table": "settings", "column": "generation_share", "where": {}, "start": 0.7, "stop": 1.1}


def start(client, study, **order):
    return client.post(f"/api/v1/studies/{study.pk}/sweeps/", PLANT | order, content_type="application/json")


@pytest.mark.parametrize(
    ("order", "expected"),
    [
        (PLANT, {200: 10.5, 250: 8.4, 300: 7.0}),
        (REVENUE, {1: 10.5, 1.5: 15.75, 2: 21.0}),
        (SHARE | {"stop": 0.5}, {0.7: 10.5, 0.6: 9.0, 0.5: 7.5}),
    ],
)
def test_zone_1_pays_generations_share_over_its_kw(api, store, order, expected):
    client, study = api(), store(buses())
    sweep = start(client, study, **order).json()["id"]
    work()
    rows = client.get(f"/api/v1/sweeps/{sweep}/charges/").json()["results"]
    assert {r["value"]: r["charge"] for r in rows if (r["zone"], r["side"]) == ("1", "generation")} == expected
    assert [each["status"] for each in client.get(f"/api/v1/studies/{study.pk}/sweeps/").json()["results"]] == [
        "succeeded"
    ]
    assert not Run.objects.exists()


def test_a_factor_on_one_points_dispatch_leaves_the_others(store):
    study = load_study(store(buses()))
    halved = varied(study, Target("scenarios", "dispatch", {"dispatch": "GA"}, by_factor=True), 0.5)
    assert halved[SCENARIOS].matrix.values.tolist() == [[75, 50, 30, 170]]
    assert study[SCENARIOS].matrix.values.tolist() == [[150, 50, 30, 170]]


@pytest.mark.parametrize(
    ("order", "statuses", "table"),
    [
        (SHARE, ["succeeded", "succeeded", "failed"], "settings"),
        ({"start": -200, "stop": 200, "steps": 2}, ["failed", "succeeded"], "quantities"),
        ({"column": "exempt_mw", "start": 0, "stop": 500, "steps": 2}, ["succeeded", "failed"], "quantities"),
    ],
)
def test_an_invalid_variant_says_why_and_the_others_go_on(api, pages, store, order, statuses, table):
    client = api()
    sweep = start(client, store(buses()), **order).json()["id"]
    work()
    variants = client.get(f"/api/v1/sweeps/{sweep}/").json()["variants"]
    assert [variant["status"] for variant in variants] == statuses
    error = variants[statuses.index("failed")]["errors"][0]
    assert error["table"] == table
    assert error["message"] in text(pages("auditor").get(f"/sweeps/{sweep}/"))


@pytest.mark.parametrize(
    ("order", "codes"),
    [
        ({"column": "point", "steps": 22, "start": "NaN"}, ["unknown_target", "not_number", "out_of_range"]),
        ({"where": {"point": "GZ", "mw": 1}, "stop": 200}, ["unknown_row", "unknown_row", "empty_range"]),
        ({"column": "exempt_mw", "by_factor": True}, ["nothing_to_scale"]),
        ({"steps": 2.5, "stop": "1e999999999"}, ["not_number", "out_of_range"]),
    ],
)
def test_a_bad_order_gets_all_its_errors_and_starts_nothing(api, store, order, codes):
    assert [error["code"] for error in start(api(), store(buses()), **order).json()["errors"]] == codes
    assert not Sweep.objects.exists()


def test_cancelling_keeps_what_has_finished_and_spares_other_trials(api, store):
    client, study = api(), store(buses())
    sweep = start(client, study, start=300, stop=200).json()["id"]
    execute_run.apply((Run.with_trials.last().pk,))
    same_input_as_the_last = runs.queue_trial(study, load_study(study), by="etesa")
    answer = client.post(f"/api/v1/sweeps/{sweep}/cancel/").json()
    assert [variant["status"] for variant in answer["variants"]] == ["succeeded", "cancelled", "cancelled"]
    assert Run.with_trials.get(status="queued") == same_input_as_the_last
    csv = b"".join(client.get(f"/api/v1/sweeps/{sweep}/charges/?format=csv").streaming_content).decode()
    assert csv.startswith("value,year,zone,side,charge\n300,1,1,generation,7.00\n")


def test_a_sweep_from_the_form_shows_its_table_and_chart(pages, store):
    client, address = pages(), f"/studies/{store(buses()).pk}/sweeps/"
    form = {"target": "quantities.mw", "where.point": "GA", "where.year": "", "mode": "value", "start": 200, "steps": 3}
    refused = client.post(address, form | {"stop": "mucho"})
    assert (refused.status_code, "Valor final:</strong> Escriba 0 o un número" in refused.text) == (400, True)
    sweep = client.post(address, form | {"stop": 300}).url
    assert "variantes: 0 / 3" in text(client.get(sweep))
    work()
    assert "1 Generación 10.50 8.40 7.00" in text(client.get(sweep))
    assert client.get(f"{sweep}chart.svg")["Content-Type"] == "image/svg+xml"
    assert "Potencia (MW) · Punto GA 200 MW → 300 MW 3" in text(client.get(address))
    again = client.get(unescape(re.findall(r'href="([^"]+)">Probar otro rango', client.get(sweep).text)[0])).context
    assert again["typed"] == {"target": "quantities.mw", "mode": "value", "start": "200", "stop": "300", "steps": "3"}
    assert [each.picked for each in again["filters"]] == ["", "GA"]


def test_the_names_of_a_long_table_are_typed_and_its_years_still_listed(pages, store, monkeypatch):
    monkeypatch.setattr(sweep_form, "MOST_LISTED", 3)
    client, address = pages(), f"/studies/{store(buses()).pk}/sweeps/"
    assert [(each.options, each.example) for each in client.get(address).context["filters"]] == [
        ([("1", "1")], "1"),
        ([], "GA"),
    ]
    assert client.post(address, {"target": "quantities.mw", "where.point": " GC ", "mode": "factor"}).status_code == 302
    assert Sweep.objects.get().where == {"point": "GC"}


def test_distribution_charges_have_a_chart_for_each_unit(api, pages, store):
    order = {"table": "distribution_costs", "column": "amount", "where": {}, "by_factor": True, "steps": 2}
    sweep = start(api(), store(case_tables("distribution-small")), **order, start=1, stop=2).json()["id"]
    work()
    view = pages().get(f"/sweeps/{sweep}/").context["view"]
    assert {label for _side, label in view.sides} == {"B/./kWh", "B/./kW-mes"}
    assert ("Demanda" in (drawn := view.chart("B/./kW-month").decode()), "Energía" in drawn) == (True, False)


def test_among_different_units_the_charge_that_moves_most_does_so_in_proportion(api, pages, store):
    """Twice year 1's costs double generation's 0.11 a kWh.

    They add 140,000 / 1.05 to the network's 280,000, so its 2.25 a kW rises by 10 / 21: more balboas, a smaller share.
    """
    order = {"table": "distribution_costs", "column": "amount", "where": {"year": "1"}, "by_factor": True, "steps": 2}
    sweep = start(api(), store(case_tables("distribution-small")), **order, start=1, stop=2).json()["id"]
    work()
    shown = text(pages().get(f"/sweeps/{sweep}/?lang=en"))
    assert "From 0.110000 to 0.220000 B/./kWh" in shown
    assert "2.250000 3.321429" in shown


@pytest.mark.parametrize("missing", ["settings", "revenue", "scenarios"])
def test_a_draft_that_lacks_a_table_is_refused_by_that_name(api, pages, store, missing):
    study = store(buses())
    study.tables.filter(name=missing).delete()
    errors = start(api(), study).json()["errors"]
    assert [(error["code"], error["table"]) for error in errors] == [("missing_table", missing)]
    page = pages().post(f"/studies/{study.pk}/sweeps/", {"target": "quantities.mw", "mode": "factor"})
    assert (page.status_code, "falta o está vacía" in page.text) == (400, True)
    assert not Sweep.objects.exists()
