from tests.frontend.test_pages import words
from tests.support import case_tables
from tests.tariffs import test_connection, test_soi


def test_the_soi_page_shows_etesas_charges_and_present_values(pages, finished):
    text = words(pages().get(f"/runs/{finished(case_tables('soi-2009')).pk}/soi/"))
    assert "B/. 0.1553 CND 0.0877 + Hidrometeorología 0.0676" in text
    assert "Factor de actualización 0.9492 0.8573 0.7744 0.6995" in text
    assert "CND 17,478,000.00 3,388,000.00 5,946,000.00 3,607,000.00 3,188,000.00 1,349,000.00" in text


def test_on_the_year_basis_the_soi_page_has_each_years_charge_and_no_present_values(pages, finished):
    text = words(pages().get(f"/runs/{finished(test_soi.study()).pk}/soi/"))
    assert "Generación Total 0.1000 0.2000" in text
    assert "Ingreso permitido (B/.) 720,000.00 240,000.00 480,000.00" in text
    assert "valor presente" not in text.lower()


def test_the_connection_page_shows_the_resolutions_tables(pages, finished):
    text = words(pages().get(f"/runs/{finished(case_tables('aserradero')).pk}/connection/"))
    assert "Año 1: ENSA paga B/. 28,846.27 B/. 2,403.86 al mes" in text
    assert "Año 1 jul–dic 2017 Año 1 ene–jun 2018" in text
    assert "A + B + C + D 8,850.85 4,421.95 4,333.43" in text


def test_the_connection_page_details_the_chosen_agent(pages, finished):
    text = words(pages().get(f"/runs/{finished(test_connection.study()).pk}/connection/?agent=B"))
    assert "Total 11,488.00 4,800.00" in text
    assert "Año 1: B paga B/. 2,872.00" in text


def test_the_connection_page_says_when_only_owners_use_the_assets(pages, finished):
    tables = test_connection.study()
    run = finished(tables | {"connection_users": tables["connection_users"][2:]})
    assert "Nadie paga" in words(pages().get(f"/runs/{run.pk}/connection/"))
    assert pages().get(f"/runs/{run.pk}/connection/parts.svg").status_code == 200
