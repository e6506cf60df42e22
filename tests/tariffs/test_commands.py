"""`calculate`, `check` and `example`. Every folder of tests/cases is run: a new case needs no code."""

import csv
import io
import json
import os
import subprocess
import sys

import pytest
from django.core.management import call_command

from tariffs.examples import EXAMPLES
from tests.strategies import random_study
from tests.support import CASE_NAMES, CASES, ROOT, assert_matches, case_tables, case_zip, folder_tables
from tests.tariffs.studies import edited

THREE_BUSES = CASES / "three-bus-2011" / "study"
BROKEN = edited(edited(case_tables(), "lines", 3, x_pu="abc"), "points", 2, bus="Z")


def pliego(*arguments):
    out, err = io.StringIO(), io.StringIO()
    try:
        call_command(*map(str, arguments), stdout=out, stderr=err)
    except SystemExit as stop:
        return stop.code, out.getvalue(), err.getvalue()
    return 0, out.getvalue(), err.getvalue()


def real_pliego(folder, *arguments):
    """In a process of its own, with a home that does not exist and a database address that has no meaning."""
    environment = os.environ | {"PLIEGO_HOME": str(folder / "home"), "DATABASE_URL": "none", "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-c", "from tariffs.cli import main; main()", *map(str, arguments)]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=120)


def as_json(folder, tables):
    (folder / "study.json").write_text(json.dumps({"tables": tables}))
    return folder / "study.json"


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


@pytest.mark.parametrize("name", CASE_NAMES)
def test_a_case_gives_its_expected_tables_alike_from_a_folder_a_zip_and_json(name, tmp_path):
    (tmp_path / "study.zip").write_bytes(case_zip(name).read())
    forms = {"csv": CASES / name / "study", "zip": tmp_path / "study.zip", "json": as_json(tmp_path, case_tables(name))}
    for form, study in forms.items():
        assert pliego("calculate", study, "--out", tmp_path / form)[::2] == (0, "")
    results = folder_tables(tmp_path / "csv")
    for table, expected in folder_tables(CASES / name / "expected").items():
        assert_matches(table, results[table], expected)
    for form in ("zip", "json"):
        assert contents(tmp_path / form) == contents(tmp_path / "csv")


def test_calculate_needs_no_database_and_leaves_no_home(tmp_path):
    done = real_pliego(tmp_path, "--lang", "en", "calculate", THREE_BUSES, "--out", "out")
    assert (done.returncode, done.stderr) == (0, "")
    assert "1      10.50" in done.stdout
    assert [file.name for file in tmp_path.iterdir()] == ["out"]


def test_bad_input_exits_with_2_and_every_error_without_a_traceback_or_a_file(tmp_path):
    done = real_pliego(tmp_path, "calculate", as_json(tmp_path, BROKEN), "--out", "out")
    assert (done.returncode, done.stdout) == (2, "")
    first, second = done.stderr.splitlines()
    assert first.startswith("Error: tabla lines, fila 3, columna x_pu, valor «abc»")
    assert second.startswith("Error: tabla points, fila 2, columna bus, valor «Z»")
    assert [file.name for file in tmp_path.iterdir()] == ["study.json"]


def test_check_gives_errors_in_the_language_asked_for(tmp_path):
    status, out, err = pliego("check", as_json(tmp_path, BROKEN), "--lang", "en")
    assert (status, out, len(err.splitlines())) == (2, "", 2)
    assert "table lines, row 3, column x_pu, value “abc”" in err


def test_check_passes_a_study_that_is_merely_odd(tmp_path):
    status, out, _ = pliego("check", as_json(tmp_path, edited(case_tables(), "scenarios", 2, GC=90)))
    assert status == 0
    assert "[imbalance]" in out
    assert out.endswith("Sin errores. Hallazgos: 1.\n")


@pytest.mark.parametrize("content", [None, b"", b"PK\x03\x04broken", b"{", b"[1]", b'{"tables": 3}', bytes(range(256))])
def test_a_file_that_is_no_study_is_bad_input(content, tmp_path):
    if content is not None:
        (tmp_path / "study").write_bytes(content)
    status, _, err = pliego("calculate", tmp_path / "study", "--out", tmp_path / "out")
    assert (status, err[:6], (tmp_path / "out").exists()) == (2, "Error:", False)


def test_if_one_result_cannot_be_written_none_is(tmp_path):
    (tmp_path / "zone_charges.csv").mkdir()
    status, _, err = pliego("calculate", THREE_BUSES, "--out", tmp_path)
    assert (status, [file.name for file in tmp_path.iterdir()]) == (2, ["zone_charges.csv"])
    assert "[unwritable]" in err


@pytest.mark.parametrize(("language", "words"), [("es", "supera su capacidad"), ("en", "is over its rating")])
def test_findings_are_written_in_the_language_asked_for(language, words, tmp_path):
    study = as_json(tmp_path, edited(case_tables(), "lines", 4, rating_mw=50))
    assert words in pliego("calculate", study, "--out", tmp_path / "out", "--lang", language)[1]
    assert words in folder_tables(tmp_path / "out")["findings"][0]["message"]


@pytest.mark.parametrize(("scenarios", "flags", "written"), [(100, [], 100), (101, [], 0), (101, ["--flows"], 101)])
def test_past_100_scenarios_flows_are_written_only_on_request(scenarios, flags, written, tmp_path):
    pliego("calculate", as_json(tmp_path, random_study(1, scenarios=scenarios, years=1)), "--out", tmp_path, *flags)
    results = folder_tables(tmp_path)
    assert len({row["scenario"] for row in results.get("line_flows", [])}) == written
    assert results["line_loading"]


def test_results_left_by_an_earlier_run_are_pointed_out(tmp_path):
    (tmp_path / "line_flows.csv").touch()
    out = pliego("calculate", CASES / "edechi-2011" / "study", "--out", tmp_path, "--lang", "en")[1]
    assert out.endswith("Left from an earlier run: line_flows.csv\n")


def test_a_name_that_looks_like_a_formula_is_written_as_text(tmp_path):
    pliego("calculate", as_json(tmp_path, edited(case_tables(), "lines", 2, line="=1+1")), "--out", tmp_path)
    assert list(csv.reader((tmp_path / "line_flows.csv").read_text().splitlines()))[1][2] == "'=1+1"


def test_example_lists_every_example():
    assert [line.split()[0] for line in pliego("example")[1].splitlines()] == list(EXAMPLES)


@pytest.mark.parametrize("name", sorted(set(EXAMPLES) & set(CASE_NAMES) - {"distribution"}))
def test_a_written_example_gives_the_results_of_its_case(name, tmp_path):
    assert pliego("example", name, "--out", tmp_path / "study")[0] == 0
    status, out, _ = pliego("calculate", tmp_path / "study", "--out", tmp_path / "out")
    assert (status, "Datos ilustrativos" in out) == (0, EXAMPLES[name].study().is_illustrative)
    results = folder_tables(tmp_path / "out")
    for table, expected in folder_tables(CASES / name / "expected").items():
        assert_matches(table, results[table], expected)


def test_an_example_can_be_written_again_but_not_over_someones_edits(tmp_path):
    assert [pliego("example", "three-bus-2011", "--out", tmp_path)[0] for _ in range(2)] == [0, 0]
    (tmp_path / "revenue.csv").write_text("mine")
    status, _, err = pliego("example", "three-bus-2011", "--out", tmp_path)
    assert (status, (tmp_path / "revenue.csv").read_text()) == (2, "mine")
    assert "[would_overwrite]" in err


def test_an_unknown_example_gets_a_suggestion(tmp_path):
    status, _, err = pliego("example", "panama2009", "--out", tmp_path / "out")
    assert (status, (tmp_path / "out").exists()) == (2, False)
    assert "¿Quiso decir «panama-2009»?" in err
