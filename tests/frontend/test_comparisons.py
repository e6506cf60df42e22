"""Comparisons of the three buses, whose figures docs/examples.md works out by hand."""

from decimal import Decimal
from itertools import combinations

import pytest
from django.utils.html import strip_tags

from tariffs.comparing.published import PUBLISHED_CHARGES
from tariffs.examples import EXAMPLES
from tariffs.models import AuditEntry, Run
from tariffs.store import outages
from tests.frontend.support import work
from tests.support import CASES, case_tables, folder_tables, with_settings


def text(response):
    assert response.status_code == 200
    return " ".join(strip_tags(response.content.decode().replace("<", " <")).split())


def buses():
    tables = with_settings(case_tables(), calculations="cuspt-2011", compensated_agent=None)
    return {name: rows for name, rows in tables.items() if name != "previous_charges"}


def edited(tables, name, index, **cells):
    return tables | {name: [row | cells if at == index else row for at, row in enumerate(tables[name])]}


EDITS = {
    "revenue": lambda tables: edited(tables, "revenue", 0, amount="6000000"),
    "network": lambda tables: edited(tables, "lines", 2, length_km="150"),
    "quantities": lambda tables: edited(tables, "quantities", 0, mw="250"),
    "dispatch": lambda tables: edited(tables, "scenarios", 0, GA="120", GC="80"),
    "other": lambda tables: with_settings(tables, period_start="2012-07-01"),
    "rules": lambda tables: with_settings(tables, calculations="cuspt-2021"),
}


def changed(*causes):
    tables = buses()
    for cause in causes:
        tables = EDITS[cause](tables)
    return tables


def causes(client, before, after, more=""):
    address = f"/api/v1/compare/causes/?before={before.pk}&after={after.pk}{more}"
    assert client.post(address).status_code == 202
    work()
    answer = client.get(address).json()
    assert answer["state"] == "ready"
    return answer


def steps(found):
    return [("+".join(step["causes"]), step["change"]) for step in found]


def test_twice_the_revenue_is_paid_by_those_who_paid_and_is_due_to_the_revenue_alone(api, finished):
    before, after, auditor = finished(buses()), finished(changed("revenue")), api("auditor")
    query = f"?before={before.pk}&after={after.pk}"
    answer = auditor.get(f"/api/v1/compare/{query}").json()
    # 21.00 − 10.50 on 200,000 kW, and 10.59 − 5.29 on 170,000 kW.
    assert [(a["agent"], a["difference"]) for a in answer["agents"]] == [
        ("HIDRO", "2100000.00"),
        ("CIUDAD", "901000.00"),
    ]
    assert [(c["old"], c["new"]) for c in answer["inputs"]["revenue"]["changes"]] == [(3_000_000, 6_000_000)]
    assert list(answer["inputs"]) == ["revenue"]
    assert steps(auditor.get(f"/api/v1/compare/causes/{query}").json()["agents"]["HIDRO"]) == [
        ("revenue", "2100000.00")
    ]
    assert Run.with_trials.count() == 2
    csv = b"".join(auditor.get(f"/api/v1/compare/{query}&format=csv").streaming_content).decode()
    assert "HIDRO,2100000.00,4200000.00,2100000.00" in csv


def test_a_charge_goes_up_with_the_revenue_and_down_with_the_capacity(api, finished):
    runs = finished(buses()), finished(changed("revenue", "quantities"))
    answer = causes(api(), *runs, "&charge=zone_charges.charge:1:1:generation")
    # 4,200,000 over 200,000 kW is 21.00, and over 250,000 kW, 16.80.
    assert steps(answer["charge"]) == [("revenue", "10.50"), ("quantities", "-4.20")]
    assert steps(answer["agents"]["HIDRO"]) == [("revenue", "2100000.00"), ("quantities", "0.00")]


@pytest.mark.parametrize("moved", [*combinations(EDITS, 2), tuple(EDITS)], ids="+".join)
def test_each_waterfall_adds_up_and_each_step_ends_where_a_real_run_would(api, finished, moved):
    client, before, after = api(), finished(buses()), finished(changed(*moved))
    answer = causes(client, before, after)
    assert (answer["causes"], answer["merged"]) == (list(moved), [])
    for agent in client.get(f"/api/v1/compare/?before={before.pk}&after={after.pk}").json()["agents"]:
        assert sum(Decimal(step["change"]) for step in answer["agents"][agent["agent"]]) == Decimal(agent["difference"])
    halfway = finished(changed(*moved[:-1]))
    for agent in client.get(f"/api/v1/compare/?before={before.pk}&after={halfway.pk}").json()["agents"]:
        assert answer["agents"][agent["agent"]][-1]["start"] == agent["after"]


def test_a_renamed_plant_merges_the_quantities_with_the_dispatch(api, pages, finished):
    tables = edited(edited(changed("revenue"), "points", 0, point="GX"), "quantities", 0, point="GX")
    tables["scenarios"] = [{"GX" if k == "GA" else k: v for k, v in row.items()} for row in tables["scenarios"]]
    before, after = finished(buses()), finished(tables)
    answer = causes(api(), before, after)
    assert steps(answer["agents"]["HIDRO"]) == [("revenue", "2100000.00"), ("quantities+dispatch", "0.00")]
    assert [(m["cause"], m["errors"][0]["value"]) for m in answer["merged"]] == [("quantities", "GA")]
    assert "Cantidades : comparte paso" in text(pages().get(f"/compare/?before={before.pk}&after={after.pk}"))


def test_an_auditor_sees_the_causes_but_starts_nothing(pages, finished):
    before, after = finished(buses()), finished(changed("revenue", "quantities"))
    query, auditor, analyst = f"?before={before.pk}&after={after.pk}", pages("auditor"), pages()
    assert "Nadie lo ha pedido" in text(auditor.get(f"/compare/{query}"))
    assert (auditor.post(f"/compare/causes/{query}").status_code, Run.with_trials.count()) == (403, 2)
    assert [analyst.post(f"/compare/causes/{query}").status_code for _ in range(2)] == [302, 302]
    assert (Run.with_trials.count(), AuditEntry.objects.filter(action="comparison.attributed").count()) == (3, 1)
    assert "intermedios: 0 / 1" in text(auditor.get(f"/compare/causes/{query}"))
    work()
    assert "1. Ingreso 899,300.00 1,800,300.00 +901,000.00" in text(auditor.get(f"/compare/{query}&agent=CIUDAD"))
    for chart in ("agents", "causes"):
        assert auditor.get(f"/compare/{chart}.svg{query}")["Content-Type"] == "image/svg+xml"


def test_one_grid_under_the_other_rules_differs_by_the_rules_alone(api, finished):
    client, before = api(), finished()
    after = Run.objects.get(pk=client.post(f"/api/v1/runs/{before.pk}/other-rules/").json()["id"])
    work()
    assert (after.calculations, after.study.name) == ("cuspt-2021", "Tres barras · propuesta de 2021")
    # TERMO paid nothing. Its power uses no line, so it now pays the stamp alone: 3.85 on 100,000 kW.
    assert steps(causes(client, before, after)["agents"]["TERMO"]) == [("rules", "385000.00")]


def test_a_revenue_worked_out_from_assets_belongs_to_the_revenue(api, finished):
    tables = case_tables("panama-2021")
    answer = causes(
        api(), finished(tables), finished(with_settings(tables, return_rate="0.09", generation_share="0.5"))
    )
    assert (answer["causes"], answer["merged"]) == (["revenue", "rules"], [])


def test_published_charges_are_priced_on_the_runs_capacity_and_replace_nothing(api, pages, finished):
    rows = [("1", "generation", "12"), ("3", "generation", "-3"), ("3", "demand", "5")]
    published = [{"year": 1, "zone": zone, "side": side, "charge": charge} for zone, side, charge in rows]
    query = f"?before=published&after={finished(buses() | {'published_charges': published}).pk}"
    answer = api().get(f"/api/v1/compare/{query}").json()
    assert [(a["agent"], a["before"], a["after"]) for a in answer["agents"]] == [
        ("TERMO", "-300000.00", "0.00"),
        ("CIUDAD", "850000.00", "899300.00"),
        ("HIDRO", "2400000.00", "2100000.00"),
    ]
    assert answer["cautions"][0].endswith(": DB.")
    assert "1 1 Generación 12.00 10.50 -1.50" in text(pages().get(f"/compare/{query}"))


def test_the_panama_example_has_cuadros_2_and_3():
    table = EXAMPLES["panama-2009"].study()[PUBLISHED_CHARGES]
    case = folder_tables(CASES / "edechi-2011" / "study")["approved_charges"]
    assert set(table.cells()) == {(int(r["year"]), r["zone"], r["side"], Decimal(r["charge"])) for r in case}


@pytest.mark.parametrize(
    ("query", "status"),
    [
        ("compare/?before=published&after={0}", 409),
        ("compare/?before=x&after={0}", 400),
        ("compare/?before={0}&after={0}&year=2", 400),
        ("compare/?before={0}&after=" + "9" * 30, 404),
        ("compare/causes/?before={0}&after={0}&charge=x", 400),
    ],
)
def test_what_cannot_be_compared_is_refused(api, finished, query, status):
    assert api().get("/api/v1/" + query.format(finished().pk)).status_code == status


def test_the_chooser_shows_until_both_sides_are_named(pages, finished):
    client = pages()
    assert "ninguna corrida" in text(client.get("/compare/"))
    run = finished()
    assert "Calcular con la propuesta de 2021" in text(client.get(f"/compare/?after={run.pk}"))
    assert "published_charges" in text(client.get(f"/compare/?before=published&after={run.pk}"))
    assert "tienen los mismos datos" in text(client.get(f"/compare/?before={run.pk}&after={run.pk}"))


def test_runs_of_the_same_input_have_no_waterfall(pages, finished):
    shown = text(pages().get(f"/compare/?before={finished(buses()).pk}&after={finished(buses()).pk}"))
    assert ("Ningún cargo ni pago cambia" in shown, "Por qué cambia" in shown) == (True, False)


def test_settings_are_named_in_words_and_a_lone_charge_names_its_side(pages, finished):
    before, after = finished(buses()), finished(with_settings(changed("rules"), generation_share="0.5"))
    shown = text(pages().get(f"/compare/?before={before.pk}&after={after.pk}"))
    assert "Participación de la generación Valor Fila nueva (por omisión) 50 %" in shown
    assert "Cargos por zona Solo en «Antes»" in shown
    assert "cuspt-2021" not in shown


def test_a_comparison_with_a_failed_run_says_so_once_and_leads_to_that_run(pages, finished):
    good, bad = finished(buses()), finished(buses())
    Run.objects.filter(pk=bad.pk).update(status="failed", stored_errors=[outages.DISK_FULL.stored()])
    page = pages().get(f"/compare/?before={good.pk}&after={bad.pk}&lang=en")
    assert text(page).count("The comparison cannot be made") == 1
    assert ("disk is full" in text(page), f"Failed Run {bad.pk}" in text(page)) == (True, True)
    assert f'href="/runs/{bad.pk}/"' in page.text
