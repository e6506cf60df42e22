"""What a submission does to a study's tables, and what it is refused for."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tariffs.comparing.tables import Counts
from tests.support import with_settings
from tests.tariffs.studies import added
from tests.tariffs.submitting import as_file, errors, merged_rows, places, proposed, quantities, two_years

NEW_PLANT = {"point": "GB", "agent": "HIDRO", "bus": "B", "side": "generation"}


def test_a_years_rows_replace_that_year_and_no_other():
    proposal = proposed(1, as_file(points=[NEW_PLANT], quantities=quantities(GA=210, GB=20, DB=30, DC=170)))
    assert merged_rows(proposal, "quantities", "year", "point", "mw") == [
        *[(1, "GA", 210), (1, "GB", 20), (1, "DB", 30), (1, "DC", 170)],
        *[(2, "GA", 200), (2, "GC", 100), (2, "DB", 30), (2, "DC", 170)],
    ]
    assert proposal.checked().counts == {
        "points": Counts(added=1),
        "quantities": Counts(added=1, changed=1, removed=1, unchanged=2),
    }


def test_a_lone_csv_is_known_by_its_name_and_takes_the_year_given():
    proposal = proposed(2, (b"kv,amount\n230,4500000.10\n", "revenue.csv"))
    assert merged_rows(proposal, "revenue", "year", "amount") == [(1, 3_000_000), (2, 4_500_000.10)]


def test_the_year_may_come_from_the_rows():
    assert proposed(None, as_file(revenue=[{"year": 2, "kv": 230, "amount": 1}])).checked().year == 2


def test_tables_without_years_need_no_year():
    assert proposed(None, as_file(points=[NEW_PLANT])).checked().year is None


def test_without_a_year_rows_of_two_years_are_refused():
    assert errors(proposed(None, as_file(revenue=two_years()["revenue"]))) == [
        (None, None, "year", None, "several_years")
    ]


def test_without_a_year_anywhere_a_yearly_table_is_refused():
    file = as_file(revenue=[{"kv": 230, "amount": 1}], revenue_adjustments=[{"amount": 5}])
    assert errors(proposed(None, file)) == [
        ("revenue", 1, "year", None, "missing_column"),
        ("revenue_adjustments", 1, "year", None, "missing_column"),
    ]


@pytest.mark.parametrize("years", [["2"], ["1", "2"]])
def test_a_row_of_another_year_is_an_error_and_the_only_one(years):
    file = as_file(revenue=[{"year": year, "kv": 230, "amount": 1} for year in years])
    assert errors(proposed(1, file)) == [("revenue", len(years) + 1, "year", "2", "other_year")]


@pytest.mark.parametrize("year", [0, -1, 3, 2011])
def test_a_year_outside_the_period_is_an_error(year):
    assert errors(proposed(year, as_file(points=[NEW_PLANT]))) == [(None, None, "year", str(year), "outside_period")]


def test_a_year_outside_the_period_is_an_error_when_the_rows_name_it():
    file = as_file(revenue=[{"year": 3, "kv": 230, "amount": 1}])
    assert errors(proposed(None, file)) == [("revenue", 2, "year", "3", "outside_period")]


def test_columns_that_the_file_lacks_keep_their_values():
    proposal = proposed(1, as_file(lines=[{"line": "BC", "rating_mw": 150}]))
    assert merged_rows(proposal, "lines", "line", "from_bus", "x_pu", "rating_mw") == [
        ("AB", "A", 0.1, 100),
        ("BC", "B", 0.1, 150),
        ("AC", "A", 0.1, 200),
    ]
    assert proposal.checked().counts == {"lines": Counts(changed=1)}


def test_a_blank_clears_a_value_and_the_sender_is_told():
    draft = added(two_years(), "agents", agent="SOL", kind="generator", name="Sol, S.A.")
    proposal = proposed(1, (b"agent,name\nHIDRO,Hidro\nSOL,\n", "agents.csv"), draft)
    assert merged_rows(proposal, "agents", "agent", "name")[::4] == [("HIDRO", "Hidro"), ("SOL", None)]
    assert places(proposal.checked().findings) == [("agents", 3, "name", "", "blank_clears")]


def test_a_new_row_needs_every_required_column():
    assert errors(proposed(1, as_file(buses=[{"bus": "A", "name": "Alfa"}, {"bus": "D", "name": "Delta"}]))) == [
        ("buses", 3, "kv", "", "required"),
        ("buses", 3, "zone", "", "required"),
    ]


def test_a_yearly_table_needs_every_required_column():
    assert errors(proposed(1, as_file(quantities=[{"point": "GA"}]))) == [
        ("quantities", 1, "mw", None, "missing_column")
    ]


def test_a_key_sent_twice_is_an_error_that_names_the_files_rows():
    proposal = proposed(1, as_file(lines=[{"line": "AC", "x_pu": 0.2}, {"line": "AC", "x_pu": 0.3}]))
    assert errors(proposal) == [("lines", 3, "line", "AC", "duplicate")]
    assert "Row 2 " in proposal.errors[0].message.en


def test_dispatch_columns_are_a_union():
    scenarios = [{"scenario": "punta", "hours": 8760, "GB": 50, "GA": 150, "DB": 30, "DC": 170}]
    proposal = proposed(2, as_file(points=[NEW_PLANT], scenarios=scenarios))
    assert merged_rows(proposal, "scenarios", "year", "GA", "GC", "GB") == [(1, 150, 50, 0), (2, 150, 0, 50)]
    changes = proposal.comparisons["scenarios"].changes
    assert [(c.key, c.column, c.old, c.new) for c in changes] == [
        ((2, None, "punta"), "GC", 50, 0),
        ((2, None, "punta"), "GB", 0, 50),
    ]


def test_errors_carry_the_rows_of_the_file_and_come_all_at_once():
    file = as_file(
        quantities=quantities(GA=200, GX=100, DB="mucho"),
        scenarios=[{"scenario": "punta", "hours": 8000, "GA": 200, "DC": 200}],
    )
    assert set(errors(proposed(2, file))) == {
        ("quantities", 3, "point", "GX", "unknown_reference"),
        ("quantities", 4, "mw", "mucho", "not_a_number"),
        ("scenarios", 2, "hours", "8000", "hours"),
    }


def test_an_unknown_dispatch_column_is_an_error_in_the_files_heading():
    file = (b"\n\nscenario,hours,GX\npunta,8760,1\n", "scenarios.csv")
    assert errors(proposed(2, file)) == [("scenarios", 3, "GX", "GX", "unknown_reference")]


def test_settings_are_ignored_and_an_empty_table_changes_nothing():
    settings = [{"key": "generation_share", "value": "lots"}]
    proposal = proposed(1, as_file(settings=settings, revenue=[], points=[NEW_PLANT]))
    assert [table.spec.name for table in proposal.changed_tables] == ["points"]
    assert [finding.code for finding in proposal.checked().findings] == ["settings_ignored", "empty_table"]


@pytest.mark.parametrize("tables", [{"revenue": []}, {"settings": [{"key": "years", "value": 1}]}, {"x": [{"a": 1}]}])
def test_a_submission_without_a_table_is_an_error(tables):
    assert errors(proposed(1, as_file(**tables))) == [(None, None, None, "envio.json", "no_tables")]


def test_only_the_files_own_settings_settle_how_it_is_read():
    lines, draft = [{"line": "AB", "in_service": "03/04/2010"}], with_settings(two_years(), date_order="mdy")
    unsettled = proposed(1, as_file(lines=lines), draft)
    assert unsettled.of_file == proposed(1, as_file(lines=lines)).of_file != []
    settled = proposed(1, as_file(lines=lines, settings=[{"key": "date_order", "value": "dmy"}]), draft)
    assert merged_rows(settled, "lines", "in_service")[0] == ("2010-04-03",)
    assert settled.checked().findings == []


def test_rows_without_a_key_are_compared_in_their_order_within_the_year():
    draft = two_years() | {"revenue_adjustments": [{"year": y, "amount": a} for y, a in ((2, 7), (1, 5), (2, 9))]}
    proposal = proposed(2, as_file(revenue_adjustments=[{"amount": 7}]), draft)
    assert merged_rows(proposal, "revenue_adjustments", "year", "amount") == [(2, 7), (1, 5)]
    assert proposal.checked().counts == {"revenue_adjustments": Counts(removed=1, unchanged=1)}


@given(st.data())
def test_a_studys_own_rows_in_any_order_change_nothing(data):
    year, draft = data.draw(st.sampled_from("12")), two_years()
    sent = {
        name: data.draw(st.permutations([row for row in rows if row.get("year", year) == year]))
        for name, rows in draft.items()
        if name != "settings"
    }
    proposal = proposed(int(year), as_file(**sent))
    assert proposal.checked().counts == {name: Counts(unchanged=len(rows)) for name, rows in sent.items()}
    assert not proposal.changed_tables
