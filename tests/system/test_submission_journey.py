"""ETESA sends a year's data and ASEP accepts them, each starting from the home page."""

import pytest

from tests.system.browsing import log_in, table_rows

pytestmark = pytest.mark.browser

QUANTITIES = b"year,point,mw\n1,GA,250\n1,GC,100\n1,DB,30\n1,DC,170\n"


def test_a_submission_is_sent_reviewed_and_accepted(embedded, page):
    embedded.serve()
    api = embedded.api()
    quantities = f"studies/{api.upload()}/tables/quantities/?format=csv"
    password = embedded.password("etesa", "transmitter")

    log_in(page, embedded, "etesa", password=password)
    page.get_by_role("link", name="Enviar datos").click()
    page.set_input_files("#file", {"name": "quantities.csv", "mimeType": "text/csv", "buffer": QUANTITIES})
    page.get_by_role("button", name="Enviar a la ASEP").click()
    page.wait_for_url("**/submissions/1/")
    assert "1,GA,200" in api.text(quantities)
    page.context.clear_cookies()

    log_in(page, embedded, "asep", "analyst")
    page.locator("#to-decide").get_by_role("link", name="Envío 1").click()
    # Zone 1's B/. 2,100,000 falls on 250 MW instead of 200.
    page.get_by_text("10.50 → 8.40").wait_for()
    page.fill("#reason", "Coincide con el plan de expansión")
    page.get_by_role("button", name="Aceptar y actualizar el estudio").press("Enter")
    page.locator(".tag.success").first.wait_for()
    assert "1,GA,250" in api.text(quantities)
    page.get_by_role("link", name="Inicio").click()
    page.get_by_text("No tiene nada pendiente.").wait_for()
    page.context.clear_cookies()

    log_in(page, embedded, "etesa", password=password)
    page.locator("#sent").wait_for()
    decided = next(row for row in table_rows(page) if row[0] == "Envío 1")
    assert (decided[1], decided[-1]) == ("Aceptado", "Coincide con el plan de expansión")
