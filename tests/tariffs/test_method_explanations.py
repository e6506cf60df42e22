"""The explanations of the IMP, losses, SOI, connection and distribution, on the variants that no example has."""

import pytest

from tests.billing.studies import rows
from tests.support import case_tables, with_settings
from tests.tariffs.test_distribution import small, with_curves
from tests.tariffs.test_explanations import follow_all, workings_of


def reached(tables):
    return follow_all(workings_of(tables), {})


@pytest.mark.parametrize("basis", ["year", "period"])
@pytest.mark.parametrize("split", ["discounted", "nominal"])
def test_soi_on_each_basis_and_split(basis, split):
    tables = with_settings(case_tables("soi-2009"), soi_basis=basis, soi_split=split)
    tables["soi_revenue"].pop(0)
    tables["quantities"][0]["exempt_mw"] = 1
    assert reached(tables) >= {"soi_revenue", "quantities"}


@pytest.mark.parametrize(
    "settings", [{"non_electric_cap": 0.01}, {"non_electric_share": 0.07}, {"non_electric_cap": 1}]
)
def test_the_imp_with_any_cap_and_an_asset_that_is_written_off(settings):
    tables = with_settings(case_tables("imp-2021"), **settings)
    tables["assets"][0]["net_value"] = 1
    assert reached(tables) >= {"assets", "settings"}


def test_losses_above_and_below_the_efficient_level():
    tables = with_settings(case_tables("three-bus-2021"), efficient_loss_rate=0.02)
    year = next(row["value"] for row in tables["settings"] if row["key"] == "period_start")[:4]
    months = rows("month,injected_mwh,lost_mwh,price", f"{year}-08,1000,35,80", f"{year}-09,1000,15,80")
    assert "losses" in reached(tables | {"losses": months})


def test_a_connection_asset_with_a_capacity_that_is_written_off_in_the_period():
    tables = case_tables("aserradero")
    tables["connection_assets"][0] |= {"net_value": 9000, "capacity_mw": 500, "replacement_value": 2_000_000}
    assert reached(tables) >= {"connection_assets", "connection_users", "settings"}


def test_distribution_from_load_curves():
    tables = with_curves(small())
    tables["categories"] = [row | {"load_factor": ""} for row in tables["categories"]]
    assert "load_curves" in reached(tables)


@pytest.mark.parametrize("allocation", ["energy", "customers", "revenue"])
def test_an_extraordinary_distribution_run_with_an_applied_tariff_and_updates(allocation):
    tables = with_settings(case_tables("distribution"), distribution_from_year=2)
    row = next(r for r in tables["reference_tariff"] if (r["category"], r["driver"]) == ("BTS", "customers"))
    next(each for each in tables["components"] if each["component"] == row["component"])["allocation"] = allocation
    tables["applied_tariff"] = [row | {"charge": "1.87", "discount": 0.1}]
    tables["update_factors"] = [{"from_month": "2024-01", "component": row["component"], "factor": 1.04}]
    assert reached(tables) >= {"applied_tariff", "update_factors", "billing_units", "distribution_costs"}
