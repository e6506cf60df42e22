import numpy as np
import pytest
from pypower.api import makePTDF, ppoption, rundcpf

from network.grid import Grid
from network.loadflow import LoadFlow, SingularNetworkError

pytestmark = [pytest.mark.filterwarnings("ignore::PendingDeprecationWarning"), pytest.mark.usefixtures("either_path")]


def grid_of(lines, buses=3, reference=0, shift_deg=0.0):
    start, end, x_pu = np.array(lines, dtype=float).reshape(-1, 3).T
    return Grid(buses, reference, start.astype(int), end.astype(int), x_pu, np.ones(len(x_pu)), x_pu * 0 + shift_deg)


def random_grid(seed):
    """Meshed, with taps, phase shifts, parallel circuits and a series capacitor."""
    random = np.random.default_rng(seed)
    buses = int(random.integers(4, 60))
    ends = [(bus, random.integers(bus)) for bus in range(1, buses)]
    ends += [random.choice(buses, 2, replace=False) for _ in range(buses // 2)] + ends[:2]
    start, end = np.array(ends).T
    x_pu = random.uniform(0.02, 0.3, len(ends))
    x_pu[random.integers(len(ends))] = -0.004
    tap = np.where(random.random(len(ends)) < 0.3, random.uniform(0.9, 1.1, len(ends)), 1.0)
    shift = np.where(random.random(len(ends)) < 0.3, random.uniform(-10, 10, len(ends)), 0.0)
    grid = Grid(buses, int(random.integers(buses)), start, end, x_pu, tap, shift, float(random.choice([100, 250])))
    return grid, random.uniform(-100, 100, (buses, 2))


def pypower_case(grid, injection_mw):
    bus = np.tile([0, 1, 0, 0, 0, 0, 1, 1, 0, 230, 1, 1.1, 0.9], (grid.bus_count, 1))
    bus[:, 0], bus[:, 2], bus[grid.reference_bus, 1] = np.arange(grid.bus_count), -injection_mw, 3
    generator = np.zeros((1, 21))
    generator[0, [0, 5, 6, 7]] = grid.reference_bus, 1, 100, 1
    branch = np.zeros((grid.line_count, 13))
    branch[:, [0, 1, 3, 8, 9]] = np.column_stack([grid.from_bus, grid.to_bus, grid.x_pu, grid.tap, grid.shift_deg])
    branch[:, 10] = 1
    return {"version": "2", "baseMVA": grid.base_mva, "bus": bus, "gen": generator, "branch": branch}


@pytest.mark.parametrize("seed", range(25))
def test_flows_agree_with_pypower(seed):
    grid, injection_mw = random_grid(seed)
    flow_mw = LoadFlow(grid).flows(injection_mw)
    for scenario in range(2):
        solved, success = rundcpf(pypower_case(grid, injection_mw[:, scenario]), ppoption(VERBOSE=0, OUT_ALL=0))
        assert success
        assert flow_mw[:, scenario] == pytest.approx(solved["branch"][:, 13], abs=1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_sensitivities_agree_with_pypower(seed):
    grid, injection_mw = random_grid(seed)
    case, load_flow = pypower_case(grid, injection_mw[:, 0]), LoadFlow(grid)
    beta = np.asarray(makePTDF(grid.base_mva, case["bus"], case["branch"], grid.reference_bus))
    weights = np.random.default_rng(seed).random((grid.line_count, 3))
    assert load_flow.sensitivities(np.arange(grid.line_count)) == pytest.approx(beta, abs=1e-9)
    assert load_flow.weighted_sensitivities(weights) == pytest.approx(beta.T @ weights, abs=1e-8)
    assert load_flow.transfers(injection_mw) == pytest.approx(beta @ injection_mw, abs=1e-7)


def test_a_phase_shift_alone_drives_a_flow_round_a_loop():
    grid = grid_of([(0, 1, 0.1), (0, 1, 0.1)], buses=2, shift_deg=np.array([np.rad2deg(0.02), 0]))
    assert LoadFlow(grid).flows(np.zeros((2, 1))).ravel() == pytest.approx([-10, 10])


def test_a_flow_under_a_watt_is_no_flow():
    flow_mw = LoadFlow(grid_of([(1, 0, 0.1)], buses=2)).flows(np.array([[0, 0], [9e-7, 2e-6]]))
    assert flow_mw[0].tolist() == [0, pytest.approx(2e-6)]


def test_a_bus_without_lines_is_ignored():
    assert LoadFlow(grid_of([(1, 0, 0.1)])).flows(np.array([[0.0], [5], [7]])).ravel() == pytest.approx([5])


def test_a_grid_without_lines_has_no_flows():
    assert LoadFlow(grid_of([])).flows(np.ones((3, 2))).shape == (0, 2)


@pytest.mark.parametrize(
    ("lines", "cancelling"),
    [
        ([(0, 1, 0.1), (1, 2, 0.2), (1, 2, -0.2)], [1, 2]),
        ([(0, 1, 0.1), (1, 2, 0.2), (2, 0, -0.3)], [0, 1, 2]),
        ([(0, 1, 0.07), (0, 1, 0.07), (0, 1, -0.035), (0, 2, 0.1)], [0, 1, 2]),
    ],
)
def test_reactances_that_cancel_are_refused_and_named(lines, cancelling):
    with pytest.raises(SingularNetworkError) as refusal:
        LoadFlow(grid_of(lines))
    assert refusal.value.lines.tolist() == cancelling


def test_reactances_that_cancel_at_one_bus_but_not_round_the_loop_are_solved():
    grid = grid_of([(0, 1, 0.1), (1, 2, -0.1), (2, 0, 0.1)])
    assert LoadFlow(grid).flows(np.array([[0.0], [0], [30]])).ravel() == pytest.approx([-30, -30, 0])
