"""Art. 171 on three buses with equal reactances. Flows: AB 60, BC 30, AC 90 MW. C is the reference bus."""

from decimal import Decimal

import pytest

from tariffs.engine import pipeline
from tests.support import calculate, case_tables, errors_of, with_settings
from tests.tariffs.studies import added, edited, figures, findings, without

MONTHS = [
    {"month": "2021-08", "injected_mwh": 900_000, "lost_mwh": 30_000, "price": 90},
    {"month": "2021-07", "injected_mwh": 1_000_000, "lost_mwh": 45_000.5, "price": "80.15"},
]


def months(**settings):
    base = {"period_start": "2021-07-01", "years": 1, "calculations": "losses", "efficient_loss_rate": 0.04}
    return with_settings({"settings": [], "losses": MONTHS}, **base | settings)


def resistive(r_pu=(0.01, 0.02, 0.03), **settings):
    """Of AB, BC and AC."""
    tables, of_line = case_tables("three-bus-2021"), dict(zip(("AB", "BC", "AC"), r_pu, strict=True))
    lines = [line | {"r_pu": of_line[line["line"]]} for line in tables["lines"]]
    return with_settings(tables | {"lines": lines}, **settings)


def factors(tables):
    return figures(calculate(tables)["loss_factors"], "factor")


def test_the_transmitter_bears_each_months_excess_and_a_good_month_offsets_nothing():
    results = calculate(months())
    assert [row[:3] for row in results["excess_losses"].cells()] == [
        ("2021-07", 5_000.5, Decimal("400790.075")),
        ("2021-08", 0, 0),
    ]
    assert set(results) == {"excess_losses", "findings"}
    assert findings(results) == []


def test_losses_exactly_at_the_efficient_level_cost_nothing():
    """In floats, 0.036 × 900,000 falls short of 32,400."""
    tables = edited(months(efficient_loss_rate=0.036), "losses", 2, lost_mwh=32_400)
    assert calculate(tables)["excess_losses"].find("2021-08")["amount"] == 0


def test_the_2021_charges_bring_excess_losses_with_them():
    tables = with_settings(case_tables("three-bus-2021"), efficient_loss_rate=0.03) | {"losses": MONTHS}
    assert list(calculate(tables)["excess_losses"].columns["excess_mwh"]) == [15_000.5, 3_000]


def test_a_study_with_neither_losses_nor_resistances_hears_nothing_of_them():
    results = calculate(resistive((None, None, None)))
    assert not {"excess_losses", "loss_factors"} & set(results)
    assert results["findings"].texts("code") == ["reconstruction"]


def test_a_loss_factor_is_the_slope_of_the_losses():
    """2·r·F / 100 is 0.012, 0.012 and 0.054. A's β is 1/3, 1/3, 2/3 and B's is −1/3, 2/3, 1/3."""
    assert factors(resistive()) == pytest.approx({"1": 0.044, "2": 0.022, "3": 0})


def test_loss_factors_follow_the_base_power():
    assert factors(resistive(base_mva=200))["1"] == pytest.approx(0.022)


def test_a_zone_that_imports_from_the_reference_bus_has_a_negative_factor():
    assert factors(resistive(reference_bus="A")) == pytest.approx({"1": 0, "2": -0.022, "3": -0.044})


def test_a_zones_factor_is_the_mean_of_its_connected_buses():
    tables = edited(resistive(), "buses", 3, zone="1")
    tables = added(added(tables, "buses", bus="X", kv=230, zone="1"), "buses", bus="Y", kv=230, zone="4")
    assert factors(tables) == pytest.approx({"1": 0.033, "3": 0})


@pytest.mark.parametrize("values_a_block", [4_000_000, 1])
def test_factors_are_averaged_over_hours_with_their_signs(monkeypatch, values_a_block):
    """For a quarter of the year C sends 30 MW to B: flows are 10, −20 and −10, and A's factor is −0.006."""
    monkeypatch.setattr(pipeline, "_VALUES_A_BLOCK", values_a_block)
    tables = edited(resistive(), "scenarios", 2, hours=6570)
    tables = added(tables, "scenarios", year=1, scenario="noche", hours=2190, GC=30, DB=30)
    assert factors(tables)["1"] == pytest.approx(0.75 * 0.044 - 0.25 * 0.006)


def test_a_line_without_resistance_loses_nothing_and_is_a_finding():
    results = calculate(resistive((None, 0.02, 0.03), calculations="flows losses"))
    assert figures(results["loss_factors"], "factor")["1"] == pytest.approx(0.04)
    assert ("lines", 2, "r_pu", "missing_resistance") in findings(results)


def test_loss_factors_need_no_costs():
    tables = without(resistive(calculations="flows losses"), "revenue", "quantities")
    assert factors(tables)["2"] == pytest.approx(0.022)


@pytest.mark.parametrize(
    ("tables", "error"),
    [
        (months(efficient_loss_rate=None), ("settings", None, "key", "efficient_loss_rate", "missing_setting")),
        (without(months(), "losses"), ("losses", None, None, None, "missing_table")),
        (edited(months(), "losses", 2, lost_mwh=900_001), ("losses", 2, "lost_mwh", "900001", "out_of_range")),
        (edited(months(), "losses", 2, month="2021-07"), ("losses", 3, "month", "2021-07", "duplicate")),
    ],
)
def test_what_the_losses_lack_is_named(tables, error):
    assert errors_of(tables) == [error]


def test_a_month_outside_the_period_and_a_rate_without_losses_are_findings():
    late = edited(months(), "losses", 2, month="2022-07")
    assert findings(calculate(late)) == [("losses", 2, "month", "month_outside_period")]
    assert "unused_setting" in calculate(resistive(efficient_loss_rate=0.04))["findings"].texts("code")
