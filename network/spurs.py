"""The trees that hang from a grid's mesh, where β is known without solving anything."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from network.grid import BoolArray, Grid, IntArray


@dataclass(frozen=True, eq=False)
class Spurs:
    """Parallel lines count as one branch of a tree. The reference bus is always of the mesh."""

    root: IntArray
    """For each bus, the bus of the mesh that it hangs from, or itself. The mesh's lines have the same β at both."""
    has_line: BoolArray
    sizes: sparse.csr_array
    """Lines × buses: |β| for the spurs' lines, which carry just the power of the buses beyond them."""

    @classmethod
    def of(cls, grid: Grid) -> "Spurs":
        """Every line must have a path to the reference bus."""
        parent, count = _parents(grid), grid.bus_count
        root, beyond = _ancestry(parent)
        far_end = np.where(parent[grid.from_bus] == grid.to_bus, grid.from_bus, grid.to_bus)
        has_line = (parent[grid.from_bus] == grid.to_bus) | (parent[grid.to_bus] == grid.from_bus)
        lines = np.flatnonzero(has_line)
        buses, susceptance = far_end[lines], 1.0 / (grid.x_pu * grid.tap)[lines]
        share = np.abs(susceptance / np.bincount(buses, susceptance, count)[buses])
        return cls(root, has_line, sparse.csr_array((share, (lines, buses)), shape=(grid.line_count, count)) @ beyond)


def _parents(grid: Grid) -> IntArray:
    """For each bus of a spur, its neighbour on the way to the mesh; −1 for the others. Found by plucking the leaves."""
    parent = np.full(grid.bus_count, -1, dtype=np.intp)
    branches = np.unique(np.sort(np.column_stack([grid.from_bus, grid.to_bus]), axis=1), axis=0)
    while True:
        is_leaf = np.bincount(branches.ravel(), minlength=grid.bus_count) == 1
        is_leaf[grid.reference_bus] = False
        at_leaf = is_leaf[branches]
        if not at_leaf.any():
            return parent
        parent[branches[at_leaf]] = branches[:, ::-1][at_leaf]
        branches = branches[~at_leaf.any(axis=1)]


def _ancestry(parent: IntArray) -> tuple[IntArray, sparse.csr_array]:
    """Each bus's root, and buses × buses with a 1 where the column is the row's bus of a spur, or lies beyond it."""
    root, buses = np.arange(len(parent)), np.flatnonzero(parent >= 0)
    pairs = [np.stack([buses, buses])]
    while len(buses):
        root[buses] = parent[root[buses]]
        buses = buses[parent[root[buses]] >= 0]
        pairs.append(np.stack([root[buses], buses]))
    rows, columns = np.hstack(pairs)
    return root, sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=(len(parent), len(parent)))
