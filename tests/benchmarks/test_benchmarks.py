"""Without the peers. `python -m benchmarks --tiny` is the test with them."""

import sys
from types import SimpleNamespace

import numpy as np
import pytest

from benchmarks import __main__ as command
from benchmarks import agreement, networks, processes
from benchmarks.cases import Case
from benchmarks.processes import BenchmarkError, Cost
from benchmarks.report import Agreement, Target, Timing
from benchmarks.studies import LEAST_COMPILED_BUSES, hourly_study
from network.topology import connected_buses
from tariffs.engine.block import blocks_of
from tariffs.engine.pipeline import calculate
from tariffs.tables.digest import canonical


@pytest.mark.parametrize("buses", [10, 57, 400])
def test_a_generated_network_is_connected_and_meshed_with_a_phase_shifter(buses):
    grid = networks.generated(buses).grid
    assert connected_buses(grid).all()
    assert grid.line_count == pytest.approx(1.55 * buses, abs=1)
    assert grid.shift_deg.any()


def test_a_seed_gives_the_same_study_and_another_seed_another():
    one, again, other = (
        canonical(hourly_study(networks.generated(20, seed), scenarios=24, seed=seed).tables) for seed in (1, 1, 2)
    )
    assert one == again != other


def test_the_tiny_size_takes_the_compiled_loops():
    assert networks.generated(LEAST_COMPILED_BUSES).grid.is_large(8760)


def test_a_generated_study_balances_and_recovers_a_million_for_each_line():
    network = networks.generated(30)
    study = hourly_study(network, "cuspt-2011", scenarios=48)
    net_mw = study.tables["scenarios"].matrix.values @ np.where(network.is_generation, 1, -1)
    assert np.abs(net_mw).max() <= 0.005 * len(network.bus)
    assert study.is_illustrative
    assert calculate(study)["side_totals"].numbers("revenue").sum() == pytest.approx(1e6 * network.grid.line_count)


@pytest.mark.parametrize(("error_mw", "agrees"), [(0, True), (1e-5, False), (np.nan, False)])
def test_one_wrong_flow_in_the_last_hour_is_a_disagreement(tmp_path, error_mw, agrees):
    case = Case("10", tmp_path, None)
    flow_mw = np.hstack([block.flow_mw for block in blocks_of(case.year)]).T.copy()
    flow_mw[-1, 3] += error_mw
    case.lightsim = SimpleNamespace(flow_mw=flow_mw, lines=np.arange(flow_mw.shape[1]))
    assert agreement.flows(case).holds is agrees


def test_peak_memory_is_the_programs_own_and_not_the_benchmarks():
    held = np.ones(20_000_000)
    idle, busy = (processes.whole(sys.executable, "-S", "-c", f"b'x' * {size}") for size in (1, 100_000_000))
    assert idle.peak_bytes < 100_000_000 < busy.peak_bytes < held.nbytes


def test_a_program_that_fails_is_not_timed():
    with pytest.raises(BenchmarkError, match="no such grid"):
        processes.whole(sys.executable, "-S", "-c", "raise SystemExit('no such grid')")


@pytest.mark.parametrize(("gap_mw", "status"), [(1e-9, 0), (1e-3, 1)])
def test_a_disagreement_fails_the_command_and_a_missed_target_does_not(monkeypatch, capsys, gap_mw, status):
    slow = Timing("Flows", "10", Cost(3.0, 2_000_000), "A peer", 1.5, Target(1))
    monkeypatch.setitem(command.ROWS, "flows", lambda bench: [slow, Agreement("Flows", "10", "A peer", gap_mw, 1e-6)])
    assert command.main(["--only", "flows"]) == status
    assert "| Flows | 10 | 3.00 s, 2 MB | A peer | 1.50 × | ≤ 1 × | **no** |" in capsys.readouterr().out


def test_peers_that_are_not_there_are_named(tmp_path, capsys):
    assert command.main(["--tiny", "--peers", str(tmp_path)]) == 2
    assert f"{tmp_path} is not a virtual environment" in capsys.readouterr().err


def test_a_file_that_is_no_network_is_refused(tmp_path, capsys):
    (tmp_path / "grid.m").write_text("hello")
    with pytest.raises(SystemExit, match="2"):
        command.main(["--large", str(tmp_path / "grid.m")])
    assert "grid.m" in capsys.readouterr().err
