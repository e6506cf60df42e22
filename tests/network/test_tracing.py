import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from network import tracing
from network.grid import Grid
from network.loadflow import LoadFlow
from network.tracing import trace

pytestmark = pytest.mark.usefixtures("either_path")


def grid_of(ends, shift_deg=None, x_pu=None):
    start, end = np.array(ends, dtype=np.intp).T
    ones = np.ones(len(ends))
    shift_deg = 0 * ones if shift_deg is None else np.array(shift_deg, dtype=float)
    return Grid(int(np.max(ends)) + 1, 0, start, end, ones / 10 if x_pu is None else x_pu, ones, shift_deg)


def column(*values):
    return np.array(values, dtype=float)[:, None]


def random_snapshots(seed):
    """Phase shifters, parallel lines, idle lines and unbalanced dispatch."""
    random = np.random.default_rng(seed)
    buses = random.integers(2, 12)
    ends = [(bus, random.integers(bus)) for bus in range(1, buses)]
    ends += [(0, 1), *(random.choice(buses, 2, replace=False) for _ in range(random.integers(buses)))]
    grid = grid_of(ends, random.choice([0, 0, 0, -20, 7], len(ends)), random.uniform(0.02, 0.3, len(ends)))
    generation, demand = random.uniform(-150, 100, (2, buses, 5)).clip(min=0)
    flow = LoadFlow(grid).flows(generation - demand)
    return trace(grid, flow, generation, demand), random


def mixed_until_settled(side, scenario):
    """Lines × buses, by passing each bus's mix down the lines again and again. No solver."""
    flow, own, grid = side.direction * side.flow_mw[:, scenario], side.own_mw[:, scenario], side.grid
    tail, head = np.where(flow > 0, (grid.from_bus, grid.to_bus), (grid.to_bus, grid.from_bus))
    arrives = np.zeros((len(own), len(own)))
    np.add.at(arrives, (head, tail), np.abs(flow))
    through = np.maximum(own + arrives.sum(axis=1), 1e-30)
    mix, step = np.diag(own / through), arrives / through[:, None]
    for _ in range(40):
        mix, step = mix + step @ mix, step @ step
    return np.abs(flow)[:, None] * mix[tail]


def test_what_leaves_a_bus_is_the_mix_that_enters_it():
    """Bus 1 gets 40 MW from bus 0 and makes 60. It takes 30 itself and sends 70 on."""
    generation, demand = trace(grid_of([(0, 1), (2, 1)]), column(40, -70), column(40, 60, 0), column(0, 30, 70))
    assert generation.shares_mw(0).toarray() == pytest.approx(np.array([[40, 0, 0], [28, 42, 0]]))
    assert demand.shares_mw(0).toarray() == pytest.approx(np.array([[0, 12, 28], [0, 0, 70]]))
    assert generation.prices([column(80, 100)])[0] == pytest.approx(column(3, 1, 0))
    assert generation.fractions(column(0, 30, 0)) == pytest.approx(column(0, 0.3))


@pytest.mark.parametrize(("made", "taken", "imbalances"), [(30, 50, (20, 0)), (50, 30, (0, 20))])
def test_the_imbalance_is_one_more_user_at_the_reference_bus(made, taken, imbalances):
    sides = trace(grid_of([(0, 1)]), column(taken - made), column(0, made), column(0, taken))
    assert [side.imbalance_mw[0] for side in sides] == list(imbalances)
    assert [side.shares_mw(0).toarray()[0, 0] for side in sides] == pytest.approx(imbalances)


def test_power_that_goes_round_a_loop_is_still_its_owners():
    """100 MW pass from bus 0 to bus 1: 130 on one line and 30 back on the other."""
    generation, demand = trace(grid_of([(0, 1), (0, 1)]), column(130, -30), column(100, 0), column(0, 100))
    assert generation.shares_mw(0).toarray() == pytest.approx(np.array([[130, 0], [30, 0]]))
    assert demand.shares_mw(0).toarray() == pytest.approx(np.array([[0, 130], [0, 30]]))


@pytest.mark.parametrize("crumb_mw", [0, 1e-300, 1e-13])
def test_a_loop_that_no_power_enters_is_nobodys(crumb_mw):
    grid = grid_of([(0, 1), (1, 2), (2, 3), (3, 2)])
    for side in trace(grid, column(10, 0, 50, 50), column(10, 0, crumb_mw, 0), column(0, 10, 0, crumb_mw)):
        assert side.shares_mw(0).sum(axis=1) == pytest.approx([10, 0, 0, 0])
        assert (side.prices([column(7, 100, 100, 100)])[0] * side.own_mw).sum() == pytest.approx(7)


def test_a_scenario_with_no_power_has_no_shares():
    for side in trace(grid_of([(0, 1)]), column(0), column(0, 0), column(0, 0)):
        assert side.shares_mw(0).nnz == 0
        assert not side.prices([column(5)])[0].any()


@given(st.integers(0, 2**32))
def test_shares_agree_with_repeated_mixing_and_sum_to_the_flow(seed):
    for side in random_snapshots(seed)[0]:
        for scenario in range(2):
            shares = side.shares_mw(scenario).toarray()
            assert shares == pytest.approx(mixed_until_settled(side, scenario), rel=1e-7, abs=1e-7)
            owned = shares.any(axis=1)
            assert shares.sum(axis=1)[owned] == pytest.approx(np.abs(side.flow_mw[owned, scenario]))


@given(st.integers(0, 2**32))
def test_prices_and_fractions_give_what_the_full_shares_give(seed):
    sides, random = random_snapshots(seed)
    for side in sides:
        per_mw, part = random.random(side.flow_mw.shape), random.random(side.own_mw.shape)
        (price,), fraction = side.prices([per_mw * np.abs(side.flow_mw)]), side.fractions(part * side.own_mw)
        for s in range(5):
            shares = side.shares_mw(s)
            assert price[:, s] * side.own_mw[:, s] == pytest.approx(shares.T @ per_mw[:, s], abs=1e-8)
            assert fraction[:, s] * np.abs(side.flow_mw[:, s]) == pytest.approx(shares @ part[:, s], abs=1e-8)


def test_solving_a_few_scenarios_at_a_time_changes_nothing(monkeypatch):
    (side, _), random = random_snapshots(0)
    cost = random.random(side.flow_mw.shape)

    def answers():
        return side.prices([cost])[0], side.fractions(side.own_mw / 3)

    whole = answers()
    monkeypatch.setattr(tracing, "_NODES_AT_ONCE", 2 * side.grid.bus_count)
    for found, expected in zip(answers(), whole, strict=True):
        assert found == pytest.approx(expected)
