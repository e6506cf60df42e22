"""Whatever is done to a study, the outcome is its results or an `InputError`."""

import math
from random import Random

import pytest

from tariffs.engine import pipeline, registry
from tariffs.problems import InputError
from tariffs.reading import read_json
from tariffs.summary import summary
from tariffs.tables.encoding import csv_chunks
from tests.support import CASE_NAMES, case_tables
from tests.tariffs.studies import edited, without

SPOILERS = (
    *("", "", "", "x", "0", "0", "-1", "1", "2", "0.5", "99", "1e15", "-1e15", "1e-11", "1e-320", "1e999", "NaN"),
    *("2011-07-16", "2012-02-01", "0001-01-01", "9999-12-01", "2011-08", "yes", "no", "none", "wind", "demand"),
    *("flows", "compensation", "=1+1", "{0}", "\x00", "\ud800"),
)


def mutated(tables, random):
    name = random.choice(list(tables))
    rows, spec = tables[name], registry.input_tables()[name]
    row, column = random.randrange(len(rows)), random.choice([*rows[0], *spec.names])
    spoiler = random.choice([*SPOILERS, *[random.choice(rows).get(column, "")] * 8])
    kind = random.random()
    if kind < 0.06:
        return without(tables, name)
    if kind < 0.14:
        return tables | {name: [old | {column: spoiler} for old in rows]}
    if kind < 0.19:
        return tables | {name: [{key: value for key, value in old.items() if key != column} for old in rows]}
    if kind < 0.27:
        return tables | {name: rows[:row] + rows[row + 1 :] or rows}
    if kind < 0.33:
        return tables | {name: [*rows, rows[row]]}
    if kind < 0.39:
        return tables | {"settings": [*tables.get("settings", []), setting(random, spoiler)]}
    return edited(tables, name, row + 2, **{column: spoiler})


def setting(random, value):
    return {"key": random.choice(list(registry.settings())), "value": value}


def outcome(tables):
    read = read_json({"tables": tables})
    try:
        results = pipeline.calculate(read.study, read.problems)
    except InputError as refusal:
        assert refusal.errors  # noqa: PT017
        assert all(error.place.table and error.describe("es") for error in refusal.errors)  # noqa: PT017
        return "refused"
    for table in results.values():
        for column in table.spec.columns:
            cells = table.columns[column.name]
            assert not column.required or None not in cells, (table.spec.name, column.name)
            assert all(math.isfinite(cell) for cell in cells if isinstance(cell, float))
        assert "".join(csv_chunks(table, "es"))
    assert summary(read.study, results, "es")
    return "calculated"


@pytest.mark.parametrize("name", CASE_NAMES)
def test_a_spoiled_study_gives_results_or_errors_and_never_a_crash(name):
    clean, outcomes = case_tables(name), set()
    size = sum(len(rows) for rows in clean.values())
    for seed in range(max(40, 6_000 // size)):
        random, tables = Random(seed), clean
        for _ in range(random.choice([1, 1, 2, 3])):
            tables = mutated(tables, random) or clean
        try:
            outcomes.add(outcome(tables))
        except Exception as crash:
            crash.add_note(f"seed {seed}")
            raise
    assert outcomes == {"refused", "calculated"}
