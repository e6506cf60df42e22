import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tariffs.engine.pipeline import calculate
from tariffs.problems import InputError
from tariffs.reading import read_json, read_path
from tariffs.reduction.clustering import alike
from tariffs.reduction.typical import reduced
from tariffs.tables.digest import canonical
from tests.support import case_tables, csv_rows, with_settings
from tests.tariffs.studies import by_key, three_buses
from tests.tariffs.test_commands import pliego


def scenario(name, hours, ga, gc, db, dc, **more):
    return {"year": 1, "scenario": name, "hours": hours, "GA": ga, "GC": gc, "DB": db, "DC": dc} | more


NIGHTS_AND_DAYS = [
    scenario("night 1", 3000, 40, 0, 10, 30),
    scenario("day 1", 1190, 150, 50, 30, 170),
    scenario("night 2", 1000, 60, 0, 10, 50),
    scenario("day 2", 3570, 130, 50, 30, 150),
]


def tables_of(scenarios):
    return three_buses() | {"scenarios": scenarios}


def reversing():
    """The flow on BC turns round, which one mean scenario cannot show, so the traced charges move."""
    both_ways = [scenario("east", 4380, 150, 0, 0, 150), scenario("west", 4380, 0, 30, 30, 0)]
    return with_settings(case_tables("three-bus-2021"), illustrative="yes") | {"scenarios": both_ways}


def study_of(scenarios):
    return read_json({"tables": tables_of(scenarios)}).study


def rows(study):
    return list(study.tables["scenarios"].cells())


def test_a_typical_scenario_is_its_members_mean_weighted_by_hours():
    small = reduced(study_of(NIGHTS_AND_DAYS), 2)
    # Days: (1190 × 150 + 3570 × 130) / 4760 = 135. Nights: (3000 × 40 + 1000 × 60) / 4000 = 45.
    assert rows(small.study) == [(1, "T1", 4760, None, 135, 50, 30, 155), (1, "T2", 4000, None, 45, 0, 10, 35)]
    assert small.members.texts("typical") == ["T2", "T1", "T2", "T1"]


def test_a_billing_months_scenarios_stay_and_one_of_no_hours_goes():
    month = scenario("july", 744, 1, 2, 1, 2, month="2011-07")
    small = reduced(study_of([month, scenario("never", 0, 999, 0, 0, 999), *NIGHTS_AND_DAYS]), 2)
    assert [row[1:5] for row in rows(small.study)] == [
        ("T1", 4760, None, 135),
        ("T2", 4000, None, 45),
        ("july", 744, "2011-07", 1),
    ]


def test_a_short_year_stays_as_it_is():
    first = scenario("all", 8760, 150, 50, 30, 170)
    tables = with_settings(tables_of([first, *(row | {"year": 2} for row in NIGHTS_AND_DAYS)]), years=2)
    small = reduced(read_json({"tables": tables}).study, 2)
    assert [row[:3] for row in rows(small.study)] == [(1, "all", 8760), (2, "T1", 4760), (2, "T2", 4000)]


def test_repeated_scenarios_merge_and_no_charge_moves():
    study = study_of(
        [
            row | {"scenario": f"{row['scenario']}/{n}", "hours": row["hours"] / 5}
            for row in NIGHTS_AND_DAYS
            for n in range(5)
        ]
    )
    small = reduced(study, 9).study
    assert len(rows(small)) == 4
    before, after = (by_key(calculate(each)["zone_charges"], "charge") for each in (study, small))
    assert after == pytest.approx(before)


def test_groups_are_found_among_hundreds_of_points():
    random = np.random.default_rng(1)
    kinds = random.integers(5, size=300)
    dispatch = random.uniform(0, 100, (5, 400))[kinds] + random.uniform(0, 1, (300, 400))
    groups = alike(dispatch, np.ones(300), 5, seed=0)
    assert len(set(zip(kinds, groups, strict=True))) == len(set(groups)) == 5


@settings(max_examples=25)
@given(st.lists(st.tuples(*[st.integers(0, 9)] * 5), min_size=6, max_size=30), st.integers(1, 5), st.integers(0, 9))
def test_hours_and_each_points_energy_are_kept_and_a_seed_repeats(drawn, count, seed):
    values = np.array([*drawn, (1, 1, 1, 1, 1)], dtype=float)
    values[:, 0] *= 8760 / values[:, 0].sum()
    study = study_of([scenario(f"s{n}", *row) for n, row in enumerate(values.tolist())])
    small = reduced(study, count, seed).study
    table = small.tables["scenarios"]
    assert len(table) <= count
    assert table.numbers("hours").sum() == pytest.approx(8760)
    assert table.numbers("hours") @ table.matrix.values == pytest.approx(values[:, 0] @ values[:, 1:])
    assert canonical(reduced(study, count, seed).study.tables) == canonical(small.tables)


@pytest.mark.parametrize(
    ("tables", "count", "seed", "expected"),
    [
        (tables_of(NIGHTS_AND_DAYS), 0, -1, [("scenarios", "out_of_range"), ("seed", "out_of_range")]),
        (tables_of(NIGHTS_AND_DAYS), 4, 0, [("scenarios", "nothing_to_reduce")]),
        (case_tables("soi-2009"), 2, 0, [("scenarios", "nothing_to_reduce")]),
    ],
)
def test_what_cannot_be_reduced_is_refused(tables, count, seed, expected):
    with pytest.raises(InputError) as refusal:
        reduced(read_json({"tables": tables}).study, count, seed)
    assert [(error.place.column, error.code) for error in refusal.value.errors] == expected


def test_the_command_writes_a_study_and_how_far_each_charge_moves(tmp_path):
    (source := tmp_path / "study.json").write_text(json.dumps({"tables": reversing()}))
    status, out, _ = pliego("reduce", source, "--scenarios", 1, "--out", tmp_path / "one", "--lang", "en")
    assert (status, "Illustrative data" in out, "Moves by" in out) == (0, True, True)
    small = read_path(tmp_path / "one")
    assert (small.problems, len(rows(small.study))) == ([], 1)
    moves = csv_rows((tmp_path / "one/reduction/charge_moves.csv").read_text(encoding="utf-8"))
    moves = [move for move in moves if move["table"] == "energy_charges"]
    for column, study in (("original", read_path(source).study), ("reduced", small.study)):
        charges = calculate(study)["energy_charges"].numbers("charge")
        assert [float(move[column]) for move in moves] == pytest.approx(charges, abs=5e-5)

    source.write_text(json.dumps({"tables": tables_of(NIGHTS_AND_DAYS)}))
    status, _, err = pliego("reduce", source, "--scenarios", 2, "--out", tmp_path / "one", "--lang", "en")
    assert (status, "exists with other content" in err) == (2, True)
    assert len(rows(read_path(tmp_path / "one").study)) == 1
