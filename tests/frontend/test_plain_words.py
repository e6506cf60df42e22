"""Pages name things as people do, and say what to do when they have nothing to show."""

import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from frontend import grids
from frontend.audit.wording import told
from tariffs.models import AuditEntry
from tariffs.store import starting
from tests.frontend.test_pages import words
from tests.support import case_tables, with_settings
from tests.tariffs.studies import edited
from tests.tariffs.submitting import two_years


@pytest.fixture
def blank():
    return f"/studies/{starting.start_blank(['cuspt-2021'], by='analyst', name='Nuevo').pk}/"


def other_language(response):
    return re.search(r'href="([^"]*)" lang="en"', response.text)[1]


def edit(api, study, table, key, **values):
    url = f"/api/v1/studies/{study.pk}/"
    body = {"revision": api.get(url).json()["revision"], "rows": [{"key": key, "values": values}]}
    assert api.post(f"{url}tables/{table}/edits/", body, "application/json").status_code == 200


def test_starting_from_nothing_without_a_calculation_asks_for_one_and_keeps_the_name(pages):
    response = pages().post("/studies/start/", {"name": "Revisión 2029"})
    assert "marque al menos un cálculo" in words(response)
    assert 'value="Revisión 2029"' in response.text
    assert other_language(response) == "/studies/new/?lang=en"


def test_a_refused_undo_can_be_read_in_the_other_language(pages, api, store):
    study, client = store(), api()
    for mw in (210, 220):
        edit(client, study, "quantities", [1, "GA"], mw=mw)
    response = pages().post(f"/studies/{study.pk}/history/2/undo/")
    assert (response.status_code, other_language(response)) == (409, f"/studies/{study.pk}/history/?lang=en")


@pytest.mark.parametrize("url", ["/studies/start/", "/logout/"])
def test_a_forms_address_opened_as_a_page_explains_itself(pages, url):
    response = pages().get(url)
    assert (response.status_code, response["Allow"]) == (405, "POST")
    assert "No se cambió nada" in words(response)


def test_a_check_leads_to_each_missing_table_and_setting(pages, blank):
    response = pages().post(f"{blank}check/")
    assert f'<a href="{blank}tables/buses/">Barras</a>' in response.text
    assert f'<a href="{blank}tables/settings/#reference_bus-setting">Parámetros</a>' in response.text
    assert "Error Parámetros Barra de referencia Falta" in words(response)


def test_an_empty_table_lists_the_columns_to_paste(pages, blank):
    assert "Potencia mw MW Sí" in words(pages().get(f"{blank}tables/quantities/"))


def test_an_empty_study_tells_only_an_editor_to_complete_it(pages, blank):
    for url, advice in ((blank, "Complete lo que falta"), (f"{blank}network/", "Cargue abajo un archivo de red")):
        assert advice in words(pages().get(url))
        assert advice not in words(pages("auditor").get(url))


def test_the_history_names_years_settings_and_units(pages, api, store):
    study, client = store(), api()
    edit(client, study, "quantities", [1, "GA"], mw=210)
    edit(client, study, "settings", ["base_mva"], value=50)
    text = words(pages().get(f"/studies/{study.pk}/history/"))
    assert "Cantidades Año 1 · GA Potencia (MW) 200 210" in text
    assert "Parámetros Potencia base Valor (MVA) — 50" in text


@pytest.mark.parametrize(
    ("texts", "pads"),
    [
        (["54", "37.5", "0.049", ""], [".000", "00", "", ""]),
        (["1,200", "7"], ["", ""]),
        (["5\N{NO-BREAK SPACE}%", "2.25\N{NO-BREAK SPACE}%"], [".00", ""]),
        (["1", "0.333333333333"], [".000000", ""]),
    ],
)
def test_figures_are_padded_to_line_their_points_up(texts, pads):
    assert grids.decimal_pads(texts) == pads


def test_an_input_table_pads_its_figures_and_keeps_their_digits(pages, store):
    study = store(edited(case_tables(), "quantities", 3, mw="12.25"))
    text = pages().get(f"/studies/{study.pk}/tables/quantities/").text
    assert 'data-pad=".00">200</td>' in text
    assert 'class="n">12.25</td>' in text


def test_a_submissions_check_keeps_the_file_chosen_and_lists_errors_by_row(pages, store):
    study, client = store(), pages("transmitter")

    def checked(rows):
        given = {"study": study.pk, "year": 1, "check": 1, "file": SimpleUploadedFile("quantities.csv", rows)}
        response = client.post("/submissions/new/", given, headers={"HX-Request": "true"})
        assert response.status_code == 200
        return words(response)

    assert "Aún no se ha enviado: pulse" in checked(case_rows())
    assert re.findall(r"Cantidades quantities (\d)", checked(b"point,mw\nNadie,1\nGA,x\n")) == ["2", "3"]


def case_rows():
    return "\n".join(["point,mw", *(f"{row['point']},{row['mw']}" for row in case_tables()["quantities"])]).encode()


def test_the_audit_log_gives_a_tokens_expiry_in_panamas_time():
    entry = AuditEntry(
        action="token.issued", subject="user analyst", detail={"expires_at": "2027-01-01T03:00:00.5+00:00"}
    )
    assert told(entry, {}, "es").facts == [("Vence", "2026-12-31 22:00:00")]


def test_a_year_without_overloads_points_to_the_years_with_them(pages, finished):
    """AB carries 60 MW. From year 2 a twin of 1 MW stands beside it, and takes as much of the flow."""
    tables = with_settings(two_years(), calculations="flows")
    tables["lines"].append(tables["lines"][0] | {"line": "AB2", "rating_mw": "1", "in_service": "2012-07-01"})
    text = words(pages().get(f"/runs/{finished(tables).pk}/flows/"))
    assert (
        "Ninguna línea supera su capacidad en el año 1. Otros años con líneas que superan su capacidad: Año 2" in text
    )


def test_lines_without_ratings_are_not_said_to_be_within_them(pages, finished):
    tables = with_settings(case_tables(), calculations="flows")
    tables["lines"] = [line | {"rating_mw": ""} for line in tables["lines"]]
    text = words(pages().get(f"/runs/{finished(tables).pk}/flows/"))
    assert "no se pueden detectar sobrecargas" in text
    assert "Ninguna línea supera" not in text
