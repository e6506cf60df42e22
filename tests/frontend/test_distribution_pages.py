import re

import pytest

from frontend import charts
from tariffs.reading import read_json
from tariffs.summary import summary
from tests.frontend.test_pages import words
from tests.support import calculate, case_tables, with_settings


def rows(header, *lines):
    return [dict(zip(header.split(), line, strict=True)) for line in lines]


def households(rule="incremental", discount=0):
    """100 million kWh and 300,000 customer-months, so 0.012 a kWh and 3.00 a month replace 0.008 and 2.50."""
    settings = {"name": "Hogares", "period_start": "2011-07-01", "years": 1, "calculations": "distribution"}
    return {
        "settings": rows("key value", *settings.items(), ("discount_rate", 0)),
        "categories": rows("category level blocks block_rule", ("BTS", "BT", "300", rule)),
        "components": rows(
            "component kind allocation", ("Transmisión", "supply", "energy"), ("Comercial", "commercial", "customers")
        ),
        "distribution_costs": rows("year component amount", (1, "Transmisión", 1_200_000), (1, "Comercial", 900_000)),
        "billing_units": rows(
            "year category driver quantity",
            (1, "BTS", "customers", 300_000),
            (1, "BTS", "energy_1", 80_000_000),
            (1, "BTS", "energy_2", 20_000_000),
        ),
        "reference_tariff": rows(
            "component category driver charge discount",
            ("Transmisión", "BTS", "energy_1", 0.008, 0),
            ("Transmisión", "BTS", "energy_2", 0.008, 0),
            ("Comercial", "BTS", "customers", 2.5, discount),
        ),
    }


def updated():
    return households() | {"update_factors": rows("from_month component factor", ("2012-01", "Transmisión", 1.1))}


def test_a_distribution_run_opens_on_its_pliego_and_has_no_transmission_page(pages, finished):
    client, run = pages(), finished(households())
    text = words(client.get(f"/runs/{run.pk}/"))
    assert "Cálculo ordinario" in text
    assert "Cargo fijo B/./cliente-mes 0–300 kWh B/./kWh Más de 300 kWh B/./kWh Transmisión 0.012000 0.012000" in text
    assert "Cargo nuevo 3.000000 0.012000 0.012000 Cargo de referencia 2.500000 0.008000 0.008000" in text
    assert "Variación +20.00 % +50.00 % +50.00 %" in text
    assert "BTS 333 kWh 5.17 7.00 +1.83" in text  # 2.40 + 0.27 + 2.50, and 3.60 + 0.40 + 3.00
    assert "Pliego tarifario" not in text
    assert client.get(f"/runs/{run.pk}/schedule/").status_code == 404


def test_the_pliego_shows_the_charges_from_each_update(pages, finished):
    text = words(pages().get(f"/runs/{finished(updated()).pk}/distribution/?month=2012-01"))
    assert "Cargo nuevo 3.000000 0.013200 0.013200" in text
    assert "Transmisión 0–300 kWh 0.008000 1.500000 0.012000 1.100000 0.013200" in text


@pytest.mark.parametrize(
    ("report", "expected"),
    [
        ("summary", "Transmisión Abastecimiento 1,200,000.00 1,200,000.00 0.00 800,000.00"),
        ("closure", "Total 2,100,000.00 2,100,000.00 0.00 1,550,000.00"),
        ("workings", "BTS 1.500000 1.200000"),
    ],
)
def test_each_report_has_its_figures(pages, finished, report, expected):
    assert expected in words(pages().get(f"/runs/{finished(households()).pk}/distribution/?report={report}"))


def test_the_chart_has_both_sides_of_an_independent_blocks_jump(pages, finished, monkeypatch):
    """The second block costs double, so with a multiplier of 1.25 the 301st kWh doubles what all of them cost."""
    tables, drawn = households("independent"), []
    tables["reference_tariff"][1]["charge"] = 0.016
    monkeypatch.setattr(charts, "lines_chart", lambda x, series, *_: drawn.append((x, series)) or b"")
    pages().get(f"/runs/{finished(tables).pk}/bill/bills.svg?category=BTS&energy=400")
    ((kwh, series),) = drawn
    at = kwh.index(300)
    assert (kwh[at + 1], series["Tarifa nueva"][at : at + 2]) == (301, [6.00, 9.02])


@pytest.mark.parametrize("energy", ["0", "1000000000000"])
def test_the_chart_takes_any_reading_that_the_calculator_does(pages, finished, energy):
    query = f"category=BTSH&energy_peak={energy}&energy_mid={energy}&energy_low=0"
    response = pages().get(f"/runs/{finished(case_tables('distribution')).pk}/bill/change.svg?{query}")
    assert response["Content-Type"] == "image/svg+xml"


@pytest.mark.parametrize(
    ("category", "fields"),
    [
        ("BTS", ["energy"]),
        ("BTD", ["energy", "demand"]),
        ("MTH", ["energy_peak", "energy_mid", "energy_low", "demand_peak", "demand_off_peak"]),
    ],
)
def test_the_calculator_asks_only_for_what_the_category_meters(pages, finished, category, fields):
    response = pages().get(f"/runs/{finished(case_tables('distribution')).pk}/bill/?category={category}")
    assert re.findall(r'type="number" id="(\w+)"', response.text) == fields


def test_the_calculator_itemises_both_bills_and_the_subsidy(pages, finished):
    """A tenth of the fixed charge is given up, so it must be 3.00 / 0.9."""
    text = words(pages().get(f"/runs/{finished(households(discount=0.1)).pk}/bill/?category=BTS&energy=400"))
    assert "Transmisión 3.20 4.80 +1.60 Comercial 2.25 3.00 +0.75 Total 5.45 7.80 +2.35" in text
    assert "Transmisión Energía, bloque 2 100 kWh 0.008000 0.80 0.012000 1.20" in text
    assert "2.500000 2.50 3.333333 3.33 Subsidio -0.25 -0.33 Total 5.45 7.80" in text


@pytest.mark.parametrize(("month", "charge"), [("", "0.012000"), ("2011-12", "0.012000"), ("2012-03", "0.013200")])
def test_each_charge_of_a_bill_leads_to_its_steps_or_to_its_reference_cell(pages, finished, month, charge):
    client = pages()
    lines = client.get(f"/runs/{finished(updated()).pk}/bill/?energy=400&month={month}").context["lines"]
    *_billed, old, _amount, new, _amount = lines.rows[1]
    marked = client.get(old.why).context["marked"]
    assert (marked["row"], marked["text"]) == (3, "0.008")
    assert (new.text, client.get(new.why).context["figure"]) == (charge, charge)


def test_a_bill_against_another_run_leads_to_each_runs_own_charge_and_to_the_applied_tariff(pages, finished):
    client, (other, run) = pages(), (finished(case_tables("distribution-extraordinary")) for _ in range(2))
    lines = client.get(f"/runs/{run.pk}/bill/?month=2023-06&against={other.pk}").context["lines"]
    *_billed, old, _amount, new, _amount = next(row for row in lines.rows if row[1].text == "Cargo fijo")
    assert [cell.why.split("/")[2] for cell in (old, new)] == [str(other.pk), str(run.pk)]
    assert "rige la tarifa aplicada" in words(client.get(new.why))


def test_the_calculator_keeps_a_bad_reading_and_says_what_is_wrong(pages, finished):
    client, url = pages(), f"/runs/{finished(households()).pk}/bill/?energy=-5"
    response = client.get(url)
    assert (response.status_code, client.get(url, headers={"HX-Request": "true"}).status_code) == (400, 200)
    assert "Energía: -5 Debe ser un número de 0 a" in words(response)
    assert 'value="-5"' in response.text


def test_the_api_bills_a_month_with_its_update(api, finished):
    bill = api().get(f"/api/v1/runs/{finished(updated()).pk}/bill/?category=BTS&energy=400&month=2012-03").json()
    assert bill["new"]["by_component"] == {"Transmisión": "5.28", "Comercial": "3.00"}  # 400 × 0.012 × 1.1
    assert (bill["old"]["total"], bill["new"]["total"], bill["change"]) == ("5.70", "8.28", "2.58")
    assert [line["quantity"] for line in bill["new"]["lines"]] == ["300", "100", "1"]


def test_the_api_gives_the_typical_customers(api, finished):
    (customer,) = api().get(f"/api/v1/runs/{finished(households()).pk}/typical-bills/").json()["customers"]
    assert (customer["category"], customer["usage"], customer["change"]) == ("BTS", {"energy": "333.33"}, "1.83")


@pytest.mark.parametrize(
    ("query", "errors"),
    [
        ("category=BTS", [("energy", "required")]),
        ("category=BTX&energy=1", [("category", "unknown_reference")]),
        ("category=BTS&energy=1&against=999", [("against", "unknown_reference")]),
        ("category=BTS&energy=NaN", [("energy", "not_number")]),
        (
            "category=BTS&energy=1,500&demand=3&month=2030-01",
            [("energy", "not_number"), ("demand", "not_metered"), ("month", "outside_period")],
        ),
    ],
)
def test_the_api_names_every_fault_of_a_question(api, finished, query, errors):
    response = api().get(f"/api/v1/runs/{finished(households()).pk}/bill/?{query}")
    assert response.status_code == 400
    assert [(error["column"], error["code"]) for error in response.json()["errors"]] == errors


def test_runs_with_different_block_rules_keep_their_own_lines(pages, finished):
    other, run = finished(households("independent")), finished(households())
    text = words(pages().get(f"/runs/{run.pk}/bill/?energy=400&against={other.pk}"))
    assert "bloque 2 100 kWh 0.012000 1.20 Transmisión Energía, bloque 2 400 kWh 0.012000 4.80" in text


def test_a_month_that_the_other_run_lacks_is_refused_in_its_name(api, finished):
    other, run = finished(with_settings(households(), period_start="2015-07-01")), finished(households())
    response = api().get(f"/api/v1/runs/{run.pk}/bill/?category=BTS&energy=1&month=2011-07&against={other.pk}")
    assert response.json()["errors"][0]["message"].startswith(f"En la corrida {other.pk}: ")


def test_an_extraordinary_run_warns_of_the_months_that_earn_the_applied_tariff(pages, finished):
    client, run = pages(), finished(case_tables("distribution-extraordinary"))
    texts = [words(client.get(f"/runs/{run.pk}/bill/?month={month}")) for month in ("2023-06", "2023-07")]
    assert ["pagan la tarifa aplicada" in text for text in texts] == [True, False]


def test_the_pliego_and_the_api_give_year_1_of_an_extraordinary_run_the_applied_tariff(pages, api, finished):
    tables = case_tables("distribution-extraordinary")
    row = next(r for r in tables["reference_tariff"] if (r["category"], r["driver"]) == ("BTS", "customers"))
    client, run = pages(), finished(tables | {"applied_tariff": [row | {"charge": "9.87"}]})
    texts = [words(client.get(f"/runs/{run.pk}/{query}")) for query in ("?month=2022-07", "")]
    assert ["9.870000" in text for text in texts] == [True, False]
    bill = api().get(f"/api/v1/runs/{run.pk}/bill/?category=BTS&energy=200&month=2023-06").json()["new"]
    fixed = next(x for x in bill["lines"] if (x["component"], x["driver"]) == (row["component"], "customers"))
    assert (bill["tariff"], fixed["amount"]) == ("applied", "9.87")


def test_a_transmission_run_has_no_calculator(pages, api, finished):
    run = finished()
    assert pages().get(f"/runs/{run.pk}/bill/").status_code == 404
    assert api().get(f"/api/v1/runs/{run.pk}/bill/?category=BTS").status_code == 404


def test_the_terminal_shows_the_closure_and_the_typical_bill():
    study = read_json({"tables": households()}).study
    text = " ".join(summary(study, calculate(households()), "en").split())
    assert "Transmisión 1,200,000.00 1,200,000.00 0.00" in text
    assert "BTS 5.17 7.00 1.83 35.40 %" in text


def test_a_blank_reading_is_named_by_its_label(pages, finished):
    response = pages().get(f"/runs/{finished(households()).pk}/bill/?energy=")
    assert (response.status_code, "Energía:</strong> Escriba esta lectura, o 0." in response.text) == (400, True)


def test_charges_whose_sign_is_reversed_are_pointed_out(pages, finished):
    """In the extraordinary case, year 1 of the applied tariff earns more from ATD and ATH than their network costs."""
    client = pages()
    extraordinary = words(client.get(f"/runs/{finished(case_tables('distribution-extraordinary')).pk}/distribution/"))
    assert "signos opuestos: ATD (Distribución), ATH (Distribución)." in extraordinary
    assert "signos opuestos" not in words(client.get(f"/runs/{finished(households()).pk}/distribution/"))
