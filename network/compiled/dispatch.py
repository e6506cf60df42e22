"""Between the columns of a dispatch and the buses where they stand."""

import numpy as np

from network.compiled import Positions, by_scenario, kernel, positions
from network.grid import FloatArray, IntArray


def by_bus(
    dispatch_mw: FloatArray, columns: IntArray, buses: IntArray, factor: FloatArray, bus_count: int
) -> FloatArray:
    """Buses × scenarios: the sum of these columns, each at its bus and times its factor."""
    total_mw = np.zeros((len(dispatch_mw), bus_count))
    _add_to_buses(dispatch_mw, positions(columns), positions(buses), factor, total_mw)
    return total_mw.T


def by_column(dispatch_mw: FloatArray, columns: IntArray, buses: IntArray, per_mw: FloatArray) -> FloatArray:
    """For each of these columns, the sum over the scenarios of its MW × the figure at its bus."""
    total = np.zeros(len(columns))
    _add_to_columns(dispatch_mw, positions(columns), positions(buses), by_scenario(per_mw), total)
    return total


@kernel
def _add_to_buses(
    dispatch_mw: FloatArray, columns: Positions, buses: Positions, factor: FloatArray, total_mw: FloatArray
) -> None:
    for scenario in range(len(dispatch_mw)):
        for n in range(len(columns)):
            total_mw[scenario, buses[n]] += factor[n] * dispatch_mw[scenario, columns[n]]


@kernel
def _add_to_columns(
    dispatch_mw: FloatArray, columns: Positions, buses: Positions, per_mw: FloatArray, total: FloatArray
) -> None:
    for scenario in range(len(dispatch_mw)):
        for n in range(len(columns)):
            total[n] += per_mw[scenario, buses[n]] * dispatch_mw[scenario, columns[n]]
