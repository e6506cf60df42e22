import pytest

from tests.tariffs.network_import.files import TRIANGLE, cells, flows, matpower, read, refusal, said


def test_a_case_gives_its_flows_zones_ratings_and_names():
    text = matpower("mpc.bus_name = {'A; 5%'; 'O''Hara]'; 'C'};\nmpc.gencost = [2 0 0 2 1 0];")
    imported = read(text)
    assert flows(text) == TRIANGLE
    assert cells(imported, "buses", "name", "zone") == [("A; 5%", "1"), ("O'Hara]", "2"), ("C", "3")]
    assert cells(imported, "lines", "rating_mw") == [(150,), (None,), (None,)]
    assert "mpc.gencost" in said(imported, "fields_unused")


def test_ohms_and_kw_are_rescaled_as_the_statements_say():
    statements = """
    [PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD, ...
        GS, BS] = idx_bus;
    volts = mpc.bus(1, BASE_KV) * 1e3; va = mpc.baseMVA * 1e6;
    mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R, BR_X]) / (volts^2 / va);
    mpc.bus(:, 3:4) = mpc.bus(:, 3:4) ./ 1e3;
    """
    text = matpower(statements, load=90_000, x=52.9)
    assert cells(read(text), "lines", "x_pu") == [(0.1,)] * 3
    assert flows(text) == TRIANGLE
    assert said(read(text), "statement_applied").count("applied") == 2


@pytest.mark.parametrize(
    "text",
    [
        matpower("mpc.bus(end, PD) = 150 * sin(acos(0.8));", load=1),
        matpower("%{\nmpc.bus(:, PD) = 0;\n%}\nend"),
        matpower("return;\nmpc.bus(:, PD) = 0;"),
        matpower(load="180/2"),
        matpower().replace("mpc", "red"),
        matpower().replace("\n", "\r\n"),
        matpower().replace("function mpc", "function [baseMVA, bus, gen, branch]").replace("mpc.", ""),
    ],
)
def test_other_ways_to_write_the_case_change_nothing(text):
    assert cells(read(text, "red.m"), "lines", "x_pu") == [(0.1,)] * 3
    assert read(text, "red.m").study.tables["scenarios"].matrix.values.tolist() == [[90, 90]]


@pytest.mark.parametrize(
    "statement",
    [
        "mpc = scale_load(2, mpc)",
        "disp('hello')",
        "for k = 1:3",
        "mpc.branch(2, :) = []",
        "mpc.bus(:, PD) = rand(3, 1)",
        "mpc.bus(:, PD) = mpc.bus(:, PD) * mpc.bus(:, QD)",
        "mpc.bus(4, PD) = 1",
        "mpc.baseMVA = 2^3^2",
        "mpc.bus(:, PD) /= 1000",
        "x = len(mpc.bus)",
        "[QD, PD] = idx_bus",
    ],
)
def test_any_other_statement_is_refused_by_name(statement):
    assert f"value “{statement}”: Line 16 of the file: This statement is not" in refusal(matpower(statement + ";"))


def test_a_dc_line_delivers_its_power_less_its_losses():
    text = matpower("mpc.dcline = [1 3 1 40 0 0 0 1 1 0 99 0 0 0 0 6 0.1];")
    assert flows(text) == {"L1-2-1": 20, "L2-3-1": 20, "L1-3-1": 40}
    assert "40 MW sent and 30 MW received" in said(read(text), "hvdc")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (matpower("mpc.branch(2, TAP) = NaN;"), "Line 12 of the file: TAP is not a number"),
        (matpower("mpc.branch(1, SHIFT) = NaN;"), "Line 11 of the file: SHIFT is not a number"),
        (matpower("mpc.bus(:, PD) = mpc.bus(:, PD) / 0;"), "Line 7 of the file: PD is too large"),
        (matpower(load="9o"), "Line 7 of the file: This row holds something that is not a number"),
        (matpower(load=""), "Line 7 of the file: This row has 12 values"),
        (matpower().partition("  2 3 0")[0], "Line 10 of the file: A bracket is not closed"),
        (matpower().partition("mpc.branch")[0], "does not define mpc.branch"),
    ],
)
def test_a_faulty_case_is_refused_with_its_line_and_cause(text, words):
    assert words in refusal(text)
