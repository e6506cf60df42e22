"""The compiled loops against sparse LU. The other modules here run on both."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba.core import caching

from network.compiled import kernel, sweep
from network.loadflow import LoadFlow
from network.tracing import trace
from tests.network.test_loadflow import random_grid
from tests.network.test_tracing import grid_of

MANY = 10**6


def assert_prices_agree(grid, flow, generation, demand, cost):
    plain, compiled = (trace(grid, flow, generation, demand, count) for count in (0, MANY))
    assert plain[0].sweep is None
    for expected, found in zip(plain, compiled, strict=True):
        assert found.prices([cost])[0] == pytest.approx(expected.prices([cost])[0], rel=1e-7, abs=1e-9)
    return compiled[0].sweep


@given(st.integers(0, 2**32), st.sampled_from([1, 31, 32, 70]))
def test_flows_and_sensitivities_agree(seed, scenarios):
    grid, random = random_grid(seed)[0], np.random.default_rng(seed)
    plain, compiled = LoadFlow(grid), LoadFlow(grid, MANY)
    injection_mw, lines = random.uniform(-99, 99, (grid.bus_count, scenarios)), random.permutation(grid.line_count)[1:]
    weights = random.random((grid.line_count, scenarios))
    for name, given_values in (("flows", injection_mw), ("sensitivities", lines), ("weighted_sensitivities", weights)):
        expected = getattr(plain, name)(given_values)
        np.testing.assert_allclose(getattr(compiled, name)(given_values), expected, rtol=1e-8, atol=1e-8)


@given(st.integers(0, 2**32), st.sampled_from([0.05, 0.5]))
def test_prices_agree_on_any_flows_with_loops_fed_or_dead(seed, powered):
    """Flows drawn at random circle far more than real ones, in loops within loops."""
    grid, random = random_grid(seed)[0], np.random.default_rng(seed)
    flow = random.uniform(1, 50, (grid.line_count, 6)) * random.choice([-1, -1, 0, 1, 1], (grid.line_count, 6))
    generation, demand = random.uniform(1, 50, (2, grid.bus_count, 6)) * (
        random.random((2, grid.bus_count, 6)) < powered
    )
    assert_prices_agree(grid, flow, generation, demand, random.random(flow.shape))


@pytest.mark.parametrize(("buses", "left_out"), [(sweep.LARGEST_LOOP, []), (sweep.LARGEST_LOOP + 1, [1])])
def test_only_a_scenario_with_a_very_large_loop_is_left_to_sparse_lu(buses, left_out):
    ring = grid_of([(bus, (bus + 1) % buses) for bus in range(buses)])
    generation, demand = np.zeros((2, buses, 3))
    generation[0], demand[7] = 10, 10
    flow = LoadFlow(ring).flows(generation - demand) + np.array([0, 25, 0])
    assert assert_prices_agree(ring, flow, generation, demand, np.abs(flow)).left_out.tolist() == left_out


def test_a_kernel_runs_where_no_cache_can_be_written(monkeypatch):
    def refuse(_):
        raise PermissionError

    def double(x):
        return 2 * x

    monkeypatch.setattr(caching._CacheLocator, "ensure_cache_path", refuse)
    compiled = kernel(double)
    assert compiled(21) == 42
    assert compiled.stats.cache_path is None
