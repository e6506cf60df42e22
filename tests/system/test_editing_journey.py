"""An analyst asks what happens if Changuinola I comes a year late."""

import re
from collections import Counter
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from tests.support import csv_rows
from tests.system.browsing import log_in

expect.set_options(timeout=30_000)


def paid_by_agent(api, run):
    paid = Counter()
    for row in csv_rows(api.text(f"runs/{run}/payments/?format=csv")):
        paid[row["agent"]] += Decimal(row["amount"])
    return paid


@pytest.mark.browser
def test_the_panama_example_is_copied_and_changuinola_delayed_by_a_year_to_find_who_pays_more(embedded, page):
    embedded.serve()
    api = embedded.api()
    log_in(page, embedded, "analyst", "analyst")
    page.goto(f"{embedded.url}/studies/new/")
    page.get_by_role("button", name="Usar este ejemplo").click()
    page.get_by_role("button", name="Calcular").click()
    page.wait_for_url(re.compile("/runs/1/"))
    assert api.outcome(1) == "succeeded"
    page.goto(f"{embedded.url}/studies/1/")
    page.get_by_role("button", name="Hacer una copia").click()
    expect(page.locator("h1")).to_contain_text("(copia)")
    page.get_by_role("link", name="Puntos", exact=True).click()
    page.get_by_role("searchbox").fill("changuinola i")
    page.keyboard.press("Enter")
    page.wait_for_url(re.compile("q=changuinola"))

    row = page.locator("tr", has_text="Changuinola I")
    row.get_by_text("2012-07-01").click()
    page.keyboard.type("pronto\n")
    expect(row.get_by_role("alert")).to_contain_text("Escríbalo como")
    page.keyboard.press("Control+a")
    page.keyboard.type("01/07/2013")
    page.get_by_role("button", name="Calcular").click()
    page.wait_for_url(re.compile("/runs/2/"))

    assert api.outcome(2) == "succeeded"
    assert "Changuinola I,,AES,CHA230,generation,hydro,2013-07-01" in api.text("studies/2/tables/points/?format=csv")
    assert "Changuinola I,,AES,CHA230,generation,hydro,2012-07-01" in api.text("studies/1/tables/points/?format=csv")
    assert api.get("runs/2/")["study"] == 2

    page.get_by_role("navigation", name="Resultados").wait_for()
    page.get_by_role("main").get_by_role("link", name="Comparar", exact=True).click()
    page.get_by_role("link", name="Comparar con el original").click()
    before, after = paid_by_agent(api, 1), paid_by_agent(api, 2)
    rises = {agent: after[agent] - before[agent] for agent in before}
    loser = max(rises, key=rises.get)
    expect(page.get_by_text("Mayor alza")).to_have_text(f"Mayor alza: {loser}, B/. +{rises[loser]:,.2f}")
    # AES no longer pays for the plant in year 4, and the same revenue falls on the others.
    assert rises["AES"] < 0 < rises[loser]
    expect(page.locator("#inputs")).to_contain_text("2013-07-01")


@pytest.mark.browser
def test_two_people_edit_by_keyboard_and_paste_without_overwriting_each_other(embedded, page):
    embedded.serve()
    url = f"{embedded.url}/studies/{embedded.api().upload()}/tables/quantities/"
    log_in(page, embedded, "analyst", "analyst")
    page.goto(url)
    stale = page.context.new_page()
    stale.goto(url)
    megawatts = "#sheet tbody td:nth-of-type(3)"

    page.locator("#sheet td").first.focus()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("ArrowRight")
    page.keyboard.type("210\n110\n")
    expect(page.locator(".latest")).to_contain_text("100 → 110")
    expect(page.locator(megawatts)).to_have_text(["210", "110", "30", "170"])

    stale.locator(megawatts).first.click()
    stale.keyboard.type("220\n")
    expect(stale.get_by_role("alert")).to_contain_text(re.compile("analyst .* mw = 210"))
    stale.keyboard.press("Escape")
    expect(stale.locator(megawatts)).to_have_text(["210", "110", "30", "170"])

    page.evaluate(
        "text => { const clipboardData = new DataTransfer(); clipboardData.setData('text/plain', text);"
        "document.dispatchEvent(new ClipboardEvent('paste', {clipboardData})) }",
        "31\r\n171\r\n",
    )
    page.get_by_role("button", name="Guardar estos cambios").press("Enter")
    expect(page.locator(megawatts)).to_have_text(["210", "110", "31", "171"])
    page.get_by_role("button", name="Eliminar la fila 2").click()
    expect(page.locator(megawatts)).to_have_text(["110", "31", "171"])
    page.get_by_role("button", name="Deshacer").click()
    expect(page.locator(megawatts)).to_have_text(["210", "110", "31", "171"])
