"""The prices of `network.tracing.equations`, bus after bus against the flow, so that each needs only those before it.

The buses of a loop need each other, and are solved together as one small dense system.
"""

import numpy as np

from network.compiled import Positions, by_scenario, kernel, positions
from network.compiled.flow_order import Ends, FlowOrder
from network.grid import FloatArray, Grid, IntArray

LARGEST_LOOP = 200
"""In buses. Dense elimination grows with the cube of this, so a scenario with a larger loop is left to sparse LU."""


class Sweep:
    """One order serves both sides, since demand's flows are generation's reversed."""

    def __init__(self, grid: Grid, flow_mw: FloatArray) -> None:
        self._ends, self._flow_mw = Ends.of(grid), by_scenario(flow_mw)
        self._order = FlowOrder.of(self._ends, self._flow_mw)
        too_large = self._order.with_loops_over(LARGEST_LOOP)
        self._scenarios, self.left_out = positions(np.flatnonzero(~too_large)), np.flatnonzero(too_large)

    def prices(self, direction: int, own_mw: FloatArray, line_cost: FloatArray, least_mw: float) -> FloatArray:
        """Buses × scenarios, with 0 in the scenarios `left_out`."""
        ends = self._ends._replace(outward=direction * self._ends.outward)
        own_mw, line_cost = by_scenario(own_mw), by_scenario(line_cost)
        price = np.zeros(own_mw.shape)
        _sweep(ends, self._order, direction, self._scenarios, self._flow_mw, own_mw, line_cost, least_mw, price)
        return price.T


@kernel
def _sweep(
    ends: Ends,
    order: FlowOrder,
    direction: int,
    scenarios: Positions,
    flow_mw: FloatArray,
    own_mw: FloatArray,
    line_cost: FloatArray,
    least_mw: float,
    price: FloatArray,
) -> None:
    count = own_mw.shape[1]
    member = np.full(count, -1)
    for s in scenarios:
        buses, loop_size = order.buses[s, ::direction], order.loop_size[s, ::direction]
        done = 0
        while done < count:
            if loop_size[done] == 1:
                done = _price_to_next_loop(
                    ends, buses, loop_size, done, flow_mw[s], own_mw[s], line_cost[s], least_mw, price[s]
                )
            else:
                loop = buses[done : done + loop_size[done]]
                _price_loop(ends, loop, member, flow_mw[s], own_mw[s], line_cost[s], least_mw, price[s])
                done += len(loop)


@kernel
def _price_to_next_loop(
    ends: Ends,
    buses: Positions,
    loop_size: Positions,
    place: int,
    flow_mw: FloatArray,
    own_mw: FloatArray,
    line_cost: FloatArray,
    least_mw: float,
    price: FloatArray,
) -> int:
    starts, lines, far_bus, outward = ends
    while place < len(buses) and loop_size[place] == 1:
        bus = buses[place]
        arriving_mw = borne = 0.0
        for end in range(starts[bus], starts[bus + 1]):
            leaving_mw = flow_mw[lines[end]] * outward[end]
            arriving_mw += max(-leaving_mw, 0.0)
            borne += (leaving_mw > 0) * (line_cost[lines[end]] + leaving_mw * price[far_bus[end]])
        if arriving_mw > 0 or own_mw[bus] >= least_mw:
            price[bus] = borne / (own_mw[bus] + arriving_mw)
        place += 1
    return place


@kernel
def _price_loop(
    ends: Ends,
    loop: Positions,
    member: IntArray,
    flow_mw: FloatArray,
    own_mw: FloatArray,
    line_cost: FloatArray,
    least_mw: float,
    price: FloatArray,
) -> None:
    """`member` is scratch: each bus's row in the system, and −1 outside it. A loop that no power enters keeps 0."""
    size, fed = len(loop), False
    system = np.zeros((size, size + 1))
    for row in range(size):
        member[loop[row]] = row
    for row in range(size):
        bus = loop[row]
        system[row, row] = own_mw[bus]
        fed |= own_mw[bus] >= least_mw
        for end in range(ends.starts[bus], ends.starts[bus + 1]):
            leaving_mw, far = flow_mw[ends.line[end]] * ends.outward[end], ends.far_bus[end]
            if leaving_mw < 0:
                system[row, row] -= leaving_mw
                fed |= member[far] < 0
            elif leaving_mw > 0:
                system[row, size] += line_cost[ends.line[end]] + leaving_mw * price[far]
                if member[far] >= 0:
                    system[row, member[far]] -= leaving_mw
    if fed:
        _eliminate(system)
    for row in range(size):
        member[loop[row]] = -1
        price[loop[row]] = system[row, size] if fed else 0.0


@kernel
def _eliminate(system: FloatArray) -> None:
    """Leaves the solution in the last column. Each column's diagonal outweighs the rest, so no row need be swapped."""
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
