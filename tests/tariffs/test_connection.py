"""The printed tables of Resolución AN 12725-Elec, and each rule on one asset worked by hand."""

import pytest

from tariffs.tables.display import number
from tests.support import calculate, case_tables, errors_of, with_settings
from tests.tariffs.studies import added, by_key, edited, findings, without

PARTS = ("opening_value", "depreciation", "closing_value", "return", "maintenance", "administration", "charge")
BREAKERS = "Interruptores 13.8 kV"


def study(**asset):
    """A takes 30 MW, B 10 and the owner 10. A half year of the whole asset: 5,000 + 4 % of its net value + 2,000."""
    tables = {
        "settings": [],
        "agents": [{"agent": agent, "kind": "generator"} for agent in ("A", "B", "OWNER")],
        "connection_assets": [{"asset": "T", "owner": "OWNER", "original_cost": 100_000, "net_value": 12_000} | asset],
        "connection_users": [{"asset": "T", "agent": a, "mw": mw} for a, mw in (("A", 30), ("B", 10), ("OWNER", 10))],
    }
    rates = {"om_rate": 0.03, "admin_rate": 0.01, "return_rate": 0.08, "depreciation_rate": 0.1}
    return with_settings(tables, period_start="2021-07-01", years=2, calculations="connection", **rates)


def with_users(tables, column, *values):
    users = zip(tables["connection_users"], values, strict=True)
    return tables | {"connection_users": [user | {column: value} for user, value in users]}


def shares(tables):
    return {row["agent"]: row["share"] for row in calculate(tables)["connection_charges"]}


@pytest.fixture(scope="module")
def aserradero():
    return calculate(case_tables("aserradero"))


def test_tabla_8_the_yearly_and_monthly_charges(aserradero):
    years = [sum(aserradero["connection_charges"].where(year=year).columns["charge"]) for year in (1, 2, 3, 4)]
    assert [number(charge) for charge in years] == ["28,846.27", "24,240.33", "24,240.33", "24,240.33"]
    assert [number(charge / 12) for charge in years] == ["2,403.86", "2,020.03", "2,020.03", "2,020.03"]


def test_tablas_2_and_4_the_shares_and_their_costs(aserradero):
    rows = aserradero["connection_shares"].where(agent="ENSA")
    assert [(row["usage"], row["share"], number(row["cost"])) for row in rows] == [
        (0.8281, 0.8281, "173,466.25"),
        (1, 1, "290,029.91"),
        (0.8281, 0.5605, "257,942.10"),
    ]


@pytest.mark.parametrize(
    ("asset", "year", "half", "printed"),
    [
        ("Transformador", 1, 1, "0.00 0.00 0.00 0.00 2,107.61 806.62 2,914.23"),
        ("Líneas 13.8 kV", 4, 2, "0.00 0.00 0.00 0.00 3,523.86 1,348.64 4,872.50"),
        (BREAKERS, 1, 1, "4,602.51 4,513.99 88.53 3.43 3,134.00 1,199.43 8,850.85"),
        (BREAKERS, 1, 2, "88.53 88.53 0.00 0.00 3,134.00 1,199.43 4,421.95"),
        (BREAKERS, 2, 1, "0.00 0.00 0.00 0.00 3,134.00 1,199.43 4,333.43"),
    ],
)
def test_tablas_5_to_7_the_half_years(aserradero, asset, year, half, printed):
    (row,) = aserradero["connection_half_years"].where(asset=asset, year=year, half=half)
    assert [number(row[part]) for part in PARTS] == printed.split()


def test_depreciation_stops_at_the_net_value_and_the_owner_is_not_charged():
    """The whole asset costs 7,280 + 7,080 in year 1 and 4,000 + 2,000 in year 2. A has 60 % and B 20 %."""
    results = calculate(study())
    expected = {(1, "A", "T"): 8_616, (2, "A", "T"): 3_600, (1, "B", "T"): 2_872, (2, "B", "T"): 1_200}
    assert by_key(results["connection_charges"], "charge") == expected
    assert results["connection_shares"].texts("charged") == ["yes", "yes", "no"]
    assert findings(results) == []


@pytest.mark.parametrize(("replacement", "maintenance", "administration"), [(200_000, 1_800, 600), (0, 0, 0)])
def test_the_replacement_value_moves_only_maintenance_and_administration(replacement, maintenance, administration):
    row = calculate(study(replacement_value=replacement))["connection_half_years"].row(0)
    assert [row[part] for part in PARTS[:-1]] == [7_200, 3_000, 4_200, 168, maintenance, administration]


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        (study(capacity_mw=80), (0.375, 0.125)),
        (study(unshared_share=0.5), (0.3, 0.1)),
        (with_users(study(unshared_share=0.1), "dedicated_share", None, 0.25, 0.15), (0.3, 0.35)),
        (with_users(study(capacity_mw=80), "mw", 0, 0, 0), (0, 0)),
        (with_users(with_users(study(), "mw", 0, 0, 0), "dedicated_share", 0.7, 0.2, 0.1), (0.7, 0.2)),
    ],
)
def test_a_share_is_the_dedicated_part_plus_propui_of_the_common_part(tables, expected):
    assert shares(tables) == dict(zip("AB", expected, strict=True))


def test_propui_is_rounded_half_up_before_it_is_applied():
    """A's 1/6 is 0.1667, and half of that, 0.08335, goes up. Unrounded it would give 0.0833."""
    assert shares(with_users(study(unshared_share=0.5), "mw", 1, 2, 3)) == {"A": 0.0834, "B": 0.1667}


@pytest.mark.parametrize("setting", ["om_rate", "admin_rate", "return_rate", "depreciation_rate"])
def test_a_missing_rate_is_named(setting):
    assert errors_of(with_settings(study(), **{setting: None})) == [
        ("settings", None, "key", setting, "missing_setting")
    ]


@pytest.mark.parametrize(
    ("tables", "error"),
    [
        (without(study(), "connection_users"), ("connection_users", None, None, None, "missing_table")),
        (without(study(), "connection_assets"), ("connection_assets", None, None, None, "missing_table")),
        (with_users(study(), "mw", 0, 0, 0), ("connection_users", 2, "mw", "0", "zero_denominator")),
        (study(capacity_mw=0), ("connection_assets", 2, "capacity_mw", "0", "zero_denominator")),
        (study(owner="Z"), ("connection_assets", 2, "owner", "Z", "unknown_reference")),
        (edited(study(), "connection_users", 3, asset="Z"), ("connection_users", 3, "asset", "Z", "unknown_reference")),
        (
            with_users(study(unshared_share=0.5), "dedicated_share", 0.2, 0.4, None),
            ("connection_users", 3, "dedicated_share", "0.4", "shares_above_one"),
        ),
    ],
)
def test_an_error_names_what_is_wrong(tables, error):
    assert errors_of(tables) == [error]


@pytest.mark.parametrize(
    ("tables", "finding"),
    [
        (study(capacity_mw=40), (2, "capacity_mw", "users_above_capacity")),
        (study(net_value=100_001), (2, "net_value", "net_above_cost")),
        (
            added(study(), "connection_assets", asset="Spare", owner="A", original_cost=1, net_value=1),
            (3, "asset", "asset_without_payers"),
        ),
    ],
)
def test_what_is_merely_odd_is_a_finding(tables, finding):
    assert findings(calculate(tables)) == [("connection_assets", *finding)]
