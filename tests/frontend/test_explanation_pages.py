"""The pages and the API that explain a figure."""

import html
import re
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tariffs.methods.cuspt_2011.tables import ZONE_CHARGES
from tariffs.models import ResultTable
from tariffs.store import results
from tariffs.tables.table import Table
from tests.frontend.touring import forget
from tests.support import case_tables

CHARGE = "explain/zone_charges/charge/?year=1&zone=1&side=generation"


def links(response, holding):
    assert response.status_code == 200
    found = (html.unescape(url) for url in re.findall(r'href="([^"]+)"', response.text))
    return [url for url in found if holding in url.partition("?")[0]]


def test_the_api_gives_the_steps_of_a_charge(api, finished):
    """Zone 1 holds all 200 MW of generation, which pay 70 % of B/. 3,000,000."""
    answer = api().get(f"/api/v1/runs/{finished().pk}/{CHARGE}").json()
    steps = {step["symbol"]: step for step in answer["steps"]}
    assert answer["agrees"]
    assert [float(answer["value"]), float(answer["steps"][-1]["value"])] == pytest.approx([10.5, 10.5])
    assert steps["TTRA"]["formula"] == "%G × (CRECI + CRECR)"
    assert Decimal(steps["TTRA"]["value"]) == 2_100_000
    assert steps["CZONI"]["article"].endswith("Art. 190, Paso 6")
    assert steps["CZONI"]["operands"][0]["cell"] == {"table": "initial_factors", "row": 2, "column": "generation"}


def test_a_long_sum_gives_its_largest_terms_and_the_rest_and_then_all(api, finished):
    client = api()
    url = f"/api/v1/runs/{finished(case_tables('panama-2009')).pk}/explain/side_totals/mw/?year=4&side=generation"
    step = client.get(url).json()["steps"][0]
    (total,) = step["sums"]
    values = [Decimal(term["value"]) for term in total["terms"]]
    assert len(values) == 10 < total["count"]
    assert values == sorted(values, reverse=True)
    (opened,) = client.get(f"{url}&step=1").json()["steps"][0]["sums"]
    assert (len(opened["terms"]), opened["rest"]) == (total["count"], None)
    assert sum(float(term["value"]) for term in opened["terms"][10:]) == pytest.approx(float(total["rest"]["value"]))


@pytest.mark.parametrize(
    ("case", "pages_of_run"),
    [("three-bus-2011", ("schedule", "cuspt-2011", "compensation")), ("three-bus-2021", ("schedule", "cuspt-2021"))],
)
def test_every_link_from_the_charges_leads_to_steps_that_agree_or_to_a_marked_cell(pages, finished, case, pages_of_run):
    client, run = pages("auditor"), finished(case_tables(case))
    waiting = [url for name in pages_of_run for url in links(client.get(f"/runs/{run.pk}/{name}/"), "/explain/")]
    seen = set()
    while waiting:
        url = waiting.pop().partition("&via=")[0]
        if url not in seen:
            seen.add(url)
            response = client.get(url)
            assert (
                '<mark id="cell">' if "/input/" in url else "El desarrollo siguiente da la cifra"
            ) in response.text, url
            waiting += links(response, "/explain/") + links(response, "/input/")
    assert any("/input/scenarios/" in url for url in seen)
    assert any("/agent_payments/" in url for url in seen)


@pytest.mark.parametrize(
    ("case", "path", "figures"),
    [
        ("three-bus-2011", "agents/", {"agent_totals/amount"}),
        ("soi-2009", "soi/", {"agent_payments/amount"}),
        ("three-bus-2011", "map/", {"zone_charges/charge"}),
        ("three-bus-2011", "graphs/", {"zone_charges/charge"}),
        ("three-bus-2021", "graphs/", {"energy_charges/charge"}),
        ("three-bus-2021", "usage/?list=point", {"point_payments/energy_payment"}),
        (
            "three-bus-2011",
            "agent/?agent=HIDRO",
            {"agent_payments/amount", "agent_totals/amount", "zone_charges/charge"},
        ),
        ("three-bus-2021", "agent/?agent=HIDRO", {"point_payments/amount", "capacity_charges/stamp_charge"}),
    ],
)
def test_a_charge_leads_to_its_steps_wherever_it_is_shown(pages, finished, case, path, figures):
    client = pages("auditor")
    found = links(client.get(f"/runs/{finished(case_tables(case)).pk}/{path}"), "/explain/")
    one_of_each = {url.partition("/explain/")[2].partition("/?")[0]: url for url in found}
    assert figures <= one_of_each.keys()
    assert all("El desarrollo siguiente da la cifra" in client.get(url).text for url in one_of_each.values())


def test_each_agents_connection_charge_leads_to_its_own_steps(pages, finished):
    tables = case_tables("aserradero")
    tables["agents"].append({"agent": "OTRA", "kind": "distributor"})
    tables["connection_users"].append({"asset": "Transformador", "agent": "OTRA", "mw": 1})
    rows = pages().get(f"/runs/{finished(tables).pk}/connection/").context["by_agent"].rows
    assert {row[0].text: row[2].why.partition("?")[2] for row in rows} == {
        agent: f"year=2&agent={agent}&concept=connection" for agent in ("ENSA", "OTRA")
    }


def test_a_figure_that_its_steps_do_not_give_is_said_not_to(pages, finished):
    run = finished()
    charges = results.load_result(run, ZONE_CHARGES)
    ResultTable.objects.filter(run=run, name=ZONE_CHARGES.name).delete()
    wrong = {**charges.columns, "charge": charges.numbers("charge") + 0.01}
    results.save_results(run.pk, [Table.of_columns(ZONE_CHARGES, wrong)])
    assert "no da la cifra de la corrida, 10.51" in pages().get(f"/runs/{run.pk}/{CHARGE}").text


def test_the_input_page_marks_the_cell_on_the_page_that_holds_it(pages, finished):
    tables = case_tables("panama-2009")
    tables["quantities"][58]["mw"] = "123.456"
    response = pages().get(f"/runs/{finished(tables).pk}/input/quantities/?row=60&column=mw")
    assert re.findall(r'<mark id="cell">(.*?)</mark>', response.text) == ["123.456"]


def test_the_trail_leads_back_to_the_charge(pages, finished):
    client, run = pages(), finished()
    deeper = client.get(links(client.get(f"/runs/{run.pk}/{CHARGE}"), "/creci/")[0] + "&via=nonsense")
    assert links(deeper, "/zone_charges/charge/") == [f"/runs/{run.pk}/{CHARGE}"]


def test_a_draft_is_not_explained_to_the_transmitter(api, pages, finished):
    run, client = finished(), pages("transmitter")
    assert client.get(f"/runs/{run.pk}/{CHARGE}").status_code == 404
    assert client.get(f"/runs/{run.pk}/input/lines/").status_code == 404
    assert api("transmitter").get(f"/api/v1/runs/{run.pk}/{CHARGE}").status_code == 404


@pytest.mark.parametrize(
    "rest", ["explain/zone_charges/charge/", "explain/nothing/charge/", f"{CHARGE}x", "input/assets/"]
)
def test_what_the_run_lacks_is_not_found(pages, finished, rest):
    assert pages().get(f"/runs/{finished().pk}/{rest}").status_code == 404


@pytest.mark.parametrize("rest", [CHARGE.replace("zone=1", "zone=3").replace("generation", "demand"), "input/lines/"])
def test_the_number_of_queries_does_not_grow_with_the_study(pages, finished, rest):
    client, counts = pages(), []
    for run in (finished(), finished(case_tables("panama-2009"))):
        forget()
        with CaptureQueriesContext(connection) as queries:
            assert client.get(f"/runs/{run.pk}/{rest}").status_code == 200
        counts.append(len(queries))
    assert counts[1] <= counts[0]
