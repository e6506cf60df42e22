"""One grid under the 2011 and the 2021 rules, in the browser."""

import pytest

from tests.system.browsing import log_in, table_rows

pytestmark = pytest.mark.browser


def test_an_analyst_prices_one_grid_under_both_rules_and_finds_who_pays_more(embedded, page):
    embedded.serve()
    api = embedded.api()
    run = api.start_run(api.upload())
    assert api.outcome(run) == "succeeded"

    log_in(page, embedded, "asep", "analyst")
    page.goto(f"{embedded.url}/compare/?after={run}")
    page.get_by_role("button", name="Calcular con la propuesta de 2021 y comparar").click()
    page.locator("#agents").get_by_role("link", name="TERMO").click()
    page.get_by_role("heading", name="Por qué cambia: TERMO").wait_for()
    page.wait_for_load_state()

    # TERMO paid nothing in 2011. Its power uses no line, so in 2021 it pays the stamp alone: 3.85 on 100,000 kW.
    rows = table_rows(page)
    assert ["TERMO", "0.00", "385,000.00", "+385,000.00", "—"] in rows
    assert ["1. Reglas", "0.00", "385,000.00", "+385,000.00"] in rows
    assert page.locator("img.chart").evaluate_all("images => images.map(i => i.naturalWidth > 0)") == [True, True]
