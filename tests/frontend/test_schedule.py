"""The Pliego tarifario, the page of cuspt-2021 and the shares of the lines, on the three buses worked by hand."""

import html
import json
import re

import pytest

from tariffs.store import runs
from tests.frontend.support import downloaded_rows
from tests.frontend.test_pages import words
from tests.support import case_tables, with_settings
from tests.tariffs.studies import edited


@pytest.fixture
def traced(finished):
    return finished(case_tables("three-bus-2021"))


def test_the_schedule_gives_each_agents_payments_with_totals_and_their_basis(pages, finished):
    text = words(pages().get(f"/runs/{finished().pk}/schedule/"))
    assert "Año 1: los agentes pagan B/. 2,999,300.00" in text
    assert "HIDRO 2,100,000.00 98,966.35 2,198,966.35 CIUDAD 899,300.00 51,033.65 950,333.65" in text
    assert "OESTE -150,000.00 -150,000.00 Total 2,999,300.00 150,000.00 -150,000.00 2,999,300.00" in text
    assert "Uso (CUSPT 2011) Los publicados (redondeados)" in text
    assert "más de un juego" not in text


def test_the_schedule_follows_the_chosen_year(pages, finished):
    text = words(pages().get(f"/runs/{finished(case_tables('aserradero')).pk}/schedule/?year=2"))
    assert "Conexión B/. Total B/. ENSA 24,240.33 24,240.33" in text


def test_two_sets_of_use_charges_in_one_run_get_a_warning(pages, finished):
    run = finished(with_settings(case_tables(), calculations="cuspt-2011 cuspt-2021"))
    assert "más de un juego de cargos por uso" in words(pages().get(f"/runs/{run.pk}/"))


def test_the_2021_page_gives_the_parts_of_each_charge_and_says_what_is_reconstructed(pages, finished):
    additional = [{"year": 1, "amount": 300_000}, {"year": 1, "assigned_to": "demand", "amount": 50_000}]
    run = finished(case_tables("three-bus-2021") | {"additional_revenue": additional})
    text = words(pages().get(f"/runs/{run.pk}/cuspt-2021/"))
    assert "B/. 1,350,000.00 por energía y B/. 1,650,000.00 por estampilla" in text
    assert "B/./MWh 2 0.3425 3 0.2115" in text
    # Demand: 90,000 and 50,000 over 200,000 kW.
    assert re.search(r"CXUSOPE\) 2.4750 .*CXUSODE\) 0.0000 .*CUSPTA\) 0.7000 .*CPE\) 0.4500 .*CDE\) 0.2500", text)
    assert "omite los Pasos 1 a 7 y 9" in text


def test_the_api_gives_payments_in_pages_filtered_and_as_csv(api, traced):
    client, url = api("auditor"), f"/api/v1/runs/{traced.pk}/payments/"
    first = client.get(f"{url}?page_size=5").json()
    assert (first["count"], len(client.get(first["next"]).json()["results"])) == (7, 2)
    assert downloaded_rows(client.get(f"{url}?agent=TERMO&year=1&format=csv")) == [
        {"year": "1", "agent": "TERMO", "concept": "cuspt_stamp", "amount": "385000.00", "basis": "unrounded"}
    ]
    assert client.get(f"{url}?year=one").status_code == 400


def test_the_api_tells_who_uses_a_line_and_which_lines_a_point_pays_for(api, traced):
    client, url = api("auditor"), f"/api/v1/runs/{traced.pk}"
    users = client.get(f"{url}/line-users/?line=AB").json()["results"]
    assert {row["point"]: row["traced_cost"] for row in users} == pytest.approx({"GA": 420e3, "DB": 90e3, "DC": 90e3})
    lines = downloaded_rows(client.get(f"{url}/point-lines/?point=DC&scenario=punta&format=csv"))
    assert {row["line"]: float(row["share"]) for row in lines} == pytest.approx({"AB": 0.5, "BC": 1, "AC": 1})


@pytest.mark.parametrize(
    ("query", "column", "code"),
    [
        ("", "line", "required"),
        ("line=ZZ", "line", "unknown_reference"),
        ("line=AB&year=2", "year", "outside_period"),
        ("line=AB&scenario=valle", "scenario", "unknown_reference"),
    ],
)
def test_the_api_names_what_is_wrong_with_a_question(api, traced, query, column, code):
    response = api().get(f"/api/v1/runs/{traced.pk}/line-users/?{query}")
    assert response.status_code == 400
    assert [(error["column"], error["code"]) for error in response.json()["errors"]] == [(column, code)]


def test_there_are_no_shares_without_tracing_and_no_payments_before_the_end(api, pages, finished):
    client, run = api(), finished()
    assert client.get(f"/api/v1/runs/{run.pk}/line-users/?line=AB").json()["errors"][0]["code"] == "not_traced"
    assert pages().get(f"/runs/{run.pk}/usage/").status_code == 404
    assert client.get(f"/api/v1/runs/{runs.queue_run(run.study_id, by='analyst').pk}/payments/").status_code == 404


def test_the_schema_describes_the_questions_and_their_rows(api):
    paths = api().get("/api/v1/schema/?format=json").json()["paths"]
    for route, parameter, column in (("payments", "agent", "concept"), ("point-lines", "point", "share")):
        get = next(item["get"] for path, item in paths.items() if path.endswith(f"/{route}/"))
        assert {parameter, "year", "format", "page"} <= {given["name"] for given in get["parameters"]}
        rows = get["responses"]["200"]["content"]["application/json"]["schema"]["properties"]["results"]
        assert column in rows["items"]["properties"]


def test_shares_come_from_the_runs_input_and_not_from_the_study_as_it_is_now(api, pages, finished):
    run = finished(with_settings(case_tables("three-bus-2021"), name="Editado después"))
    changed = api().put(f"/api/v1/studies/{run.study_id}/tables/revenue/", "year,kv,amount\n1,230,5\n", "text/csv")
    assert changed.status_code == 200
    text = words(pages().get(f"/runs/{run.pk}/usage/?line=AB"))
    assert "La línea cuesta B/. 1,000,000.00, de los que se usan B/. 600,000.00" in text
    assert "DB OESTE Paga 30.00 50.00 % 90,000.00 90,000.00" in text


def test_a_points_page_gives_its_lines_or_says_that_it_has_none(pages, traced):
    client, url = pages(), f"/runs/{traced.pk}/usage/"
    assert "Total 315,000.00 315,000.00" in words(client.get(f"{url}?point=DC"))
    assert "No hay flujo que repartir" in words(client.get(f"{url}?point=GC"))


def test_a_misspelt_name_is_kept_and_gets_a_suggestion(pages, traced):
    client, url = pages(), f"/runs/{traced.pk}/usage/"
    response = client.get(f"{url}?line=ab")
    assert (response.status_code, 'value="ab"' in response.text) == (400, True)
    assert "¿Quiso decir «AB»?" in words(response)
    assert client.get(f"{url}shares.svg?line=ab").status_code == 404


def test_an_awkward_name_stays_text_and_leads_to_its_answer_its_chart_and_its_file(pages, finished):
    name, client = "<b>1/2 & $x^$ #?", pages()
    tables = json.loads(json.dumps(case_tables("three-bus-2021")).replace('"DB"', json.dumps(name)))
    url = f"/runs/{finished(edited(tables, 'lines', 2, line=name)).pk}/usage/"
    for index in (url, f"{url}?list=point"):
        link = re.search(r'href="(\?\w+=%3Cb[^"]*)"', client.get(index).text)[1]
        page = client.get(url + html.unescape(link))
        assert (page.status_code, name in page.text, name in words(page)) == (200, False, True)
        chart, file = (html.unescape(re.search(f'"(/[^"]*{part}[^"]*)"', page.text)[1]) for part in ("shares", "=csv"))
        assert client.get(chart)["Content-Type"] == "image/svg+xml"
        assert name in {row["line"] for row in downloaded_rows(client.get(file))}
