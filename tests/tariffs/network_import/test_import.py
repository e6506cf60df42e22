"""From either format to a study, and the command."""

import random
import re

import numpy as np
import pytest

from tariffs.engine import pipeline
from tariffs.network_import import is_network_file, still_needed
from tariffs.problems import InputError
from tariffs.reading import read_path
from tests.support import CASES, case_zip, folder_tables
from tests.tariffs.network_import.files import (
    BUSES,
    LINES,
    TRIANGLE,
    cells,
    flows,
    flows_of,
    matpower,
    raw,
    read,
    refusal,
    said,
)
from tests.tariffs.test_commands import pliego, real_pliego

THREE_BUSES = CASES / "three-bus-2011" / "study"


def test_a_network_file_is_known_by_its_content_or_its_name():
    assert all(is_network_file(text.encode(), "upload") for text in (raw(), raw(30), matpower()))
    assert is_network_file(b"damaged", "RED.RAW")
    for other in (case_zip().read(), (THREE_BUSES / "lines.csv").read_bytes(), b'{"tables": {}}', b""):
        assert not is_network_file(other, "upload")


def test_only_the_main_island_is_kept_and_the_rest_is_listed():
    text = raw(
        buses=["8,'',230,3", "9,'',230,1", *BUSES[:2], "3,'',230,3", "7,'',230,4"],
        loads=["3,'1',1,1,1,90", "9,'1',1,1,1,12"],
        lines=[*LINES, "8,9,'1',0,0.1", "3,7,'1',0,0.1", "2,2,'1',0,0.1"],
    )
    imported = read(text)
    assert flows(text) == TRIANGLE
    assert "8, 9" in said(imported, "island_left_out")
    assert "8, 3" in said(imported, "extra_swing_buses")
    assert "D9-1 (12 MW)" in said(imported, "island_power_left_out")
    assert "L8-9-1" in said(imported, "island_lines_left_out")
    assert "L3-7-1" in said(imported, "lines_out_of_service")
    assert "L2-2-1" in said(imported, "loops_left_out")


def test_without_a_swing_bus_the_largest_generator_is_the_reference():
    assert "Bus 2 is the reference" in said(
        read(raw(generators=["1,,5", "2,,85"]).replace("230,3", "230,2")), "no_swing_bus"
    )


def test_zero_reactance_becomes_a_small_stated_value():
    text = raw(lines=["1,2,'1',0,0", *LINES[1:]])
    assert flows(text) == {"L1-2-1": 45, "L2-3-1": 45, "L1-3-1": 45}
    assert "0.000001 pu (1): L1-2-1" in said(read(text), "zero_reactance")


def test_negative_reactance_is_solved_unless_it_cancels():
    assert flows(raw(lines=["1,2,'1',0,-0.05", *LINES[1:]])) == {"L1-2-1": 60, "L2-3-1": 60, "L1-3-1": 30}
    assert "L1-2-1, L2-3-1, L1-3-1 cancel out" in refusal(raw(lines=["1,2,'1',0,-0.2", *LINES[1:]]))


def test_negative_power_is_a_non_paying_point_of_the_other_side():
    text = raw(loads=["1,'1',1,1,1,-90"], generators=["3,'1',-90"])
    assert flows(text) == TRIANGLE
    assert cells(read(text), "points", "point", "side", "chargeable") == [
        ("D1-1", "generation", "no"),
        ("G3-1", "demand", "no"),
    ]
    assert "D1-1, G3-1" in said(read(text), "negative_power")


def test_a_repeated_circuit_is_kept_in_parallel():
    assert flows(raw(lines=[LINES[2]] * 2)) == {"L1-3-1": 45, "L1-3-1~2": 45}


def test_a_network_without_power_is_still_a_study():
    assert flows(raw(loads=[], generators=[])) == dict.fromkeys(TRIANGLE, 0)


@pytest.mark.parametrize("text", [raw(), matpower()], ids=["raw", "matpower"])
@pytest.mark.parametrize("limit", ["PLIEGO_MAX_UPLOAD_BYTES", "PLIEGO_MAX_BUSES", "PLIEGO_MAX_LINES"])
def test_a_file_past_a_limit_is_refused_before_its_end_is_read(text, limit, monkeypatch):
    monkeypatch.setenv(limit, "2")
    assert limit in refusal(text.replace("Q\n", "") + "'unreadable [")


RICH_RAW = raw(
    34,
    buses=(*BUSES, "4,'C',115,1", "5,'D',13.8,1"),
    shunts=["2,'1',1,3"],
    switches=["1,2,'S',0.0001"],
    transformers=[
        "3,4,5,'1',2,3,1,0,0,2,'T',1\n9,0.15,50,9,0.5,100,9,0.1,25\n230\n115\n13.8",
        "1,4,0,'1',3,2\n0,0.1,50\n1,230,2\n1",
    ],
    dc=["'A',2,5,60,500", "1,2", "3,2"],
    vsc=["'A',1,0.5", "1,1,1,400", "3,2,1,30"],
)
RICH_MATPOWER = matpower(
    "k = mpc.bus(1, BASE_KV)^2 / sqrt(4);\nmpc.branch(1:2, [3 4]) = mpc.branch(1:2, [3 4]) .* k;\n"
    "mpc.bus_name = {'A'; 'B'; 'C'};\nmpc.dcline = [1 3 1 40];"
)
SCRAPS = [*"0123-.,;:/'\"\n[](){}%=^*Qé\0 ", "", "NaN", "1e999", "1e-300", "999999999", "0.00001", "...", "9" * 400]


def mutated(text, chance):
    pieces = re.findall(r"[\w.]+|.", text, re.DOTALL)
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(pieces))
        pieces[at : at + chance.choice([0, 1, 1, 1, 9])] = [chance.choice(chance.choice([SCRAPS, pieces]))]
    return "".join(pieces)


@pytest.mark.parametrize(("text", "name"), [(RICH_RAW, "red.raw"), (RICH_MATPOWER, "red.m")], ids=["raw", "matpower"])
def test_a_damaged_file_ends_in_finite_flows_or_a_clear_error(text, name):
    chance, solved, errors = random.Random(3), 0, []
    for _ in range(400):
        try:
            study = read(mutated(text, chance), name).study
        except InputError as error:
            errors += error.errors
        else:
            assert np.isfinite(pipeline.calculate(study)["line_flows"].numbers("flow_mw")).all()
            solved += 1
    assert solved > 20
    assert errors
    assert all(error.message.en != error.message.es for error in errors)


def test_a_whole_tariff_study_needs_nothing_more():
    assert still_needed(read_path(THREE_BUSES).study) == []


def test_the_command_needs_no_database_and_writes_a_study_that_calculates(tmp_path):
    (tmp_path / "red.raw").write_text(raw(lines=[*LINES[:2], "1,3,'1',0,0.1,0,0,0,0,0,0,0,0,1,1,10"]))
    done = real_pliego(tmp_path, "import-network", "red.raw", "--out", "study", "--length-unit", "mi")
    assert (done.returncode, done.stderr) == (0, "")
    assert "La longitud de 2 líneas" in done.stdout
    assert "(revenue)" in done.stdout
    assert folder_tables(tmp_path / "study")["lines"][2]["length_km"] == "16.09344"
    assert flows_of(read_path(tmp_path / "study").study) == pytest.approx(TRIANGLE)


def test_the_command_writes_nothing_for_a_faulty_or_absent_file(tmp_path):
    (tmp_path / "red.raw").write_text(raw(29))
    for name, words in (("red.raw", "revisión 29"), ("absent.raw", "No se puede abrir")):
        status, _, errors = pliego("import_network", tmp_path / name, "--out", tmp_path / "study")
        assert (status, words in errors) == (2, True)
    assert not (tmp_path / "study").exists()


def test_the_command_updates_a_study_in_place_only_when_told_to(tmp_path):
    old, new, study = tmp_path / "old.m", tmp_path / "new.m", tmp_path / "study"
    old.write_text(matpower())
    new.write_text(matpower(x=0.2, load=5))
    pliego("import_network", old, "--out", study)
    before = folder_tables(study)
    assert pliego("import_network", new, "--study", study, "--out", study)[0] == 2
    assert folder_tables(study) == before
    assert pliego("import_network", new, "--study", study, "--out", study, "--force")[0] == 0
    assert folder_tables(study) == before | {"lines": [row | {"x_pu": "0.2"} for row in before["lines"]]}
