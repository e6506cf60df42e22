"""Which lines are in the network, and which buses they join."""

from collections import Counter

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from network.grid import BoolArray, Grid, IntArray


def prevailing_lines(in_service: BoolArray) -> BoolArray:
    """The most frequent row of a months × lines table. A tie goes to the set that holds latest."""
    sets = [month.tobytes() for month in in_service]
    counts = Counter(sets)
    winner = max(range(len(sets)), key=lambda month: (counts[sets[month]], month))
    return np.asarray(in_service[winner])


def island_labels(bus_count: int, from_bus: IntArray, to_bus: IntArray) -> IntArray:
    """A number for each bus, the same for buses that some path joins."""
    links = sparse.coo_array((np.ones(len(from_bus)), (from_bus, to_bus)), shape=(bus_count, bus_count))
    return connected_components(links, directed=False)[1].astype(np.intp)


def connected_buses(grid: Grid) -> BoolArray:
    """The buses that have a path to the reference bus."""
    labels = island_labels(grid.bus_count, grid.from_bus, grid.to_bus)
    return np.asarray(labels == labels[grid.reference_bus])
