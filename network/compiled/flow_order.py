"""Each scenario's buses in the order of its flows, with those that a flow circles through kept together."""

from typing import NamedTuple

import numpy as np

from network.compiled import Positions, kernel, positions
from network.grid import BoolArray, FloatArray, Grid

_UNSEEN = 0
_PLACED = np.iinfo(np.int64).max


class Ends(NamedTuple):
    """The two ends of every line, grouped by bus."""

    starts: Positions
    line: Positions
    far_bus: Positions
    outward: FloatArray
    """1 if a positive flow leaves the bus by this end, and −1 if it arrives."""

    @classmethod
    def of(cls, grid: Grid) -> "Ends":
        near, far = np.concatenate([grid.from_bus, grid.to_bus]), np.concatenate([grid.to_bus, grid.from_bus])
        by_bus = np.argsort(near, kind="stable")
        starts = np.searchsorted(near[by_bus], np.arange(grid.bus_count + 1))
        line, outward = np.tile(np.arange(grid.line_count), 2), np.repeat([1.0, -1.0], grid.line_count)
        return cls(positions(starts), positions(line[by_bus]), positions(far[by_bus]), outward[by_bus])


class FlowOrder(NamedTuple):
    """A row for each scenario. A bus comes after all those that it sends power to, but for those of its own loop."""

    buses: Positions
    loop_size: Positions
    """For each place in `buses`, how many buses its loop has: 1 for a bus in none."""

    @classmethod
    def of(cls, ends: Ends, flow_mw: FloatArray) -> "FlowOrder":
        shape = (len(flow_mw), len(ends.starts) - 1)
        order = cls(np.empty(shape, dtype=np.uint32), np.empty(shape, dtype=np.uint32))
        _sort_scenarios(ends, flow_mw, order.buses, order.loop_size)
        return order

    def with_loops_over(self, size: int) -> BoolArray:
        return np.asarray(self.loop_size.max(axis=1) > size)


@kernel
def _sort_scenarios(ends: Ends, flow_mw: FloatArray, buses: Positions, loop_size: Positions) -> None:
    starts, heads = np.zeros(len(ends.starts), np.uint32), np.zeros(len(ends.line) + 1, np.uint32)
    for scenario in range(len(flow_mw)):
        arcs = 0
        for bus in range(len(starts) - 1):
            for end in range(ends.starts[bus], ends.starts[bus + 1]):
                # Written always and kept if the flow leaves: a branch here would be a coin toss.
                heads[arcs] = ends.far_bus[end]
                arcs += flow_mw[scenario, ends.line[end]] * ends.outward[end] > 0
            starts[bus + 1] = arcs
        _strong_components(starts, heads, buses[scenario], loop_size[scenario])


@kernel
def _strong_components(starts: Positions, heads: Positions, order: Positions, loop_size: Positions) -> None:
    """Tarjan's search, without recursion. `low` is the earliest place in `waiting`, from 1, that a bus leads to."""
    count = len(order)
    low = np.zeros(count, np.int64)
    path, waiting, next_arc = np.empty(count, np.uint32), np.empty(count, np.uint32), starts.copy()
    placed = waits = 0
    for root in range(count):
        path[0] = root
        depth = 1 if low[root] == _UNSEEN else 0
        while depth:
            bus = path[depth - 1]
            if low[bus] == _UNSEEN:
                waiting[waits] = bus
                waits += 1
                low[bus] = waits
            arc, earliest = next_arc[bus], low[bus]
            while arc < starts[bus + 1] and low[heads[arc]] != _UNSEEN:
                earliest = min(earliest, low[heads[arc]])
                arc += np.uint32(1)
            next_arc[bus], low[bus] = arc, earliest
            if arc < starts[bus + 1]:
                path[depth] = heads[arc]
                depth += 1
                continue
            depth -= 1
            size = waits - earliest + 1 if waiting[earliest - 1] == bus else 0
            for _ in range(size):
                waits -= 1
                order[placed], loop_size[placed], low[waiting[waits]] = waiting[waits], size, _PLACED
                placed += 1
