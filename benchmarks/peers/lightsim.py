"""lightsim2grid's DC flows for a year, from the network as a MATPOWER case."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import sparse

from benchmarks import processes
from benchmarks.networks import Network
from benchmarks.processes import HERE, Cost
from network.grid import FloatArray, Grid, IntArray

_PQ, _PV, _REFERENCE = 1, 2, 3


@dataclass(frozen=True, eq=False)
class Solved:
    cost: Cost
    flow_mw: FloatArray
    """Scenarios × `lines`, left on disk."""
    lines: IntArray


def solve(python: Path, folder: Path, network: Network, dispatch_mw: FloatArray) -> Solved:
    grid, generates = network.grid, network.is_generation
    # The first plant is an idle one at the reference bus, which takes the imbalance. MATPOWER has one load a bus.
    plants = np.append(grid.reference_bus, network.bus[generates])
    loads, load = np.unique(network.bus[~generates], return_inverse=True)
    to_load = sparse.csr_array((np.ones(len(load)), (np.arange(len(load)), load)))
    # It lists the lines before the transformers.
    is_transformer = (grid.tap != 1) | (grid.shift_deg != 0)
    lines = np.argsort(is_transformer, kind="stable")
    folder.mkdir(parents=True)
    np.savez(
        folder / "case.npz",
        base_mva=grid.base_mva,
        bus=_buses(grid, plants, loads),
        gen=_columns(21, {0: plants + 1, 3: 1e4, 4: -1e4, 5: 1, 6: grid.base_mva, 7: 1, 8: 1e6}),
        branch=_columns(
            13,
            {0: grid.from_bus + 1, 1: grid.to_bus + 1, 3: grid.x_pu, 8: grid.tap * is_transformer, 9: grid.shift_deg}
            | {10: 1},
        ),
        generation_mw=np.ascontiguousarray(np.column_stack([np.zeros(len(dispatch_mw)), dispatch_mw[:, generates]])),
        demand_mw=np.ascontiguousarray(dispatch_mw[:, ~generates] @ to_load),
    )
    program = HERE / "peers" / "lightsim_program.py"
    cost = processes.self_timed(python, "-I", program, folder / "case.npz", folder / "flows.npy")
    return Solved(cost, np.load(folder / "flows.npy", mmap_mode="r"), lines)


def _buses(grid: Grid, plants: IntArray, loads: IntArray) -> FloatArray:
    numbers = np.arange(grid.bus_count)
    kind = np.where(numbers == grid.reference_bus, _REFERENCE, np.where(np.isin(numbers, plants), _PV, _PQ))
    return _columns(
        13, {0: numbers + 1, 1: kind, 2: np.where(np.isin(numbers, loads), 1, 0), 6: 1, 7: 1, 9: 230, 11: 2}
    )


def _columns(width: int, given: dict[int, FloatArray | IntArray | float]) -> FloatArray:
    """A MATPOWER matrix, from its columns by position. The others are 0."""
    matrix = np.zeros((np.size(given[0]), width))
    for position, values in given.items():
        matrix[:, position] = values
    return matrix
