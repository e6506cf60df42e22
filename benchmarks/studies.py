"""An illustrative study of any size: a network, a generated hourly dispatch and invented costs."""

from decimal import Decimal

import numpy as np

from benchmarks.networks import Network
from network.grid import FloatArray, Grid
from tariffs.engine.study import Study
from tariffs.methods.cuspt_2011.tables import INITIAL_FACTORS
from tariffs.tables.columns import DEMAND, GENERATION
from tariffs.tables.inputs import AGENTS, BUSES, LINES, POINTS, QUANTITIES, REINFORCEMENT, REVENUE, SCENARIOS, SETTINGS
from tariffs.tables.table import Matrix, Table

HOURS_A_YEAR = 8760
LEAST_COMPILED_BUSES = 120
"""An hourly year on so many generated buses already takes the compiled loops."""
PANAMA = {"cuspt-2021": "panama-2021", "cuspt-2011": "panama-2009"}
"""The example under each method."""

_ZONES = 10
_KV = 230.0
_RATING_MW = 1500.0
_REVENUE_A_LINE = Decimal(1_000_000)
_HOURS_AT_ONCE = 256


def hourly_study(
    network: Network, calculations: str = "cuspt-2021", scenarios: int = HOURS_A_YEAR, seed: int = 0
) -> Study:
    """One year, in scenarios of equal length. Every line is a reinforcement, which is the most work for Paso 7."""
    grid, dispatch_mw = network.grid, _dispatch(network, scenarios, seed)
    names = [f"{'G' if generates else 'D'}{index + 1}" for index, generates in enumerate(network.is_generation)]
    columns: dict[str, list[str] | list[int] | list[float]] = {
        "year": [1] * scenarios,
        "scenario": [f"h{hour + 1}" for hour in range(scenarios)],
        "hours": [HOURS_A_YEAR / scenarios] * scenarios,
    }
    return Study.of(
        [
            settings(network, calculations),
            _buses(grid),
            _lines(grid),
            Table.of_columns(AGENTS, {"agent": [GENERATION, DEMAND], "kind": ["generator", "distributor"]}),
            _points(network, names),
            Table.of_columns(QUANTITIES, {"year": [1] * len(names), "point": names, "mw": dispatch_mw.max(axis=0)}),
            Table.of_columns(SCENARIOS, columns, Matrix(tuple(names), dispatch_mw)),
            Table.of_columns(REVENUE, {"year": [1], "kv": [_KV], "amount": [_REVENUE_A_LINE * grid.line_count]}),
            Table.of_rows(INITIAL_FACTORS, [(str(zone + 1), 0.5 / _ZONES, 0.5 / _ZONES) for zone in range(_ZONES)]),
        ]
    )


def settings(network: Network, calculations: str) -> Table:
    values = {
        "name": f"{network.name}, {network.grid.bus_count} barras (datos ilustrativos)",
        "period_start": "2025-07-01",
        "years": "1",
        "calculations": calculations,
        "reference_bus": str(network.grid.reference_bus + 1),
        "base_mva": f"{network.grid.base_mva:g}",
        "illustrative": "yes",
    }
    return Table.of_rows(SETTINGS, values.items())


def _buses(grid: Grid) -> Table:
    count = grid.bus_count
    zones = [str(bus * _ZONES // count + 1) for bus in range(count)]
    return Table.of_columns(BUSES, {"bus": [str(bus + 1) for bus in range(count)], "kv": [_KV] * count, "zone": zones})


def _lines(grid: Grid) -> Table:
    count = grid.line_count
    return Table.of_columns(
        LINES,
        {
            "line": [f"L{line + 1}" for line in range(count)],
            "from_bus": [str(bus + 1) for bus in grid.from_bus],
            "to_bus": [str(bus + 1) for bus in grid.to_bus],
            "x_pu": grid.x_pu,
            "tap": grid.tap,
            "shift_deg": grid.shift_deg,
            "kv": [_KV] * count,
            "length_km": np.clip(np.abs(grid.x_pu) * 1100, 1, 400).round(1),
            "rating_mw": [_RATING_MW] * count,
            "asset_class": [REINFORCEMENT] * count,
        },
    )


def _points(network: Network, names: list[str]) -> Table:
    sides = [GENERATION if generates else DEMAND for generates in network.is_generation]
    buses = [str(bus + 1) for bus in network.bus]
    return Table.of_columns(POINTS, {"point": names, "agent": sides, "bus": buses, "side": sides})


def _dispatch(network: Network, scenarios: int, seed: int) -> FloatArray:
    """Demand follows the day and the season, and plants meet it in changing shares, so flows often reverse."""
    random, generates = np.random.default_rng(seed), network.is_generation
    phases = random.uniform(0, 2 * np.pi, len(generates))
    dispatch_mw = np.empty((scenarios, len(generates)))
    for start in range(0, scenarios, _HOURS_AT_ONCE):
        mw = dispatch_mw[start : start + _HOURS_AT_ONCE]
        days = np.arange(start, start + len(mw))[:, None] * 365 / scenarios
        mw[:] = network.typical_mw * random.uniform(0.85, 1.15, mw.shape)
        mw[:, ~generates] *= 0.8 - 0.15 * np.cos(2 * np.pi * days) + 0.05 * np.sin(2 * np.pi * days / 365)
        mw[:, generates] *= 1 + 0.6 * np.sin(2 * np.pi * days / 5 + phases[generates])
        mw[:, generates] *= (mw[:, ~generates].sum(axis=1) / mw[:, generates].sum(axis=1))[:, None]
        mw.round(2, out=mw)
    return dispatch_mw
