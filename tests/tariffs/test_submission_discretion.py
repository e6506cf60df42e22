"""The sender of a submission learns nothing of the regulator's draft from its errors or findings."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tariffs.problems import InputError, Place
from tariffs.submissions.discretion import for_sender, without_suggestions
from tariffs.text import nearest, same
from tests.tariffs.studies import added, edited
from tests.tariffs.submitting import as_file, errors, places, proposed, quantities, refusal, two_years

SECRETS = ("SECRET", "77.7", "2009-03-07", "345")


def secret_draft():
    draft = added(two_years(), "buses", bus="SECRETBUS", kv=345, zone="SECRETZONE")
    draft = added(draft, "buses", bus="SECRETISLE", kv=345, zone="SECRETZONE")
    draft = added(draft, "agents", agent="SECRETAGENT", kind="generator")
    draft = added(draft, "lines", line="SECRETLINE", from_bus="A", to_bus="SECRETBUS", x_pu=0.1, asset_class="none")
    draft = added(draft, "points", point="SECRETPLANT", agent="SECRETAGENT", bus="SECRETBUS", side="generation")
    draft = added(draft, "quantities", year=1, point="SECRETPLANT", mw=77.7)
    draft = edited(draft, "quantities", 3, mw=77.7)
    draft = edited(draft, "lines", 2, in_service="2009-03-07")
    return edited(draft, "scenarios", 2, SECRETPLANT=1)


def told(proposal):
    try:
        return proposal.checked().findings
    except InputError as refused:
        return refused.problems


def secrets_in(problems):
    return [secret for secret in SECRETS if secret in repr(problems)]


REVEALING = {
    "a near miss of a point": as_file(quantities=quantities(secretplan=1)),
    "a near miss of a dispatch column": as_file(scenarios=[{"scenario": "p", "hours": 8760, "secretplan": 1}]),
    "a near miss of a bus": as_file(points=[{"point": "GA", "bus": "secretbu"}]),
    "a retirement before the draft's entry": as_file(lines=[{"line": "AB", "retired": "2001-01-01"}]),
    "a quantity left out": as_file(quantities=quantities(GA=200, GC=100, DB=30, DC=170)),
    "dispatch above the draft's quantity": as_file(scenarios=[{"scenario": "p", "hours": 8760, "GC": 99, "DC": 99}]),
    "an island": as_file(lines=[{"line": n, "retired": "2010-01-01"} for n in ("AB", "AC")]),
    "a voltage unlike the draft's": as_file(buses=[{"bus": "A", "kv": 115}], lines=[{"line": "secretlin", "kv": 1}]),
}


@pytest.mark.parametrize("case", REVEALING)
def test_what_the_checks_quote_of_the_draft_does_not_reach_the_sender(case):
    proposal = proposed(1, REVEALING[case], secret_draft())
    assert secrets_in(proposal.of_study)
    assert not secrets_in(told(proposal))


def test_the_drafts_own_findings_are_not_told():
    proposal = proposed(1, as_file(revenue=[{"kv": 230, "amount": 4_000_000}]), secret_draft())
    assert "buses_left_out" in [problem.code for problem in proposal.of_study]
    assert proposal.checked().findings == []
    assert proposal.findings == []


def test_an_error_on_the_drafts_rows_tells_neither_where_they_are_nor_how_many():
    proposal = proposed(2, as_file(revenue=[{"kv": 115, "amount": 0}]))
    assert errors(proposal) == [(None, None, None, None, "line_without_revenue")]
    assert [error.message.en[-21:] for error in proposal.errors] == [f"(Row {n} of the study.)" for n in (2, 3, 4)]


def test_an_error_in_a_column_that_was_not_sent_shows_no_value():
    proposal = proposed(1, as_file(lines=[{"line": "AC", "from_bus": "C"}]))
    assert errors(proposal) == [("lines", 2, "to_bus", None, "same_bus")]


def test_a_name_from_the_file_itself_is_still_suggested():
    plant = {"point": "FORTUNA", "agent": "HIDRO", "bus": "B", "side": "generation"}
    (error,) = refusal(proposed(1, as_file(points=[plant], quantities=quantities(FORTUNO=1)))).errors
    assert "“FORTUNA”" in error.message.en


def test_dispatch_above_a_quantity_is_told_when_both_were_sent():
    file = as_file(
        quantities=quantities(GA=200, GC=40, DB=30, DC=170),
        scenarios=[{"scenario": "p", "hours": 8760, "GA": 150, "GC": 50, "DB": 30, "DC": 170}],
    )
    assert places(proposed(1, file).checked().findings) == [("scenarios", 2, "GC", "50", "dispatch_above_capacity")]


def test_a_unit_slip_is_told_only_if_the_file_alone_shows_it():
    in_kw = proposed(1, as_file(quantities=quantities(GA=200_000, DC=170_000)))
    assert places(in_kw.checked().findings) == [("quantities", 2, "mw", "200000", "unit_slip")]
    beside_other_years = proposed(1, as_file(revenue=[{"kv": 230, "amount": 3000}]))
    assert [finding.code for finding in beside_other_years.findings] == ["unit_slip"]
    assert beside_other_years.checked().findings == []


def test_a_check_that_is_not_listed_says_only_that_the_data_does_not_fit():
    place = Place("previous_charges", None, "zone", "SECRETZONE")
    problems = list(for_sender([place.error("later", same("SECRET")), place.warning("later", same("SECRET"))], {}))
    assert places(problems) == [(None, None, None, None, "does_not_fit")]
    assert not secrets_in(problems)


def test_the_reader_may_suggest_a_declared_name_and_no_other():
    declared, secret = (
        Place().warning("unknown", same("?") + nearest(name[:-1], [name])) for name in ("rating_mw", "SECRETPLANT")
    )
    assert [problem.message for problem in without_suggestions([declared, secret])] == [declared.message, same("?")]


@given(st.data())
def test_no_damage_to_a_submission_crashes_the_merge_or_reveals_the_draft(data):
    tables = {name: [dict(row) for row in rows if row.get("year") != "2"] for name, rows in two_years().items()}
    names = data.draw(st.lists(st.sampled_from(sorted(tables)), min_size=1, max_size=3, unique=True))
    for name in names:
        row = data.draw(st.sampled_from(tables[name]))
        column = data.draw(st.sampled_from(sorted(row)))
        row[column] = data.draw(st.sampled_from(["", "0", "-1", "2", "115", "A", "secretbu", "secretplan"]))
        dropped = data.draw(st.sampled_from([None, *sorted(row)]))
        tables[name] = [{key: value for key, value in row.items() if key != dropped} for row in tables[name]]
    file = as_file(**{name: tables[name] for name in names})
    proposal = proposed(data.draw(st.sampled_from([1, None])), file, secret_draft())
    problems = told(proposal)
    assert not secrets_in(problems)
    assert all((problem.place.row or 1) > 0 for problem in problems)
    assert any(problem.is_error for problem in problems) == bool(proposal.errors)
