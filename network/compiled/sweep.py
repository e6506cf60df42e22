"""The prices of `network.tracing.equations`, bus after bus against the flow, so that each needs only those before it.

The buses of a loop need each other, and are solved together as one small dense system. Elsewhere the work is plain
passes over all the lines: a pass over each bus's own lines would spend most of its time on mispredicted branches.
"""

from typing import NamedTuple

import numpy as np

from network.compiled import Positions, by_scenario, kernel, positions
from network.compiled.flow_order import FlowOrder
from network.grid import FloatArray, Grid, IntArray

LARGEST_LOOP = 200
"""In buses. Dense elimination grows with the cube of this, so a scenario with a larger loop is left to sparse LU."""


class Sweep:
    """One order serves both sides, since demand's flows are generation's reversed."""

    def __init__(self, grid: Grid, flow_mw: FloatArray) -> None:
        self._ends, self._flow_mw = np.column_stack([grid.from_bus, grid.to_bus]), by_scenario(flow_mw)
        self._order = FlowOrder.of(grid.bus_count, positions(self._ends), self._flow_mw)
        too_large = self._order.loop_size.max(axis=1) > LARGEST_LOOP
        self._scenarios, self.left_out = positions(np.flatnonzero(~too_large)), np.flatnonzero(too_large)

    def prices(self, direction: int, own_mw: FloatArray, line_cost: FloatArray, least_mw: float) -> FloatArray:
        """Buses × scenarios, with 0 in the scenarios `left_out`."""
        ends, own_mw, line_cost = positions(self._ends[:, ::direction]), by_scenario(own_mw), by_scenario(line_cost)
        price = np.zeros(own_mw.shape)
        _sweep(ends, self._order, direction, self._scenarios, self._flow_mw, own_mw, line_cost, least_mw, price)
        return price.T

    def fractions(self, direction: int, own_mw: FloatArray, part_mw: FloatArray, least_mw: float) -> FloatArray:
        """Lines × scenarios. The transposed system is the other side's prices, with the part as each bus's cost."""
        ends, back = positions(self._ends[:, ::direction]), positions(self._ends[:, ::-direction])
        taken_mw, at_bus = by_scenario(own_mw).copy(), by_scenario(part_mw).copy()
        fraction = np.zeros(self._flow_mw.shape)
        _leave_the_rest(ends, self._flow_mw, taken_mw)
        _sweep(back, self._order, -direction, self._scenarios, self._flow_mw, taken_mw, fraction, least_mw, at_bus)
        _take_from_tails(ends, self._scenarios, self._flow_mw, at_bus, fraction)
        return fraction.T


@kernel
def _leave_the_rest(ends: Positions, flow_mw: FloatArray, own_mw: FloatArray) -> None:
    """Turns what is put in at each bus into what is taken out there, so that its throughput is the same either way."""
    for s in range(len(flow_mw)):
        for line in range(len(ends)):
            own_mw[s, ends[line, 0]] -= flow_mw[s, line]
            own_mw[s, ends[line, 1]] += flow_mw[s, line]


@kernel
def _take_from_tails(
    ends: Positions, scenarios: Positions, flow_mw: FloatArray, at_bus: FloatArray, on_line: FloatArray
) -> None:
    for s in scenarios:
        for line in range(len(ends)):
            mw = flow_mw[s, line]
            on_line[s, line] = at_bus[s, ends[line, np.uint32(mw < 0)]] * (mw != 0)


class _Arcs(NamedTuple):
    """One scenario's lines, pointing the way of their flow and grouped by their tails, in the order of the sweep."""

    tail: Positions
    head: Positions
    mw: FloatArray
    stop: Positions
    """For each bus, where its arcs end."""
    throughput_mw: FloatArray
    """For each bus."""


@kernel
def _sweep(
    ends: Positions,
    order: FlowOrder,
    direction: int,
    scenarios: Positions,
    flow_mw: FloatArray,
    own_mw: FloatArray,
    line_cost: FloatArray,
    least_mw: float,
    price: FloatArray,
) -> None:
    lines, count = len(ends), own_mw.shape[1]
    tail, head, stop = np.zeros(lines, np.uint32), np.zeros(lines, np.uint32), np.zeros(count, np.uint32)
    arcs, member = _Arcs(tail, head, np.zeros(lines), stop, np.zeros(count)), np.full(count, -1)
    for s in scenarios:
        buses, loop_size = order.buses[s, ::direction], order.loop_size[s, ::direction]
        _lay_out(ends, buses, flow_mw[s], own_mw[s], line_cost[s], arcs, price[s])
        _price_own_lines(arcs.throughput_mw, least_mw, price[s])
        place = done = 0
        while place < count:
            size = int(loop_size[place])
            if size > 1:
                first = int(stop[buses[place - 1]]) if place else 0
                _pass_back(arcs, done, first, price[s])
                _price_loop(arcs, first, buses[place : place + size], member, least_mw, price[s])
                done = int(stop[buses[place + size - 1]])
            place += size
        _pass_back(arcs, done, lines, price[s])


@kernel
def _lay_out(
    ends: Positions,
    buses: Positions,
    flow_mw: FloatArray,
    own_mw: FloatArray,
    line_cost: FloatArray,
    arcs: _Arcs,
    leaving_cost: FloatArray,
) -> None:
    """Fills `arcs` by a counting sort, and adds up the cost of the lines that leave each bus."""
    tails, heads, arc_mw, stop, throughput_mw = arcs
    for bus in range(len(own_mw)):
        stop[bus], throughput_mw[bus] = 0, own_mw[bus]
    for line in range(len(ends)):
        mw = flow_mw[line]
        tail, head = ends[line, np.uint32(mw < 0)], ends[line, np.uint32(mw >= 0)]
        stop[tail] += 1
        throughput_mw[head] += abs(mw)
        leaving_cost[tail] += line_cost[line] * (mw != 0)
    taken = 0
    for bus in buses:
        stop[bus], taken = taken, taken + stop[bus]
    for line in range(len(ends)):
        mw = flow_mw[line]
        tail, head = ends[line, np.uint32(mw < 0)], ends[line, np.uint32(mw >= 0)]
        arc = stop[tail]
        tails[arc], heads[arc], arc_mw[arc], stop[tail] = tail, head, abs(mw), arc + 1


@kernel
def _price_own_lines(throughput_mw: FloatArray, least_mw: float, cost: FloatArray) -> None:
    """Turns each bus's cost into a price. One that no power enters gets an endless throughput, and so a price of 0."""
    for bus in range(len(cost)):
        throughput_mw[bus] = throughput_mw[bus] if throughput_mw[bus] >= least_mw else np.inf
        cost[bus] /= throughput_mw[bus]


@kernel
def _pass_back(arcs: _Arcs, first: int, stop: int, price: FloatArray) -> None:
    tails, heads, arc_mw = arcs.tail[first:stop], arcs.head[first:stop], arcs.mw[first:stop]
    throughput_mw = arcs.throughput_mw
    for arc in range(len(tails)):
        price[tails[arc]] += arc_mw[arc] / throughput_mw[tails[arc]] * price[heads[arc]]


@kernel
def _price_loop(arcs: _Arcs, first: int, loop: Positions, member: IntArray, least_mw: float, price: FloatArray) -> None:
    """`member` is scratch: each bus's row in the system, and −1 outside it. A loop that no power enters gets 0."""
    size = len(loop)
    system, circling_mw = np.zeros((size, size + 1)), np.zeros(size)
    for row in range(size):
        member[loop[row]] = row
        system[row, row], system[row, size] = 1.0, price[loop[row]]
    for arc in range(first, arcs.stop[loop[size - 1]]):
        tail, head = arcs.tail[arc], arcs.head[arc]
        if member[head] < 0:
            system[member[tail], size] += arcs.mw[arc] / arcs.throughput_mw[tail] * price[head]
        else:
            system[member[tail], member[head]] -= arcs.mw[arc] / arcs.throughput_mw[tail]
            circling_mw[member[head]] += arcs.mw[arc]
    fed = False
    for row in range(size):
        fed |= arcs.throughput_mw[loop[row]] - circling_mw[row] >= least_mw
    if fed:
        _eliminate(system)
    for row in range(size):
        member[loop[row]] = -1
        price[loop[row]] = system[row, size] if fed else 0.0


@kernel
def _eliminate(system: FloatArray) -> None:
    """Leaves the solution in the last column. The matrix is an M-matrix, so no row need be swapped."""
    size = len(system)
    for pivot in range(size):
        for row in range(pivot + 1, size):
            if system[row, pivot] != 0:
                factor = system[row, pivot] / system[pivot, pivot]
                for column in range(pivot + 1, size + 1):
                    system[row, column] -= factor * system[pivot, column]
    for row in range(size - 1, -1, -1):
        for column in range(row + 1, size):
            system[row, size] -= system[row, column] * system[column, size]
        system[row, size] /= system[row, row]
