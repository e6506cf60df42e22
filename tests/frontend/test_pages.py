import html
import io
import json
import re

import pytest
from django.core.management import call_command

from tariffs.examples import EXAMPLES
from tariffs.models import Run, StoredStudy
from tariffs.store import runs
from tests.frontend import messages
from tests.frontend.touring import page_text, tour
from tests.support import CASE_NAMES, case_tables, case_zip, with_settings
from tests.tariffs.studies import edited


def words(response):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", response.text)).split())


def crawl(client, start):
    """One of each kind of the studies' and runs' pages and charts. Explanations have tests of their own."""
    seen = {}

    def visit(url):
        if not url.startswith(("/runs/", "/studies/")) or "/explain/" in url:
            return ""
        seen[url] = response = client.get(url)
        assert response.status_code == 200, url
        return page_text(response)

    tour(visit, [start])
    return seen


@pytest.mark.parametrize("case", CASE_NAMES)
def test_every_page_of_a_case_opens(pages, finished, case):
    run = finished(case_tables(case))
    assert f"/runs/{run.pk}/findings/" in crawl(pages("auditor"), "/studies/")


def test_a_run_opens_on_its_charges_written_as_in_panama(pages, finished):
    text = words(pages().get(f"/runs/{finished().pk}/", headers={"Accept-Language": "en"}))
    assert "Por cálculo Cargos por zona Compensación Flujos" in text
    assert "Zona Año 1 B/./kW-año 1 10.50 2 3.40 3 0.00" in text


def test_the_2011_page_says_that_its_charges_add_up(pages, finished):
    assert "B/. 3,000,000.00 en el período" in words(pages().get(f"/runs/{finished().pk}/cuspt-2011/"))


def test_a_run_that_sets_no_charge_opens_on_its_method(pages, finished):
    client, run = pages(), finished(with_settings(case_tables(), calculations="flows"))
    text = words(client.get(f"/runs/{run.pk}/"))
    assert "AB A B 60.00" in text
    assert "Pliego tarifario" not in text
    assert client.get(f"/runs/{run.pk}/schedule/").status_code == 404


def test_a_method_with_no_results_has_no_tab(pages, finished):
    client, tables = pages(), case_tables("three-bus-2021")
    bare, resistive = finished(tables), finished(edited(tables, "lines", 2, r_pu="0.01"))
    assert "/losses/" not in client.get(f"/runs/{bare.pk}/").text
    assert client.get(f"/runs/{bare.pk}/losses/").status_code == 404
    assert f"/runs/{resistive.pk}/losses/" in client.get(f"/runs/{resistive.pk}/findings/").text


def test_english_is_one_click_away_and_stays(pages, finished):
    client, url = pages(), f"/runs/{finished().pk}/compensation/"
    assert 'href="?lang=en"' in client.get(url).text
    client.get(f"{url}?lang=en")
    assert "OESTE receives B/. 150,000.00 Each contributor gives 32.99 % of its saving" in words(client.get(url))


def test_flows_are_shown_with_their_buses(pages, finished):
    assert "AB A B 60.00" in words(pages().get(f"/runs/{finished().pk}/flows/"))


def test_an_upload_shows_its_errors_in_place(pages):
    tables = case_tables()
    tables["lines"][1]["x_pu"] = "abc"
    file = io.BytesIO(json.dumps({"tables": tables}).encode())
    file.name = "estudio.json"
    response = pages().post("/studies/new/", {"file": file})
    assert response.status_code == 400
    assert "Error Líneas lines 3 Reactancia x_pu abc No es un número." in words(response)
    assert not StoredStudy.objects.exists()


def test_a_study_is_uploaded_run_and_cancelled_from_its_pages(pages):
    client = pages()
    study = client.post("/studies/new/", {"file": case_zip()}).url
    run = client.post(f"{study}run/").url
    assert "En espera" in words(client.get(run))
    runs.report(runs.claim_run(Run.objects.get().pk), 0.25)
    assert "Calculando: 25 %" in words(client.get(f"{run}progress/"))
    client.post(f"{run}cancel/")
    assert client.get(f"{run}progress/")["HX-Refresh"] == "true"
    assert "La corrida fue cancelada" in words(client.get(run))


def test_a_run_says_when_its_study_has_moved_on(pages, api, finished):
    client, run = pages(), finished()
    assert "El estudio cambió" not in words(client.get(f"/runs/{run.pk}/"))
    api().put(f"/api/v1/studies/{run.study_id}/tables/revenue/", "year,kv,amount\n1,230,5\n", "text/csv")
    assert "El estudio cambió" in words(client.get(f"/runs/{run.pk}/"))


def test_users_text_stays_text_and_illustrative_data_says_so(pages, finished):
    name = "<script>$x^$</script>"
    tables = json.loads(json.dumps(case_tables()).replace("HIDRO", name).replace('"AB"', f'"{name}"'))
    finished(with_settings(tables, name=name, illustrative="yes"))
    for url, response in crawl(pages("auditor"), "/studies/").items():
        if response.streaming:
            assert "-ilustrativo." in response["Content-Disposition"], url
            continue
        assert name not in response.text, url
        assert ".svg" in url or "Datos ilustrativos" in response.text, url


def test_every_message_has_one_spanish_translation_with_the_same_blanks():
    entries = messages.translated()
    assert sorted(english for english, _ in entries) == sorted(messages.used())
    for english, spanish in entries:
        assert spanish
        assert sorted(re.findall(r"%\(\w+\)", english)) == sorted(re.findall(r"%\(\w+\)", spanish))


def test_the_demo_prints_the_charges_and_keeps_its_data(capsys):
    for _ in range(2):
        call_command("demo", "--no-serve")
        printed = capsys.readouterr().out
        assert "Datos ilustrativos" in printed
        assert re.search(r"generación \(B/./kW-año\)\n.*\n.*\n  2 +50\.70 +55\.44 +51\.08 +39\.60", printed)
        assert StoredStudy.objects.count() == Run.objects.filter(status="succeeded").count() == len(EXAMPLES)
