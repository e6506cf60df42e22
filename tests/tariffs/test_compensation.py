"""CUARTO on three buses. OESTE takes 30 MW in zone 2, where it was credited 5 B/./kW: 150,000."""

from decimal import Decimal

import pytest

from tariffs.engine.checking import check_study
from tariffs.reading import read_json
from tests.support import calculate, case_tables, errors_of, with_settings
from tests.tariffs.studies import edited, figures, findings, without

PLACES = (("1", "generation"), ("3", "generation"), ("2", "demand"), ("3", "demand"))


def study(previous=(12, 2, -5, 6.2), new=(10, 0, 1, 5.2), **settings):
    """Charges are those of GA (200 MW), GC (100), OESTE's DB (30) and DC (170). There is no network."""
    tables = without(case_tables(), "lines", "scenarios", "revenue", "initial_factors")
    for name, charges in (("previous_charges", previous), ("approved_charges", new)):
        pairs = zip(PLACES, charges, strict=True)
        tables[name] = [{"year": 1, "zone": zone, "side": side, "charge": charge} for (zone, side), charge in pairs]
    return with_settings(tables, calculations="compensation", reference_bus=None, **settings)


def totals(tables):
    row = calculate(tables)["compensation"].row(0)
    return row["amount"], row["total_saving"]


def test_those_whose_charge_fell_and_stays_positive_give_the_same_share_of_their_saving():
    results = calculate(study())
    assert figures(results["contributions"], "saving") == {"GA": 400_000, "DC": 170_000}
    assert figures(results["contributions"], "contribution") == pytest.approx({"GA": 105_263.158, "DC": 44_736.842})
    assert findings(results) == []


@pytest.mark.parametrize(
    ("settings", "amount", "saving"),
    [
        ({}, 150_000, 570_000),
        ({"compensation_basis": "make_whole"}, 180_000, 570_000),
        ({"compensation_share": 0.5}, 75_000, 570_000),
        ({"compensation_basis": "make_whole", "compensation_share": 0.5}, 90_000, 570_000),
        ({"contributors": "previous_positive"}, 150_000, 770_000),
        ({"min_capacity_mw": 200}, 150_000, 170_000),
    ],
)
def test_each_setting_gives_its_alternative(settings, amount, saving):
    assert totals(study(**settings)) == (amount, saving)


def test_a_point_whose_charge_rose_takes_nothing_off_the_total_saving():
    assert totals(study(new=(10, 0, 1, 9))) == (150_000, 400_000)


def test_the_credit_is_net_of_the_agents_other_points_which_never_contribute():
    tables = edited(study(previous=(12, 2, -40, 6.2)), "points", 5, agent="OESTE")
    assert totals(tables) == (1_200_000 - 1_054_000, 400_000)


def test_charges_are_rounded_half_up_to_the_cent_first():
    assert totals(study(previous=(12.005, 2, -5.005, 6.2), new=(10.004, 0, 1, 6.195))) == (150_300, 402_000)


@pytest.mark.parametrize(
    ("cells", "saving"),
    [({"scheduled": "no"}, 170_000), ({"technology": "wind"}, 170_000), ({"in_service": "2012-04-15"}, 270_000)],
)
def test_savings_are_on_billable_mw(cells, saving):
    assert totals(edited(study(), "points", 2, **cells)) == (150_000, saving)


@pytest.mark.parametrize("basis", ["previous_credit", "make_whole"])
def test_an_agent_that_had_no_credit_and_now_pays_less_gets_nothing(basis):
    results = calculate(study(previous=(12, 2, 3, 6.2), compensation_basis=basis))
    assert results["compensation"].row(0)["amount"] == 0
    assert findings(results) == [("previous_charges", 2, "year", "nothing_to_compensate")]


def test_a_share_above_1_is_applied_and_flagged():
    results = calculate(study(new=(11.5, 0, 1, 6.2)))
    assert results["compensation"].row(0)["share"] == Decimal("1.5")
    assert findings(results) == [("previous_charges", 2, "year", "share_above_one")]


def test_no_saving_at_all_is_an_error():
    assert errors_of(study(new=(12, 0, 1, 7))) == [("previous_charges", 2, "year", "1", "no_saving")]


def test_no_saving_on_calculated_charges_is_an_error_too():
    tables = edited(edited(case_tables(), "previous_charges", 2, charge=10.5), "previous_charges", 7, charge=5.29)
    assert errors_of(tables) == [("previous_charges", 2, "year", "1", "no_saving")]


def test_approved_charges_replace_the_calculated_ones():
    assert totals(case_tables() | {"approved_charges": study()["approved_charges"]}) == (150_000, 570_000)


def test_a_check_alone_finds_that_approved_charges_save_nothing():
    tables = case_tables() | {"approved_charges": study(new=(12, 0, 1, 7))["approved_charges"]}
    assert [problem.code for problem in check_study(read_json({"tables": tables}).study)[1]] == ["no_saving"]


def test_the_compensation_needs_new_charges_from_somewhere():
    assert errors_of(without(study(), "approved_charges")) == [("approved_charges", None, None, None, "missing_table")]


@pytest.mark.parametrize("name", ["previous_charges", "approved_charges"])
def test_a_zone_with_payers_needs_both_charges(name):
    tables = study()
    assert errors_of(tables | {name: tables[name][1:]}) == [(name, None, "zone", "1", "missing_charge")]
