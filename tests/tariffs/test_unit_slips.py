from decimal import Decimal

import pytest

from tariffs.engine.checking import check_study
from tariffs.examples import EXAMPLES
from tariffs.reading import read_json, read_path
from tests.support import CASE_NAMES, GRIDS, case_tables, needs_grids, with_settings
from tests.tariffs.studies import edited, three_buses


def slips_in(read):
    return [problem for problem in check_study(read.study, read.problems)[1] if problem.code == "unit_slip"]


def slips(tables):
    return slips_in(read_json({"tables": tables}))


def places(tables):
    return [(slip.place.table, slip.place.row, slip.place.column) for slip in slips(tables)]


def scaled(tables, name, column, factor):
    rows = [row | {column: Decimal(row[column]) * Decimal(factor)} if row[column] else row for row in tables[name]]
    return tables | {name: rows}


@pytest.mark.parametrize("case", ["three-bus-2011", "panama-2009"])
@pytest.mark.parametrize(
    ("table", "column", "factor", "words"),
    [
        ("quantities", "mw", "1000", "kW"),
        ("lines", "rating_mw", "1000", "kW"),
        ("lines", "length_km", "1000", "metres"),
        ("lines", "x_pu", "100", "per cent"),
        ("lines", "kv", "1000", "volts"),
        ("buses", "kv", "1000", "volts"),
        ("revenue", "amount", "0.001", "thousands"),
        ("revenue", "amount", "0.000001", "millions"),
        ("previous_charges", "charge", "1000", "B/./MW"),
    ],
)
def test_a_column_in_another_unit_is_one_finding(case, table, column, factor, words):
    (slip,) = slips(scaled(case_tables(case), table, column, factor))
    assert (slip.place.table, slip.place.column, slip.is_error) == (table, column, False)
    assert words in slip.message.en


def test_the_finding_gives_the_figure_that_was_meant():
    (slip,) = slips(edited(three_buses(), "quantities", 3, mw="100000"))
    assert (slip.place.row, slip.place.value) == (3, "100000")
    assert slip.message.es == "Parece estar en kW. Si es así, escriba 100."


def test_dispatch_in_kilowatts_names_the_point():
    assert places(edited(three_buses(), "scenarios", 2, GC="50000")) == [("scenarios", 2, "GC")]


def test_a_setting_in_kilowatts_is_found():
    (slip,) = slips(three_buses(min_capacity_mw="6000"))
    assert slip.place.setting == "min_capacity_mw"


def test_factors_written_as_percentages_are_found():
    (slip,) = slips(edited(three_buses(), "initial_factors", 2, generation="60"))
    assert "write 0.6." in slip.message.en


def test_a_share_of_70_is_an_error_that_says_to_write_0_7():
    (error,) = read_json({"tables": with_settings(three_buses(), generation_share="70")}).problems
    assert error.is_error
    assert "0.7" in error.message.es


def test_one_year_of_a_small_plant_in_kilowatts_stands_out_from_its_other_years():
    tables = case_tables("panama-2009")
    row, small = next((n, row) for n, row in enumerate(tables["quantities"], 2) if 0 < float(row["mw"]) < 5)
    assert places(edited(tables, "quantities", row, mw=Decimal(small["mw"]) * 1000)) == [("quantities", row, "mw")]


def test_one_revenue_in_thousands_stands_out_from_its_other_years():
    assert places(edited(case_tables("panama-2009"), "revenue", 3, amount="3060")) == [("revenue", 3, "amount")]


def test_one_large_reactance_is_a_slip_on_a_line_but_not_on_a_transformer():
    line = edited(three_buses(), "lines", 3, x_pu="10")
    assert places(line) == [("lines", 3, "x_pu")]
    assert places(edited(line, "lines", 3, length_km="", asset_class="none")) == []


def test_the_rating_that_means_no_limit_is_no_slip():
    assert places(edited(three_buses(), "lines", 2, rating_mw="99999")) == []


def test_the_cases_and_the_examples_raise_no_alarm():
    assert [slip for name in CASE_NAMES for slip in slips(case_tables(name))] == []
    found = [problem for example in EXAMPLES.values() for problem in check_study(example.study())[1]]
    assert "unit_slip" not in {problem.code for problem in found}


@needs_grids
def test_the_public_test_system_raises_no_alarm():
    assert slips_in(read_path(GRIDS / "rts-gmlc" / "study")) == []
