"""Other people's files, against the flows that other tools agree on and against another reader."""

from functools import cache

import numpy as np
import powerio
import pytest

from tariffs.reading import read_path
from tests.support import GRIDS, csv_rows, needs_grids
from tests.tariffs.network_import.files import cells, flows_of, raw, read, refusal, said
from tests.tariffs.test_commands import pliego

FILES = sorted(file for pattern in ("*.raw", "*.m") for file in GRIDS.glob(pattern))
WITH_FLOWS = [file.name for file in FILES if file.with_suffix(".flows.csv").exists()]


@cache
def imported(name):
    return read((GRIDS / name).read_bytes(), name)


@needs_grids
@pytest.mark.parametrize("name", WITH_FLOWS)
def test_a_public_file_gives_its_expected_flows_in_its_order(name, tmp_path):
    assert pliego("import_network", GRIDS / name, "--out", tmp_path)[0] == 0
    written = read_path(tmp_path)
    expected = csv_rows((GRIDS / name).with_suffix(".flows.csv").read_text())
    ends = [pair for pair in cells(written, "lines", "from_bus", "to_bus") if not pair[1].startswith("S")]
    assert not [problem for problem in written.problems if problem.is_error]
    assert ends == [(row["from_bus"], row["to_bus"]) for row in expected]
    flow_mw = list(flows_of(written.study).values())[: len(ends)]
    np.testing.assert_allclose(flow_mw, [float(row["flow_mw"]) for row in expected], rtol=0, atol=1e-5)


@needs_grids
def test_the_public_files_without_flows_import_or_name_the_cause():
    assert "no branch in service" in refusal((GRIDS / "r33_comma_slash_name.raw").read_bytes())
    assert "no swing bus" in said(imported("r33_case7_islands.raw"), "no_swing_bus")
    assert flows_of(imported("r33_case7_islands.raw").study) == pytest.approx({"L3-5-1": 0, "L4-5-1": -100})
    assert flows_of(imported("r35_two_substations.raw").study)["L1-2-3"] == pytest.approx(8.105 + 6.428)
    assert len(flows_of(imported("r30_rts_gmlc.raw").study)) == 120


def assert_agrees_with_powerio(ours, path):
    theirs = powerio.parse(str(path)).value.to_ppc()
    live = theirs["branch"][theirs["branch"][:, 10] == 1]
    lines = cells(ours, "lines", "from_bus", "to_bus", "x_pu", "tap", "shift_deg", "rating_mw")
    np.testing.assert_allclose(
        [(int(a), int(b), x * tap, shift, rating or 0) for a, b, x, tap, shift, rating in lines if b.isdigit()],
        [(row[0], row[1], row[3] * (row[8] or 1), row[9], row[5]) for row in live],
        rtol=1e-9,
    )
    buses = [(int(bus), kv, int(zone)) for bus, kv, zone in cells(ours, "buses", "bus", "kv", "zone") if bus.isdigit()]
    assert buses == [(row[0], row[9], row[10]) for row in theirs["bus"] if row[1] != 4]


@needs_grids
@pytest.mark.parametrize("name", [name for name in WITH_FLOWS if (GRIDS / name).stat().st_size < 300_000])
def test_powerio_reads_the_same_buses_and_branches_from_a_public_file(name):
    assert_agrees_with_powerio(imported(name), GRIDS / name)


@pytest.mark.parametrize(
    "record", ["1,3,0,'2',2,2\n0.01,0.1,40\n241.5,0,3,80\n220", "1,3,0,'2',3,3\n9e4,0.1,40\n1.05\n0.9"]
)
def test_powerio_converts_a_transformer_alike(record, tmp_path):
    # powerio finds each section by the comment before it.
    text = raw(transformers=[record])
    for before, title in (
        ("buses", "LOAD"),
        ("loads", "FIXED SHUNT"),
        ("shunts", "GENERATOR"),
        ("generators", "BRANCH"),
        ("lines", "TRANSFORMER"),
    ):
        text = text.replace(f"end of {before}", f"BEGIN {title} DATA")
    (tmp_path / "red.raw").write_text(text)
    assert_agrees_with_powerio(read(text), tmp_path / "red.raw")
