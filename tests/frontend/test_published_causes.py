"""From published charges to a run's, on the three buses. docs/comparing.md has the arithmetic."""

from decimal import Decimal
from pathlib import Path

import pytest

from tariffs import examples
from tariffs.models import Run
from tests.frontend.support import work
from tests.frontend.test_comparisons import EDITS, buses, edited, steps, text
from tests.support import folder_tables

ZONES = [("1", "generation"), ("3", "generation"), ("2", "demand"), ("3", "demand")]
"""Of HIDRO's 200 MW, TERMO's 100, OESTE's 30 and CIUDAD's 170."""


def published(*charges):
    """By default they collect 1,500,000 from generation and 500,000 from demand."""
    rows = zip(ZONES, charges or ("6", "3", "11", "1"), strict=True)
    return buses() | {"published_charges": [{"year": 1, "zone": z, "side": s, "charge": c} for (z, s), c in rows if c]}


def ask(client, run, route="compare/causes/", more=""):
    response = client.get(f"/api/v1/{route}?before=published&after={run.pk}{more}")
    assert response.status_code == 200
    return response.json()


def ends(found):
    return [step["end"] for step in found]


def test_published_charges_are_scaled_to_the_total_and_then_to_each_side(api, finished):
    answer = ask(api("auditor"), finished(published()), more="&charge=zone_charges.charge:1:1:generation")
    assert (answer["state"], answer["causes"], answer["merged"]) == ("ready", ["revenue", "split", "zones"], [])
    assert [tuple(each.values()) for each in answer["collected"]] == [
        (1, "generation", "1500000.00", "2100000.00", "1.400000"),
        (1, "demand", "500000.00", "899300.00", "1.798600"),
        (1, None, "2000000.00", "2999300.00", "1.499650"),
    ]
    assert steps(answer["charge"]) == [("revenue", "3.00"), ("split", "-0.60"), ("zones", "2.10")]
    assert ends(answer["agents"]["HIDRO"]) == ["1799580.00", "1680000.00", "2100000.00"]
    # 330,000 × 1.49965, then × 1.7986; Paso 9 leaves its zone no charge in the run.
    assert ends(answer["agents"]["OESTE"]) == ["494884.50", "593538.00", "0.00"]


def test_the_page_shows_the_waterfall_and_needs_no_worker(api, pages, finished):
    query, client = f"?before=published&after={finished(published()).pk}", pages()
    shown = text(pages("auditor").get(f"/compare/{query}&agent=HIDRO"))
    assert "2. Reparto entre generación y demanda 1,799,580.00 1,680,000.00 -119,580.00" in shown
    assert "Generación 1,500,000.00 2,100,000.00 1.400000" in shown
    assert client.get(f"/compare/causes.svg{query}")["Content-Type"] == "image/svg+xml"
    assert client.post(f"/compare/causes/{query}").status_code == 302
    assert api().post(f"/api/v1/compare/causes/{query}").json()["state"] == "ready"
    assert Run.with_trials.count() == 1


def test_half_the_runs_own_charges_differ_by_the_total_alone(api, finished):
    answer = ask(api(), finished(published("5.25", "0", "0", "2.645")))
    assert steps(answer["agents"]["CIUDAD"]) == [("revenue", "449650.00"), ("split", "0.00"), ("zones", "0.00")]


def test_a_side_that_collects_nothing_cannot_be_scaled(api, pages, finished):
    run = finished(published("6", "3", "-17", "3"))
    answer = ask(api(), run)
    # 1,200,000 × 2,999,300 / 1,500,000.
    assert steps(answer["agents"]["HIDRO"]) == [("revenue", "1199440.00"), ("split+zones", "-299440.00")]
    assert [(m["cause"], m["errors"][0]["code"]) for m in answer["merged"]] == [("split", "cannot_scale")]
    assert "no se pueden escalar" in text(pages().get(f"/compare/?before=published&after={run.pk}"))


def test_charges_that_collect_less_than_nothing_leave_one_step(api, finished):
    answer = ask(api(), finished(published("-6", "3", "11", "1")))
    assert steps(answer["agents"]["HIDRO"]) == [("revenue+split+zones", "3300000.00")]


def test_charges_of_one_side_alone_have_no_split(api, finished):
    answer = ask(api(), finished(published("6", "3", None, None)))
    assert ends(answer["agents"]["HIDRO"]) == ["1680000.00", "1680000.00", "2100000.00"]


def test_a_run_under_the_2021_rules_is_compared_by_what_each_agent_pays(api, pages, finished):
    client, run = api(), finished(EDITS["rules"](published()))
    # × 3,000,000 / 2,000,000; × 2,100,000 / 1,500,000; 945,000 traced and 3.85 on 200,000 kW.
    assert ends(ask(client, run)["agents"]["HIDRO"]) == ["1800000.00", "1680000.00", "1715000.00"]
    assert not [c for c in ask(client, run, "compare/")["charges"] if None not in (c["before"], c["after"])]
    assert "son una reconstrucción" in text(pages().get(f"/compare/?before=published&after={run.pk}"))


def test_a_wind_plant_is_not_priced_by_kw(api, finished):
    answer = ask(api(), finished(EDITS["rules"](edited(published(), "points", 1, technology="wind"))), "compare/")
    assert {each["agent"] for each in answer["agents"]} == {"HIDRO", "OESTE", "CIUDAD"}
    assert answer["cautions"][0].endswith("(Art. 182 m): GC.")


@pytest.mark.parametrize("other_rules", [False, True])
def test_in_panama_only_the_first_step_changes_the_total_under_either_rules(api, finished, other_rules):
    client, run = api(), finished(folder_tables(Path(examples.__file__).parent / "panama-2009"))
    if other_rules:
        run = Run.objects.get(pk=client.post(f"/api/v1/runs/{run.pk}/other-rules/").json()["id"])
        work()
    compared, found = ask(client, run, "compare/"), ask(client, run)["agents"]
    changes = {agent: [Decimal(step["change"]) for step in each] for agent, each in found.items()}
    differences = {each["agent"]: Decimal(each["difference"]) for each in compared["agents"]}
    assert {agent: sum(each) for agent, each in changes.items()} == differences
    assert [sum(step) for step in zip(*changes.values(), strict=True)] == [sum(differences.values()), 0, 0]
    # Cuadros 2 and 3: ten zones, two sides, four years.
    assert sum(charge["before"] is not None for charge in compared["charges"]) == 80
