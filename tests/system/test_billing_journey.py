"""From a finished run to a corrected invoice, in the browser."""

import pytest

from tests.system.browsing import log_in, table_rows

pytestmark = pytest.mark.browser


def press(page, name, role="button"):
    page.get_by_role(role, name=name).first.click()


def choose_file(page, name, text):
    page.set_input_files("#file", {"name": name, "mimeType": "text/csv", "buffer": text.encode()})


def test_asep_approves_a_run_and_etesa_issues_a_month_and_corrects_it(embedded, page):
    embedded.serve()
    api = embedded.api()
    run = api.start_run(api.upload())
    assert api.outcome(run) == "succeeded"

    log_in(page, embedded, "asep", "approver")
    page.goto(f"{embedded.url}/runs/{run}/")
    press(page, "Aprobar esta corrida", "link")
    page.fill("#reason", "Resolución de prueba")
    press(page, "Aprobar")
    page.get_by_text("Rige de julio de 2011").wait_for()
    page.context.clear_cookies()

    log_in(page, embedded, "etesa", "transmitter")
    press(page, "Facturación", "link")
    page.locator("tbody a").first.click()
    press(page, "Cargar los datos del mes", "link")
    choose_file(page, "readings.csv", "point,mw\nDB,mucho\n")
    page.get_by_role("button").and_(page.locator("[name=dry_run]")).click()
    page.locator("#outcome mark").wait_for()
    assert ["Error", "Lecturas readings", "2", "Potencia mw", "mucho"] in [row[:5] for row in table_rows(page)]
    choose_file(page, "readings.csv", "point,mw\nDB,30\n")
    press(page, "Guardar los datos")
    press(page, "Ver las facturas antes de emitir", "link")
    page.check("#understood")
    press(page, "Emitir las facturas")
    page.get_by_text("Documentos emitidos").wait_for()

    # An import at zone 1's B/. 10.50: 1,000 MWh × 10.50 × 1000 / 12 / 730 / 0.60, at four places.
    press(page, "Datos del mes", "link")
    choose_file(page, "exchanges.csv", "agent,bus,direction,mwh\nHIDRO,A,import,1000\n")
    press(page, "Guardar los datos")
    press(page, "Revisar la corrección", "link")
    page.fill("#reason", "Faltaba una importación")
    assert [row[4] for row in table_rows(page)[1:2]] == ["+1,997.70"]
    press(page, "Emitir las notas de crédito")
    page.get_by_text("Documentos emitidos: 2.").wait_for()
    page.locator("tbody a").first.click()
    page.get_by_text("Reemplaza a la factura").wait_for()
    assert ["1,000.000", "MWh", "1.9977", "1,997.70"] in [row[2:6] for row in table_rows(page)]
    with page.expect_download() as download:
        press(page, "Descargar el PDF", "link")
    assert download.value.path().read_bytes().startswith(b"%PDF")
