"""A snapshot is known by its content, and gives back exactly what was frozen."""

import hashlib
import zlib

import numpy as np
import pytest

from tariffs.models import Blob, Snapshot
from tariffs.reading import read_file, read_json
from tariffs.store.runs import queue_run
from tariffs.store.snapshots import Frozen, freeze
from tariffs.tables.inputs import SCENARIOS
from tests.support import CASE_NAMES, case_tables, case_zip
from tests.tariffs.test_store import contents, read, replace, store

pytestmark = pytest.mark.django_db


def many_scenarios():
    """600 of 14.6 hours, in which plant GA gives the scenario's number in MW."""
    rows = [{"year": 1, "scenario": f"s{n}", "hours": 14.6, "GA": n, "DC": n} for n in range(600)]
    return case_tables() | {"scenarios": rows}


@pytest.mark.parametrize("name", CASE_NAMES)
def test_a_frozen_case_thaws_unchanged(name):
    study = read(case_tables(name)).study
    assert contents(Frozen(freeze(study).pk).study()) == contents(study)


@pytest.mark.parametrize("name", CASE_NAMES)
def test_the_same_input_has_one_hash_from_a_zip_from_json_and_from_the_database(name):
    from_zip = freeze(read_file(case_zip(name), "study.zip").study)
    from_json = freeze(read_json({"tables": dict(reversed(case_tables(name).items()))}).study)
    assert from_zip.pk == from_json.pk == queue_run(store(case_tables(name)).pk, by="analyst").snapshot_id
    assert hashlib.sha256(zlib.decompress(Snapshot.objects.get().tables)).hexdigest() == from_zip.pk


@pytest.mark.parametrize(
    ("table", "column", "value"), [("revenue", "amount", "3000000.01"), ("scenarios", "GA", "151")]
)
def test_editing_a_study_changes_the_next_hash_and_nothing_in_an_earlier_run(table, column, value):
    tables = case_tables()
    stored = store(tables)
    before = queue_run(stored.pk, by="analyst")
    tables[table][0][column] = value
    replace(stored, **{table: tables[table]})
    after = queue_run(stored.pk, by="analyst")
    before.refresh_from_db()
    assert after.snapshot_id != before.snapshot_id
    assert (before.is_outdated, after.is_outdated) == (True, False)
    assert contents(Frozen(before.snapshot_id).study()) == contents(read(case_tables()).study)


def test_snapshots_share_the_blocks_of_dispatch_that_did_not_change():
    tables = many_scenarios()
    freeze(read(tables).study)
    assert Blob.objects.count() == 3
    tables["scenarios"][300]["GA"] = 1
    freeze(read(tables).study)
    assert Blob.objects.count() == 4


def test_any_rows_of_dispatch_can_be_fetched_alone():
    frozen = Frozen(queue_run(store(many_scenarios()).pk, by="analyst").snapshot_id)
    rows = [599, 0, 255, 256]
    assert frozen.matrix_rows(SCENARIOS, np.array(rows)).tolist() == [[row, row] for row in rows]
    light = frozen.table(SCENARIOS, matrices=False).matrix
    assert light.names == ("GA", "DC")
    assert np.isnan(light.values).all()
