from tests.frontend.test_pages import crawl, words
from tests.support import case_tables
from tests.tariffs.studies import added
from tests.tariffs.test_losses import months, resistive


def test_the_imp_opens_on_each_years_amount(pages, finished):
    text = words(pages().get(f"/runs/{finished(case_tables('imp-2021')).pk}/"))
    assert "B/. 57,314,000.00 en el período" in text
    assert "Demanda 10,820,000.00 10,660,000.00 Total 29,176,000.00 28,138,000.00" in text
    assert "IMP (sin las bases) 18,480,000.00 18,232,000.00 16,724,000.00" in text
    assert "se reconoce el 80.00 % de sus valores" in text
    assert "propia tabla revenue" not in text


def test_a_long_register_is_shown_a_calendar_year_and_a_page_at_a_time(pages, finished):
    tables = case_tables("imp-2021")
    for number in range(250):
        tables = added(tables, "assets", **tables["assets"][3] | {"asset": f"Tramo {number}"})
    text = words(pages().get(f"/runs/{finished(tables).pk}/imp/?year=2022&page=99"))
    assert "Tramo 249 Demanda Eléctrico 80,000,000.00 2.50 % 68,000,000.00 2,000,000.00 5,440,000.00" in text
    assert "Red de 230 kV" not in text


def test_the_imp_says_when_the_charges_do_not_take_it(pages, finished):
    run = finished(added(case_tables("imp-2021"), "revenue", year=1, kv=230, amount=1))
    assert "propia tabla revenue" in words(pages().get(f"/runs/{run.pk}/imp/"))


def test_excess_losses_are_shown_without_a_network(pages, finished):
    url = f"/runs/{finished(months()).pk}/losses/"
    seen = crawl(pages(), url)
    assert "B/. 400,790.08 5,000.50 MWh sobre el nivel eficiente del 4 %. Meses con exceso: 1 de 2." in words(seen[url])
    assert "Julio de 2021 1,000,000.00 45,000.50 40,000.00" in words(seen[url])
    assert "Factores de pérdidas" not in words(seen[url])


def test_loss_factors_are_shown_by_zone(pages, finished):
    text = words(pages().get(f"/runs/{finished(resistive()).pk}/losses/"))
    assert "Zona Año 1 1 4.40 % 2 2.20 % 3 0.00 %" in text


def test_a_run_without_losses_has_no_tab_for_them(pages, finished):
    run = finished(resistive((None, None, None)))
    assert f"/runs/{run.pk}/losses/" not in pages().get(f"/runs/{run.pk}/flows/").text
