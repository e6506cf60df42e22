"""Each scenario's buses in the order of its flows, with those that a flow circles through kept together."""

from typing import NamedTuple

import numpy as np

from network.compiled import Positions, kernel
from network.grid import FloatArray

_UNSEEN = 0
_PLACED = np.iinfo(np.int64).max


class FlowOrder(NamedTuple):
    """A row for each scenario. A bus comes after all those that it sends power to, but for those of its own loop."""

    buses: Positions
    loop_size: Positions
    """For each place in `buses`, how many buses its loop has: 1 for a bus in none."""

    @classmethod
    def of(cls, bus_count: int, ends: Positions, flow_mw: FloatArray) -> "FlowOrder":
        """`ends` has a row for each line: the bus that a positive flow leaves, and the one that it reaches."""
        shape = (len(flow_mw), bus_count)
        order = cls(np.empty(shape, dtype=np.uint32), np.empty(shape, dtype=np.uint32))
        _sort_scenarios(ends, flow_mw, order.buses, order.loop_size)
        return order


@kernel
def _sort_scenarios(ends: Positions, flow_mw: FloatArray, buses: Positions, loop_size: Positions) -> None:
    heads = np.zeros(len(ends), np.uint32)
    for scenario in range(len(flow_mw)):
        starts = np.zeros(buses.shape[1] + 1, np.uint32)
        _group_by_tail(ends, flow_mw[scenario], starts, heads)
        _strong_components(starts, heads, buses[scenario], loop_size[scenario])


@kernel
def _group_by_tail(ends: Positions, flow_mw: FloatArray, starts: Positions, heads: Positions) -> None:
    """A counting sort. A line with no flow leads back to its own bus, which joins nothing and needs no branch."""
    for line in range(len(ends)):
        starts[ends[line, np.uint32(flow_mw[line] < 0)]] += 1
    for bus in range(1, len(starts)):
        starts[bus] += starts[bus - 1]
    for line in range(len(ends)):
        tail = ends[line, np.uint32(flow_mw[line] < 0)]
        starts[tail] -= 1
        heads[starts[tail]] = ends[line, np.uint32(flow_mw[line] > 0)]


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
