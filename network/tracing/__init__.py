"""Flow tracing by proportional sharing (Bialek, 1996): what leaves a bus is the same mix as what enters it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from network.grid import FloatArray, Grid
from network.loadflow import NO_FLOW_MW
from network.tracing.equations import Equations

_NODES_AT_ONCE = 30_000
_SHARES_AT_ONCE = 500_000


@dataclass(frozen=True, eq=False)
class Tracing:
    """One side's use of the lines. Arrays have a row for each bus or line, and a column for each scenario.

    Flow that circles in a loop which no power enters is nobody's.
    """

    grid: Grid
    flow_mw: FloatArray
    """As this side sees it, running away from its own buses: for demand, the real flow reversed."""
    own_mw: FloatArray
    """All that this side puts in or takes out at each bus, with the imbalance."""
    imbalance_mw: FloatArray
    """For each scenario, the part of the reference bus's `own_mw` that only makes up the balance."""

    def prices(self, line_costs: Sequence[FloatArray]) -> list[FloatArray]:
        """For each set of line costs, what falls on one of the side's MW at each bus."""
        prices = [np.empty(self.own_mw.shape) for _ in line_costs]
        for some, equations in self._systems():
            for price, cost in zip(prices, line_costs, strict=True):
                price[:, some] = equations.prices(cost[:, some])
        return prices

    def fractions(self, part_mw: FloatArray) -> FloatArray:
        """The fraction of each line's flow that belongs to this part of `own_mw`."""
        return np.hstack([equations.fractions(part_mw[:, some]) for some, equations in self._systems()])

    def shares_mw(self, scenario: int) -> sparse.csr_array:
        """Lines × buses: the MW of each line's flow that belong to each bus."""
        flow_mw, own_mw = self.flow_mw[:, scenario], self.own_mw[:, scenario]
        equations, buses = Equations(self.grid, flow_mw[:, None], own_mw[:, None]), np.flatnonzero(own_mw)
        groups = np.array_split(buses, len(buses) * len(own_mw) // _SHARES_AT_ONCE + 1)
        found = sparse.hstack([equations.fractions_of_each(some, own_mw[some]) for some in groups], format="coo")
        shares = (found.data * np.abs(flow_mw[found.row]), (found.row, buses[found.col]))
        return sparse.csr_array(shares, shape=(len(flow_mw), len(own_mw)))

    def _systems(self) -> Iterator[tuple[slice, Equations]]:
        step = max(1, _NODES_AT_ONCE // self.grid.bus_count)
        for start in range(0, self.flow_mw.shape[1], step):
            some = slice(start, start + step)
            yield some, Equations(self.grid, self.flow_mw[:, some], self.own_mw[:, some])


def trace(grid: Grid, flow_mw: FloatArray, generation_mw: FloatArray, demand_mw: FloatArray) -> tuple[Tracing, Tracing]:
    """The tracing of generation and that of demand. A bus's generation and demand are kept apart, not netted."""
    shortfall_mw = demand_mw.sum(axis=0) - generation_mw.sum(axis=0)
    return _side(grid, flow_mw, generation_mw, shortfall_mw), _side(grid, -flow_mw, demand_mw, -shortfall_mw)


def _side(grid: Grid, flow_mw: FloatArray, dispatch_mw: FloatArray, shortfall_mw: FloatArray) -> Tracing:
    imbalance_mw = np.where(shortfall_mw >= NO_FLOW_MW, shortfall_mw, 0.0)
    own_mw = dispatch_mw.copy()
    own_mw[grid.reference_bus] += imbalance_mw
    return Tracing(grid, flow_mw, own_mw, imbalance_mw)
