from datetime import date

import pytest

from tariffs.network_import import network_update
from tariffs.problems import InputError
from tariffs.reading import read_json
from tests.tariffs.network_import.files import BUSES, LINES, cells, flows_of, raw, read, said


def study(*lines, base=100):
    kept = {"x_pu": 0.5, "length_km": 77, "rating_mw": 88, "asset_class": "reinforcement", "in_service": "2012-01-01"}
    tables = {
        "settings": [{"key": "base_mva", "value": base}],
        "buses": [{"bus": bus, "name": "Reservada", "kv": 230, "zone": "Oeste", "lat": 8.5} for bus in "123"],
        "lines": [{"line": name, "from_bus": start, "to_bus": end} | kept for name, start, end in lines],
    }
    return read_json({"tables": tables}).study


def test_the_file_sets_what_it_knows_and_the_study_keeps_the_rest():
    file = raw(buses=[*BUSES, "4,'NUEVA',230,1,1,6"], lines=["1,2,'1',0,0.1,0,150", "3,4,'1',0,0.2", LINES[1]])
    update = network_update(study(("230-1A", "2", "1"), ("Secreta", "1", "3")), read(file))
    assert cells(update, "buses", "name", "zone", "lat") == [("Reservada", "Oeste", 8.5)] * 3 + [("NUEVA", "6", None)]
    assert cells(
        update, "lines", "line", "from_bus", "x_pu", "length_km", "rating_mw", "asset_class", "in_service"
    ) == [
        ("230-1A", "2", 0.1, 77, 150, "reinforcement", date(2012, 1, 1)),
        ("Secreta", "1", 0.5, 77, 88, "reinforcement", date(2012, 1, 1)),
        ("L3-4-1", "3", 0.2, None, None, None, None),
        ("L2-3-1", "2", 0.1, None, None, None, None),
    ]
    assert "L3-4-1, L2-3-1" in said(update, "new_lines")
    assert said(update, "lines_kept")
    told = " ".join(problem.describe(language) for problem in update.problems for language in ("en", "es"))
    assert not [secret for secret in ("Secreta", "230-1A", "Reservada", "Oeste", "77", "88") if secret in told]


@pytest.mark.parametrize(
    ("names", "circuits", "x_pu"),
    [
        (["L1-2-2", "L1-2-1"], {"1": 0.1, "2": 0.2}, [0.2, 0.1]),
        (["L2-1-2", "2_1_1"], {"1": 0.1, "2": 0.2}, [0.2, 0.1]),
        (["230-1B", "230-1A"], {"1A": 0.1, "1B": 0.2}, [0.2, 0.1]),
        (["Norte", "Sur"], {"A": 0.1, "B": 0.2}, [0.1, 0.2]),
        (["Norte", "Sur"], {"2": 0.2}, [0.5, 0.2]),
        (["L1-2-1"], {"2": 0.2}, [0.5, 0.2]),
    ],
)
def test_parallel_lines_are_matched_by_identifier_then_circuit_then_order(names, circuits, x_pu):
    file = raw(lines=[f"1,2,'{circuit}',0,{x}" for circuit, x in circuits.items()])
    update = network_update(study(*((name, "1", "2") for name in names)), read(file))
    assert cells(update, "lines", "x_pu") == [(x,) for x in x_pu]
    assert bool(said(update, "matched_by_order")) == (names[0] == "Norte")


def test_a_transformer_given_backwards_on_another_base_keeps_the_files_flows():
    old = read(raw(lines=[*LINES[:2], "3,1,'1',0,0.9"])).study
    file = read(raw(base=50, lines=LINES[:2], transformers=["1,3,0,'1'\n0,0.1\n1.25,0,3\n1"]))
    update, expected = network_update(old, file), flows_of(file.study)
    assert cells(update, "lines", "x_pu", "tap", "shift_deg") == [(0.2, 1, 0), (0.2, 1, 0), (0.3125, 0.8, -3)]
    expected["L3-1-1"] = -expected.pop("T1-3-1")
    assert flows_of(old.with_tables(*update.tables)) == pytest.approx(expected)


def test_the_same_file_again_changes_nothing():
    file = read(raw(transformers=["1,3,0,'2'\n0.01,0.1\n1.03,0,3\n0.97"]))
    for table in network_update(file.study, file).tables:
        assert list(table.cells()) == list(file.study[table.spec].cells())


def test_a_file_that_shares_no_bus_with_the_study_is_flagged():
    file = raw(buses=["7,'',230,3", "8"], loads=[], generators=[], lines=["7,8,'1',0,0.1"])
    assert said(network_update(study(), read(file)), "no_bus_in_common")


def test_the_merged_network_must_fit_the_limits(monkeypatch):
    old, file = study(("L1-2-9", "1", "2")), read(raw())
    monkeypatch.setenv("PLIEGO_MAX_LINES", "3")
    with pytest.raises(InputError, match="PLIEGO_MAX_LINES"):
        network_update(old, file)
