"""From an invoice line to its steps, and from each method's page to those of its figures."""

import html
import re

import pytest
from django.urls import reverse

from billing.models import Invoice, InvoiceLine
from tests.billing import ledger
from tests.billing.studies import approved, rows, traced
from tests.frontend.test_pages import words
from tests.support import case_tables, with_settings

pytestmark = pytest.mark.django_db
MONTH = next(row["value"] for row in traced()["settings"] if row["key"] == "period_start")[:7]


def explanations(response):
    return [html.unescape(url) for url in re.findall(r'class="why[^"]*" href="([^"]*)"', response.text)]


def test_a_previewed_line_leads_to_its_steps_and_on_to_the_approved_run(pages, api):
    study, etesa = ledger.approved_study(approved()), pages("transmitter")
    use, soi = explanations(etesa.get(f"/billing/{study}/months/2011-07/preview/?issuer=RED&agent=ESTE"))
    assert "15,000.00" in words(etesa.get(use))  # 30,000 kW × 6 / 12
    further = re.findall(r'href="(/runs/\d+/(?:explain|input)/[^"]*)"', etesa.get(soi).text)
    assert {url.split("/")[4] for url in further} == {"quantities", "soi_charges"}
    assert {etesa.get(html.unescape(url)).status_code for url in further} == {200}
    answer = api("transmitter").get(f"/api/v1/studies/{study}/months/2011-07/preview/lines/2/?issuer=RED&agent=ESTE")
    assert (answer.json()["value"], answer.json()["agrees"]) == ("3000.00", True)


def test_an_invoice_and_its_credit_note_keep_the_reading_that_they_were_billed_from(pages, api):
    study = ledger.approved_study(traced(MONTH))
    ledger.issue(study, MONTH)
    ledger.upload(study, MONTH, readings=rows("point,mwh,mw", "DB,25000,30"))
    ledger.correct(study, MONTH)
    client, quantities = api("transmitter"), []
    for invoice in Invoice.objects.filter(lines__point="DB", lines__concept="cuspt_energy"):
        for line in invoice.lines.all():
            answer = client.get(f"/api/v1/invoices/{invoice.pk}/lines/{line.position}/").json()
            assert (answer["agrees"], float(answer["steps"][-1]["value"])) == (True, float(line.amount))
            if (line.point, line.concept) == ("DB", "cuspt_energy"):
                quantities.append((invoice.kind, float(answer["steps"][0]["value"]), line.position, invoice.pk))
    assert [each[:2] for each in quantities] == [("invoice", 20_000), ("credit_note", 20_000), ("invoice", 25_000)]
    browser, (_kind, _mwh, position, note) = pages("transmitter"), quantities[1]
    text = words(browser.get(explanations(browser.get(f"/invoices/{note}/"))[position - 1]))
    assert "La nota de crédito anula" in text
    assert f"{MONTH} DB 20,000" in text


@pytest.mark.parametrize("position", [0, 3, 10**30])
def test_a_line_that_an_invoice_lacks_is_not_found(pages, position):
    study, client = ledger.approved_study(approved()), pages("transmitter")
    ledger.issue(study, "2011-07")
    assert client.get(f"/invoices/{Invoice.objects.first().pk}/lines/{position}/").status_code == 404
    preview = f"/billing/{study}/months/2011-08/preview/lines/{position}/?issuer=RED&agent=GEN"
    assert client.get(preview).status_code == 404


def with_losses():
    losses = rows("month,injected_mwh,lost_mwh,price", f"{MONTH},1000,35,80")
    return with_settings(case_tables("three-bus-2021"), efficient_loss_rate=0.02) | {"losses": losses}


@pytest.mark.parametrize(
    ("tables", "page", "linked"),
    [
        (case_tables("imp-2021"), "imp/", {"allowed_revenue", "imp_components", "imp_calendar_years", "imp_assets"}),
        (with_losses(), "losses/", {"excess_losses"}),
        (case_tables("soi-2009"), "soi/", {"soi_charges", "soi_present_values", "soi_components", "soi_payments"}),
        (case_tables("aserradero"), "connection/", {"connection_charges", "connection_half_years"}),
        (case_tables("distribution-small"), "distribution/", {"distribution_schedule", "distribution_charges"}),
        (case_tables("distribution-small"), "distribution/?report=workings", {"distribution_vadu"}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_figures_of_a_methods_page_lead_to_steps_that_give_them(pages, finished, tables, page, linked):
    client, run = pages(), finished(tables)
    name, _slash, query = page.partition("/")
    urls = explanations(client.get(reverse("run-method", args=[run.pk, name]) + query))
    by_column = {tuple(url.split("/")[4:6]): url for url in urls}
    assert {table for table, _column in by_column} >= linked
    for url in by_column.values():
        response = client.get(url)
        assert (response.status_code, response.context["agrees"]) == (200, True), url


def followed(response, text):
    """The address of the link with this text."""
    return html.unescape(re.search(rf'<a href="([^"#]+)"[^>]*>{text}</a>', response.text)[1])


def test_a_2021_line_leads_to_the_network_lines_and_to_the_months_own_dispatch(pages):
    """Half the year's dispatch loads AB by 30 %, and generation bears 70 % of that part of its 1,000,000."""
    study, client = ledger.approved_study(traced(MONTH)), pages("transmitter")
    ledger.upload(study, MONTH, scenarios=rows("year,scenario,hours,GA,GC,DB,DC", "1,real,744,75,25,15,85"))
    line = explanations(client.get(f"/billing/{study}/months/{MONTH}/preview/?issuer=HIDRO&agent=HIDRO"))[0]
    point = followed(client.get(line), "472,500.00")
    page = client.get(followed(client.get(point), "210,000.00"))
    assert [url for _title, _subject, url in page.context["way"]] == [line, point]
    assert "Punto GA · Línea AB" in words(page)
    assert f"2 1 real 744 {MONTH} 75" in words(page)


def test_the_api_follows_an_issued_line_to_the_cells_and_finds_nothing_that_is_not_behind_it(api):
    study, client = ledger.approved_study(traced(MONTH)), api("transmitter")
    ledger.issue(study, MONTH)
    line = InvoiceLine.objects.get(point="GA", concept="cuspt_energy")
    start = url = f"/api/v1/invoices/{line.invoice_id}/lines/{line.position}/"
    for symbol, cost in (("CS", 945_000), ("CP", 420_000)):
        step = next(step for step in client.get(url).json()["steps"] if step["symbol"] == symbol)
        answer = client.get(url := step["sums"][0]["terms"][0]["operands"][0]["url"]).json()
        assert (answer["agrees"], float(answer["value"])) == (True, pytest.approx(cost))
    assert url == f"{start}?point=GA&line=AB"
    operands = next(step for step in answer["steps"] if step["symbol"] == "U")["sums"][0]["terms"][0]["operands"]
    assert {"table": "scenarios", "row": 2, "column": "GA"} in [operand["cell"] for operand in operands]
    for query in ("point=DB", "point=X", "line=AB", "point=GA&line=X"):
        assert client.get(f"{start}?{query}").status_code == 404, query


def test_both_amounts_of_a_line_that_a_correction_changes_lead_to_their_steps(pages):
    study, client = ledger.approved_study(traced(MONTH)), pages("transmitter")
    ledger.issue(study, MONTH)
    ledger.upload(study, MONTH, readings=rows("point,mwh,mw", "DB,20000,40"))
    changed = client.get(f"/billing/{study}/months/{MONTH}/preview/?issuer=HIDRO&agent=OESTE").context["changed"]
    (*_key, issued, corrected, _move), *_others = changed.rows
    assert [cell.why.split("/")[1] for cell in (issued, corrected)] == ["invoices", "billing"]
    for cell in (issued, corrected):
        assert f"{client.get(cell.why).context['explained'].value:,}" == cell.text
