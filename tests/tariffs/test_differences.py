"""Two snapshots' differences, where the dispatch takes several blocks of 256 rows."""

import pytest

from tariffs.comparing.tables import Counts
from tariffs.reading import read_json
from tariffs.store.differences import input_differences
from tariffs.store.snapshots import freeze
from tests.support import case_tables

pytestmark = pytest.mark.django_db


def scenarios_differ(change):
    tables = case_tables()
    rows = [tables["scenarios"][0] | {"scenario": f"h{hour}", "hours": 1, "GA": hour} for hour in range(600)]
    studies = (read_json({"tables": tables | {"scenarios": each}}).study for each in (rows, change(list(rows))))
    before, after = (freeze(study).pk for study in studies)
    return input_differences(before, after).get("scenarios")


def test_a_changed_cell_is_found_in_any_block_and_the_other_rows_count_as_unchanged():
    def change(rows):
        rows[3], rows[599] = rows[3] | {"hours": 2}, rows[599] | {"GA": 7}
        return rows

    found = scenarios_differ(change)
    assert found.counts == Counts(changed=2, unchanged=598)
    assert [(c.key[-1], c.column, c.old, c.new) for c in found.changes] == [
        ("h3", "hours", 1, 2),
        ("h599", "GA", 599, 7),
    ]


@pytest.mark.parametrize(
    ("change", "counts"),
    [
        (lambda rows: rows[:300] + rows[301:], Counts(removed=1, unchanged=599)),
        (lambda rows: [*rows, rows[0] | {"scenario": "new"}], Counts(added=1, unchanged=600)),
        (lambda rows: [], Counts(removed=600)),
        (lambda rows: rows[::-1], None),
        (lambda rows: [dict(reversed(row.items())) for row in rows], None),
    ],
    ids=["removed", "added", "emptied", "rows reordered", "columns reordered"],
)
def test_rows_that_only_moved_are_no_difference(change, counts):
    found = scenarios_differ(change)
    assert (found and found.counts) == counts


def test_the_same_values_under_swapped_names_differ():
    """GC is 50 in every hour, as GA is in h50 alone."""
    swapped = {"GA": "GC", "GC": "GA"}
    found = scenarios_differ(lambda rows: [{swapped.get(name, name): v for name, v in row.items()} for row in rows])
    assert found.counts == Counts(changed=599, unchanged=1)
