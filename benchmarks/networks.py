"""Networks to measure on: generated from a seed, or read from a RAW or MATPOWER file."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import Delaunay

from network.grid import BoolArray, FloatArray, Grid, IntArray
from tariffs.engine.year import Period
from tariffs.network_import import read_network

# The proportions of the PEGASE cases.
_LINES_A_BUS, _PLANTS_A_BUS, _LOADS_A_BUS = 1.55, 0.18, 0.52
_LINES_A_SHIFTER = 350


@dataclass(frozen=True, eq=False)
class Network:
    """A connected grid. The other arrays have an entry for each plant or load."""

    name: str
    grid: Grid
    bus: IntArray
    is_generation: BoolArray
    typical_mw: FloatArray


def generated(buses: int, seed: int = 0) -> Network:
    """Buses scattered on a plane, joined by the shortest tree and then meshed, with a few phase shifters."""
    random = np.random.default_rng(seed)
    places = random.random((buses, 2)) * np.sqrt(buses)
    from_bus, to_bus = _meshed(places, random)
    count = len(from_bus)
    x_pu = 0.002 + 0.02 * np.linalg.norm(places[from_bus] - places[to_bus], axis=1)
    shift_deg = np.zeros(count)
    shifters = random.choice(np.arange(buses - 1, count), 1 + count // _LINES_A_SHIFTER, replace=False)
    shift_deg[shifters] = random.uniform(0.1, 0.5, len(shifters)) * random.choice([-1, 1], len(shifters))
    grid = Grid(buses, 0, from_bus, to_bus, x_pu.round(5), np.ones(count), shift_deg.round(3))
    plants, loads = (random.choice(buses, round(buses * n), replace=False) for n in (_PLANTS_A_BUS, _LOADS_A_BUS))
    is_generation = np.arange(len(plants) + len(loads)) < len(plants)
    typical_mw = random.lognormal(4, 0.7, len(is_generation))
    return Network("generated", grid, np.concatenate([plants, loads]), is_generation, typical_mw)


def _meshed(places: FloatArray, random: np.random.Generator) -> tuple[IntArray, IntArray]:
    """The tree's lines come first."""
    count, corners = len(places), Delaunay(places).simplices.astype(np.intp)
    sides = np.column_stack([corners.ravel(), np.roll(corners, 1, axis=1).ravel()])
    low, high = np.unique(np.sort(sides, axis=1), axis=0).T
    lengths = np.linalg.norm(places[low] - places[high], axis=1)
    tree = minimum_spanning_tree(sparse.csr_array((lengths, (low, high)), shape=(count, count)).tocoo()).tocoo()
    in_tree = np.isin(low * count + high, tree.row.astype(np.intp) * count + tree.col)
    meshing = random.permutation(np.flatnonzero(~in_tree))[: round(count * (_LINES_A_BUS - 1)) + 1]
    chosen = np.concatenate([np.flatnonzero(in_tree), meshing])
    return low[chosen], high[chosen]


def of_file(path: Path) -> Network:
    """The file's main island, with its own dispatch as the typical one. Raises `InputError`."""
    year = Period(read_network(path.read_bytes(), path.name).study).year(1)
    columns, points = year.dispatched_points, year.points
    return Network(path.stem, year.network.grid, points.bus[columns], points.is_generation[columns], year.dispatch()[0])


def named(source: str) -> Network:
    """A number of buses to generate, or a file."""
    return generated(int(source)) if source.isdecimal() else of_file(Path(source))
