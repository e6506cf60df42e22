"""Studies go into the database and come out unchanged, and a change is saved whole or not at all."""

from datetime import date
from decimal import Decimal

import pytest

from network.models import Bus, Network
from tariffs.models import AuditEntry, Point, Revenue, StoredStudy
from tariffs.problems import InputError
from tariffs.reading import read_json, read_path
from tariffs.store import studies
from tariffs.store.studies import create_study, load_study, load_table, replace_tables, row_counts
from tariffs.tables import inputs
from tests.support import CASE_NAMES, CASES, case_tables, with_settings

pytestmark = pytest.mark.django_db


def read(tables):
    return read_json({"tables": tables})


def store(tables, **options):
    return create_study(read(tables), by="analyst", **options)[0]


def replace(stored, **tables):
    replace_tables(stored.pk, read(tables), by="analyst")
    stored.refresh_from_db()


def contents(study):
    """By `repr`, so that 1, 1.0 and Decimal("1") differ."""
    return {name: (table.header, repr(list(table.cells()))) for name, table in study.tables.items()}


def assert_holds(stored, tables):
    assert contents(load_study(stored)) == contents(read(tables).study)


@pytest.mark.parametrize("name", CASE_NAMES)
def test_each_case_comes_back_unchanged(name):
    source = read_path(CASES / name / "study")
    stored, _ = create_study(source, by="analyst")
    assert contents(load_study(stored)) == contents(source.study)
    assert row_counts(stored) == {table: len(rows) for table, rows in case_tables(name).items() if rows}


def test_a_study_is_listed_with_the_name_and_period_of_its_settings():
    stored = StoredStudy.objects.get(pk=store(case_tables(), name="upload.zip").pk)
    assert (stored.name, stored.period_start, stored.years) == ("Tres barras", date(2011, 7, 1), 1)
    assert (stored.calculations, stored.created_by, stored.revision) == ("cuspt-2011 compensation", "analyst", 1)


def test_a_study_with_no_name_takes_the_printable_part_of_its_files():
    stored = store(with_settings(case_tables(), name=None), name="Año\x00 2011\udc80")
    assert StoredStudy.objects.get(pk=stored.pk).name == "Año 2011"


def test_money_keeps_more_digits_than_a_float_has():
    tables = case_tables()
    tables["revenue"][0]["amount"] = "123456789012345.678901"
    store(tables)
    assert Revenue.objects.get().amount == Decimal("123456789012345.678901")


def test_dates_blanks_and_awkward_text_come_back_as_written():
    tables = case_tables()
    tables["buses"][0] |= {"name": "Peñón \"1\"; 100% '⚡'", "lat": "0.30000000000000004"}
    tables["lines"][0] |= {"in_service": "2009-02-28", "r_pu": "1e-7"}
    tables["initial_factors"][1]["generation"] = "1e-20"
    tables["revenue_adjustments"] = [{"year": 1, "amount": "-0.10"}, {"year": 1, "amount": "5", "reason": "año"}]
    assert_holds(store(tables), tables)


def test_a_finding_that_quotes_a_control_character_is_stored():
    tables = case_tables()
    tables["buses"][0]["colour\x00"] = "red"
    stored = StoredStudy.objects.get(pk=store(tables).pk)
    assert "colour\\x00" in repr(stored.reading_findings)


def test_replacing_a_table_drops_the_findings_about_its_old_file():
    tables = case_tables()
    tables["buses"][0]["colour"] = tables["agents"][0]["colour"] = "red"
    stored = store(tables)
    replace(stored, buses=case_tables()["buses"])
    assert [finding["place"]["table"] for finding in stored.reading_findings] == ["agents"]


@pytest.mark.parametrize("name", ["buses", "scenarios", "previous_charges"])
@pytest.mark.parametrize(("start", "stop"), [(0, 5), (7, 11), (10, 1000), (1000, 1010)])
def test_a_page_of_a_table_keeps_its_spreadsheet_row_numbers(name, start, stop):
    tables = case_tables("panama-2009")
    whole = read(tables).study.tables[name]
    page = load_table(store(tables), whole.spec, start, stop)
    assert list(page.cells()) == list(whole.cells())[start:stop]
    assert list(page.row_numbers) == list(range(2, len(whole) + 2))[start:stop]


def test_a_table_that_the_study_lacks_is_empty():
    assert len(load_table(store(case_tables()), inputs.REVENUE_ADJUSTMENTS)) == 0


@pytest.mark.parametrize("name", sorted(case_tables()))
def test_reordered_rows_keep_their_new_order(name):
    tables = case_tables()
    stored = store(tables)
    tables[name].reverse()
    replace(stored, **{name: tables[name]})
    assert_holds(stored, tables)


def test_a_changed_bus_stays_joined_to_its_lines_and_points():
    tables = case_tables()
    stored = store(tables)
    tables["buses"][0]["name"] = "Fortuna"
    replace(stored, buses=tables["buses"])
    assert_holds(stored, tables)
    assert Point.objects.get(point="GA").bus.name == "Fortuna"


def test_keys_can_be_renamed_in_all_their_tables_at_once():
    tables, names = case_tables(), {"A": "Z", "HIDRO": "AGUA", "GA": "GZ", "AB": "ZB"}
    stored = store(tables)
    renamed = {
        name: [{names.get(column, column): names.get(cell, cell) for column, cell in row.items()} for row in rows]
        for name, rows in reversed(tables.items())
    }
    replace(stored, **renamed)
    assert_holds(stored, renamed)
    assert sorted(Bus.objects.values_list("bus", flat=True)) == ["B", "C", "Z"]


def test_a_point_can_be_removed_with_its_agent_quantity_and_dispatch():
    tables = case_tables()
    stored = store(tables)
    for name in ("agents", "points", "quantities"):
        del tables[name][1]
    tables["scenarios"] = [{"year": 1, "scenario": "punta", "hours": 8760, "GA": 200, "DB": 30, "DC": 170}]
    replace(stored, **{name: tables[name] for name in ("agents", "points", "quantities", "scenarios")})
    assert_holds(stored, tables)
    assert Point.objects.count() == 3


def test_an_empty_table_removes_the_studys_own():
    stored = store(case_tables() | {"revenue_adjustments": [{"year": 1, "amount": 5}]})
    replace(stored, revenue_adjustments=[])
    assert_holds(stored, case_tables())


def test_changing_one_study_leaves_another_with_the_same_keys_alone():
    first, second = store(case_tables()), store(case_tables())
    changed = {name: rows[::-1] for name, rows in case_tables().items()}
    replace(first, **changed)
    assert_holds(first, changed)
    assert_holds(second, case_tables())


def test_a_bus_that_lines_still_use_cannot_be_removed():
    tables = case_tables()
    stored = store(tables)
    with pytest.raises(InputError) as refusal:
        replace(stored, buses=tables["buses"][1:])
    places = {(error.place.table, error.place.row, error.place.value) for error in refusal.value.errors}
    assert places >= {("lines", 2, "A"), ("lines", 4, "A"), ("points", 2, "A")}
    assert_holds(stored, tables)
    assert (StoredStudy.objects.get().revision, AuditEntry.objects.count()) == (1, 1)


def test_a_study_with_an_error_leaves_nothing_behind():
    tables = case_tables()
    tables["revenue"][0]["amount"] = "mucho"
    with pytest.raises(InputError):
        store(tables)
    assert not any(model.objects.exists() for model in (StoredStudy, Network, Bus, AuditEntry))


def test_a_failure_at_the_last_write_undoes_the_others(monkeypatch):
    def fail(*args, **kwargs):
        raise OSError("The disk is full")

    stored = store(case_tables())
    monkeypatch.setattr(AuditEntry, "save", fail)
    with pytest.raises(OSError, match="full"):
        replace(stored, **{name: rows[::-1] for name, rows in case_tables().items()})
    with pytest.raises(OSError, match="full"):
        store(case_tables())
    assert_holds(stored, case_tables())
    assert (StoredStudy.objects.get().revision, Network.objects.count(), Bus.objects.count()) == (1, 1, 3)


@pytest.mark.parametrize("changed_before", ["lines", "scenarios"])
def test_a_study_that_changes_while_it_loads_is_never_half_old_and_half_new(monkeypatch, changed_before):
    stored, load_rows = store(case_tables()), studies.load_rows
    changed = {name: rows[::-1] for name, rows in case_tables().items()}
    changed["scenarios"] = [{"year": 1, "scenario": "punta", "hours": 8760, "GA": 200, "DB": 30, "DC": 170}]

    def interrupted(study, table, *page, **options):
        if table.name == changed_before:
            monkeypatch.undo()
            replace_tables(stored.pk, read(changed), by="approver")
        return load_rows(study, table, *page, **options)

    monkeypatch.setattr(studies, "load_rows", interrupted)
    assert_holds(stored, changed)


def test_the_log_says_who_changed_which_tables_and_why():
    stored = store(case_tables())
    replace_tables(stored.pk, read({"buses": case_tables()["buses"]}), by="approver", reason="Corrección")
    changed, created = AuditEntry.objects.filter(study_id=stored.pk)
    assert (created.by, created.action, created.detail["rows"]["points"]) == ("analyst", "study.created", 4)
    assert (changed.by, changed.action, changed.reason) == ("approver", "study.changed", "Corrección")
    assert changed.detail == {"revision": 2, "rows": {"buses": 3}}
