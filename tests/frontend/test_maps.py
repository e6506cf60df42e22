"""The map, the charts and the agents' pages. In the three buses, 60 MW flow in AB, 30 in BC and 90 in AC."""

import html
import re

import numpy as np
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from frontend.maps.make_up import make_up_2011, make_up_2021
from tests.frontend.test_pages import words
from tests.frontend.touring import forget
from tests.support import calculate, case_tables, with_settings


def hourly(count, case="three-bus-2021"):
    """The first scenario, in so many equal parts. Every block of 256 has the same hash."""
    tables = case_tables(case)
    tables["scenarios"] = [tables["scenarios"][0] | {"scenario": f"h{n}", "hours": 8760 / count} for n in range(count)]
    return tables


def test_the_map_gives_each_lines_flow_and_direction_in_words(pages, finished):
    tables = case_tables()
    tables["lines"][0] |= {"from_bus": "B", "to_bus": "A"}
    page = pages().get(f"/runs/{finished(tables).pk}/map/")
    assert 'aria-label="AB: A → B, 60.0 MW, 60' in page.text
    assert "AC A → C 90.00 45.0 %" in words(page)
    assert " style=" not in page.text


def test_a_line_that_reverses_is_loaded_by_its_size_and_points_with_its_net_flow(pages, finished):
    tables = case_tables()
    first = tables["scenarios"][0] | {"hours": 4380}
    tables["scenarios"] = [first, first | {"scenario": "noche", "GA": 0, "GC": 30, "DC": 0}]
    client, url = pages(), f"/runs/{finished(tables).pk}/map/"
    # By night C sends 30 MW to B, of which 20 go straight there.
    assert "BC B → C 25.00" in words(client.get(url))
    assert "BC C → B 20.00" in words(client.get(f"{url}?scenario=noche"))


def test_a_line_shows_who_pays_under_either_rules(pages, finished):
    run = finished(with_settings(case_tables(), calculations="cuspt-2011 cuspt-2021"))
    client, url = pages(), f"/runs/{run.pk}/map/"
    assert "se paga con factores fijos por zona (Paso 6), la use" in words(client.get(f"{url}?line=AB"))
    assert "Línea AC: B/. 1,000,000.00" in words(client.get(f"{url}?line=AC"))
    assert "DB OESTE" in words(client.get(f"{url}?line=AB&rules=cuspt-2021"))
    assert "¿Qué líneas paga GA?" in words(client.get(f"{url}?bus=A"))
    assert "Elija una de las centrales" in words(client.get(f"{url}?bus=C"))


@pytest.mark.parametrize("query", ["line=ab", "point=X", "bus=X", "agent=X", "scenario=X", "line=AB&scenario=X"])
def test_an_unknown_name_is_refused_beside_the_plain_map(pages, finished, query):
    client, url = pages(), f"/runs/{finished().pk}/map/"
    page = client.get(f"{url}?{query}")
    assert (page.status_code, "No existe en la tabla" in page.text, "<svg" in page.text) == (400, True, True)
    assert client.get(f"{url}map.svg?{query}").status_code == 404


def test_flows_alone_have_a_map_but_no_charts(pages, finished):
    client, url = pages(), f"/runs/{finished(with_settings(case_tables(), calculations='flows')).pk}/"
    assert "nadie paga las líneas" in words(client.get(f"{url}map/?line=AB"))
    assert client.get(f"{url}graphs/").status_code == 404


def test_more_hours_change_neither_the_shares_nor_the_number_of_queries(pages, finished):
    client, counts = pages(), []
    for count in (5, 600):
        run = finished(hourly(count))
        forget()
        with CaptureQueriesContext(connection) as queries:
            text = words(client.get(f"/runs/{run.pk}/map/?point=DC"))
        assert "Total 315,000.00" in text
        counts.append(len(queries))
    assert counts[0] == counts[1]
    assert "AC A → C 90.00" in words(client.get(f"/runs/{run.pk}/map/?scenario=h599"))
    assert client.get(f"/runs/{run.pk}/names/?kind=scenario&scenario=H59").text.count("<option") == 11


def test_the_parts_of_a_2011_charge_are_the_zones_costs_over_its_kw():
    results = calculate(case_tables("panama-2009"))
    charges = results["zone_charges"].where(year=3, side="generation")
    parts = make_up_2011(charges, results["side_totals"].where(year=3, side="generation").row(0)["stamp"])
    kw = charges.numbers("mw") * 1000
    assert parts.numbers("reinforcement") * kw == pytest.approx(charges.numbers("reinforcement_cost"), abs=1e-4)
    summed = np.sum([parts.numbers(name) for name in ("initial", "reinforcement", "stamp", "floor")], axis=0)
    assert summed == pytest.approx(charges.numbers("charge"), abs=1e-9)


def test_the_parts_of_the_2021_charges_collect_the_imp():
    results, collected = calculate(case_tables("three-bus-2021")), 0
    for side in ("generation", "demand"):
        charges = results["energy_charges"].where(side=side)
        parts = make_up_2021(charges, results["point_payments"].where(side=side))
        collected += parts.numbers("total") @ charges.numbers("mwh")
    assert collected == pytest.approx(3_000_000)


@pytest.mark.parametrize("case", ["three-bus-2011", "three-bus-2021", "aserradero"])
def test_every_listed_agent_has_a_page_and_every_chart_is_drawn(pages, finished, case):
    client, run = pages(), finished(case_tables(case))
    links = re.findall(r'href="([^"]*/agent/\?[^"]*)"', client.get(f"/runs/{run.pk}/agents/").text)
    assert len(links) == len(case_tables(case)["agents"])
    shown = [client.get(html.unescape(link)) for link in links]
    assert {page.status_code for page in shown} == {200}
    text = shown[0].text + client.get(f"/runs/{run.pk}/graphs/").text
    charts = re.findall(r'class="chart" src="([^"]+)"', text)
    assert {client.get(html.unescape(url))["Content-Type"] for url in charts} == {"image/svg+xml"}
    assert client.get(f"/runs/{run.pk}/agent/?agent=nobody").status_code == 404


def test_the_api_gives_an_agents_figures_and_lines(api, finished):
    run = finished(with_settings(case_tables(), calculations="cuspt-2011 cuspt-2021"))
    client, url = api(), f"/api/v1/runs/{run.pk}/"
    assert len(client.get(f"{url}agents/").json()["results"]) == 4
    figures = client.get(f"{url}agent/?agent=CIUDAD").json()
    assert [row["point"] for name in ("points", "point_payments") for row in figures[name]] == ["DC", "DC"]
    lines = client.get(f"{url}agent-lines/?agent=CIUDAD").json()["results"]
    assert sum(float(row["traced_cost"]) for row in lines) == pytest.approx(315_000)
    users = client.get(f"{url}reinforcement-shares/?line=AC").json()["results"]
    assert sum(float(row["reinforcement_cost"]) for row in users) == pytest.approx(1_000_000)
    for query in ("", "line=AC&point=GA", "line=AC&year=2", "agent=nobody"):
        assert client.get(f"{url}reinforcement-shares/?{query}").status_code == 400


def test_an_agent_is_found_in_any_accents_and_opens_in_the_first_year_that_it_pays(pages, finished):
    """IDEAL's first plant enters on 1 January 2011, in the second tariff year."""
    page = pages().get(f"/runs/{finished(case_tables('panama-2009')).pk}/agents/?q=idéal")
    (row,) = page.context["grid"].rows
    assert row[0].link.endswith("?agent=IDEAL&year=2")


def test_a_map_of_flows_alone_promises_no_charge_and_no_payer(pages, finished):
    client, url = pages(), f"/runs/{finished(with_settings(case_tables(), calculations='flows')).pk}/map/"
    plain, line = client.get(url), client.get(f"{url}?line=AC")
    assert ("<title>Zona 1</title>" in plain.text, ">—</text>" in plain.text) == (True, False)
    assert "quién la paga" not in words(plain)
    assert ("A → C 90.00" in words(line), "¿Quién paga" in words(line)) == (True, False)
