"""From a published charge down to an input cell, in the browser."""

import pytest

from tests.support import case_tables
from tests.system.browsing import log_in

pytestmark = pytest.mark.browser


def test_zone_2s_charge_is_followed_down_to_the_length_of_a_line(embedded, page):
    embedded.serve()
    api = embedded.api()
    run = api.start_run(api.upload("panama-2009"))
    assert api.outcome(run) == "succeeded"
    log_in(page, embedded)
    page.goto(f"{embedded.url}/runs/{run}/schedule/")

    charge = page.locator("tbody tr").nth(1).get_by_role("link").first
    published = charge.inner_text()
    charge.click()
    page.get_by_text("Año 1 · Zona 2 · Generación").wait_for()
    assert page.locator(".headline").inner_text().startswith(published)

    page.locator(".operands tr", has_text="CZONR").get_by_role("link").click()
    dearest = page.locator(".terms tbody tr").first
    line = dearest.locator("td").first.inner_text()
    dearest.get_by_role("link").click()
    page.get_by_title("C: Costo anual de la línea").first.click()
    page.get_by_role("link", name="Dato: Líneas").first.click()

    length_km = next(row["length_km"] for row in case_tables("panama-2009")["lines"] if row["line"] == line)
    assert float(page.locator("mark").inner_text()) == float(length_km)
    assert line in page.locator("tr:has(mark)").inner_text()

    page.get_by_role("navigation", name="Camino de vuelta").get_by_role("link").first.click()
    page.wait_for_url("**/zone_charges/charge/**")
    assert page.locator(".headline").inner_text().startswith(published)
