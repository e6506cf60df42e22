import math

import pytest

from tests.tariffs.network_import.files import BUSES, LINES, TRIANGLE, cells, flows, raw, read, refusal, said

MIXED_VOLTAGES = (*BUSES, "4,'CUATRO',115,1", "5,'CINCO',13.8,1")


@pytest.mark.parametrize("revision", range(30, 36))
def test_each_revision_has_its_zones_ratings_lengths_and_statuses_read(revision):
    line = {30: "{},0,0.1,0,150,0,0,0,0,0,0,{},42", 34: "{},0,0.1,0,'name',150" + ",0" * 15 + ",{},1,42"}
    line = line.get(min(revision, 34), "{},0,0.1,0,150,0,0,0,0,0,0,{},1,42")
    bus = "{},'B',230,{},0,0,1,{},1,0,1" if revision == 30 else "{},'B',230,{},1,{},1,1,0"
    stopped = "2,'1',50,0,0,0,1,0," + ("0," if revision == 35 else "") + "100,0,1,0,0,1,0,100"
    text = raw(
        revision,
        buses=[bus.format(*row) for row in ((1, 3, 7), (2, 1, 8), (3, 1, 9))],
        generators=["1,'1',90", stopped],
        lines=[line.format(*row) for row in (("1,2,1", 1), ("2,3,1", 1), ("1,3,1", 1), ("1,3,2", 0))],
    )
    imported = read(text)
    assert flows(text) == TRIANGLE
    assert cells(imported, "buses", "zone") == [("7",), ("8",), ("9",)]
    assert cells(imported, "lines", "kv", "rating_mw", "length_km") == [(230, 150, 42)] * 3
    assert "L1-3-2" in said(imported, "lines_out_of_service")
    assert "G2-1" in said(imported, "points_out_of_service")
    assert "miles" in said(imported, "length_unit")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    ("written", "name"),
    [("A, B", "A, B"), ("A / B", "A / B"), ("O''HARA", "O'HARA"), ("O'HARA", "O'HARA"), ("D' ORO", "D' ORO")],
)
def test_a_name_may_hold_commas_slashes_apostrophes_and_accents(written, name, encoding):
    imported = read(raw().replace("UNO", f"{written} Ñ ").replace("DOS", "PANAMÁ").encode(encoding))
    assert cells(imported, "buses", "name", "kv")[:2] == [(f"{name} Ñ", 230), ("PANAMÁ", 230)]


@pytest.mark.parametrize(
    "text",
    [
        raw().replace(",", " "),
        raw().replace("1,2,'1',0,0.1", " 1 , 2\t'1' ,, 1.0D-1 / it's a comment"),
        raw().replace("\n", "\r\n") + "\x1a",
        raw().replace("\n", "\r"),
        raw().replace("Q\n", ""),
        raw().partition("0 / end of lines")[0] + "Q",
        raw().replace("1,3,'1'", "1,-3,'1'").replace("2,3,'1'", "-2,3,'1'"),
        raw().replace("1,'UNO'", "001,'UNO'"),
        raw().replace(", 33, 0, 0, 60 / test", " / PSS(R)E-33.4"),
        "@! heading\n" + raw(35).replace("1,'UNO'", "GENERAL, THRSHZ=0.0001\n0 / end\n@! I,'NAME\n1,'UNO'"),
    ],
)
def test_the_free_format_changes_nothing(text):
    assert flows(text) == TRIANGLE


@pytest.mark.parametrize(
    "record",
    [
        "1,4,0,'1',1,1\n0.03,0.04\n1.05\n1",
        "1,4,0,'1',2,2\n0.015,0.02,50\n241.5\n115",
        "1,4,0,'1',3,3\n750000,0.025,50\n1.05,0\n1,0",
        "1,4,0,'1',3,1\n0.03,0.04\n1,241.5\n,115",
    ],
)
def test_every_coding_of_one_transformer_gives_the_same_line(record):
    imported = read(raw(buses=MIXED_VOLTAGES, transformers=[record]))
    assert cells(imported, "lines", "line", "r_pu", "x_pu", "tap", "asset_class")[3] == (
        "T1-4-1",
        0.03,
        0.04,
        1.05,
        "none",
    )


def test_a_second_windings_ratio_weighs_on_the_flow_like_the_firsts():
    # 0.1 × 1.6 × 1.25 = 0.2, as much as the way round.
    text = raw(lines=LINES[:2], transformers=["1,3,0,'1'\n0,0.1\n1.6\n1.25"])
    assert flows(text) == {"L1-2-1": 45, "L2-3-1": 45, "T1-3-1": 45}


def test_a_phase_shifter_drives_a_flow_round_the_loop():
    circling = math.radians(3) / 0.3 * 100
    text = raw(lines=LINES[:2], transformers=["1,3,0,'1'\n0,0.1\n1,0,3\n1"])
    assert flows(text) == {"L1-2-1": 30 + circling, "L2-3-1": 30 + circling, "T1-3-1": 60 - circling}


@pytest.mark.parametrize(("status", "legs"), [(1, "345"), (2, "35"), (3, "34"), (4, ""), (0, "")])
def test_three_windings_meet_at_a_star_bus(status, legs):
    record = f"3,4,5,'1',1,2,1,0,0,2,'AUTO',{status}\n0,0.15,50,0,0.5,100,0,0.1,25\n1\n1\n1"
    imported = read(raw(buses=MIXED_VOLTAGES, transformers=[record]))
    x_pu = {"3": 0.1, "4": 0.2, "5": 0.3}
    assert cells(imported, "lines", "from_bus", "to_bus", "x_pu")[3:] == [(bus, "S3_4_5_1", x_pu[bus]) for bus in legs]


def test_every_part_of_a_load_counts_and_so_does_a_shunts_conductance():
    assert flows(raw(loads=["3,'1',1,1,1,40,9,20,9,20,9"], shunts=["3,'1',1,10,99"])) == TRIANGLE


def test_a_loads_embedded_generation_counts_only_when_on():
    loads = ["3,'1',1,1,1,100,0,0,0,0,0,1,1,0,10,0,1", "2,'1',1,1,1,0,0,0,0,0,0,1,1,0,10,0,0"]
    assert flows(raw(34, loads=loads)) == TRIANGLE


def test_a_closed_switch_is_a_line():
    text = raw(34, lines=LINES[:2], switches=["1,3,'1',0.1", "1,3,'2',0.1" + ",0" * 13])
    assert flows(text) == TRIANGLE


@pytest.mark.parametrize(
    "link",
    [
        {"dc": ["'A',1,5,30,500", "1,2", "3,2"]},
        {"dc": ["'A',1,5,-30,500", "1,2", "3,2"]},
        {"dc": ["'A',2,5,60,500", "1,2", "3,2"]},
        {"vsc": ["'A',1,0.5", "1,1,1,400", "3,2,1,30"]},
        {"vsc": ["'A',1,0.5", "3,1,1,400", "1,2,1,-30"]},
        {"vsc": ["'A',1,0.5", "1,2,1,-30", "3,1,1,400"]},
    ],
)
def test_an_hvdc_link_of_30_mw_relieves_the_lines_and_pays_nothing(link):
    imported = read(raw(**link))
    assert flows(raw(**link)) == {"L1-2-1": 20, "L2-3-1": 20, "L1-3-1": 40}
    assert cells(imported, "points", "side", "chargeable")[2:] == [("demand", "no"), ("generation", "no")]
    assert "30 MW sent" in said(imported, "hvdc")


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (raw(dc=["'A',0,5,30,500", "1,2", "3,2"]), "hvdc"),
        (raw(vsc=["'A',1,0.5", "1,2,1,30", "3,2,1,30"]), "hvdc"),
        (raw(multi_dc=["'A',3,3,2,1,1"]), "hvdc"),
        (raw(corrections=["1,-30,1.1,30,1.1"]), "impedance_correction"),
        (raw(30, buses=["1,'',230,3", "2", "3"], corrections=["1,-30,1.1,30,1.1"]), "impedance_correction"),
        (raw().replace("Q\n", "0\n0\n0\n0\n'F',1,2,1\n0\nQ"), "facts_left_out"),
        (raw().replace(", 33, 0, 0, 60", ""), "revision_assumed"),
        (raw().partition("0 / end of transformers")[0], "ends_early"),
    ],
)
def test_what_is_left_out_or_assumed_is_a_finding(text, code):
    assert flows(text) == TRIANGLE
    assert said(read(text), code)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (raw(29), "revision 29 is not read"),
        (raw(36), "revision 36 is not read"),
        (raw(base=0), "Line 1 of the file: The base power"),
        ("1" + raw()[1:], "changes to another case"),
        (raw().replace("3,'TRES'", "2,'TRES'"), "Line 6 of the file: Bus 2 is already on line 5"),
        (raw().replace("'DOS'", "'DOS"), "Line 5 of the file: A quotation mark"),
        (raw().partition("1,3,'1'")[0], "cut short"),
        (raw(transformers=["1,3,0,'2'\n0,0.1\nNaN\n1"]), "WINDV1 is not a number"),
        (raw(transformers=["1,3,0,'2'\n0,0.1\n1,0,NaN\n1"]), "ANG1 is not a number"),
        (raw(transformers=["1,3,0,'2'\n0,0.1\n1\n0,230"]), "ratio of winding 2"),
        (raw(transformers=["1,3,0,'2',4\n0,0.1\n1\n1"]), "CW must be one of 1, 2, 3"),
        (raw(transformers=["1,3,0,'2',1,3\n9e7,0.1\n1\n1"]), "load loss"),
        (raw(lines=[]), "no branch in service"),
        ("", "empty"),
        (b"FuP_pHyS\0\0\0\1", "export a .raw"),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(text, words):
    assert words in refusal(text, "red.raw")


def test_all_faults_come_at_once_with_their_lines():
    assert refusal(raw(loads=["9,'1',1,1,1,90"], lines=["1,2,'1',0,abc", "2,3"])).splitlines() == [
        "Line 8 of the file: Bus 9 is not in the bus data. [bad_network_file]",
        "value “abc”: Line 13 of the file: X is not a number. [bad_network_file]",
        "Line 14 of the file: X is missing. [bad_network_file]",
    ]
