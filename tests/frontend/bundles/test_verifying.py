import io
import json
import os
import subprocess
import sys
from dataclasses import replace
from decimal import Decimal

import pytest
from django.core.management import call_command

from frontend.bundles import files
from frontend.bundles.comparing import agrees
from frontend.bundles.verifying import verify
from tariffs import version
from tariffs.engine import pipeline
from tariffs.methods.flows import LINE_FLOWS
from tariffs.problems import InputError
from tariffs.reading import read_json
from tariffs.tables import columns as c
from tariffs.tables.inputs import QUANTITIES, SCENARIOS
from tariffs.text import same
from tests.frontend.bundles.tampering import Bundle, stand_in_reports
from tests.support import CASES, case_tables

CHARGES = "results/zone_charges.csv"
MW = "input/quantities.csv"


def bundle_of(study, folder):
    with stand_in_reports():
        files.export_run(folder, "en", study, pipeline.calculate(study))
    return Bundle((folder / "bundle.zip").read_bytes(), folder)


@pytest.fixture
def bundle(tmp_path):
    return bundle_of(read_json({"tables": case_tables()}).study, tmp_path)


def said(*arguments):
    out = io.StringIO()
    try:
        call_command("verify", *map(str, arguments), "--lang=en", stdout=out, stderr=out)
    except SystemExit as stop:
        return stop.code, out.getvalue()
    return 0, out.getvalue()


def test_the_commands_write_and_verify_with_no_database(tmp_path):
    def pliego(*arguments):
        command = [sys.executable, "-c", "from tariffs.cli import main; main()", *map(str, arguments), "--lang=en"]
        env = os.environ | {"PLIEGO_HOME": str(tmp_path / "home")}
        return subprocess.run(command, env=env, capture_output=True, text=True, check=True).stdout

    pliego("calculate", CASES / "three-bus-2011" / "study", "--out", tmp_path, "--report")
    output = pliego("verify", tmp_path / "bundle.zip")
    assert output.startswith("All agrees")
    assert "no signature was checked against a trusted key" in output
    assert not (tmp_path / "home").exists()
    held = Bundle((tmp_path / "bundle.zip").read_bytes(), tmp_path).files
    assert held["report.pdf"] == (tmp_path / "report.pdf").read_bytes()
    assert held["report.pdf"].startswith(b"%PDF")
    assert held[CHARGES] == (tmp_path / "zone_charges.csv").read_bytes()


@pytest.mark.parametrize("repaired", [False, True])
@pytest.mark.parametrize(("file", "row", "column"), [(MW, 3, "mw"), ("input/scenarios.csv", 2, "DB")])
def test_a_changed_input_is_named_by_its_cell(bundle, repaired, file, row, column):
    bundle.change(file, row, column, lambda mw: mw + 0.001)
    errors = (bundle.repair() if repaired else bundle).errors()
    assert [e for e in errors if e[0] == "input_changed"] == [
        ("input_changed", file, row, column),
        ("input_changed", "input/", None, None),
    ]
    assert (("file_changed", file, None, None) in errors) != repaired


def test_a_changed_input_with_its_checksums_gone_still_fails(bundle):
    del bundle.files["checksums/input/quantities.json"]
    errors = bundle.change(MW, 3, "mw", "101").repair().errors()
    assert ("input_changed", "input/", None, None) in errors
    assert any(error[:2] == ("result_differs", CHARGES) for error in errors)


@pytest.mark.parametrize("text", ["many", "nan", "1e999"])
def test_an_input_that_is_no_number_is_named(bundle, text):
    assert ("input_unreadable", MW, 2, "mw") in bundle.change(MW, 2, "mw", text).repair().errors()


@pytest.mark.parametrize(("column", "new"), [("charge", lambda x: x * (1 + 1e-7)), ("charge", "nan"), ("zone", "9")])
def test_a_changed_result_is_named_even_with_a_repaired_manifest(bundle, column, new):
    assert bundle.change(CHARGES, 2, column, new).repair().errors() == [("result_differs", CHARGES, 2, column)]
    status, output = said(bundle.path)
    assert status == 1
    assert f"{CHARGES}, row 2, column {column}" in output
    assert "No correction of the engine since version" in output


def test_another_machines_last_digits_and_another_order_of_rows_agree(bundle):
    header, *rows = bundle.change(CHARGES, 2, "charge", lambda x: x * (1 + 1e-12)).rows(CHARGES)
    assert bundle.put(CHARGES, [header, *reversed(rows)]).repair().errors() == []


def test_a_cent_counts_however_large_the_amount_and_noise_about_zero_does_not():
    assert not agrees(c.AMOUNT, "90000000.01", "90000000")
    assert agrees(c.AMOUNT, "1.5e-8", "0")
    assert agrees(LINE_FLOWS["flow_mw"], "1e-13", "-2e-13")


def test_a_removed_or_doubled_row_is_named(bundle):
    rows = bundle.rows(CHARGES)
    assert bundle.put(CHARGES, rows[:2] + rows[3:]).repair().errors() == [("row_missing", CHARGES, 3, None)]
    doubled = bundle.put(CHARGES, [*rows, rows[1]]).repair().errors()
    assert doubled == [("result_differs", CHARGES, len(rows) + 1, None)]


@pytest.mark.parametrize("repaired", [False, True])
@pytest.mark.parametrize("name", [MW, CHARGES, "report.pdf", "results/findings.csv"])
def test_a_missing_file_is_named(bundle, name, repaired):
    del bundle.files[name]
    assert name in [error[1] for error in (bundle.repair() if repaired else bundle).errors()]


def test_an_added_file_is_named_even_if_the_manifest_lists_it(bundle):
    bundle.files["results/better.csv"] = b"charge\n1\n"
    assert bundle.errors() == bundle.repair().errors() == [("file_added", "results/better.csv", None, None)]


def test_only_an_earlier_version_may_lack_a_table_or_a_column(bundle):
    del bundle.files["results/line_loading.csv"]
    kept = [name for name in bundle.manifest["run"]["results"] if name != "line_loading"]
    bundle.put(CHARGES, [row[:-1] for row in bundle.rows(CHARGES)])
    assert [error[0] for error in bundle.repair(results=kept).errors()] == ["result_missing"] * 2
    assert bundle.repair(engine_version="0.0.9").errors() == []


def test_findings_may_be_worded_otherwise(bundle):
    header = bundle.rows("results/findings.csv")[0]
    bundle.put("results/findings.csv", [header, ["info", "old", "", "", "Words of another day.", "", ""]])
    assert bundle.repair().errors() == []


def test_a_later_correction_is_quoted_only_beside_its_own_tables(bundle, monkeypatch):
    monkeypatch.setattr(version, "CORRECTIONS", (version.Correction("0.0.10", ("zone_charges",), same("The floor.")),))
    bundle.change(CHARGES, 2, "charge", "1").change("results/line_flows.csv", 2, "flow_mw", "1")

    def causes(made_with):
        return {p.place.table: p.code for p in bundle.repair(engine_version=made_with).problems() if p.place.table}

    assert causes("0.0.9") == {CHARGES: "engine_corrected", "results/line_flows.csv": "no_correction"}
    status, output = said(bundle.path)
    assert (status, "0.0.10: The floor." in output) == (1, True)
    assert causes("0.0.10")[CHARGES] == "no_correction"
    assert causes("99.0.0")[CHARGES] == "engine_older"


def test_it_may_be_unpacked_or_zipped_again_within_a_folder(bundle, tmp_path):
    assert verify(bundle.save("expediente/")).agrees
    for name, data in bundle.files.items():
        (tmp_path / "open" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "open" / name).write_bytes(data)
    assert verify(tmp_path / "open").agrees


def test_what_is_no_bundle_exits_with_2(bundle, tmp_path, monkeypatch):
    whole, manifest = bundle.save().read_bytes(), bundle.manifest
    for data in (b"", b"words", whole[: len(whole) // 2], whole[:60] + b"\xff" * 20 + whole[80:]):
        (tmp_path / "bad.zip").write_bytes(data)
        assert said(tmp_path / "bad.zip")[0] == 2
    for text in ("[]", "{", json.dumps(manifest | {"files": 3}), json.dumps(manifest | {"format_version": 2})):
        bundle.files["manifest.json"] = text.encode()
        assert said(bundle.save())[0] == 2
    del bundle.files["manifest.json"]
    assert [said(path)[0] for path in (bundle.save(), tmp_path / "none.zip", tmp_path)] == [2, 2, 2]
    assert said(tmp_path / "bundle.zip", "--key", tmp_path / "report.pdf")[0] == 2
    monkeypatch.setenv("PLIEGO_MAX_UNPACKED_BYTES", "1000")
    with pytest.raises(InputError, match="PLIEGO_MAX_UNPACKED_BYTES"):
        verify(tmp_path / "bundle.zip")


@pytest.mark.parametrize("name", ["=1+1", "@SUM(A1)", "<b>", '#read("x")', "$x$", "'=1", "-5", "ñ, ü"])
def test_an_odd_name_stays_text_and_verifies(tmp_path, name):
    quoted = json.dumps(name)
    tables = json.loads(json.dumps(case_tables()).replace('"GA"', quoted).replace('"HIDRO"', quoted))
    bundle = bundle_of(read_json({"tables": tables}).study, tmp_path)
    assert bundle.errors() == []
    written = f"'{name}" if name[0] in "=@-'" else name
    assert bundle.rows("input/points.csv")[1].count(written) == 2
    assert written in bundle.rows("input/scenarios.csv")[0]
    cells = {cell for file in bundle.files if file.endswith(".csv") for row in bundle.rows(file) for cell in row}
    assert not any(cell.startswith(("=", "@")) for cell in cells)


def test_values_that_csv_would_blur_keep_the_inputs_hash(tmp_path):
    study = read_json({"tables": case_tables()}).study
    quantities, scenarios = study[QUANTITIES], study[SCENARIOS]
    mixed = replace(quantities, columns={**quantities.columns, "mw": [200, Decimal("100.0"), -0.0, 170.0]})
    signed = replace(scenarios, matrix=replace(scenarios.matrix, values=scenarios.matrix.values * [1, 1, -0.0, 1]))
    signed.matrix.values[0, 3] = 200
    assert bundle_of(study.with_tables(mixed, signed), tmp_path).errors() == []
